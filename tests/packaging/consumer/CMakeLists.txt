cmake_minimum_required(VERSION 3.22)
project(consumer CXX)

set(LIBRARY eikonal CACHE STRING "eikonal or compiled")

if(SUBDIRECTORY)
  add_subdirectory(${SUBDIRECTORY} eikonal)
elseif(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(eikonal GIT_REPOSITORY ${REPOSITORY} GIT_TAG origin/snapshot)
  FetchContent_MakeAvailable(eikonal)
else()
  find_package(eikonal 1.0 REQUIRED)
  find_package(eikonal REQUIRED)  # As a second dependency of the consumer might.
endif()

add_executable(consumer main.cpp distance.cpp)
target_link_libraries(consumer PRIVATE eikonal::${LIBRARY})

if(EIKONAL_WITH_MPI)
  find_package(eikonal REQUIRED COMPONENTS mpi)
  target_sources(consumer PRIVATE ranks.cpp)
  target_link_libraries(consumer PRIVATE eikonal::mpi)
endif()
