include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/odeint_fuzzy)
install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS odeint_fuzzy EXPORT odeint_fuzzy-targets)
install(EXPORT odeint_fuzzy-targets NAMESPACE odeint_fuzzy:: DESTINATION ${package_dir})

# Programs keep working in every later release.
write_basic_package_version_file(odeint_fuzzy-config-version.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES cmake/odeint_fuzzy-config.cmake cmake/find_boost.cmake cmake/find_xsimd.cmake
  cmake/precompile.cmake ${PROJECT_BINARY_DIR}/odeint_fuzzy-config-version.cmake DESTINATION ${package_dir})

# A relative path, so that the prefix can move.
file(RELATIVE_PATH pc_to_include
  ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/odeint_fuzzy.pc.in odeint_fuzzy.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/odeint_fuzzy.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)

install(FILES LICENSE README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
