#pragma once

#include <eikonal/io/geometry.hpp>
#include <eikonal/io/input_file.hpp>
#include <eikonal/io/npy.hpp>
#include <eikonal/io/table.hpp>

#include <Eigen/SparseCore>

#include <filesystem>

namespace eikonal {

/// The points in a table. `options.table` is not used. Throws as the next overload does.
EIKONAL_INLINE Geometry read_geometry(const Table& table, const GeometryOptions& options = {});

/// Reads points, and any faces, lines and normals, from PLY, OBJ, OFF, STL, LAS, PCD, NPY, DIMACS
/// `.co` or delimited text; and from Gmsh and legacy VTK also tetrahedra, point data and cell data.
///
/// Time and memory are linear in the size of the file. Throws `FileError` where the file is broken
/// or ambiguous, and `InvalidArgument` for a column that it does not have.
EIKONAL_INLINE Geometry read_geometry(InputFile file, const GeometryOptions& options = {});

inline Geometry read_geometry(const std::filesystem::path& path,
                              const GeometryOptions& options = {}) {
  return read_geometry(read_file(path), options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/io/detail/definitions/read_geometry.ipp>
#endif
