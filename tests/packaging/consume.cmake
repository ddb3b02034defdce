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

if(METHOD MATCHES "mpi")
  list(APPEND common -DEIKONAL_WITH_MPI=ON)
endif()

if(METHOD MATCHES "install|archive")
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
if(NOT METHOD MATCHES "mpi" AND commands MATCHES " -(W|O|D|march)[^ ]*")
  message(FATAL_ERROR "The flag${CMAKE_MATCH_0} leaked to the consumer")
endif()
if(METHOD STREQUAL "subdirectory" AND commands MATCHES "openmp")
  message(FATAL_ERROR "OpenMP is on despite EIKONAL_WITH_OPENMP=OFF")
endif()
