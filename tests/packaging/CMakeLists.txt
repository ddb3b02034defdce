set(methods install archive subdirectory fetch include_path)
if(EIKONAL_WITH_MPI)
  list(APPEND methods install_with_mpi)
endif()

foreach(method ${methods})
  add_test(NAME "a consumer builds and runs by ${method}"
    COMMAND ${CMAKE_COMMAND}
      -DMETHOD=${method}
      -DSOURCE=${PROJECT_SOURCE_DIR}
      -DWORK=${CMAKE_CURRENT_BINARY_DIR}/${method}
      -DCOMPILER=${CMAKE_CXX_COMPILER}
      "-DINCLUDES=$<TARGET_PROPERTY:eikonal_tests,INCLUDE_DIRECTORIES>"
      -DEigen3_DIR=${Eigen3_DIR}
      -Dnanoflann_DIR=${nanoflann_DIR}
      -P ${CMAKE_CURRENT_SOURCE_DIR}/consume.cmake)
  set_tests_properties("a consumer builds and runs by ${method}" PROPERTIES LABELS packaging)
endforeach()
