# What the tests, examples and benchmarks share. None of it reaches a user's targets.

set(CMAKE_CXX_EXTENSIONS OFF)
if(NOT CMAKE_CXX_STANDARD)
  set(CMAKE_CXX_STANDARD 17)
endif()

function(odeint_fuzzy_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE odeint_fuzzy::odeint_fuzzy)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${name} PRIVATE -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wno-psabi)
  endif()
endfunction()

# Writes ${name}.bundle.cpp, which holds these files, each in a namespace of its own. Most of the time that
# a compiler or clang-tidy takes goes to headers and templates, which they then share.
function(odeint_fuzzy_bundle name)
  set(includes "")
  set(parts "")
  foreach(file IN LISTS ARGN)
    set(path ${CMAKE_CURRENT_SOURCE_DIR}/${file}.cpp)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
    file(STRINGS ${path} own REGEX "^#include")
    list(APPEND includes ${own})
    string(MAKE_C_IDENTIFIER "in_${file}" space)
    string(APPEND parts "namespace ${space} {\n#include \"${path}\" // NOLINT\n}\n")
  endforeach()
  list(REMOVE_DUPLICATES includes)
  list(JOIN includes "\n" includes)
  file(GENERATE OUTPUT ${name}.bundle.cpp CONTENT "${includes}\n${parts}")
endfunction()

# The same for programs, only to give clang-tidy a compile command.
function(odeint_fuzzy_lint_bundle name)
  odeint_fuzzy_bundle(${name} ${ARGN})
  add_library(lint_${name} OBJECT EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/${name}.bundle.cpp)
  target_include_directories(lint_${name} PRIVATE .)
  target_link_libraries(lint_${name} PRIVATE odeint_fuzzy::odeint_fuzzy)
endfunction()

# Programs that need one of these are left out where it is missing.
find_package(OpenMP QUIET COMPONENTS CXX)
find_package(Eigen3 3.4 QUIET NO_MODULE)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
if(MPI_FOUND)
  find_package(boost_mpi QUIET CONFIG)
endif()
if(NOT OpenMP_FOUND)
  message(STATUS "OpenMP is missing (Debian, for clang: libomp-dev): leaving out what uses it")
endif()
if(NOT Eigen3_FOUND)
  message(STATUS "Eigen is missing (Debian: libeigen3-dev): leaving out what uses it")
endif()
if(NOT boost_mpi_FOUND)
  message(STATUS "Boost.MPI is missing (Debian: libboost-mpi-dev): leaving out what uses it")
endif()

function(odeint_fuzzy_mpi_test name target)
  target_link_libraries(${target} PRIVATE Boost::mpi MPI::MPI_CXX)
  add_test(NAME ${name}
    COMMAND sh ${PROJECT_SOURCE_DIR}/scripts/two-ranks $<TARGET_FILE:${target}>)
  set_tests_properties(${name} PROPERTIES
    TIMEOUT 120 PROCESSORS 2 ENVIRONMENT MPIEXEC=${MPIEXEC_EXECUTABLE})
endfunction()
