#pragma once

#include <eikonal/graph/detail/building/assembly.hpp>
#include <eikonal/graph/knn_weights.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

/// Joins each node to its neighbors, both ways. `for_each_neighbor(u, visit)` calls
/// `visit(v, length)`, and the `radii` are the distances to the farthest ones.
template <Real Scalar, class ForEachNeighbor>
Edges<Scalar> neighbor_edges(const Buffer<double>& radii, KnnWeights weights,
                             const Execution& execution, const ForEachNeighbor& for_each_neighbor) {
  return symmetric_edges<Scalar>(radii.size(), execution, [&](Index u, Buffer<Arc>& arcs) {
    for_each_neighbor(u, [&](Node v, double length) {
      if (weights == KnnWeights::inverse_length) {
        arcs.push_back({v, 1 / length});
      } else {
        // The floor keeps an outlier joined to its neighbors.
        const double square =
            length == 0 ? 0 : std::min((length / radii[u]) * (length / radii[v]), 4.0);
        arcs.push_back({v, std::exp(-4 * square)});
      }
    });
  });
}

}  // namespace eikonal::detail
