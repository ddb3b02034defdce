#pragma once

#include <eikonal/io/detail/formats/detection.hpp>
#include <eikonal/io/detail/formats/foreign.hpp>
#include <eikonal/io/detail/text/column_names.hpp>

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

namespace eikonal {

EIKONAL_INLINE FileFormat InputFile::format() const {
  if (bytes.starts_with(detail::npy_magic)) {
    return FileFormat::npy;
  }
  const std::string extension = detail::extension_of(name);
  if (detail::is_binary_stl(bytes) || (extension == ".stl" && detail::holds_stl_claim(bytes))) {
    return FileFormat::stl;
  }
  if (!detail::foreign_format(bytes).empty()) {
    return FileFormat::foreign;
  }
  const detail::FileStart start(bytes, name);
  const auto starts = [&](std::string_view words) { return detail::is_listed(start.word, words); };
  const auto is_named = [&](std::string_view list) { return detail::is_listed(extension, list); };
  for (const auto& [applies, format] :
       {std::pair(bytes.starts_with("LASF"), FileFormat::las),
        {start.is_vtk(), FileFormat::vtk},
        {start.word.starts_with('$') && start.has("$meshformat"), FileFormat::gmsh},
        {starts(" ply "), FileFormat::ply},
        {start.word.ends_with("%matrixmarket"), FileFormat::matrix_market},
        {starts(" off coff noff cnoff "), FileFormat::off},
        {start.is_stl_text(), FileFormat::stl},
        {starts(" version fields ") && start.has("\ndata "), FileFormat::pcd},
        {starts(" c p ") && (start.has("p sp ") || start.has("p aux sp co ")), FileFormat::dimacs},
        {starts(" ncols nrows ") && start.has("xllc"), FileFormat::esri_ascii},
        {is_named(" .npy "), FileFormat::npy},
        {is_named(" .ply "), FileFormat::ply},
        {is_named(" .mtx "), FileFormat::matrix_market},
        {is_named(" .off "), FileFormat::off},
        {is_named(" .stl "), FileFormat::stl},
        {is_named(" .las "), FileFormat::las},
        {is_named(" .pcd "), FileFormat::pcd},
        {is_named(" .msh "), FileFormat::gmsh},
        {is_named(" .vtk "), FileFormat::vtk},
        {is_named(" .gr "), FileFormat::dimacs},
        {is_named(" .obj ") || (extension.empty() && (starts(" v ") || start.has("\nv "))),
         FileFormat::obj},
        {starts(" ncols nrows ") && is_named(" .asc "), FileFormat::esri_ascii},
        {is_named(" .edges .edgelist .el .wel .ncol ") || start.is_edge_list(),
         FileFormat::edge_list}}) {
    if (applies) {
      return format;
    }
  }
  return FileFormat::table;
}

EIKONAL_INLINE std::string_view InputFile::description() const {
  constexpr std::array names{"an NPY array",
                             "a PLY file",
                             "an OBJ file",
                             "an OFF mesh",
                             "a Matrix Market file",
                             "a table",
                             "an STL mesh",
                             "a LAS scan",
                             "a PCD cloud",
                             "a DIMACS file",
                             "an edge list",
                             "an ESRI ASCII raster",
                             "",
                             "a Gmsh mesh",
                             "a legacy VTK file"};
  const FileFormat kind = format();
  return kind == FileFormat::foreign ? detail::foreign_format(bytes)
                                     : names.at(static_cast<std::size_t>(kind));
}

}  // namespace eikonal
