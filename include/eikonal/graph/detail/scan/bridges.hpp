#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/pieces.hpp>
#include <eikonal/graph/detail/scan/neighborhoods.hpp>
#include <eikonal/spatial/detail/kd_tree.hpp>

#include <algorithm>

namespace eikonal::detail {

struct Bridge {
  double length = infinity<double>;
  Node from = -1;
  Node to = -1;
};

/// For each piece with under `least` points, the shortest step from one of its points u to the
/// point `find(u)` in another piece. The result is indexed by the root of the piece.
template <class Find>
Buffer<Bridge> shortest_ways_out(const Neighborhoods& neighborhoods, Pieces& pieces, Index least,
                                 const Find& find) {
  const Matrix<double>& points = neighborhoods.points();
  Buffer<Bridge> ways(points.rows(), Bridge{});
  for (Node u = 0; u < points.rows(); ++u) {
    const Index v = pieces.size_of(u) < least ? find(u) : -1;
    if (Bridge& way = ways[pieces.find(u)];
        v >= 0 && neighborhoods.chord(u, v).norm() < way.length) {
      way = {neighborhoods.chord(u, v).norm(), u, static_cast<Node>(v)};
    }
  }
  return ways;
}

/// One edge for each small piece, such as a stray point, a roof or the crown of a tree, to what
/// lies beside it. That makes no cycle, and so no shortcut. Large pieces stay apart, and so does
/// one that is further from the rest than three times its own width.
inline Buffer<Bridge> bridge_small_pieces(const Neighborhoods& neighborhoods, Pieces& pieces) {
  const Matrix<double>& points = neighborhoods.points();
  const Index large = divide_up(points.rows(), 10);
  Buffer<Bridge> bridges;
  const auto build = [&](const Buffer<Bridge>& ways) {
    const Index before = bridges.size();
    for (const Bridge& way : ways) {
      if (way.from >= 0 && pieces.join(way.from, way.to)) {
        bridges.push_back(way);
      }
    }
    return bridges.size() > before;
  };
  const auto nearest_outside = [&](Node u) -> Index {
    const auto found = std::ranges::find_if(
        neighborhoods[u], [&](Node v) { return pieces.find(v) != pieces.find(u); });
    return found == neighborhoods[u].end() ? -1 : *found;
  };
  while (pieces.largest() < points.rows() &&
         build(shortest_ways_out(neighborhoods, pieces,
                                 std::max<Index>(large, std::ssize(neighborhoods[0]) + 1),
                                 nearest_outside))) {
  }

  // What is left has no neighbor outside, and needs a search among the large pieces.
  Buffer<Node> mainland;
  Buffer<double> widths(points.rows(), 0);
  for (Node u = 0; u < points.rows(); ++u) {
    const Node root = pieces.find(u);
    widths[root] = std::max(widths[root], neighborhoods.chord(root, u).norm());
    if (pieces.size_of(u) >= large) {
      mainland.push_back(u);
    }
  }
  if (!mainland.empty() && mainland.size() < points.rows()) {
    const KdTree tree(chosen_rows(points, mainland));
    Buffer<Neighbor> found;
    build(shortest_ways_out(neighborhoods, pieces, large, [&](Node u) -> Index {
      tree.nearest(&points(u, 0), 1, found);
      const Node v = mainland[found[0].row];
      const double allowed = 3 * std::max(widths[pieces.find(u)], neighborhoods.radius(v));
      return found[0].squared_distance < allowed * allowed ? v : -1;
    }));
  }
  return bridges;
}

}  // namespace eikonal::detail
