#pragma once

#include <eikonal/graph/detail/building/cluster_order.hpp>
#include <eikonal/graph/detail/building/neighbor_edges.hpp>
#include <eikonal/graph/detail/building/ruled_edges.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace eikonal::detail {

/// A caller's lists of neighbors, checked. The arguments must outlive this.
template <Real Scalar>
class NeighborLists {
 public:
  NeighborLists(const Matrix<double>& indices, const Matrix<Scalar>& distances)
      : indices_(indices), distances_(distances) {
    if (indices.rows() != distances.rows() || indices.cols() != distances.cols()) {
      refuse("indices is ", indices.rows(), " x ", indices.cols(), ", but distances is ",
             distances.rows(), " x ", distances.cols(), "; they must have one shape");
    }
    require_node_count("indices", indices.rows());
    for (Index i = 0; i < indices.size(); ++i) {
      require_entry(i / indices.cols(), i % indices.cols());
    }
  }

  /// Calls `visit(neighbor, distance)`.
  template <class Visitor>
  void for_each(Index row, const Visitor& visit) const {
    for (Index j = 0; j < indices_.cols(); ++j) {
      if (const auto other = static_cast<Index>(indices_(row, j)); other >= 0 && other != row) {
        visit(other, distances_(row, j) > 0 ? double{distances_(row, j)} : 0.0);
      }
    }
  }

  /// The distance between two nodes, of which at least one lists the other.
  [[nodiscard]] double distance(Index a, Index b) const {
    double least = infinity<double>;
    for_each(a, [&](Index other, double length) {
      least = other == b ? std::min(least, length) : least;
    });
    for_each(b, [&](Index other, double length) {
      least = other == a ? std::min(least, length) : least;
    });
    return least;
  }

 private:
  /// A cosine distance between equal points, in `float`, may be this far below 0.
  static constexpr double cosine_rounding = 1e-6;

  void require_entry(Index row, Index j) const {
    const double other = indices_(row, j);
    if (other != std::floor(other) || other < -1 || other >= static_cast<double>(indices_.rows())) {
      refuse("indices(", row, ", ", j, ") is ", other, "; it must be a node in [0, ",
             indices_.rows(), "), or -1 for none");
    }
    const Scalar distance = distances_(row, j);
    if (other >= 0 && other != static_cast<double>(row) &&
        (!std::isfinite(distance) || distance < -cosine_rounding)) {
      refuse("distances(", row, ", ", j, ") is ", distance, "; it must be finite and at least 0");
    }
  }

  const Matrix<double>& indices_;
  const Matrix<Scalar>& distances_;
};

template <Real Scalar>
Graph<Scalar> build_neighbor_graph(const Matrix<double>& indices, const Matrix<Scalar>& distances,
                                   const NeighborGraphOptions& options) {
  const NeighborLists<Scalar> lists(indices, distances);
  const Index nodes = indices.rows();
  const auto for_each_listed = [&](Index i, const auto& visit) {
    lists.for_each(i, [&](Index other, double) { visit(other); });
  };
  GraphStorage<Scalar> graph{.ordering = {cluster_order(nodes, for_each_listed), options.threads},
                             .radii = {nodes, -1}};
  const Ordering& ordering = graph.ordering;
  const auto for_each_neighbor = [&](Index u, const auto& visit) {
    lists.for_each(ordering.caller_index(u),
                   [&](Index other, double length) { visit(ordering.node(other), length); });
  };
  // A node with an empty list takes its radius from those that list it.
  Buffer<double> listed_from(nodes, 0);
  for (Index u = 0; u < nodes; ++u) {
    for_each_neighbor(u, [&](Node v, double length) {
      graph.radii[u] = std::max(graph.radii[u], length);
      listed_from[v] = std::max(listed_from[v], length);
    });
  }
  for (Index u = 0; u < nodes; ++u) {
    graph.radii[u] = graph.radii[u] < 0 ? listed_from[u] : graph.radii[u];
  }
  graph.outgoing =
      neighbor_edges<Scalar>(graph.radii, options.weights, options.threads, for_each_neighbor);
  finish_under_rules(graph, options, [&](Index u, Index v, double) {
    return lists.distance(ordering.caller_index(u), ordering.caller_index(v));
  });
  return Graph<Scalar>(std::move(graph));
}

}  // namespace eikonal::detail
