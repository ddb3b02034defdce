#pragma once

#include <eikonal/core/field.hpp>
#include <eikonal/io/color_map.hpp>
#include <eikonal/io/detail/formats/binary.hpp>
#include <eikonal/io/detail/formats/mesh_output.hpp>
#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/output_file.hpp>
#include <eikonal/io/write_options.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <string>

namespace eikonal {

/// Writes binary PLY: x, y, z, the values, and those as a color.
///
/// The file appears whole or not at all. Throws `FileError`, and `InvalidArgument` for sizes that
/// do not fit, more than three dimensions, tetrahedra, or a name that is taken or no word.
/// @usual{path,points,values,options}
template <detail::PointSet Points, RealMatrix Values>
void write_ply(const std::filesystem::path& path, const Points& points, const Values& values,
               const WriteOptions& options = {}) {
  const Faces& faces = options.faces;
  const std::string& name = options.name;
  if (name != detail::one_word(name) ||
      detail::is_listed(detail::lower_case(name), " x y z red green blue ")) {
    detail::refuse("name is '", name,
                   "'; it must be one word of ASCII, and no coordinate or color");
  }
  if (options.tetrahedra.size() > 0) {
    detail::refuse("tetrahedra is set, but PLY holds no volume cells; write VTK");
  }
  const Eigen::ArrayXd numbers = Field<double>(values).values();
  const Matrix<double> rows =
      detail::points_to_write(detail::in_double(detail::as_matrix(points)), numbers.size(), faces);
  const bool small_faces = std::ranges::adjacent_find(faces.offsets, [](Index a, Index b) {
                             return b - a > 255;
                           }) == faces.offsets.end();
  std::string bytes =
      detail::concat("ply\nformat binary_little_endian 1.0\nelement vertex ", rows.rows(),
                     "\nproperty double x\nproperty double y\nproperty double z\nproperty double ",
                     name, "\nproperty uchar red\nproperty uchar green\nproperty uchar blue\n");
  if (faces.size() > 0) {
    bytes += detail::concat("element face ", faces.size(), "\nproperty list ",
                            small_faces ? "uchar" : "int", " int vertex_indices\n");
  }
  bytes += "end_header\n";
  const ColorMap colors(numbers);
  for (Index u = 0; u < rows.rows(); ++u) {
    for (const double number : {rows(u, 0), rows(u, 1), rows(u, 2), numbers[u]}) {
      detail::append_bytes(bytes, number, std::endian::little);
    }
    for (const float channel : colors(numbers[u])) {
      bytes += static_cast<char>(std::lround(255 * channel));
    }
  }
  small_faces ? detail::append_faces<std::uint8_t>(bytes, faces, std::endian::little)
              : detail::append_faces<std::int32_t>(bytes, faces, std::endian::little);
  detail::write_bytes(path, bytes);
}

}  // namespace eikonal
