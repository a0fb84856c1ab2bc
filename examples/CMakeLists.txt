# Each example checks its own result, and so is a test too.
function(example name)
  odeint_fuzzy_program(example_${name} ${name}.cpp)
  set_target_properties(example_${name} PROPERTIES OUTPUT_NAME ${name})
endfunction()

set(programs quick_start paper_tables crisp_twin switching second_order drug_doses epidemic
  four_readings own_tableau robertson diffusion safe_limit plots receptor)
foreach(name IN LISTS programs)
  example(${name})
  add_test(NAME example_${name} COMMAND example_${name})
  # Beside the tests, their time to compile matters more than their speed, but for the searches.
  if(ODEINT_FUZZY_BUILD_TESTS AND name MATCHES "quick_start|drug_doses|receptor")
    odeint_fuzzy_share(example_${name} -O1)
  elseif(ODEINT_FUZZY_BUILD_TESTS)
    odeint_fuzzy_share(example_${name} -O0)
  endif()
endforeach()
# By Bateman's function, at the quickest absorption and the least clearance and volume of each cut.
set_tests_properties(example_quick_start PROPERTIES PASS_REGULAR_EXPRESSION "mg/l: 0[.]3834")

# For the README's edit loop.
if(NOT ODEINT_FUZZY_BUILD_TESTS)
  odeint_fuzzy_precompile(example_quick_start)
endif()

if(OpenMP_FOUND AND boost_mpi_FOUND)
  example(reaction_diffusion)
  if(ODEINT_FUZZY_BUILD_TESTS)
    odeint_fuzzy_options(example_reaction_diffusion -O0)
  endif()
  target_link_libraries(example_reaction_diffusion PRIVATE OpenMP::OpenMP_CXX)
  odeint_fuzzy_mpi_test(example_reaction_diffusion example_reaction_diffusion)
endif()
