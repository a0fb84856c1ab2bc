include("${CMAKE_CURRENT_LIST_DIR}/find_boost.cmake")
if(NOT Boost_FOUND)
  set(odeint_fuzzy_FOUND FALSE)
  set(odeint_fuzzy_NOT_FOUND_MESSAGE "odeint_fuzzy needs the headers of Boost 1.74 or later")
  return()
endif()
include("${CMAKE_CURRENT_LIST_DIR}/odeint_fuzzy-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/precompile.cmake")

include("${CMAKE_CURRENT_LIST_DIR}/find_xsimd.cmake")
if(ODEINT_FUZZY_USE_XSIMD)
  set_property(TARGET odeint_fuzzy::odeint_fuzzy APPEND PROPERTY
    INTERFACE_INCLUDE_DIRECTORIES ${ODEINT_FUZZY_XSIMD_DIR})
  set_property(TARGET odeint_fuzzy::odeint_fuzzy APPEND PROPERTY
    INTERFACE_COMPILE_DEFINITIONS ODEINT_FUZZY_USE_XSIMD)
endif()
