# The target eikonal::mpi, and how this project starts its own MPI programs.

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
list(APPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
find_package(Zoltan MODULE REQUIRED)

add_library(eikonal_mpi INTERFACE)
add_library(eikonal::mpi ALIAS eikonal_mpi)
target_link_libraries(eikonal_mpi INTERFACE eikonal MPI::MPI_CXX Zoltan::Zoltan)

# For Open MPI: shared memory and loopback only, and more ranks than cores. Others ignore these.
set(EIKONAL_MPI_ENVIRONMENT
  OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
  OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1)
execute_process(COMMAND id -u OUTPUT_VARIABLE user OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(user STREQUAL "0")
  list(APPEND EIKONAL_MPI_ENVIRONMENT OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1)
endif()

function(eikonal_add_mpi_test name ranks)
  add_test(NAME ${name} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS} ${ARGN})
  set_tests_properties(${name} PROPERTIES
    LABELS mpi PROCESSORS ${ranks} TIMEOUT 300 ENVIRONMENT "${EIKONAL_MPI_ENVIRONMENT}")
endfunction()
