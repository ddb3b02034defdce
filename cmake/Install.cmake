include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_DATADIR}/cmake/eikonal")

install(DIRECTORY include/eikonal DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES LICENSE README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(TARGETS eikonal EXPORT eikonalTargets)
install(EXPORT eikonalTargets NAMESPACE eikonal:: DESTINATION ${package_dir})

if(EIKONAL_WITH_MPI)
  install(FILES cmake/FindZoltan.cmake DESTINATION ${package_dir})
endif()
if(EIKONAL_BUNDLES_EIGEN)
  install(DIRECTORY ${eigen_SOURCE_DIR}/Eigen DESTINATION ${EIKONAL_BUNDLE_DIR})
endif()
if(EIKONAL_BUNDLES_NANOFLANN)
  install(FILES ${nanoflann_SOURCE_DIR}/include/nanoflann.hpp DESTINATION ${EIKONAL_BUNDLE_DIR})
endif()

configure_package_config_file(cmake/eikonalConfig.cmake.in eikonalConfig.cmake
  INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(eikonalConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES
  ${PROJECT_BINARY_DIR}/eikonalConfig.cmake
  ${PROJECT_BINARY_DIR}/eikonalConfigVersion.cmake
  DESTINATION ${package_dir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME "eikonal-${PROJECT_VERSION}")
  set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
  set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "^${PROJECT_SOURCE_DIR}/build")
  include(CPack)
endif()
