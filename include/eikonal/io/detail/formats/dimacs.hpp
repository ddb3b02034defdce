#pragma once

#include <eikonal/io/detail/formats/edge_set.hpp>
#include <eikonal/io/detail/text/coordinates.hpp>
#include <eikonal/io/detail/text/encoding.hpp>
#include <eikonal/io/detail/text/word_reader.hpp>

#include <string>
#include <string_view>
#include <utility>

// The formats of the ninth DIMACS challenge: .gr for arcs, and .co for coordinates. They count
// nodes from 1.

namespace eikonal::detail {

class DimacsReader : public WordReader {
 public:
  /// Reads up to the sizes on the line "p `problem`".
  DimacsReader(std::string_view text, std::string_view name, std::string_view problem)
      : WordReader(text, name, '#') {
    std::string found = next_keyword();
    while (found.size() < problem.size() + 2 && has_word()) {
      found += " " + lower_case(word());
    }
    if (found != concat("p ", problem)) {
      fail("the problem line starts with ", excerpt(found), "; here it must be 'p ", problem, "'");
    }
  }

  /// Calls `read()` on each of the `count` lines that start with `keyword`, and allows no others.
  template <class Read>
  void for_each_line(std::string_view keyword, Index count, const Read& read) {
    Index seen = 0;
    for (std::string found; !(found = next_keyword()).empty(); ++seen) {
      if (found != keyword) {
        fail("the line starts with ", excerpt(found), "; it must be '", keyword, "' or 'c'");
      }
      read();
      require_line_end("such a line has");
    }
    if (seen != count) {
      fail("the problem line claims ", count, " lines '", keyword, "', but there are ", seen);
    }
  }

 private:
  std::string next_keyword() {
    while (next_line()) {
      if (std::string found = lower_case(word()); !found.starts_with('c')) {
        return found;
      }
    }
    return {};
  }
};

inline Eigen::SparseMatrix<double> parse_dimacs_arcs(std::string bytes, std::string_view name) {
  const std::string text = decode_text(std::move(bytes), name);
  DimacsReader reader(text, name, "sp");
  const Index nodes = reader.integer("the number of nodes", 1, most_nodes_in(text));
  EdgeSet edges;
  reader.for_each_line("a", reader.integer("the number of arcs"), [&] {
    const Index from = reader.integer("the arc's tail", 1, nodes) - 1;
    const Index to = reader.integer("the arc's head", 1, nodes) - 1;
    const double length = reader.number("the length");
    if (!(length >= 0)) {
      reader.fail("the length is ", length, "; it must be at least 0");
    }
    edges.add(from, to, length);
  });
  return edges.lengths(nodes);
}

inline Geometry parse_dimacs_places(std::string bytes, std::string_view name,
                                    const GeometryOptions& options) {
  const std::string text = decode_text(std::move(bytes), name);
  DimacsReader reader(text, name, "aux sp co");
  const Index nodes = reader.integer("the number of nodes");
  reader.require_room(nodes, "nodes");
  Matrix<double> table = Matrix<double>::Constant(nodes, 2, NAN);
  reader.for_each_line("v", nodes, [&] {
    const Index node = reader.integer("the node", 1, nodes) - 1;
    table(node, 0) = reader.finite_number("x");
    table(node, 1) = reader.finite_number("y");
  });
  return choose_geometry(matrix_columns(table, {"x", "y"}, name), options);
}

}  // namespace eikonal::detail
