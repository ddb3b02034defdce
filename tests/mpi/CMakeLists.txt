add_executable(eikonal_mpi_tests distributed_test.cpp)
target_link_libraries(eikonal_mpi_tests PRIVATE eikonal::mpi eikonal::compiled eikonal_catch eikonal_test_flags)

foreach(ranks 1 2 3 4)
  eikonal_add_mpi_test("distributed solves equal serial ones on ${ranks} ranks" ${ranks}
    $<TARGET_FILE:eikonal_mpi_tests>)
endforeach()

if(EIKONAL_BUILD_EXAMPLES)
  add_dependencies(eikonal_mpi_tests example_distributed)
  eikonal_add_mpi_test("example distributed runs" 3 $<TARGET_FILE:example_distributed>)
endif()
