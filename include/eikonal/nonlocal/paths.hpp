#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/results.hpp>

#include <cmath>
#include <vector>

namespace eikonal {

/// The nodes from `node` back to its source; none if it is unreached.
/// Throws `InvalidArgument` for a node out of range, or a solution that was made without `paths`.
/// @param solution What `solve_stationary` returned with the option `paths`.
/// @usual{node}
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
