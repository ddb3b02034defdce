#pragma once

#include <eikonal/core/detail/containers/ordering.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/results.hpp>

#include <cmath>
#include <vector>

namespace eikonal {
namespace detail {

/// For each node, the source that its chain of parents ends at. `origin` has those of the ends, and
/// else −1.
inline Buffer<Index> origins(const Buffer<Node>& parents, Buffer<Index> origin) {
  for (Index u = 0; u < parents.size(); ++u) {
    Index root = u;
    while (origin[root] < 0 && parents[root] >= 0) {
      root = parents[root];
    }
    for (Index v = u; v != root; v = parents[v]) {
      origin[v] = origin[root];
    }
  }
  return origin;
}

/// The parents in the caller's order and numbering.
inline Vector<Index> predecessors(const Buffer<Node>& parents, const Ordering& ordering) {
  Vector<Index> result(parents.size());
  for (Index u = 0; u < parents.size(); ++u) {
    result[ordering.caller_index(u)] = parents[u] < 0 ? -1 : ordering.caller_index(parents[u]);
  }
  return result;
}

}  // namespace detail

/// The nodes from `node` back to its source; none if it is unreached.
/// Throws `InvalidArgument` for a node out of range, or a solution that was made without `paths`.
template <Real Scalar>
std::vector<Index> shortest_path(const StationarySolution<Scalar>& solution, Index node) {
  const Index count = solution.values.size();
  detail::require_node("node", node, count);
  if (solution.predecessors.size() != count) {
    detail::refuse("the solution has no predecessors; solve with the option paths = true");
  }
  std::vector<Index> path;
  for (Index u = std::isfinite(solution.values[node]) ? node : -1; u >= 0;
       u = solution.predecessors[u]) {
    if (u >= count || std::ssize(path) == count) {
      detail::refuse("the solution's predecessors do not lead from node ", node, " to a source");
    }
    path.push_back(u);
  }
  return path;
}

}  // namespace eikonal
