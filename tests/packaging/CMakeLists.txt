set(methods install subdirectory)
if(EIKONAL_BUILD_COMPILED)
  list(APPEND methods compiled_install)
  find_package(PkgConfig QUIET)
  if(PKG_CONFIG_FOUND AND UNIX)
    list(APPEND methods compiled_pkg_config)
  endif()
endif()
if(EIKONAL_TEST_EVERY_BUILD)
  list(APPEND methods compiled_fetch archive fetch include_path)
endif()
if(EIKONAL_WITH_MPI)
  list(APPEND methods install_with_mpi)
endif()

foreach(method ${methods})
  add_test(NAME "a consumer builds and runs by ${method}"
    COMMAND ${CMAKE_COMMAND}
      -DMETHOD=${method}
      -DSOURCE=${PROJECT_SOURCE_DIR}
      -DBUILD=${PROJECT_BINARY_DIR}
      -DPKG_CONFIG=${PKG_CONFIG_EXECUTABLE}
      -DWORK=${CMAKE_CURRENT_BINARY_DIR}/${method}
      -DCOMPILER=${CMAKE_CXX_COMPILER}
      "-DINCLUDES=$<TARGET_PROPERTY:eikonal_tests,INCLUDE_DIRECTORIES>"
      -DEigen3_DIR=${Eigen3_DIR}
      -Dnanoflann_DIR=${nanoflann_DIR}
      -P ${CMAKE_CURRENT_SOURCE_DIR}/consume.cmake)
  set_tests_properties("a consumer builds and runs by ${method}" PROPERTIES LABELS packaging COST 100)
endforeach()
