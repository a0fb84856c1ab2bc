if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  return()
endif()

add_library(no_misuse OBJECT misuse.cpp)
target_link_libraries(no_misuse PRIVATE odeint_fuzzy::odeint_fuzzy)
odeint_fuzzy_share(no_misuse -O0)

set(folders "$<TARGET_PROPERTY:no_misuse,INCLUDE_DIRECTORIES>")
if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
  set(every_error -ferror-limit=0)
endif()
# `words` are parted by |, and each must stand in an error.
function(must_not_compile name words)
  add_test(NAME misuse_${name} COMMAND_EXPAND_LISTS
    COMMAND ${CMAKE_COMMAND} -DWORDS=${words} -P ${CMAKE_CURRENT_SOURCE_DIR}/expect_errors.cmake --
      ${CMAKE_CXX_COMPILER} -std=c++${CMAKE_CXX_STANDARD} -fsyntax-only -D${name} ${ARGN}
      ${every_error} "-I$<JOIN:${folders},;-I>" ${CMAKE_CURRENT_SOURCE_DIR}/misuse.cpp)
  set_tests_properties(misuse_${name} PROPERTIES LABELS misuse)
endfunction()

set(refusals
  "floating-point type"
  "at least 2 levels"
  "1 to 8 steps"
  "use fuzzy_operations"
  "give this one the plain system"
  "the system is called as"
  "takes a crisp system"
  "controls its own steps"
  "capture none"
  "cannot compare"
  "must be a template"
  "ask possibility_exceeds"
  "give it a generic_system"
  "declare t"
  "not by its alpha"
  "would ignore the events"
  "located on each trajectory"
  "an edit is called as"
  "declare it with ODEINT_FUZZY_STRUCT"
  "for a crisp state only"
  "not consistent"
  "not zero-stable"
  "a state must be"
  "must list every member"
  "one type of number"
  "use std::vector")
list(JOIN refusals "|" refusals)
must_not_compile(ALL_AT_ONCE "${refusals}")
if(Eigen3_FOUND)
  set(eigen
    "-I$<JOIN:$<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>,$<SEMICOLON>-I>")
  must_not_compile(ON_EIGEN "needs <odeint_fuzzy/external/eigen.hpp>|storage order" ${eigen})
endif()
if(boost_mpi_FOUND)
  must_not_compile(ON_RANKS "cannot take an mpi_state|on several ranks" -DOMPI_SKIP_MPICXX
    "-I$<JOIN:$<TARGET_PROPERTY:MPI::MPI_CXX,INTERFACE_INCLUDE_DIRECTORIES>,$<SEMICOLON>-I>")
endif()
