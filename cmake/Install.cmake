include(CMakePackageConfigHelpers)

# The .pc file finds the prefix from its own place, so the installed tree may be moved.
function(knotwave_install_library name folder description)
  install(TARGETS knotwave_${name} knotwave_${name}_static EXPORT knotwave)
  install(DIRECTORY ${folder}/include/ TYPE INCLUDE)

  get_target_property(requires knotwave_${name} KNOTWAVE_USES)
  list(TRANSFORM requires PREPEND knotwave-)
  get_target_property(link_flags knotwave_${name} KNOTWAVE_LINK_FLAGS)
  list(JOIN link_flags " " link_flags)
  cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_LIBDIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE libdir)
  cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_INCLUDEDIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX}
             OUTPUT_VARIABLE includedir)
  cmake_path(RELATIVE_PATH includedir BASE_DIRECTORY ${libdir})
  configure_file(cmake/knotwave.pc.in knotwave-${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/knotwave-${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

knotwave_install_library(spline lib "B-spline bases, splines, quadrature and band matrices")
if(KNOTWAVE_SOLVER)
  knotwave_install_library(solver solver "Galerkin solver for eigenproblems and boundary-value problems")
  install(TARGETS knotwave)
  configure_file(docs/knotwave.1.in knotwave.1 @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/knotwave.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(DIRECTORY problems DESTINATION ${CMAKE_INSTALL_DATADIR}/knotwave)
endif()
install(FILES LICENSE TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN "*.in" EXCLUDE)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/knotwave)
install(EXPORT knotwave NAMESPACE knotwave:: FILE knotwave-targets.cmake DESTINATION ${package_dir})
configure_package_config_file(cmake/knotwave-config.cmake.in knotwave-config.cmake
                              INSTALL_DESTINATION ${package_dir} NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(knotwave-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/knotwave-config.cmake ${PROJECT_BINARY_DIR}/knotwave-config-version.cmake
        DESTINATION ${package_dir})
