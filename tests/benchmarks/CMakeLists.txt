# The system's Python comes first, as that is where its packages put the peers.
find_program(EIKONAL_PYTHON python3 HINTS /usr/bin REQUIRED)

find_package(Boost REQUIRED)
set(CGAL_DO_NOT_WARN_ABOUT_CMAKE_BUILD_TYPE ON)
find_package(CGAL REQUIRED)

# Apart, since CGAL brings compiler flags of its own.
add_library(eikonal_cgal_peer STATIC cgal_peer.cpp)
target_include_directories(eikonal_cgal_peer PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(eikonal_cgal_peer PRIVATE eikonal::eikonal CGAL::CGAL)

add_executable(eikonal_benchmark
  main.cpp busy_cases.cpp graph_cases.cpp grid_cases.cpp learning_cases.cpp mesh_cases.cpp
  reading_cases.cpp use_cases.cpp)
target_include_directories(eikonal_benchmark PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(eikonal_benchmark PRIVATE
  eikonal::compiled Boost::headers eikonal_cgal_peer eikonal_warnings)
target_compile_definitions(eikonal_benchmark PRIVATE
  EIKONAL_PYTHON_PEERS="'${EIKONAL_PYTHON}' '${CMAKE_CURRENT_SOURCE_DIR}/peers.py'")

if(EIKONAL_WITH_MPI)
  add_executable(eikonal_mpi_benchmark distributed.cpp)
  target_include_directories(eikonal_mpi_benchmark PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(eikonal_mpi_benchmark PRIVATE eikonal::mpi eikonal_warnings)
  set(launch ${CMAKE_COMMAND} -E env ${EIKONAL_MPI_ENVIRONMENT} ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG})
  add_custom_target(run_mpi_benchmark USES_TERMINAL VERBATIM
    COMMAND ${launch} 2 $<TARGET_FILE:eikonal_mpi_benchmark>
    COMMAND ${launch} 16 $<TARGET_FILE:eikonal_mpi_benchmark>)
endif()
