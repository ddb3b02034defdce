#pragma once

#include <eikonal/core/detail/containers/min_heap.hpp>
#include <eikonal/nonlocal/detail/node_data.hpp>
#include <eikonal/nonlocal/detail/node_marching.hpp>

#include <cmath>
#include <type_traits>

namespace eikonal {

template <Real Scalar>
FarthestPoints<Scalar> farthest_points(
    const Graph<Scalar>& graph, Index count,
    const std::type_identity_t<FarthestPointOptions<Scalar>>& options) {
  detail::require_node("first", options.first, graph.size());
  const detail::Ordering& ordering = storage_of(graph).ordering;
  const auto potential = detail::shared_potential(graph, options.potential);
  detail::NodeMarching<Scalar> marching(storage_of(graph), *potential);

  if (std::isinf(options.potential[options.first])) {
    detail::refuse("first is ", options.first, ", which is an obstacle; choose another node");
  }

  // Keyed by minus the distance. Distances only fall, so a key is checked when it comes up.
  detail::MinHeap<Scalar> farthest;
  Index available = 1;
  for (Index i = 0; i < graph.size(); ++i) {
    if (i != options.first && std::isfinite(options.potential[i])) {
      farthest.push({-detail::infinity<Scalar>, ordering.node(i)});
      ++available;
    }
  }
  if (count < 1 || count > available) {
    detail::refuse("count is ", count, "; it must be in [1, ", available, "]");
  }

  FarthestPoints<Scalar> result{.nodes = {options.first}, .values = Vector<Scalar>(graph.size())};
  detail::Cutoff never(detail::infinity<double>, {});
  while (true) {
    marching.add_source(ordering.node(result.nodes.back()), 0);
    marching.run(detail::infinity<double>, never);
    if (std::ssize(result.nodes) == count) {
      break;
    }
    while (farthest.top().value != -marching.value(farthest.top().node)) {
      const detail::Node stale = farthest.pop().node;
      farthest.push({-marching.value(stale), stale});
    }
    result.nodes.push_back(ordering.caller_index(farthest.pop().node));
  }
  for (Index i = 0; i < graph.size(); ++i) {
    result.values[i] = marching.value(ordering.node(i));
  }
  return result;
}

}  // namespace eikonal
