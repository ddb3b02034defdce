add_executable(eikonal_benchmark main.cpp graph_cases.cpp)
target_include_directories(eikonal_benchmark PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(eikonal_benchmark PRIVATE eikonal::eikonal eikonal_warnings)
