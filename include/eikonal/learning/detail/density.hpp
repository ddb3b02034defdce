#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/graph/knn_graph.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

/// A potential that is low where points are dense, so that paths keep to clusters: (r / max r)^α,
/// where r is the distance to the k-th neighbor. Graphs that do not know r get 1.
template <Real Scalar>
Field<Scalar> density_potential(const Graph<Scalar>& graph, double exponent) {
  if (!std::isfinite(exponent) || exponent < 0) {
    refuse("density_exponent is ", exponent, "; it must be finite and at least 0");
  }
  const GraphStorage<Scalar>& storage = storage_of(graph);
  const double widest = storage.radii.empty() ? 0 : std::ranges::max(storage.radii);
  if (widest == 0) {
    return 1;
  }
  Vector<Scalar> potential(graph.size());
  for (Index i = 0; i < graph.size(); ++i) {
    potential[i] = static_cast<Scalar>(
        std::max(std::pow(storage.radii[storage.ordering.node(i)] / widest, exponent), 1e-24));
  }
  return potential;
}

/// A `knn_graph` with `neighbors` neighbors, or fewer if there are too few points.
template <Real Scalar>
Graph<Scalar> learning_graph(const Matrix<Scalar>& points, Index neighbors,
                             const KnnGraphOptions& options) {
  return build_knn_graph(points, std::min(neighbors, std::max<Index>(points.rows() - 1, 1)),
                         options);
}

}  // namespace eikonal::detail
