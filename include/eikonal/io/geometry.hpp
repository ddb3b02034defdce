#pragma once

#include <eikonal/core/types.hpp>
#include <eikonal/io/column.hpp>
#include <eikonal/io/detail/text/row_shape.hpp>
#include <eikonal/mesh/faces.hpp>

#include <cstddef>
#include <map>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace eikonal {

/// A point cloud or a mesh, as read from a file. A structured binding names its first eight fields.
struct Geometry {
  /// One point a row, all finite.
  Matrix<double> points{};
  /// One row a point, or empty.
  Matrix<double> normals{};
  /// The polygons of a surface mesh. There are none for a point cloud or a volume mesh.
  Faces faces{};
  /// The columns that were taken as coordinates.
  std::vector<std::string> coordinate_names{};
  /// One row a point, and one column for each of `GeometryOptions::values`. NaN is no data.
  Matrix<double> values{};
  /// The lines of a table that were passed over: titles, units, and comments that look like rows.
  std::vector<std::string> skipped_lines{};
  /// The polylines of OBJ, the edges of PLY, and the cells of a Gmsh or VTK file that has only
  /// lines, each as the numbers of its points.
  Faces lines{};
  /// The places in a PCD file of the points that are NaN. They are left out of all the above.
  std::vector<Index> missing_points{};
  /// The cells of a volume mesh, t × 4, as the numbers of their points.
  Matrix<Index> tetrahedra{};
  /// The arrays of a Gmsh or VTK file that have one row a point, by name. A scalar has one column,
  /// a vector three, and a tensor nine, row by row.
  std::map<std::string, Matrix<double>> point_data{};
  /// Its arrays with one row for each of the tetrahedra, or else of the faces, or else of the
  /// lines.
  std::map<std::string, Matrix<double>> cell_data{};
  /// In words, what else the file holds, such as the faces beside its tetrahedra.
  std::vector<std::string> passed_over{};
  /// The coordinate system of a LAS file, as WKT or as a code such as "EPSG:2263+6360". It is empty
  /// if the file states none. The library does not interpret it.
  std::string projection{};
  /// The unit of heights in meters, if a LAS file states it apart from `projection`; otherwise 0.
  double height_unit = 0;

  // For structured bindings.
  template <std::size_t field>
  [[nodiscard]] auto& get() & {
    return field_of<field>(*this);
  }

  template <std::size_t field>
  [[nodiscard]] const auto& get() const& {
    return field_of<field>(*this);
  }

  template <std::size_t field>
  [[nodiscard]] auto&& get() && {
    return std::move(get<field>());
  }

  template <std::size_t field>
  [[nodiscard]] const auto&& get() const&& {
    return std::move(get<field>());
  }

 private:
  template <std::size_t field>
  static auto& field_of(auto& geometry) {
    return std::get<field>(
        std::tie(geometry.points, geometry.normals, geometry.faces, geometry.coordinate_names,
                 geometry.values, geometry.skipped_lines, geometry.lines, geometry.missing_points));
  }
};

/// Options of `read_geometry`. Columns are those of a table or an array, or the properties of a
/// point in PLY, LAS or PCD. In Gmsh and VTK they are x, y, z and the point data, in which the
/// parts of a vector v are v_0, v_1 and v_2.
struct GeometryOptions {
  /// The coordinates. By default they are found by their names.
  std::vector<Column> columns{};
  /// Further columns to read, such as a speed. They are never taken as coordinates.
  std::vector<Column> values{};
  TableOptions table{};  ///< How the file is written, if it is delimited text.
};

}  // namespace eikonal

/// @cond
// NOLINTBEGIN(cert-dcl58-cpp): the standard asks for these specializations.
template <>
struct std::tuple_size<eikonal::Geometry> : std::integral_constant<std::size_t, 8> {};

template <std::size_t field>
struct std::tuple_element<field, eikonal::Geometry> {
  using type = std::remove_reference_t<decltype(std::declval<eikonal::Geometry&>().get<field>())>;
};
// NOLINTEND(cert-dcl58-cpp)
/// @endcond
