# Boost's own package file, or else bare headers through CMake's module.
if(TARGET Boost::headers)
  set(Boost_FOUND TRUE)
else()
  find_package(Boost 1.74 QUIET CONFIG)
  if(NOT Boost_FOUND)
    find_package(Boost 1.74 QUIET MODULE)
  endif()
endif()
