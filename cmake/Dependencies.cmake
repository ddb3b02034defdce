# Each dependency comes from the enclosing project, else from the system, else from its repository.

include(FetchContent)

# Downloads a source tree without adding its CMake project, and sets <name>_SOURCE_DIR.
function(eikonal_download name repository tag)
  message(STATUS "eikonal: ${name} is not installed, so it comes from ${repository}")
  FetchContent_Declare(${name} GIT_REPOSITORY ${repository} GIT_TAG ${tag} SOURCE_SUBDIR none)
  FetchContent_MakeAvailable(${name})
  set(${name}_SOURCE_DIR "${${name}_SOURCE_DIR}" PARENT_SCOPE)
endfunction()

# Downloaded headers are installed with ours, so that the package stays whole.
set(EIKONAL_BUNDLE_DIR "${CMAKE_INSTALL_INCLUDEDIR}/eikonal-dependencies")
function(eikonal_bundle folder)
  target_include_directories(eikonal SYSTEM INTERFACE
    $<BUILD_INTERFACE:${folder}> $<INSTALL_INTERFACE:${EIKONAL_BUNDLE_DIR}>)
endfunction()

find_package(Threads REQUIRED)
target_link_libraries(eikonal INTERFACE Threads::Threads)

# No single version request accepts both Eigen 3.4 and Eigen 5.
set(EIKONAL_BUNDLES_EIGEN OFF)
if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 QUIET NO_MODULE)
endif()
if(TARGET Eigen3::Eigen AND (NOT Eigen3_VERSION OR Eigen3_VERSION VERSION_GREATER_EQUAL 3.4))
  target_link_libraries(eikonal INTERFACE $<BUILD_INTERFACE:Eigen3::Eigen>)
else()
  eikonal_download(eigen https://gitlab.com/libeigen/eigen.git 3.4.0)
  eikonal_bundle(${eigen_SOURCE_DIR})
  set(EIKONAL_BUNDLES_EIGEN ON)
endif()

set(EIKONAL_BUNDLES_NANOFLANN OFF)
if(NOT TARGET nanoflann::nanoflann)
  find_package(nanoflann QUIET NO_MODULE)
endif()
# nanoflann 1.4.3 calls itself 1.4.2.
if(TARGET nanoflann::nanoflann
   AND (NOT nanoflann_VERSION OR nanoflann_VERSION VERSION_GREATER_EQUAL 1.4.2))
  target_link_libraries(eikonal INTERFACE $<BUILD_INTERFACE:nanoflann::nanoflann>)
else()
  eikonal_download(nanoflann https://github.com/jlblancoc/nanoflann.git v1.9.0)
  eikonal_bundle(${nanoflann_SOURCE_DIR}/include)
  set(EIKONAL_BUNDLES_NANOFLANN ON)
endif()

if(EIKONAL_WITH_OPENMP)
  find_package(OpenMP QUIET COMPONENTS CXX)
  if(TARGET OpenMP::OpenMP_CXX)
    target_link_libraries(eikonal INTERFACE $<BUILD_INTERFACE:OpenMP::OpenMP_CXX>)
  else()
    message(STATUS "eikonal: the compiler has no OpenMP, so the solvers will use one thread")
  endif()
endif()
