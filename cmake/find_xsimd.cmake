# xsimd is optional, and an installed package looks for it where it is used. Only its headers are
# asked for: Debian's package file names a library that does not exist.
find_path(ODEINT_FUZZY_XSIMD_DIR xsimd/types/xsimd_batch_constant.hpp)
mark_as_advanced(ODEINT_FUZZY_XSIMD_DIR)
if(ODEINT_FUZZY_XSIMD_DIR)
  file(STRINGS ${ODEINT_FUZZY_XSIMD_DIR}/xsimd/config/xsimd_config.hpp odeint_fuzzy_xsimd_version
       REGEX "define XSIMD_VERSION_M(AJ|IN)OR")
  string(REGEX REPLACE "[^0-9]*([0-9]+)[^0-9]+([0-9]+).*" "\\1.\\2" odeint_fuzzy_xsimd_version
         "${odeint_fuzzy_xsimd_version}")
endif()
if(odeint_fuzzy_xsimd_version VERSION_GREATER_EQUAL 8.1)
  option(ODEINT_FUZZY_USE_XSIMD "Take vector elementary functions from xsimd" ON)
elseif(ODEINT_FUZZY_USE_XSIMD)
  message(FATAL_ERROR "ODEINT_FUZZY_USE_XSIMD needs xsimd 8.1 or later (Debian: libxsimd-dev)")
endif()
