#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/io/detail/formats/ply_header.hpp>
#include <eikonal/io/detail/text/coordinates.hpp>
#include <eikonal/io/detail/text/encoding.hpp>

#include <algorithm>
#include <span>
#include <string>
#include <vector>

namespace eikonal::detail {

/// The body of an ASCII file: one line for each item of an element.
class PlyText {
 public:
  explicit PlyText(WordReader& reader) : reader_(reader) {}

  void start(const PlyElement& element) const {
    reader_.require_room(element.count, concat("of element ", excerpt(element.name)));
  }
  void start_item(Index index, const PlyElement& element) {
    reader_.require_line(index, element.count, "lines of an element");
  }
  double next(const PlyProperty& property, NumberType /*type*/) {
    return reader_.number(property.name);
  }
  void end_item() { reader_.require_line_end("the header has properties"); }
  void end() { reader_.require_end(); }
  [[noreturn]] void fail(const std::string& cause) const { reader_.fail(cause); }

 private:
  WordReader& reader_;
};

/// The body of a binary file, with the members of `PlyText`.
class PlyBytes {
 public:
  PlyBytes(std::string_view bytes, std::size_t start, std::endian order, std::string_view name)
      : bytes_(bytes), at_(start), order_(order), name_(name) {}

  void start(const PlyElement& element) const {
    std::size_t least = 0;
    for (const PlyProperty& property : element.properties) {
      least += property.length_type.value_or(property.type).bytes;
    }
    if (static_cast<std::size_t>(element.count) > (bytes_.size() - at_) / least) {
      fail(concat("the header claims ", element.count, " of element ", excerpt(element.name),
                  ", but only ", bytes_.size() - at_, " bytes follow"));
    }
  }
  static void start_item(Index /*index*/, const PlyElement& /*element*/) {}
  double next(const PlyProperty& property, NumberType type) {
    if (type.bytes > bytes_.size() - at_) {
      fail("the file ends in property " + excerpt(property.name));
    }
    type.order = order_;
    return load_number(&bytes_[std::exchange(at_, at_ + type.bytes)], type);
  }
  static void end_item() {}
  /// More bytes mean that the header has the wrong types or counts, so that all was misread.
  void end() const {
    if (bytes_.size() - at_ > 4 ||
        bytes_.find_first_not_of("\r\n ", at_) != std::string_view::npos) {
      fail(concat("there are ", bytes_.size() - at_, " more bytes than the header says"));
    }
  }
  [[noreturn]] void fail(const std::string& cause) const {
    fail_file(name_, "byte ", at_, ": ", cause);
  }

 private:
  std::string_view bytes_;
  std::size_t at_;
  std::endian order_;
  std::string_view name_;
};

/// Keeps the vertices' scalar properties, the faces and the edges, and passes over all else.
class PlyContents {
 public:
  template <class Body>
  PlyContents(const PlyHeader& header, Body body) {
    const auto vertices = std::ranges::find(header.elements, "vertex", &PlyElement::name);
    if (vertices == header.elements.end()) {
      body.fail("the header has no element 'vertex'");
    }
    count_ = vertices->count;
    for (const PlyProperty& property : vertices->properties) {
      if (!property.length_type) {
        names_.push_back(property.name);
      }
    }
    for (const PlyElement& element : header.elements) {
      if (!element.properties.empty()) {
        read_element(element, &element == &*vertices, body);
        note_if_unread(element);
      }
    }
    body.end();
  }

  Geometry geometry(std::string_view name, const GeometryOptions& options) && {
    if (options.columns.empty() && named_coordinates(names_).empty()) {
      fail_file(name,
                "the vertices have no properties x and y; choose the coordinates with the option "
                "columns");
    }
    const auto table = Matrix<double>::Map(values_.data(), count_, std::ssize(names_));
    Geometry result = choose_geometry(matrix_columns(table, names_, name), options);
    result.faces = std::move(faces_);
    result.lines = std::move(lines_);
    result.passed_over = std::move(passed_over_);
    return result;
  }

 private:
  static bool is_line(const PlyElement& element) {
    return is_listed(element.name, " edge edges line lines polyline ");
  }

  static bool is_face(const PlyElement& element) {
    return is_listed(element.name, " face faces polygon tristrips ");
  }

  /// Cameras and materials only say how a scene looks.
  void note_if_unread(const PlyElement& element) {
    if (element.count > 0 && !is_line(element) && !is_face(element) &&
        !is_listed(element.name, " vertex camera material ")) {
      passed_over_.push_back(concat(element.count, " of element ", excerpt(element.name)));
    }
  }

  /// The properties that name the vertices of a face or an edge: one list, or two numbers.
  template <class Body>
  static std::vector<bool> corner_properties(const PlyElement& element, const Body& body) {
    std::vector<bool> chosen(element.properties.size());
    if (!is_line(element) && !is_face(element)) {
      return chosen;
    }
    std::transform(element.properties.begin(), element.properties.end(), chosen.begin(),
                   [](const PlyProperty& property) {
                     return property.length_type
                                ? property.name.starts_with("vert") || property.name == "indices"
                                : is_listed(bare_name(property.name),
                                            " vertex1 vertex2 v1 v2 source target ");
                   });
    if (element.count > 0 && std::ranges::count(chosen, true) == 0) {
      body.fail(concat("element ", excerpt(element.name), " has no property ",
                       is_line(element) ? "vertex1" : "vertex_indices"));
    }
    return chosen;
  }

  template <class Body>
  void read_element(const PlyElement& element, bool is_vertex, Body& body) {
    body.start(element);
    const std::vector<bool> names_corners = corner_properties(element, body);
    Faces& target = is_line(element) ? lines_ : faces_;
    const bool is_strip = element.name == "tristrips";
    const bool has_corners = std::ranges::count(names_corners, true) > 0;
    std::vector<double> numbers;
    std::vector<double> corners;
    for (Index i = 0; i < element.count; ++i) {
      body.start_item(i, element);
      corners.clear();
      for (std::size_t k = 0; const PlyProperty& property : element.properties) {
        read_property(property, body, numbers);
        if (is_vertex && !property.length_type) {
          values_.push_back(numbers[0]);
        }
        if (names_corners[k++]) {
          corners.insert(corners.end(), numbers.begin(), numbers.end());
        }
      }
      body.end_item();
      if (has_corners) {
        add_faces(corners, is_strip, target, body);
      }
    }
  }

  template <class Body>
  static void read_property(const PlyProperty& property, Body& body, std::vector<double>& numbers) {
    const double length = property.length_type ? body.next(property, *property.length_type) : 1;
    if (length < 0 || length != std::floor(length)) {
      body.fail(concat("a list has the length ", length));
    }
    for (numbers.clear(); static_cast<double>(numbers.size()) < length;) {
      numbers.push_back(body.next(property, property.type));
    }
  }

  /// In a strip, each three corners in a row make a triangle, and −1 starts anew.
  template <class Body>
  void add_faces(const std::vector<double>& corners, bool is_strip, Faces& faces,
                 const Body& body) const {
    for (const double vertex : corners) {
      if (vertex != std::floor(vertex) || vertex < (is_strip ? -1 : 0) ||
          vertex >= static_cast<double>(count_)) {
        body.fail(concat("a face names vertex ", vertex, "; it must be in [0, ", count_, ")"));
      }
    }
    if (!is_strip) {
      faces.add(corners);
    }
    for (std::size_t i = 2; is_strip && i < corners.size(); ++i) {
      if (const auto triangle = std::span(corners).subspan(i - 2, 3);
          std::ranges::min(triangle) >= 0) {
        faces.add(triangle);
      }
    }
  }

  Index count_ = 0;
  std::vector<std::string> names_;
  Buffer<double> values_;
  Faces faces_;
  Faces lines_;
  std::vector<std::string> passed_over_;
};

/// Where the body of a binary file starts, or 0 for any other file.
inline std::size_t ply_binary_start(std::string_view bytes) {
  const std::string start = lower_case(bytes.substr(0, 1U << 20U));
  const std::size_t end = std::min(start.find("\nend_header"), start.find("\rend_header"));
  if (end == std::string::npos || start.rfind("_endian", end) == std::string::npos) {
    return 0;
  }
  // This line ends as the one before it does: what follows a lone carriage return is data.
  const std::size_t line_end =
      std::min(start.find_first_of(start[end] == '\n' ? "\n" : "\r", end + 1), start.size() - 1);
  return line_end + 1;
}

inline Geometry parse_ply(std::string bytes, std::string_view name,
                          const GeometryOptions& options) {
  if (const std::size_t start = ply_binary_start(bytes); start > 0) {
    std::string remarks = bytes.substr(0, start);
    std::ranges::replace(remarks, '\0', ' ');
    const std::string text = decode_text(std::move(remarks), name);
    WordReader reader(text, name, '\0');
    if (const PlyHeader header(reader); header.order) {
      return PlyContents(header, PlyBytes(bytes, start, *header.order, name))
          .geometry(name, options);
    }
  }
  const std::string text = decode_text(std::move(bytes), name);
  WordReader reader(text, name, '#');
  const PlyHeader header(reader);
  return PlyContents(header, PlyText(reader)).geometry(name, options);
}

}  // namespace eikonal::detail
