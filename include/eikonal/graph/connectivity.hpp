#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/pieces.hpp>
#include <eikonal/graph/graph.hpp>

namespace eikonal {

/// For each node, the number of edges of positive weight that leave it. O(edges).
/// @usual{graph}
template <Real Scalar>
Eigen::VectorXi degrees(const Graph<Scalar>& graph) {
  const auto& storage = storage_of(graph);
  Eigen::VectorXi result = Eigen::VectorXi::Zero(graph.size());
  storage.outgoing.for_each(
      [&](Index u, Index, Index) { ++result[storage.ordering.caller_index(u)]; });
  return result;
}

/// The result of `connected_components`.
struct Components {
  int count = 0;  ///< How many components there are.
  /// For each node its component, numbered from 0 in the order of their first nodes.
  Eigen::VectorXi labels{};
};

/// The components of the graph, with edges taken in both directions. O(edges).
/// @usual{graph}
template <Real Scalar>
Components connected_components(const Graph<Scalar>& graph) {
  const auto& storage = storage_of(graph);
  detail::Pieces pieces(graph.size());
  storage.outgoing.for_each([&](Index u, Index v, Index) { pieces.join(u, v); });

  Components components{.count = 0, .labels = Eigen::VectorXi(graph.size())};
  detail::Buffer<int> label(graph.size(), -1);
  for (Index i = 0; i < graph.size(); ++i) {
    int& component = label[pieces.find(storage.ordering.node(i))];
    if (component < 0) {
      component = components.count++;
    }
    components.labels[i] = component;
  }
  return components;
}

}  // namespace eikonal
