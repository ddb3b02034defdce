#pragma once

#include <eikonal/graph/faces.hpp>
#include <eikonal/io/binary.hpp>
#include <eikonal/io/color_map.hpp>
#include <eikonal/io/file.hpp>

#include <filesystem>
#include <string>

namespace eikonal {
namespace detail {

/// The points with three coordinates each, after checking that they, the values and the faces fit.
inline Matrix<double> points_to_write(const Matrix<double>& points, Index values,
                                      const Faces& faces) {
  require_node_count("points", points.rows());
  require_size("values", values, points.rows());
  validate(faces, points.rows());
  if (points.cols() > 3) {
    refuse("points has ", points.cols(),
           " columns, but this format holds at most 3; write CSV or NPY");
  }
  Matrix<double> padded = Matrix<double>::Zero(points.rows(), 3);
  padded.leftCols(points.cols()) = points;
  return padded;
}

/// Each face as its number of corners, and then those.
template <class Count>
void append_faces(std::string& bytes, const Faces& faces, std::endian order) {
  for (Index face = 0; face < faces.size(); ++face) {
    append_bytes(bytes, static_cast<Count>(faces[face].size()), order);
    for (const Index corner : faces[face]) {
      append_bytes(bytes, static_cast<std::int32_t>(corner), order);
    }
  }
}

}  // namespace detail

/// Writes binary PLY: x, y, z, the property `value`, and that value as a color.
///
/// The file appears whole or not at all. Throws `FileError`, and `InvalidArgument` for sizes that
/// do not fit, or more than three dimensions.
template <RealMatrix Points, RealMatrix Values>
void write_ply(const std::filesystem::path& path, const Points& points, const Values& values,
               const Faces& faces = {}) {
  const Eigen::ArrayXd numbers = values.template cast<double>().array().reshaped();
  const Matrix<double> rows =
      detail::points_to_write(points.template cast<double>(), numbers.size(), faces);
  const bool small_faces = std::ranges::adjacent_find(faces.offsets, [](Index a, Index b) {
                             return b - a > 255;
                           }) == faces.offsets.end();
  std::string bytes = detail::concat(
      "ply\nformat binary_little_endian 1.0\nelement vertex ", rows.rows(),
      "\nproperty double x\nproperty double y\nproperty double z\nproperty double value\n"
      "property uchar red\nproperty uchar green\nproperty uchar blue\n");
  if (faces.size() > 0) {
    bytes += detail::concat("element face ", faces.size(), "\nproperty list ",
                            small_faces ? "uchar" : "int", " int vertex_indices\n");
  }
  bytes += "end_header\n";
  const auto [low, high] = detail::finite_range(numbers);
  for (Index u = 0; u < rows.rows(); ++u) {
    for (const double number : {rows(u, 0), rows(u, 1), rows(u, 2), numbers[u]}) {
      detail::append_bytes(bytes, number, std::endian::little);
    }
    for (const float channel : detail::viridis((numbers[u] - low) / (high - low))) {
      bytes += static_cast<char>(std::lround(255 * channel));
    }
  }
  small_faces ? detail::append_faces<std::uint8_t>(bytes, faces, std::endian::little)
              : detail::append_faces<std::int32_t>(bytes, faces, std::endian::little);
  detail::write_bytes(path, bytes);
}

}  // namespace eikonal
