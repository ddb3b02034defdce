find_package(CLI11 2.1 QUIET)
if(NOT TARGET CLI11::CLI11)
  FetchContent_Declare(CLI11 GIT_REPOSITORY https://github.com/CLIUtils/CLI11.git GIT_TAG v2.4.2)
  FetchContent_MakeAvailable(CLI11)
endif()

add_executable(example_cli
  main.cpp classify.cpp converge.cpp fronts.cpp info.cpp node_set.cpp segment.cpp travel_time.cpp)
target_link_libraries(example_cli PRIVATE eikonal_pictures CLI11::CLI11)
# The commands share their solvers, so they are compiled together. Parsing flags needs no speed.
set_target_properties(example_cli PROPERTIES OUTPUT_NAME eikonal UNITY_BUILD ON)
set_source_files_properties(main.cpp PROPERTIES
  COMPILE_DEFINITIONS EIKONAL_VERSION="${PROJECT_VERSION}"
  COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)

if(EIKONAL_INSTALL)
  install(TARGETS example_cli)
endif()
