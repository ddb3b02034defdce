cmake_minimum_required(VERSION 3.22)
project(eikonal
  VERSION 1.2.0
  DESCRIPTION "The Eikonal equation on point clouds, graphs and grids"
  LANGUAGES CXX)

option(EIKONAL_BUILD_COMPILED "Build and install eikonal::compiled" OFF)
option(EIKONAL_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(EIKONAL_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(EIKONAL_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(EIKONAL_INSTALL "Generate the install rules" ${PROJECT_IS_TOP_LEVEL})
option(EIKONAL_WITH_OPENMP "Use threads, if the compiler has OpenMP" ON)
option(EIKONAL_WITH_MPI "Provide eikonal::mpi, which needs MPI and Zoltan" OFF)
option(EIKONAL_TEST_EVERY_BUILD "Also test the ways to use the library that are slow to compile" OFF)
set(EIKONAL_TEST_DATA "" CACHE PATH "Folder of real data for the tests; without it they are skipped")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)

add_library(eikonal INTERFACE)
add_library(eikonal::eikonal ALIAS eikonal)
target_compile_features(eikonal INTERFACE cxx_std_20)
target_include_directories(eikonal INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

include(cmake/Dependencies.cmake)
if(EIKONAL_WITH_MPI)
  include(cmake/Mpi.cmake)
endif()

# For the project's own programs only: nothing here reaches a consumer.
add_library(eikonal_warnings INTERFACE)
target_compile_options(eikonal_warnings INTERFACE
  "$<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-Wall;-Wextra;-Wconversion;-Wshadow>")

add_subdirectory(cmake/compiled)

if(EIKONAL_BUILD_TESTS)
  enable_testing()
endif()
if(EIKONAL_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(EIKONAL_BUILD_TESTS)
  add_subdirectory(tests)
endif()
if(EIKONAL_BUILD_BENCHMARKS)
  add_subdirectory(tests/benchmarks)
endif()
include(cmake/Reference.cmake)
if(EIKONAL_INSTALL)
  include(cmake/Install.cmake)
endif()
