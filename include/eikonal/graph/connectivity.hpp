#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/graph/graph.hpp>

#include <algorithm>
#include <numeric>

namespace eikonal {

/// For each node, the number of edges of positive weight that leave it. O(edges).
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
  int count = 0;
  /// For each node its component, numbered from 0 in the order of their first nodes.
  Eigen::VectorXi labels{};
};

/// The components of the graph, with edges taken in both directions. O(edges).
template <Real Scalar>
Components connected_components(const Graph<Scalar>& graph) {
  const auto& storage = storage_of(graph);
  detail::Buffer<Index> parent(graph.size());
  std::iota(parent.begin(), parent.end(), Index{0});
  const auto root = [&](Index u) {
    while (parent[u] != u) {
      parent[u] = parent[parent[u]];
      u = parent[u];
    }
    return u;
  };
  storage.outgoing.for_each([&](Index u, Index v, Index) {
    const Index a = root(u);
    const Index b = root(v);
    parent[std::max(a, b)] = std::min(a, b);
  });

  Components components{.count = 0, .labels = Eigen::VectorXi(graph.size())};
  detail::Buffer<int> label(graph.size(), -1);
  for (Index i = 0; i < graph.size(); ++i) {
    int& component = label[root(storage.ordering.node(i))];
    if (component < 0) {
      component = components.count++;
    }
    components.labels[i] = component;
  }
  return components;
}

}  // namespace eikonal
