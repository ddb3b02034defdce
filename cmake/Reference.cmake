# The target eikonal_reference writes the reference to reference/html/ in the build folder. It fails
# if a public name, field, enumerator or parameter has no comment.
if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()
find_package(Doxygen QUIET)
if(NOT DOXYGEN_FOUND)
  return()
endif()

configure_file(${CMAKE_CURRENT_LIST_DIR}/reference/Doxyfile.in Doxyfile @ONLY)
add_custom_target(eikonal_reference
  COMMAND ${CMAKE_COMMAND} -DDOXYGEN=${DOXYGEN_EXECUTABLE}
          -P ${CMAKE_CURRENT_LIST_DIR}/reference/Generate.cmake
  COMMENT "Writing ${PROJECT_BINARY_DIR}/reference/html/index.html"
  VERBATIM)
