find_path(EIKONAL_STB_DIR stb_image_write.h PATH_SUFFIXES stb)
if(EIKONAL_STB_DIR)
  set(stb_SOURCE_DIR ${EIKONAL_STB_DIR})
else()
  eikonal_download(stb https://github.com/nothings/stb.git 31c1ad37456438565541f4919958214b6e762fb4)
endif()

# Enough to draw points. The first example needs no more, and so waits for no more.
add_library(eikonal_pictures STATIC
  support/point_figure.cpp support/canvas.cpp support/figure.cpp support/stb.cpp)
target_include_directories(eikonal_pictures PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(eikonal_pictures SYSTEM PUBLIC ${stb_SOURCE_DIR})
target_link_libraries(eikonal_pictures PUBLIC eikonal::eikonal eikonal_warnings)
# A picture is drawn once, so optimizing it fully would cost more time than it saves.
target_compile_options(eikonal_pictures PRIVATE
  $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang,AppleClang>>:-O1>)
# stb shifts and wraps signed numbers on purpose.
set_source_files_properties(support/stb.cpp PROPERTIES
  COMPILE_OPTIONS "-w;$<$<CXX_COMPILER_ID:Clang>:-fno-sanitize=undefined>")

add_library(eikonal_example_support STATIC support/grid_figure.cpp support/image.cpp)
target_link_libraries(eikonal_example_support PUBLIC eikonal_pictures eikonal::compiled)

# The first example uses the headers alone. As objects, it compiles beside its pictures, not after them.
add_library(example_front_objects OBJECT front.cpp)
target_link_libraries(example_front_objects PUBLIC eikonal_pictures)
set_target_properties(example_front_objects PROPERTIES OPTIMIZE_DEPENDENCIES ON)

foreach(name front classify convergence geodesics heart kernels mesh orders rays route scan segment tomography)
  if(name STREQUAL "front")
    add_executable(example_front)
    target_link_libraries(example_front PRIVATE example_front_objects)
  else()
    add_executable(example_${name} ${name}.cpp)
    target_link_libraries(example_${name} PRIVATE eikonal_example_support)
  endif()
  set_target_properties(example_${name} PROPERTIES OUTPUT_NAME ${name})
  if(EIKONAL_BUILD_TESTS)
    add_test(NAME "example ${name} runs" COMMAND example_${name})
  endif()
endforeach()

if(EIKONAL_WITH_MPI)
  add_executable(example_distributed distributed.cpp)
  set_target_properties(example_distributed PROPERTIES OUTPUT_NAME distributed)
  target_link_libraries(example_distributed PRIVATE eikonal::mpi eikonal::compiled eikonal_warnings)
endif()

add_subdirectory(cli)
