# A user's project, which .ci/packages builds around the README's program.
cmake_minimum_required(VERSION 3.16)
project(user LANGUAGES CXX)

if(LIBRARY_URL)
  include(FetchContent)
  FetchContent_Declare(odeint_fuzzy GIT_REPOSITORY ${LIBRARY_URL} GIT_TAG ${LIBRARY_COMMIT})
  FetchContent_MakeAvailable(odeint_fuzzy)
elseif(LIBRARY_FOLDER)
  add_subdirectory(${LIBRARY_FOLDER} odeint_fuzzy)
else()
  find_package(odeint_fuzzy 0.1 REQUIRED)
endif()

add_executable(quick_start quick_start.cpp)
target_link_libraries(quick_start PRIVATE odeint_fuzzy::odeint_fuzzy)
if(PRECOMPILE)
  odeint_fuzzy_precompile(quick_start)
endif()
