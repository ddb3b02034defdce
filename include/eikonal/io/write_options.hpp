#pragma once

#include <eikonal/mesh/faces.hpp>

#include <string>

namespace eikonal {

/// Options of `write_ply`, `write_vtk` and `write_vtk_series`.
struct WriteOptions {
  /// What the values are called in the file.
  std::string name = "value";
  /// The polygons on the points, for a surface mesh.
  Faces faces{};
  /// The cells of a volume mesh, in place of faces, from any t × 4 matrix of integers. For VTK
  /// only.
  Faces tetrahedra{};
};

}  // namespace eikonal
