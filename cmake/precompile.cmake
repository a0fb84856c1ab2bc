function(_odeint_fuzzy_use_compiled_part target)
  target_compile_definitions(${target} PRIVATE ODEINT_FUZZY_COMPILED)
  # A precompiled header loses the pragmas that quiet GCC 12 on its own AVX-512 intrinsics.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-Wno-init-self>)
  endif()
endfunction()

# odeint_fuzzy_precompile(target) links the library, precompiles its headers, and compiles once the
# code that no model changes. All of it takes the target's own flags, so the two cannot disagree.
function(odeint_fuzzy_precompile target)
  get_target_property(home ${target} SOURCE_DIR)
  if(NOT home STREQUAL CMAKE_CURRENT_SOURCE_DIR)
    message(FATAL_ERROR "Call odeint_fuzzy_precompile(${target}) where that target is made: in ${home}")
  endif()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${target}.odeint_fuzzy.cpp)
  # odeint goes first: see "Traps in odeint itself" in docs/from-odeint.md.
  set(headers boost/numeric/odeint.hpp odeint_fuzzy/odeint_fuzzy.hpp odeint_fuzzy/observer/svg.hpp)
  set(text "#define ODEINT_FUZZY_COMPILING\n")
  foreach(header IN LISTS headers)
    string(APPEND text "#include <${header}>\n")
    target_precompile_headers(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:<${header}$<ANGLE-R>>")
  endforeach()
  file(GENERATE OUTPUT ${source} CONTENT "${text}")
  set_source_files_properties(${source} PROPERTIES
    SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
  target_sources(${target} PRIVATE ${source})
  set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES odeint_fuzzy::odeint_fuzzy)
  _odeint_fuzzy_use_compiled_part(${target})
endfunction()
