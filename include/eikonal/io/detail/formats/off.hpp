#pragma once

#include <eikonal/io/detail/text/coordinates.hpp>
#include <eikonal/io/detail/text/encoding.hpp>
#include <eikonal/io/detail/text/word_reader.hpp>

#include <string>
#include <vector>

namespace eikonal::detail {

/// Geomview's OFF in ASCII, with the prefixes ST, C and N. Colors are passed over.
inline Geometry parse_off(std::string bytes, std::string_view name,
                          const GeometryOptions& options) {
  const std::string text = decode_text(std::move(bytes), name);
  WordReader reader(text, name, '#');
  if (!reader.next_line()) {
    fail_file(name, "the file is empty");
  }

  // The keyword is optional, and ModelNet's files run it together with the first count.
  std::string_view word = reader.word();
  bool has_normals = false;
  if (const std::size_t keyword = lower_case(word).find("off"); keyword != std::string::npos) {
    if (word.substr(0, keyword).find_first_of("4n") != std::string_view::npos &&
        lower_case(word) != word) {
      reader.fail("the kind ", excerpt(word), " is not read; vertices must have three coordinates");
    }
    has_normals = lower_case(word.substr(0, keyword)).ends_with('n');
    word.remove_prefix(keyword + 3);
    if (word.empty() && (reader.has_word() || reader.next_line())) {
      word = reader.word();
    }
  }
  const Index vertices = reader.as_integer(word, "the number of vertices", 0, max_nodes);
  const Index polygons = reader.integer("the number of faces");
  reader.require_room(vertices + polygons, "vertices and faces");

  std::vector<std::string> names{"x", "y", "z", "nx", "ny", "nz"};
  names.resize(has_normals ? 6 : 3);
  Matrix<double> table(vertices, std::ssize(names));
  for (Index u = 0; u < vertices; ++u) {
    reader.require_line(u, vertices, "vertices");
    for (Index k = 0; const std::string& axis : names) {
      table(u, k) = k < 3 ? reader.finite_number(axis) : reader.number(axis);
      ++k;
    }
  }
  Faces faces;
  std::vector<Index> corners;
  for (Index face = 0; face < polygons; ++face) {
    reader.require_line(face, polygons, "faces");
    corners.clear();
    for (Index left = reader.integer("the number of corners"); left > 0; --left) {
      corners.push_back(reader.integer("a face's vertex", 0, vertices - 1));
    }
    faces.add(corners);
  }
  reader.require_end();
  Geometry geometry = choose_geometry(matrix_columns(table, names, name), options);
  geometry.faces = std::move(faces);
  return geometry;
}

}  // namespace eikonal::detail
