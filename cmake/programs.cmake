# What the tests, examples and benchmarks share. None of it reaches a user's targets.

set(CMAKE_CXX_EXTENSIONS OFF)
if(NOT CMAKE_CXX_STANDARD)
  set(CMAKE_CXX_STANDARD 17)
endif()

set(odeint_fuzzy_warnings -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wno-psabi)
string(REGEX MATCH "-fsanitize" odeint_fuzzy_is_sanitized "${CMAKE_CXX_FLAGS}")

function(odeint_fuzzy_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE odeint_fuzzy::odeint_fuzzy)
  odeint_fuzzy_options(${name} ${odeint_fuzzy_warnings})
endfunction()

function(odeint_fuzzy_options target)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE ${ARGN})
  endif()
endfunction()

# Under a sanitizer, -O2 or forced inlining would take minutes more.
function(odeint_fuzzy_optimise target level)
  if(odeint_fuzzy_is_sanitized AND NOT level STREQUAL -O0)
    set(level -O1 -U__OPTIMIZE__)
  endif()
  odeint_fuzzy_options(${target} ${level})
endfunction()

# The tests, and the examples beside them, share one compiled part. A precompiled header serves either
# optimised code or unoptimised code, so there are two.
if(ODEINT_FUZZY_BUILD_TESTS)
  file(GENERATE OUTPUT empty.cpp CONTENT "")
  foreach(name shared_optimised shared_plain)
    add_library(${name} STATIC ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
    odeint_fuzzy_options(${name} ${odeint_fuzzy_warnings})
  endforeach()
  odeint_fuzzy_precompile(shared_optimised)
  odeint_fuzzy_optimise(shared_optimised -O2)
  get_target_property(headers shared_optimised PRECOMPILE_HEADERS)
  target_precompile_headers(shared_plain PRIVATE "${headers}")
  target_link_libraries(shared_plain PRIVATE odeint_fuzzy::odeint_fuzzy)
  _odeint_fuzzy_use_compiled_part(shared_plain)
  odeint_fuzzy_optimise(shared_plain -O0)
endif()

# Compiles a program at -O0, -O1 or -O2, on that part.
function(odeint_fuzzy_share_part target level)
  odeint_fuzzy_optimise(${target} ${level})
  _odeint_fuzzy_use_compiled_part(${target})
  target_link_libraries(${target} PRIVATE shared_optimised)
endfunction()

# The same, on those headers too.
function(odeint_fuzzy_share target level)
  odeint_fuzzy_share_part(${target} ${level})
  if(level STREQUAL -O0)
    target_precompile_headers(${target} REUSE_FROM shared_plain)
  else()
    target_precompile_headers(${target} REUSE_FROM shared_optimised)
  endif()
endfunction()

# Writes ${name}.bundle.cpp, which holds these files, each in a namespace of its own. Most of the time
# that a compiler or clang-tidy takes goes to headers and templates, which they then share.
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

# The same, only to give clang-tidy a compile command.
function(odeint_fuzzy_lint_bundle name)
  odeint_fuzzy_bundle(lint_${name} ${ARGN})
  add_library(lint_${name} OBJECT EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/lint_${name}.bundle.cpp)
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
