#pragma once

#include <eikonal/graph/detail/building/repeated_points.hpp>
#include <eikonal/mesh/detail/simplices/simplex_space.hpp>
#include <eikonal/spatial/detail/sorted_points.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>

namespace eikonal::detail {

/// Checks the caller's cells, and numbers their corners as the groups of `repeats`.
inline Buffer<Simplex> checked_simplices(const Matrix<Index>& tetrahedra, const Ordering& ordering,
                                         const Repeats& repeats) {
  if (tetrahedra.cols() != 4) {
    refuse("tetrahedra is ", tetrahedra.rows(), " x ", tetrahedra.cols(),
           "; it must have 4 vertices in each row. For triangles, use mesh_graph");
  }
  require_node_count("tetrahedra", tetrahedra.rows());
  Buffer<Simplex> cells;
  for (Index t = 0; t < tetrahedra.rows(); ++t) {
    ByCorner<Node> corners{};
    for (std::size_t k = 0; const Index vertex : tetrahedra.row(t)) {
      if (vertex < 0 || vertex >= ordering.size()) {
        refuse("tetrahedron ", t, " names vertex ", vertex, "; it must be in [0, ", ordering.size(),
               ")");
      }
      corners[k++] = repeats.group[ordering.node(vertex)];
    }
    if (const Simplex cell = Simplex::spanned_by(corners, static_cast<Node>(t)); cell.size > 1) {
      cells.push_back(cell);
    }
  }
  return cells;
}

template <Real Scalar>
Graph<Scalar> build_tetrahedral_graph(const Matrix<Scalar>& vertices,
                                      const Matrix<Index>& tetrahedra,
                                      const TetrahedralGraphOptions& options) {
  if (vertices.cols() != 3) {
    refuse("vertices have ", vertices.cols(), " coordinates; those of tetrahedra must have 3");
  }
  SortedPoints sorted(vertices, options.threads);
  const auto repeats = std::make_shared<const Repeats>(sorted.rows);
  const auto space = std::make_shared<const SimplexSpace<>>(PlacedComplex{
      {first_copies(sorted, *repeats), checked_simplices(tetrahedra, sorted.ordering, *repeats)},
      repeats->group,
      sorted.unit,
      options.medium_by_cell});
  const auto add_edges = [space, repeats, threads = options.threads](GraphStorage<Scalar>& graph) {
    const PlacedComplex& placed = space->placed();
    const struct {
      int threads;
      EdgeFilter filter{};
      EdgeLength length{};
    } no_rules{threads};
    join_with_repeats(graph, *repeats, placed.unit, no_rules, threads,
                      [&](Node v, Buffer<Arc>& arcs) {
                        const SightLines lines(placed.complex, placed.complex.spot_at(v));
                        for (const Node u : lines.vertices()) {
                          arcs.push_back({u, 1 / lines.length(u)});
                        }
                      });
  };
  GraphStorage<Scalar> graph{.ordering = std::move(sorted.ordering)};
  graph.embedding = Embedding(vertices.rows(), 3, sorted.unit, false,
                              [&](Index u, Index axis) { return sorted.rows(u, axis); });
  std::copy_n(sorted.origin.data(), 3, graph.embedding.origin.parts.data());
  graph.embedding.own_space = space;
  graph.embedding.has_tetrahedra = true;
  graph.embedding.medium_cells = options.medium_by_cell ? tetrahedra.rows() : 0;
  return Graph(std::move(graph), add_edges);
}

}  // namespace eikonal::detail
