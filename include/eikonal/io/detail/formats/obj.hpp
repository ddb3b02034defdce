#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/io/detail/text/coordinates.hpp>
#include <eikonal/io/detail/text/encoding.hpp>
#include <eikonal/io/detail/text/word_reader.hpp>

#include <string>
#include <vector>

namespace eikonal::detail {

/// Reads the vertex numbers on the rest of a line. Negative ones count back from vertex `so_far`.
inline void read_obj_corners(WordReader& reader, Index so_far, std::vector<Index>& corners) {
  for (corners.clear(); reader.has_word();) {
    const std::string_view word = reader.word();
    const Index number =
        reader.as_integer(word.substr(0, word.find('/')), "a face's vertex", -so_far, max_nodes);
    if (number == 0) {
      reader.fail("a face names vertex 0, but OBJ counts from 1");
    }
    corners.push_back(number > 0 ? number - 1 : so_far + number);
  }
}

/// Wavefront OBJ: the statements v, vn, f and l. Free-form curves and surfaces are refused. The
/// rest does not bear on distances.
inline Geometry parse_obj(std::string bytes, std::string_view name,
                          const GeometryOptions& options) {
  const std::string text = decode_text(std::move(bytes), name);
  WordReader reader(text, name, '#');
  Buffer<double> coordinates;
  Buffer<double> normals;
  Faces faces;
  Faces lines;
  std::vector<Index> corners;
  // A face may precede its vertices, so the highest vertex number is checked at the end. This holds
  // that number and its line.
  std::pair<Index, Index> highest{-1, 0};
  while (reader.next_line()) {
    const std::string keyword = lower_case(reader.word());
    if (keyword == "v" || keyword == "vn") {
      for (const char* axis : {"x", "y", "z"}) {
        keyword == "v" ? coordinates.push_back(reader.finite_number(axis))
                       : normals.push_back(plain_number(reader.word()).value_or(0));
      }
    } else if (keyword == "f" || keyword == "fo" || keyword == "l") {
      read_obj_corners(reader, coordinates.size() / 3, corners);
      for (const Index corner : corners) {
        highest = std::max(highest, {corner, reader.line_number()});
      }
      (keyword == "l" ? lines : faces).add(corners);
    } else if (keyword == "curv" || keyword == "surf") {
      reader.fail("free-form curves and surfaces are not read; export them as polygons");
    } else if (keyword.find_first_of("0123456789-.,;") <=
               std::size_t{keyword[0] == 'v' || keyword[0] == 'f'}) {
      reader.fail(excerpt(keyword), " is not an OBJ statement");
    }
  }
  const Index count = coordinates.size() / 3;
  if (highest.first >= count) {
    fail_file(name, "line ", highest.second, ": a face names vertex ", highest.first + 1,
              ", but there are ", count);
  }
  Geometry geometry = choose_geometry(
      matrix_columns(Matrix<double>::Map(coordinates.data(), count, 3), {"x", "y", "z"}, name),
      options);
  if (faces.size() == 0 && normals.size() == coordinates.size() && options.columns.empty()) {
    geometry.normals = known_normals(Matrix<double>::Map(normals.data(), count, 3));
  }
  geometry.faces = std::move(faces);
  geometry.lines = std::move(lines);
  return geometry;
}

}  // namespace eikonal::detail
