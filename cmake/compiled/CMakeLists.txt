# eikonal::compiled: the same headers, with their definitions compiled once for float and double.
# Unless EIKONAL_BUILD_COMPILED is on, it is built only for a target that links it.

# The slowest are first, so that a parallel build does not end on one of them.
add_library(eikonal_compiled STATIC
  grids.cpp nonlocal.cpp clouds.cpp point_graphs.cpp readers.cpp uses.cpp meshes.cpp settings.cpp)
add_library(eikonal::compiled ALIAS eikonal_compiled)
target_link_libraries(eikonal_compiled PUBLIC eikonal)
target_compile_definitions(eikonal_compiled PUBLIC EIKONAL_COMPILED)
set_target_properties(eikonal_compiled PROPERTIES
  EXPORT_NAME compiled
  OUTPUT_NAME eikonal
  POSITION_INDEPENDENT_CODE ON
  EXCLUDE_FROM_ALL $<NOT:$<BOOL:${EIKONAL_BUILD_COMPILED}>>)

if(PROJECT_IS_TOP_LEVEL)
  target_compile_options(eikonal_compiled PRIVATE
    $<TARGET_PROPERTY:eikonal_warnings,INTERFACE_COMPILE_OPTIONS>)
elseif(NOT EIKONAL_BUILD_COMPILED)
  set_target_properties(eikonal_compiled PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endif()
