#pragma once

#include <eikonal/io/geometry.hpp>
#include <eikonal/io/input_file.hpp>
#include <eikonal/io/npy.hpp>
#include <eikonal/io/table.hpp>

#include <Eigen/SparseCore>

#include <filesystem>

namespace eikonal {

/// Takes points from a table. Throws as reading them from a file does.
/// @param table One point a row. It is parsed already, so `options.table` is not used.
/// @usual{options}
EIKONAL_INLINE Geometry read_geometry(const Table& table, const GeometryOptions& options = {});

/// Reads points, and any faces, lines and normals, from PLY, OBJ, OFF, STL, LAS, PCD, NPY, DIMACS
/// `.co` or delimited text; and from Gmsh and legacy VTK also tetrahedra, point data and cell data.
///
/// Time and memory are linear in the size of the file. Throws `FileError` where the file is broken
/// or ambiguous, and `InvalidArgument` for a column that it does not have.
/// @usual{file,options}
EIKONAL_INLINE Geometry read_geometry(InputFile file, const GeometryOptions& options = {});

/// Reads a point cloud or a mesh from a path.
/// @usual{path,options}
inline Geometry read_geometry(const std::filesystem::path& path,
                              const GeometryOptions& options = {}) {
  return read_geometry(read_file(path), options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/io/detail/definitions/read_geometry.ipp>
#endif
