if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  return()
endif()

add_library(no_misuse OBJECT misuse.cpp)
target_link_libraries(no_misuse PRIVATE odeint_fuzzy::odeint_fuzzy)

set(folders "$<TARGET_PROPERTY:no_misuse,INCLUDE_DIRECTORIES>")
function(must_not_compile name words)
  add_test(NAME misuse_${name} COMMAND_EXPAND_LISTS
    COMMAND ${CMAKE_CXX_COMPILER} -std=c++${CMAKE_CXX_STANDARD} -fsyntax-only -D${name} ${ARGN}
      "-I$<JOIN:${folders},;-I>" ${CMAKE_CURRENT_SOURCE_DIR}/misuse.cpp)
  set_tests_properties(misuse_${name} PROPERTIES
    LABELS misuse PASS_REGULAR_EXPRESSION "error: [^\n]*${words}")
endfunction()

must_not_compile(INTEGER_ENDS "floating-point type")
must_not_compile(ONE_LEVEL "at least 2 levels")
must_not_compile(NINE_STEPS "1 to 8 steps")
must_not_compile(INTERVAL_OPERATIONS "use fuzzy_operations")
must_not_compile(CASES_TWICE "give this one the plain system")
must_not_compile(CRISP_SYSTEM "the system is called as")
must_not_compile(FUZZY_SYSTEM "takes a crisp system")
must_not_compile(GENERIC_CAPTURES "capture none")
must_not_compile(GENERIC_COMPARES "cannot compare")
must_not_compile(GENERIC_NO_TEMPLATE "must be a template")
must_not_compile(FUZZY_JACOBIAN "for a crisp state only")
must_not_compile(INCONSISTENT "not consistent")
must_not_compile(ZERO_UNSTABLE "not zero-stable")
must_not_compile(PAIR_STATE "a state must be")
must_not_compile(MEMBER_LEFT_OUT "must list every member")
must_not_compile(MIXED_MEMBERS "one type of number")
must_not_compile(VALARRAY "use std::vector")
must_not_compile(FAST_MATH "cannot see NaN" -ffast-math)
if(Eigen3_FOUND)
  set(eigen
    "-I$<JOIN:$<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>,$<SEMICOLON>-I>")
  must_not_compile(EIGEN_WITHOUT_ADAPTER "needs <odeint_fuzzy/external/eigen.hpp>" ${eigen})
  must_not_compile(STORAGE_ORDER "storage order" ${eigen})
endif()
if(boost_mpi_FOUND)
  must_not_compile(STIFF_ON_RANKS "cannot take an mpi_state" -DOMPI_SKIP_MPICXX
    "-I$<JOIN:$<TARGET_PROPERTY:MPI::MPI_CXX,INTERFACE_INCLUDE_DIRECTORIES>,$<SEMICOLON>-I>")
endif()
