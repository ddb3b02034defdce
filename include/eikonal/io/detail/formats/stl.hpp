#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/io/detail/formats/binary.hpp>
#include <eikonal/io/detail/formats/detection.hpp>
#include <eikonal/io/detail/text/coordinates.hpp>
#include <eikonal/io/detail/text/encoding.hpp>
#include <eikonal/io/detail/text/word_reader.hpp>

#include <array>
#include <functional>
#include <string>
#include <string_view>
#include <unordered_map>

namespace eikonal::detail {

/// Makes a mesh of faces that list their own corners. Equal corners are one vertex, and vertices
/// are numbered as they first appear.
class SoupWelder {
 public:
  void add_corner(std::array<double, 3> corner) {
    for (double& coordinate : corner) {
      coordinate += 0;  // −0 is 0.
    }
    const auto [entry, is_new] = numbers_.try_emplace(corner, coordinates_.size() / 3);
    if (is_new) {
      std::ranges::for_each(corner, [&](double x) { coordinates_.push_back(x); });
    }
    faces_.corners.push_back(entry->second);
  }

  /// Ends the current face, and returns its number of corners.
  Index end_face() {
    const Index first = faces_.offsets.back();
    return faces_.offsets.emplace_back(std::ssize(faces_.corners)) - first;
  }

  Geometry geometry(std::string_view name, const GeometryOptions& options) && {
    const auto table = Matrix<double>::Map(coordinates_.data(), coordinates_.size() / 3, 3);
    Geometry result = choose_geometry(matrix_columns(table, {"x", "y", "z"}, name), options);
    result.faces = std::move(faces_);
    return result;
  }

 private:
  struct Hash {
    std::size_t operator()(const std::array<double, 3>& corner) const {
      const std::hash<double> hash;
      return hash(corner[0]) + (31 * (hash(corner[1]) + (31 * hash(corner[2]))));
    }
  };

  std::unordered_map<std::array<double, 3>, Index, Hash> numbers_;
  Buffer<double> coordinates_;
  Faces faces_;
};

/// Whether the bytes after the last triangle look like more triangles, and not padding or text.
inline bool are_stl_facets(std::string_view rest) {
  return !rest.empty() && rest.size() % stl_facet == 0 &&
         rest.find('\0') != std::string_view::npos &&
         rest.find_first_not_of('\0') != std::string_view::npos;
}

/// Returns how many bytes follow the triangles.
inline std::size_t read_stl_binary(std::string_view bytes, std::string_view name,
                                   SoupWelder& mesh) {
  const std::size_t held = (bytes.size() - stl_header) / stl_facet;
  const std::size_t claimed = stl_claim(bytes);
  // A writer that streams its triangles cannot go back to count them.
  const std::size_t count = claimed == 0 ? held : claimed;
  const std::string_view rest = bytes.substr(stl_header + (std::min(count, held) * stl_facet));
  if (count > held || are_stl_facets(rest) || (claimed == 0 && !rest.empty())) {
    fail_file(name, "the header claims ", claimed, " triangles, but the file holds ", held);
  }
  for (std::size_t facet = 0; facet < count; ++facet) {
    for (std::size_t at = stl_header + (facet * stl_facet) + 12, k = 0; k < 3; ++k) {
      std::array<double, 3> corner{};
      for (double& coordinate : corner) {
        coordinate = load_bytes<float>(&bytes[std::exchange(at, at + 4)], std::endian::little);
        if (!std::isfinite(coordinate)) {
          fail_file(name, "triangle ", facet, " has the coordinate ", coordinate,
                    "; it must be finite");
        }
      }
      mesh.add_corner(corner);
    }
    mesh.end_face();
  }
  return rest.size();
}

/// A file may hold several solids. Normals are passed over, since the corners say the same.
inline void read_stl_text(WordReader reader, SoupWelder& mesh) {
  bool is_in_facet = false;
  bool is_whole = false;
  while (reader.next_line()) {
    while (reader.has_word()) {
      const std::string word = lower_case(reader.word());
      is_whole = word == "endsolid" || word == "end";
      if (word == "facet" && !is_in_facet) {
        is_in_facet = true;
      } else if (word == "vertex" && is_in_facet) {
        mesh.add_corner(
            {reader.finite_number("x"), reader.finite_number("y"), reader.finite_number("z")});
      } else if (word == "endfacet" && is_in_facet && mesh.end_face() >= 3) {
        is_in_facet = false;
      } else if (word == "normal") {
        static_cast<void>(std::array{reader.word(), reader.word(), reader.word()});
      } else if (!is_in_facet && (is_whole || word == "solid" || word == "color")) {
        break;  // The rest of the line is a name.
      } else if (!is_listed(word, " outer loop endloop ")) {
        reader.fail(excerpt(word), " is out of place; a facet must list three vertices, and end");
      }
    }
  }
  if (!is_whole) {
    reader.fail("the file ends before 'endsolid'");
  }
}

inline Geometry parse_stl(std::string bytes, std::string_view name,
                          const GeometryOptions& options) {
  SoupWelder mesh;
  std::size_t trailer = 0;
  // A binary file may start with "solid" too, and even end with "endsolid".
  if (const FileStart start(bytes, name);
      bytes.size() >= stl_header && (is_binary_stl(bytes) || !start.is_stl_text() ||
                                     (holds_stl_claim(bytes) && !start.has("facet")))) {
    trailer = read_stl_binary(bytes, name, mesh);
  } else {
    const std::string text = decode_text(std::move(bytes), name);
    read_stl_text(WordReader(text, name, '#'), mesh);
  }
  Geometry geometry = std::move(mesh).geometry(name, options);
  if (trailer > 0) {
    geometry.passed_over.push_back(
        concat(trailer, trailer == 1 ? " byte" : " bytes", " after the last face"));
  }
  return geometry;
}

}  // namespace eikonal::detail
