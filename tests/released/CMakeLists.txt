# A user's project on the earlier releases. The programs are their examples, byte for byte: never
# edit them. One that a release left unchanged stands under the earlier release only. .ci/packages
# builds and runs them against today's package.
cmake_minimum_required(VERSION 3.16)
project(released LANGUAGES CXX)

find_package(odeint_fuzzy 0.1 REQUIRED)
find_package(odeint_fuzzy 0.2 REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(boost_mpi REQUIRED CONFIG)

enable_testing()
file(GLOB sources RELATIVE ${PROJECT_SOURCE_DIR} */*.cpp)
foreach(source IN LISTS sources)
  string(MAKE_C_IDENTIFIER ${source} name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE odeint_fuzzy::odeint_fuzzy)
  # Unoptimised, its search takes minutes.
  if(name MATCHES 2_drug_doses)
    target_compile_options(${name} PRIVATE -O1)
  endif()
  if(name MATCHES reaction_diffusion)
    target_link_libraries(${name} PRIVATE OpenMP::OpenMP_CXX Boost::mpi MPI::MPI_CXX)
    add_test(NAME ${name}
      COMMAND sh ${PROJECT_SOURCE_DIR}/../../scripts/two-ranks $<TARGET_FILE:${name}>)
  else()
    add_test(NAME ${name} COMMAND ${name})
  endif()
endforeach()
