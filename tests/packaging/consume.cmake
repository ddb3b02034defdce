# Builds and runs the program in consumer/, which gets the library by METHOD.

function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${WORK} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

file(REMOVE_RECURSE ${WORK})
file(MAKE_DIRECTORY ${WORK})
set(consumer ${CMAKE_CURRENT_LIST_DIR}/consumer)
set(common -DCMAKE_CXX_COMPILER=${COMPILER} -DEigen3_DIR=${Eigen3_DIR} -Dnanoflann_DIR=${nanoflann_DIR}
           --no-warn-unused-cli)

if(METHOD STREQUAL "include_path")
  list(REMOVE_ITEM INCLUDES "" /usr/include)
  list(TRANSFORM INCLUDES PREPEND -I)
  run(${COMPILER} -std=c++20 ${INCLUDES} ${consumer}/main.cpp ${consumer}/distance.cpp -o consumer)
  run(${WORK}/consumer)
  return()
endif()

if(METHOD STREQUAL "compiled_pkg_config")
  run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${WORK}/prefix)
  set(ENV{PKG_CONFIG_PATH} "${WORK}/prefix/share/pkgconfig:$ENV{PKG_CONFIG_PATH}")
  execute_process(COMMAND ${PKG_CONFIG} --cflags --libs eikonal-compiled
    OUTPUT_VARIABLE flags COMMAND_ERROR_IS_FATAL ANY)
  separate_arguments(flags UNIX_COMMAND "${flags}")
  file(WRITE ${WORK}/empty.cpp "#include <eikonal/core/types.hpp>
int main() {}
")
  run(${COMPILER} -std=c++20 empty.cpp ${flags} -o consumer)
  run(${WORK}/consumer)

  # Other settings than the library's must fail to link, and say so.
  set(other_threads -fopenmp)
  if(flags MATCHES "openmp")
    set(other_threads -fno-openmp)
  endif()
  foreach(mismatch ${other_threads} -DEIGEN_MAX_ALIGN_BYTES=128)
    execute_process(COMMAND ${COMPILER} -std=c++20 empty.cpp ${flags} ${mismatch} -o mismatched
      WORKING_DIRECTORY ${WORK} ERROR_VARIABLE error)
    if(NOT error MATCHES "must_be_built_with_the_same_flags")
      message(FATAL_ERROR "${mismatch} was not refused: ${error}")
    endif()
  endforeach()
  return()
endif()

if(METHOD MATCHES "compiled")
  list(APPEND common -DLIBRARY=compiled)
endif()
if(METHOD MATCHES "(^|_)mpi")
  list(APPEND common -DEIKONAL_WITH_MPI=ON)
endif()

if(METHOD STREQUAL "compiled_install")
  run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${WORK}/first)
  file(RENAME ${WORK}/first "${WORK}/moved here")
  set(options "-DCMAKE_PREFIX_PATH=${WORK}/moved here")
elseif(METHOD MATCHES "install|archive")
  run(${CMAKE_COMMAND} -S ${SOURCE} -B library ${common}
      -DEIKONAL_BUILD_TESTS=OFF -DEIKONAL_BUILD_EXAMPLES=OFF)
  if(METHOD MATCHES "install")
    run(${CMAKE_COMMAND} --install library --prefix ${WORK}/first)
    set(package ${WORK}/first)
  else()
    run(${CMAKE_CPACK_COMMAND} --config library/CPackConfig.cmake)
    file(GLOB archive ${WORK}/*.tar.gz)
    file(ARCHIVE_EXTRACT INPUT ${archive} DESTINATION ${WORK}/unpacked)
    file(GLOB package ${WORK}/unpacked/*)
  endif()
  file(RENAME ${package} "${WORK}/moved here")
  file(REMOVE_RECURSE ${WORK}/library)
  set(options "-DCMAKE_PREFIX_PATH=${WORK}/moved here")
elseif(METHOD STREQUAL "subdirectory")
  set(options -DSUBDIRECTORY=${SOURCE} -DEIKONAL_WITH_OPENMP=OFF)
else()
  # A repository of the working tree, which need not be committed, or be a repository itself.
  file(COPY ${SOURCE}/CMakeLists.txt ${SOURCE}/cmake ${SOURCE}/include DESTINATION ${WORK}/repository)
  set(git git -C repository -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false)
  run(${git} init --quiet)
  run(${git} add .)
  run(${git} commit --quiet --message snapshot)
  run(${git} branch snapshot)
  set(options -DREPOSITORY=file://${WORK}/repository)
endif()

run(${CMAKE_COMMAND} -S ${consumer} -B build ${common} ${options} -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
    -DCMAKE_CXX_FLAGS=)
run(${CMAKE_COMMAND} --build build)
run(${WORK}/build/consumer)

file(READ ${WORK}/build/compile_commands.json commands)
string(REPLACE " -DEIKONAL_COMPILED" "" commands "${commands}")
if(NOT METHOD MATCHES "(^|_)mpi" AND commands MATCHES " -(W|O|D|march)[^ ]*")
  message(FATAL_ERROR "The flag${CMAKE_MATCH_0} leaked to the consumer")
endif()
if(METHOD STREQUAL "subdirectory" AND commands MATCHES "openmp")
  message(FATAL_ERROR "OpenMP is on despite EIKONAL_WITH_OPENMP=OFF")
endif()
