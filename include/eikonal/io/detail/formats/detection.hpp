#pragma once

#include <eikonal/io/detail/formats/binary.hpp>
#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/detail/text/commented_header.hpp>
#include <eikonal/io/detail/text/edge_dictionary.hpp>
#include <eikonal/io/detail/text/numbers.hpp>
#include <eikonal/io/detail/text/records.hpp>
#include <eikonal/io/detail/text/word_reader.hpp>

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace eikonal::detail {

inline constexpr std::string_view npy_magic = "\x93NUMPY";

inline std::string extension_of(std::string_view name) {
  return lower_case(std::filesystem::path(name).extension().string());
}

inline constexpr std::size_t stl_header = 84;
inline constexpr std::size_t stl_facet = 50;

/// The number of triangles that the header of a binary STL file claims.
inline std::size_t stl_claim(std::string_view bytes) {
  return load_bytes<std::uint32_t>(&bytes[stl_header - 4], std::endian::little);
}

/// Binary STL has no signature, so it is recognized by a size that matches its triangle count.
inline bool is_binary_stl(std::string_view bytes) {
  return bytes.size() > stl_header && bytes.size() == stl_header + (stl_facet * stl_claim(bytes));
}

/// Whether the triangles that a binary header would claim are there, whatever follows them.
inline bool holds_stl_claim(std::string_view bytes) {
  return bytes.size() > stl_header && stl_claim(bytes) > 0 &&
         stl_claim(bytes) <= (bytes.size() - stl_header) / stl_facet;
}

/// The start of a file, in lower case, whatever its encoding.
struct FileStart {
  std::string text;
  /// The first word outside comments.
  std::string word;

  FileStart(std::string_view bytes, std::string_view name)
      : text(lower_case(bytes.substr(0, 1U << 14U))) {
    std::erase_if(text, [](char c) { return c <= 0 || c > '~'; });
    std::ranges::replace(text, '\r', '\n');
    WordReader reader(text, name, '#');
    word = reader.next_line() ? reader.word() : "";
  }

  [[nodiscard]] bool has(std::string_view part) const {
    return text.find(part) != std::string::npos;
  }

  [[nodiscard]] bool is_stl_text() const {
    return word == "solid" && (has("facet normal") || has("endfacet") || has("endsolid"));
  }

  [[nodiscard]] bool is_vtk() const {
    return text.find("# vtk datafile") == text.find_first_not_of(" \t\n") && !word.empty();
  }

  /// Whether a header names the ends of edges, or the rows are two names and a number, or two
  /// cells and a dictionary.
  [[nodiscard]] bool is_edge_list() const {
    std::string_view rest = text;
    Index lines = 0;
    Index named_edges = 0;
    std::vector<std::string_view> comments;
    for (int left = 40; left > 0 && !rest.empty() && lines < 4; --left) {
      const std::string_view line = trimmed(rest.substr(0, rest.find('\n')));
      rest.remove_prefix(std::min(rest.find('\n'), rest.size() - 1) + 1);
      const EdgeLine cut = cut_dictionary(line.substr(comment_mark(line)));
      const std::vector<std::string> cells = cells_of(cut.cells);
      const auto is_number = [](const std::string& cell) {
        return cell_number(cell, 0).has_value();
      };
      if (!named_coordinates(cells).empty()) {
        return false;
      }
      if (named_edges == 0 && !named_ends(cells).empty() &&
          !std::ranges::any_of(cells, is_number) &&
          (comment_mark(line) == 0 || cells.size() <= 3)) {
        return true;
      }
      const bool is_heading =
          lines == 0 && !cut.dictionary && !std::ranges::any_of(cells, is_number);
      if (comment_mark(line) > 0) {
        comments.push_back(line);
      } else if (!cells.empty() && !is_heading) {
        if (lines++ == 0 && names_ends(comments, cut.cells)) {
          return true;
        }
        const bool has_names = cells.size() == 3 && !is_number(cells[0]) && !is_number(cells[1]) &&
                               is_number(cells[2]);
        named_edges += has_names || (cells.size() == 2 && cut.dictionary) ? 1 : 0;
      }
    }
    return lines > 0 && named_edges == lines;
  }

 private:
  static char delimiter_of(std::string_view line) {
    const std::size_t mark = line.find_first_of("\t;,|");
    return mark == std::string_view::npos ? ' ' : line[mark];
  }

  /// Whether one of the comments is a header for the row, and names the ends of an edge.
  static bool names_ends(const std::vector<std::string_view>& comments, std::string_view row) {
    std::vector<TextCell> cells;
    RecordSplitter(row, delimiter_of(row)).split(0, cells);
    CommentedHeader header(delimiter_of(row), filled_width(cells), std::ssize(cells));
    for (const std::string_view comment : comments) {
      header.offer(comment);
    }
    return !named_ends(header.names()).empty() && named_coordinates(header.names()).empty();
  }

  static std::vector<std::string> cells_of(std::string_view line) {
    std::vector<TextCell> cells;
    RecordSplitter(line, delimiter_of(line)).split(0, cells);
    return words_of(cells);
  }
};

}  // namespace eikonal::detail
