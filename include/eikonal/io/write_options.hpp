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
};

}  // namespace eikonal
