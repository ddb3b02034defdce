#pragma once

#include <eikonal/mesh/faces.hpp>

#include <string>

namespace eikonal {

/// Options of `write_ply`, `write_vtk` and `write_vtk_series`.
struct WriteOptions {
  /// What the values are called in the file.
  std::string name = "value";
  /// On the points, for a mesh.
  Faces faces{};
  /// In their place, for a volume mesh in VTK: any t × 4 matrix of integers.
  Faces tetrahedra{};
};

}  // namespace eikonal
