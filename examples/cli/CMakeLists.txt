find_package(CLI11 2.1 QUIET)
if(NOT TARGET CLI11::CLI11)
  FetchContent_Declare(CLI11 GIT_REPOSITORY https://github.com/CLIUtils/CLI11.git GIT_TAG v2.4.2)
  FetchContent_MakeAvailable(CLI11)
endif()

find_package(Threads REQUIRED)

# Commands that share their solvers are compiled together. Parsing flags needs no speed.
set(on_graphs
  inputs/given_values.cpp inputs/node_medium.cpp inputs/node_set.cpp inputs/places.cpp
  tasks/classify.cpp tasks/converge.cpp tasks/discretization.cpp tasks/fronts.cpp tasks/info.cpp
  tasks/segment.cpp)
file(GLOB on_maps CONFIGURE_DEPENDS maps/*.cpp outputs/*.cpp)
list(APPEND on_maps inputs/grid_places.cpp inputs/medium.cpp inputs/medium_notes.cpp
  inputs/rasters.cpp tasks/job.cpp tasks/travel_time.cpp)
file(GLOB with_gdal CONFIGURE_DEPENDS maps/gdal/*.cpp)
add_executable(example_cli main.cpp ${on_graphs} ${on_maps})
target_link_libraries(example_cli PRIVATE eikonal_example_support CLI11::CLI11 Threads::Threads)
set_target_properties(example_cli PROPERTIES OUTPUT_NAME eikonal UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_source_files_properties(${on_graphs} PROPERTIES UNITY_GROUP graphs)
set_source_files_properties(${on_maps} ${with_gdal} PROPERTIES UNITY_GROUP maps)
set_source_files_properties(main.cpp PROPERTIES
  COMPILE_DEFINITIONS EIKONAL_VERSION="${PROJECT_VERSION}"
  COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)

option(EIKONAL_WITH_GDAL "Let the command read and write GeoTIFF, if GDAL is installed" ON)
if(EIKONAL_WITH_GDAL AND UNIX)
  find_package(GDAL QUIET MODULE)
endif()
if(EIKONAL_WITH_GDAL AND GDAL_FOUND)
  # The command loads it when needed: by its own name, or after an upgrade by the link to it.
  file(REAL_PATH ${GDAL_LIBRARY} gdal_file)
  target_sources(example_cli PRIVATE ${with_gdal})
  target_include_directories(example_cli SYSTEM PRIVATE ${GDAL_INCLUDE_DIRS})
  target_compile_definitions(example_cli PRIVATE EIKONAL_GDAL_LIBRARIES="${gdal_file}:${GDAL_LIBRARY}")
  target_link_libraries(example_cli PRIVATE ${CMAKE_DL_LIBS})
  set_target_properties(example_cli PROPERTIES HAS_GDAL ON)
else()
  target_sources(example_cli PRIVATE maps/gdal/absent.cpp)
endif()

if(EIKONAL_INSTALL)
  install(TARGETS example_cli)
endif()
