#pragma once

#include <eikonal/core/quoting.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/grid/grid.hpp>
#include <eikonal/io/file.hpp>
#include <eikonal/io/mesh_output.hpp>
#include <eikonal/io/write_options.hpp>

#include <filesystem>
#include <string>
#include <vector>

// VTK's legacy format, in binary: its ASCII form cannot hold +∞.

namespace eikonal {

namespace detail {

/// Points, one a row, or a `Grid`.
template <class T>
concept VtkSupport = RealMatrix<T> || std::same_as<T, Grid<typename T::Scalar>>;

inline constexpr std::string_view vtk_banner = "# vtk DataFile Version 3.0\neikonal\nBINARY\n";

/// The numbers of VTK's cell types.
enum class VtkCell : std::uint8_t {
  empty = 0,
  vertex = 1,
  line = 3,
  polyline = 4,
  triangle = 5,
  polygon = 7
};

/// Points in space with cells, of which those with over two corners are faces if `closed`.
inline std::string vtk_cells(const Matrix<double>& rows, const Faces& cells, bool closed) {
  std::string bytes = concat("DATASET UNSTRUCTURED_GRID\nPOINTS ", rows.rows(), " double\n");
  std::for_each_n(rows.data(), rows.size(),
                  [&](double x) { append_bytes(bytes, x, std::endian::big); });
  bytes += concat("\nCELLS ", cells.size(), " ", cells.size() + std::ssize(cells.corners), "\n");
  append_faces<std::int32_t>(bytes, cells, std::endian::big);
  bytes += concat("\nCELL_TYPES ", cells.size(), "\n");
  const std::array types{VtkCell::empty, VtkCell::vertex, VtkCell::line,
                         closed ? VtkCell::triangle : VtkCell::polyline,
                         closed ? VtkCell::polygon : VtkCell::polyline};
  for (Index cell = 0; cell < cells.size(); ++cell) {
    append_bytes(bytes,
                 static_cast<std::int32_t>(types[std::min<std::size_t>(cells[cell].size(), 4)]),
                 std::endian::big);
  }
  return bytes;
}

/// Without faces, each point is a cell of its own.
template <RealMatrix Points>
std::string vtk_dataset(const Points& points, Index values, const Faces& faces) {
  const Matrix<double> rows = points_to_write(points.template cast<double>(), values, faces);
  Faces dots;
  for (Index u = 0; faces.size() == 0 && u < values; ++u) {
    dots.add({u});
  }
  return vtk_cells(rows, faces.size() > 0 ? faces : dots, true);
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
std::string vtk_dataset(const Grid<Scalar>& grid, Index values, const Faces& faces) {
  if (faces.size() > 0) {
    refuse("faces is set, but a grid has cells of its own; leave faces out");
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

}  // namespace detail

/// Writes values for ParaView. A grid's last axis becomes x.
///
/// The file appears whole or not at all. Throws `FileError`, and `InvalidArgument` for sizes that
/// do not fit, or more than three dimensions.
template <detail::VtkSupport Support, RealMatrix Values>
void write_vtk(const std::filesystem::path& path, const Support& support, const Values& values,
               const WriteOptions& options = {}) {
  const Eigen::VectorXd numbers = Field<double>(values).values();
  std::string bytes = detail::concat(
      detail::vtk_banner, detail::vtk_dataset(support, numbers.size(), options.faces),
      "\nPOINT_DATA ", numbers.size(), "\nSCALARS ", detail::one_word(options.name),
      " double 1\nLOOKUP_TABLE default\n");
  for (const double number : numbers) {
    detail::append_bytes(bytes, number, std::endian::big);
  }
  detail::write_bytes(path, bytes + '\n');
}

/// Writes a time series: for NAME.vtk.series, the files NAME_0.vtk, NAME_1.vtk, …, and last that
/// index of them, which ParaView opens. Throws as `write_vtk` does, and for another ending.
template <detail::VtkSupport Support, Real Scalar>
void write_vtk_series(const std::filesystem::path& path, const Support& support,
                      const std::vector<Snapshot<Scalar>>& snapshots,
                      const WriteOptions& options = {}) {
  detail::require_series_name(path);
  std::string files;
  for (Index k = 0; const Snapshot<Scalar>& snapshot : snapshots) {
    const std::string name = detail::concat(path.stem().stem().string(), "_", k, ".vtk");
    write_vtk(path.parent_path() / name, support, snapshot.values, options);
    files += detail::concat(k++ > 0 ? ",\n" : "", "  {\"name\": ", detail::json_text(name),
                            ", \"time\": ", snapshot.time, "}");
  }
  detail::write_bytes(path, "{\"file-series-version\": \"1.0\", \"files\": [\n" + files + "\n]}\n");
}

}  // namespace eikonal
