#pragma once

#include <eikonal/core/quoting.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/grid/grid.hpp>
#include <eikonal/io/write_ply.hpp>

#include <filesystem>
#include <string>
#include <vector>

// VTK's legacy format, in binary: its ASCII form cannot hold +∞.

namespace eikonal {

/// Options of `write_vtk` and `write_vtk_series`.
struct VtkOptions {
  /// Of the array of values.
  std::string name = "value";
  /// For points. Without faces, each point is a cell of its own.
  Faces faces{};
};

namespace detail {

template <RealMatrix Points>
std::string vtk_dataset(const Points& points, Index values, const Faces& faces) {
  const Matrix<double> rows = points_to_write(points.template cast<double>(), values, faces);
  std::string bytes = concat("DATASET UNSTRUCTURED_GRID\nPOINTS ", rows.rows(), " double\n");
  std::for_each_n(rows.data(), rows.size(),
                  [&](double x) { append_bytes(bytes, x, std::endian::big); });
  const Faces cells =
      faces.size() > 0 ? faces : Faces(Vector<Index>::LinSpaced(rows.rows(), 0, rows.rows() - 1));
  bytes += concat("\nCELLS ", cells.size(), " ", cells.size() + std::ssize(cells.corners), "\n");
  append_faces<std::int32_t>(bytes, cells, std::endian::big);
  bytes += concat("\nCELL_TYPES ", cells.size(), "\n");
  for (Index cell = 0; cell < cells.size(); ++cell) {
    constexpr std::array<std::int32_t, 5> types{0, 1, 3, 5,
                                                7};  // Empty, vertex, line, triangle, polygon.
    append_bytes(bytes, types[std::min<std::size_t>(cells[cell].size(), 4)], std::endian::big);
  }
  return bytes;
}

/// VTK's x runs fastest, so it is the grid's last axis.
template <Real Scalar>
std::string vtk_dataset(const Grid<Scalar>& grid, Index values, const Faces& /*faces*/) {
  std::vector<Axis> axes = checked_axes(grid);
  require_size("values", values, grid.size());
  if (axes.size() > 3) {
    refuse("the grid has ", axes.size(), " axes, but VTK holds at most 3; write NPY");
  }
  std::ranges::reverse(axes);
  axes.resize(3);
  const auto line = [&](auto Axis::* field) {
    return concat(axes[0].*field, " ", axes[1].*field, " ", axes[2].*field);
  };
  return concat("DATASET STRUCTURED_POINTS\nDIMENSIONS ", line(&Axis::extent), "\nORIGIN ",
                line(&Axis::origin), "\nSPACING ", line(&Axis::spacing));
}

inline std::string hex_byte(char c) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  return {digits[static_cast<unsigned char>(c) / 16U], digits[static_cast<unsigned char>(c) % 16U]};
}

/// A name is one word, in which %XX stands for a byte.
inline std::string vtk_name(std::string_view name) {
  std::string word;
  for (const char c : name.substr(0, 80)) {
    word +=
        c > ' ' && c <= '~' && c != '%' && c != '"' ? std::string(1, c) : concat("%", hex_byte(c));
  }
  return word.empty() ? "value" : word;
}

inline std::string json_text(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    result += static_cast<unsigned char>(c) < ' ' || c == '"' || c == '\\'
                  ? concat("\\u00", hex_byte(c))
                  : std::string(1, c);
  }
  return result + '"';
}

}  // namespace detail

/// Points, one a row, or a `Grid`.
template <class T>
concept VtkSupport = RealMatrix<T> || std::same_as<T, Grid<typename T::Scalar>>;

/// Writes values for ParaView. A grid's last axis becomes x.
///
/// The file appears whole or not at all. Throws `FileError`, and `InvalidArgument` for sizes that
/// do not fit, or more than three dimensions.
template <VtkSupport Support, RealMatrix Values>
void write_vtk(const std::filesystem::path& path, const Support& support, const Values& values,
               const VtkOptions& options = {}) {
  const Eigen::ArrayXd numbers = values.template cast<double>().array().reshaped();
  std::string bytes = detail::concat(
      "# vtk DataFile Version 3.0\neikonal\nBINARY\n",
      detail::vtk_dataset(support, numbers.size(), options.faces), "\nPOINT_DATA ", numbers.size(),
      "\nSCALARS ", detail::vtk_name(options.name), " double 1\nLOOKUP_TABLE default\n");
  for (const double number : numbers) {
    detail::append_bytes(bytes, number, std::endian::big);
  }
  detail::write_bytes(path, bytes + '\n');
}

/// Writes a time series: for NAME.vtk.series, the files NAME_0.vtk, NAME_1.vtk, …, and last that
/// index of them, which ParaView opens. Throws as `write_vtk` does.
template <VtkSupport Support, Real Scalar>
void write_vtk_series(const std::filesystem::path& path, const Support& support,
                      const std::vector<Snapshot<Scalar>>& snapshots,
                      const VtkOptions& options = {}) {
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
