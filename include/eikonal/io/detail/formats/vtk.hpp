#pragma once

#include <eikonal/grid/grid.hpp>
#include <eikonal/io/detail/formats/mesh_output.hpp>
#include <eikonal/io/write_options.hpp>

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace eikonal::detail {

/// Points, one a row, or a `Grid`.
template <class T>
concept VtkSupport = PointSet<T> || std::same_as<T, Grid<typename T::Scalar>>;

inline constexpr std::string_view vtk_banner = "# vtk DataFile Version 3.0\neikonal\nBINARY\n";

/// The numbers of VTK's cell types.
enum class VtkCell : std::uint8_t {
  empty = 0,
  vertex = 1,
  line = 3,
  polyline = 4,
  triangle = 5,
  polygon = 7,
  tetrahedron = 10
};

/// An unstructured grid. Cells with three corners get the type `three`, and larger ones `more`.
inline std::string vtk_cells(const Matrix<double>& rows, const Faces& cells, VtkCell three,
                             VtkCell more) {
  std::string bytes = concat("DATASET UNSTRUCTURED_GRID\nPOINTS ", rows.rows(), " double\n");
  std::for_each_n(rows.data(), rows.size(),
                  [&](double x) { append_bytes(bytes, x, std::endian::big); });
  bytes += concat("\nCELLS ", cells.size(), " ", cells.size() + std::ssize(cells.corners), "\n");
  append_faces<std::int32_t>(bytes, cells, std::endian::big);
  bytes += concat("\nCELL_TYPES ", cells.size(), "\n");
  const std::array types{VtkCell::empty, VtkCell::vertex, VtkCell::line, three, more};
  for (Index cell = 0; cell < cells.size(); ++cell) {
    append_bytes(bytes,
                 static_cast<std::int32_t>(types[std::min<std::size_t>(cells[cell].size(), 4)]),
                 std::endian::big);
  }
  return bytes;
}

inline void require_tetrahedra(const WriteOptions& options, Index points) {
  if (options.faces.size() > 0) {
    refuse("both faces and tetrahedra are set; leave one out");
  }
  const Faces& cells = options.tetrahedra;
  for (Index k = 0; const Index vertex : cells.corners) {
    if (vertex < 0 || vertex >= points) {
      refuse("tetrahedron ", k / 4, " names vertex ", vertex, "; it must be in [0, ", points, ")");
    }
    ++k;
  }
  validate(cells, points);
  for (Index cell = 0; cell < cells.size(); ++cell) {
    if (cells[cell].size() != 4) {
      refuse("tetrahedron ", cell, " has ", cells[cell].size(), " corners; it must have 4");
    }
  }
}

/// Without faces or tetrahedra, each point is a cell of its own.
template <PointSet Points>
std::string vtk_dataset(const Points& points, Index values, const WriteOptions& options) {
  const Faces& faces = options.faces;
  const Matrix<double> rows = points_to_write(in_double(as_matrix(points)), values, faces);
  if (options.tetrahedra.size() > 0) {
    require_tetrahedra(options, values);
    return vtk_cells(rows, options.tetrahedra, VtkCell::triangle, VtkCell::tetrahedron);
  }
  Faces dots;
  for (Index u = 0; faces.size() == 0 && u < values; ++u) {
    dots.add({u});
  }
  return vtk_cells(rows, faces.size() > 0 ? faces : dots, VtkCell::triangle, VtkCell::polygon);
}

/// VTK's x runs fastest, so it is the grid's last axis.
template <Real Scalar>
std::vector<Axis> vtk_axes(const Grid<Scalar>& grid) {
  const std::vector<Axis> axes = checked_axes(grid);
  if (axes.size() > 3) {
    refuse("the grid has ", axes.size(), " axes, but VTK holds at most 3; write NPY");
  }
  return {axes.rbegin(), axes.rend()};
}

template <Real Scalar>
std::string vtk_dataset(const Grid<Scalar>& grid, Index values, const WriteOptions& options) {
  if (options.faces.size() + options.tetrahedra.size() > 0) {
    const char* const field = options.faces.size() > 0 ? "faces" : "tetrahedra";
    refuse(field, " is set, but a grid has cells of its own; leave ", field, " out");
  }
  std::vector<Axis> axes = vtk_axes(grid);
  require_size("values", values, grid.size());
  axes.resize(3);
  const auto line = [&](auto Axis::* field) {
    return concat(axes[0].*field, " ", axes[1].*field, " ", axes[2].*field);
  };
  return concat("DATASET STRUCTURED_POINTS\nDIMENSIONS ", line(&Axis::extent), "\nORIGIN ",
                line(&Axis::origin), "\nSPACING ", line(&Axis::spacing));
}

inline void require_series_name(const std::filesystem::path& path) {
  if (!path.string().ends_with(".vtk.series")) {
    refuse("the file is '", path.string(), "'; ParaView needs a series to end in .vtk.series");
  }
}

}  // namespace eikonal::detail
