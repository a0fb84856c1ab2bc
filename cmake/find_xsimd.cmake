# xsimd is optional, and an installed package looks for it where it is used.
if(NOT TARGET xsimd)
  find_package(xsimd QUIET CONFIG)
endif()
if(TARGET xsimd)
  option(ODEINT_FUZZY_USE_XSIMD "Take vector elementary functions from xsimd" ON)
elseif(ODEINT_FUZZY_USE_XSIMD)
  message(FATAL_ERROR "ODEINT_FUZZY_USE_XSIMD needs xsimd 8.1 or later (Debian: libxsimd-dev)")
endif()
