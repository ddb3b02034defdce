#pragma once

#include <eikonal/core/types.hpp>
#include <eikonal/io/column.hpp>
#include <eikonal/io/detail/text/row_shape.hpp>
#include <eikonal/mesh/faces.hpp>

#include <string>
#include <vector>

namespace eikonal {

/// A point cloud or a mesh, as read from a file.
struct Geometry {
  /// One point a row, all finite.
  Matrix<double> points{};
  /// One row a point, or empty.
  Matrix<double> normals{};
  /// None for a point cloud.
  Faces faces{};
  /// The columns that were taken as coordinates.
  std::vector<std::string> coordinate_names{};
  /// One row a point, and one column for each of `GeometryOptions::values`.
  Matrix<double> values{};
  /// A table's titles, units, and comments that look like rows.
  std::vector<std::string> skipped_lines{};
  /// The polylines of OBJ and the edges of PLY, each as the numbers of its points.
  Faces lines{};
  /// The places in a PCD file of the points that are NaN. They are left out of all the above.
  std::vector<Index> missing_points{};
};

/// Options of `read_geometry`. Columns are those of a table or an array, or the properties of a
/// point in PLY, LAS or PCD.
struct GeometryOptions {
  /// The coordinates. By default they are found by their names.
  std::vector<Column> columns{};
  /// Further columns to read, such as a speed. They are never taken as coordinates.
  std::vector<Column> values{};
  TableOptions table{};
};

}  // namespace eikonal
