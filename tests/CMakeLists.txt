find_package(Catch2 QUIET)
if(NOT TARGET Catch2::Catch2)
  FetchContent_Declare(Catch2 GIT_REPOSITORY https://github.com/catchorg/Catch2.git GIT_TAG v2.13.10)
  FetchContent_MakeAvailable(Catch2)
  list(APPEND CMAKE_MODULE_PATH ${catch2_SOURCE_DIR}/contrib)
endif()
include(Catch)

add_library(eikonal_catch STATIC support/catch.cpp)
target_include_directories(eikonal_catch PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(eikonal_catch PUBLIC Catch2::Catch2)
target_compile_features(eikonal_catch PUBLIC cxx_std_20)
target_compile_options(eikonal_catch PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)

# Each unit pays anew for Eigen and Catch2, so the files of a folder are compiled as one.
add_executable(eikonal_tests support/main.cpp support/files.cpp)
set_target_properties(eikonal_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
function(eikonal_test_unit name)
  foreach(folder ${ARGN})
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    target_sources(eikonal_tests PRIVATE ${sources})
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${name})
  endforeach()
endfunction()
eikonal_test_unit(nonlocal nonlocal)
eikonal_test_unit(grid grid)
eikonal_test_unit(conformance conformance mesh)
eikonal_test_unit(graph core kernels spatial graph)
eikonal_test_unit(uses sampling analysis learning io interface)

# Eigen's own assertions stay on. They are slow to optimize fully, and the tests are short.
add_library(eikonal_test_flags INTERFACE)
target_link_libraries(eikonal_test_flags INTERFACE eikonal_warnings)
target_compile_options(eikonal_test_flags INTERFACE
  "$<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O1;-UNDEBUG>")
target_link_libraries(eikonal_tests PRIVATE eikonal::compiled eikonal_catch eikonal_test_flags)

set_source_files_properties(support/files.cpp PROPERTIES
  COMPILE_DEFINITIONS EIKONAL_TEST_DATA="${EIKONAL_TEST_DATA}")
target_compile_definitions(eikonal_tests PRIVATE
  EIKONAL_FORMAT_1="${CMAKE_CURRENT_SOURCE_DIR}/io/format_1"
  EIKONAL_FORMAT_2="${CMAKE_CURRENT_SOURCE_DIR}/io/format_2")
set(properties SKIP_REGULAR_EXPRESSION "Skipped: no test data")
catch_discover_tests(eikonal_tests TEST_SPEC "~[cli]" PROPERTIES ${properties})

# The default way to use the library. Every public name is compiled from the headers alone.
if(EIKONAL_TEST_EVERY_BUILD)
  file(GLOB releases CONFIGURE_DEPENDS interface/*.cpp)
  add_executable(eikonal_header_only_tests support/main.cpp support/files.cpp ${releases})
  set_target_properties(eikonal_header_only_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_link_libraries(eikonal_header_only_tests PRIVATE eikonal::eikonal eikonal_catch eikonal_warnings)
  target_compile_options(eikonal_header_only_tests PRIVATE
    "$<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0;-UNDEBUG>")
  catch_discover_tests(eikonal_header_only_tests TEST_PREFIX "header-only: " PROPERTIES ${properties})
endif()

# The command is tested as it is installed, if it can be.
if(EIKONAL_BUILD_EXAMPLES AND UNIX)
  eikonal_test_unit(command cli)
  add_dependencies(eikonal_tests example_cli)
  target_compile_definitions(eikonal_tests PRIVATE
    $<$<BOOL:$<TARGET_PROPERTY:example_cli,HAS_GDAL>>:EIKONAL_HAS_GDAL>)
  set(program $<TARGET_FILE:example_cli>)
  if(EIKONAL_INSTALL)
    set(prefix ${CMAKE_CURRENT_BINARY_DIR}/prefix)
    set(program ${prefix}/${CMAKE_INSTALL_BINDIR}/eikonal)
    add_test(NAME "the command installs"
      COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --prefix ${prefix})
    set_tests_properties("the command installs" PROPERTIES FIXTURES_SETUP installed)
  endif()
  target_compile_definitions(eikonal_tests PRIVATE EIKONAL_PROGRAM="${program}")
  catch_discover_tests(eikonal_tests TEST_SPEC "[cli]"
    PROPERTIES ${properties} FIXTURES_REQUIRED installed)
endif()

if(EIKONAL_WITH_MPI)
  add_subdirectory(mpi)
endif()
if(EIKONAL_INSTALL AND NOT CMAKE_CROSSCOMPILING)
  add_subdirectory(packaging)
endif()
