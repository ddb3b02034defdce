#pragma once

#include <eikonal/core/detail/quoting.hpp>
#include <eikonal/io/detail/formats/binary.hpp>
#include <eikonal/mesh/faces.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <cstdint>
#include <string>
#include <string_view>

// What the writers of PLY and VTK share.

namespace eikonal::detail {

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
  return padded_to_space(points);
}

/// A name as one word of a header, in which %XX stands for a byte, as VTK has it.
inline std::string one_word(std::string_view name) {
  std::string word;
  for (const char c : name.substr(0, 80)) {
    word +=
        c > ' ' && c <= '~' && c != '%' && c != '"' ? std::string(1, c) : concat("%", hex_byte(c));
  }
  return word.empty() ? "value" : word;
}

/// Appends each face as its number of corners followed by their indices.
template <class Count>
void append_faces(std::string& bytes, const Faces& faces, std::endian order) {
  for (Index face = 0; face < faces.size(); ++face) {
    append_bytes(bytes, static_cast<Count>(faces[face].size()), order);
    for (const Index corner : faces[face]) {
      append_bytes(bytes, static_cast<std::int32_t>(corner), order);
    }
  }
}

}  // namespace eikonal::detail
