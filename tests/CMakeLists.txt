find_package(Catch2 QUIET)
if(NOT Catch2_FOUND)
  message(FATAL_ERROR "The tests need Catch2 2.13 or 3 (Debian: catch2). "
                      "To go without them, pass -DODEINT_FUZZY_BUILD_TESTS=OFF")
endif()
find_package(Threads REQUIRED)
find_package(Python3 QUIET COMPONENTS Interpreter)

add_library(test_main OBJECT support/main.cpp)
target_include_directories(test_main PUBLIC .)
target_link_libraries(test_main PUBLIC Catch2::Catch2 Threads::Threads)
target_compile_definitions(test_main PUBLIC CATCH2_MAJOR=${Catch2_VERSION_MAJOR}
  CATCH_CONFIG_FAST_COMPILE)
odeint_fuzzy_options(test_main -O0)

function(test_program name)
  odeint_fuzzy_program(test_${name} ${ARGN})
  target_link_libraries(test_${name} PRIVATE test_main)
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

# One program for these files, and a test for each.
function(test_bundle name level)
  odeint_fuzzy_bundle(${name} ${ARGN})
  odeint_fuzzy_program(test_${name} ${CMAKE_CURRENT_BINARY_DIR}/${name}.bundle.cpp)
  target_link_libraries(test_${name} PRIVATE test_main)
  odeint_fuzzy_share(test_${name} ${level})
  set(bundled ${bundled} ${ARGN} PARENT_SCOPE)
  foreach(file IN LISTS ARGN)
    get_filename_component(tag ${file} NAME)
    string(REPLACE / _ test ${file})
    add_test(NAME ${test} COMMAND test_${name} --filenames-as-tags "[#${tag}]")
    set_tests_properties(${test} PROPERTIES FAIL_REGULAR_EXPRESSION "No test")
  endforeach()
endfunction()

# The numbers, slices, the extension and the enclosure have their main tests at -O2, as users build
# them. The steppers' are at -O1, and those of how the parts connect at -O0. A sanitizer is slow to
# compile optimised code, and so takes `quick` and `vectorised` ones at -O0.
set(quick -O1)
set(vectorised -O2)
if(odeint_fuzzy_is_sanitized)
  set(quick -O0)
  set(vectorised -O0)
else()
  # These would take minutes there, on code that the others have run.
  test_bundle(readings -O1 readings/crossing)
  set(crossings extension/event_times extension/crossings extension/jumps extension/networks
    extension/sizes extension/trust)
  set_tests_properties(readings_crossing PROPERTIES COST 100)
endif()
# The uBLAS of Boost 1.74 does not compile as C++20.
if(CMAKE_CXX_STANDARD EQUAL 17)
  set(holders adapter/holders)
else()
  test_program(adapter_holders adapter/holders.cpp)
  set_target_properties(test_adapter_holders PROPERTIES CXX_STANDARD 17)
  odeint_fuzzy_options(test_adapter_holders -O0)
endif()
# The largest first, so that the cores finish together.
test_bundle(steppers ${quick} stepper/paper stepper/problems stepper/errors stepper/switching
  stepper/adaptive stepper/forcing stepper/breakdown stepper/stiff stepper/implicit_steps
  stepper/coupled_stages system/inclusion)
test_bundle(solution -O2 extension/solution extension/extension_stepper)
test_bundle(generic ${vectorised} system/generic system/blocks)
test_bundle(drivers -O0 stepper/drivers stepper/restarts stepper/interface stepper/driver_edges
  stepper/like_odeint adapter/stock_steppers adapter/stock_states ${holders})
test_bundle(extension -O1 extension/hard_models extension/questions extension/scales
  extension/barriers extension/lane_matrix ${crossings})
test_bundle(models -O0 system/models system/events stepper/orders stepper/methods)
test_bundle(doses -O0 system/doses)
test_bundle(enclosure -O2 enclosure/enclosure_stepper enclosure/everyday_models enclosure/steps)
test_bundle(numbers ${vectorised} glm/analysis number/construction number/data number/arithmetic
  number/functions number/elementary number/domains number/measures observer/observers
  observer/tables)

# One includes the library late, and the other replaces operator new.
test_program(stepper_copies stepper/copies.cpp)
odeint_fuzzy_share_part(test_stepper_copies -O0)
test_program(stepper_resources stepper/resources.cpp)
odeint_fuzzy_share(test_stepper_resources ${quick})

test_program(number_arithmetic_portable number/arithmetic.cpp)
odeint_fuzzy_options(test_number_arithmetic_portable ${quick})
target_compile_definitions(test_number_arithmetic_portable PRIVATE ODEINT_FUZZY_NO_SIMD)

add_library(test_oracle OBJECT support/formulas.cpp)
target_link_libraries(test_oracle PRIVATE Boost::headers)
odeint_fuzzy_options(test_oracle -O1 -fno-sanitize=all)
foreach(build plain tuned)
  test_program(enclosure_proofs_${build} enclosure/proofs.cpp)
  target_link_libraries(test_enclosure_proofs_${build} PRIVATE test_oracle)
endforeach()
odeint_fuzzy_options(test_enclosure_proofs_plain -O0)
odeint_fuzzy_options(test_enclosure_proofs_tuned -O3 -fno-sanitize=all)

if(ODEINT_FUZZY_USE_XSIMD)
  test_program(number_elementary_boost_alone number/elementary.cpp)
  target_compile_options(test_number_elementary_boost_alone PRIVATE -UODEINT_FUZZY_USE_XSIMD)
endif()

test_program(link link/baseline.cpp link/native.cpp)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 AND NOT CMAKE_CROSSCOMPILING)
  set_source_files_properties(link/baseline.cpp PROPERTIES COMPILE_OPTIONS -march=x86-64)
  set_source_files_properties(link/native.cpp PROPERTIES COMPILE_OPTIONS -march=native)
  odeint_fuzzy_options(test_enclosure_proofs_tuned -march=native)
endif()

odeint_fuzzy_program(write_samples observer/write_samples.cpp)
odeint_fuzzy_share(write_samples -O1)
if(Python3_FOUND)
  add_test(NAME observer_files COMMAND Python3::Interpreter
    ${CMAKE_CURRENT_SOURCE_DIR}/observer/read_samples.py $<TARGET_FILE:write_samples>)
else()
  message(STATUS "Python 3 is missing: leaving out the tests that read the CSV and SVG files")
endif()

if(Eigen3_FOUND)
  test_bundle(eigen -O0 external/eigen external/eigen_expressions external/eigen_models)
  target_link_libraries(test_eigen PRIVATE Eigen3::Eigen)
endif()
if(OpenMP_FOUND)
  test_program(external_openmp external/openmp.cpp)
  target_link_libraries(test_external_openmp PRIVATE OpenMP::OpenMP_CXX)
  odeint_fuzzy_share_part(test_external_openmp -O0)
  set_tests_properties(external_openmp PROPERTIES PROCESSORS 2)
endif()
if(boost_mpi_FOUND)
  odeint_fuzzy_program(test_external_mpi external/mpi.cpp)
  target_link_libraries(test_external_mpi PRIVATE test_main)
  odeint_fuzzy_share(test_external_mpi -O0)
  odeint_fuzzy_mpi_test(external_mpi test_external_mpi)
endif()

# clang-tidy takes the same files in fewer bundles.
function(lint_together name pattern)
  list(FILTER bundled INCLUDE REGEX ${pattern})
  odeint_fuzzy_lint_bundle(${name} ${bundled})
  target_link_libraries(lint_${name} PRIVATE test_main $<TARGET_NAME_IF_EXISTS:Eigen3::Eigen>)
endfunction()
list(APPEND bundled enclosure/proofs)
lint_together(steppers "^(stepper|adapter)/")
lint_together(readings "^(extension|enclosure|readings)/")
lint_together(systems "^(system|external|glm|number|observer)/")

file(GLOB programs RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} released/*/*.cpp ../examples/*.cpp)
list(TRANSFORM programs REPLACE "[.]cpp$" "")
list(FILTER programs EXCLUDE REGEX reaction_diffusion)
odeint_fuzzy_lint_bundle(programs ${programs} portable/every_stepper observer/write_samples)

add_subdirectory(builds)
add_subdirectory(misuse)
