odeint_fuzzy_program(test_builds_windows_macros windows_macros.cpp)
odeint_fuzzy_options(test_builds_windows_macros -O0)
add_test(NAME builds_windows_macros COMMAND test_builds_windows_macros)

add_library(plain_functions OBJECT plain_functions.cpp)
target_link_libraries(plain_functions PRIVATE odeint_fuzzy::odeint_fuzzy)

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  return()
endif()

# Code is generated, as some refusals come only then.
function(compile_guard name compiler)
  add_test(NAME builds_${name}
    COMMAND ${compiler} -std=c++17 ${ARGN} -I${PROJECT_SOURCE_DIR}/include
      -c ${CMAKE_CURRENT_SOURCE_DIR}/guard.cpp -o ${name}.o)
endfunction()

function(must_refuse name words)
  compile_guard(${name} ${ARGN})
  set_tests_properties(builds_${name} PROPERTIES PASS_REGULAR_EXPRESSION "error: [^\n]*${words}")
endfunction()

must_refuse(fp_fast "use /fp:precise" ${CMAKE_CXX_COMPILER} -D_M_FP_FAST=1)
must_refuse(fast_math "cannot see NaN" ${CMAKE_CXX_COMPILER} -ffast-math)
must_refuse(finite_math "cannot see NaN" ${CMAKE_CXX_COMPILER} -ffinite-math-only)
compile_guard(fast_math_with_nan ${CMAKE_CXX_COMPILER} -O3 -ffast-math -fno-finite-math-only)

if(CMAKE_CXX_COMPILER_ID MATCHES Clang AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 14)
  foreach(level O0 O2)
    set(clang ${CMAKE_CXX_COMPILER} -${level})
    must_refuse(no_nans_${level} "add -fhonor-nans" ${clang} -fno-honor-nans)
    must_refuse(no_infinities_${level} "add -fhonor-infinities" ${clang} -fno-honor-infinities)
    must_refuse(only_nans_${level} "add -fhonor-infinities" ${clang} -ffast-math -fhonor-nans)
  endforeach()
endif()
