#pragma once

#include <eikonal/core/detail/containers/min_heap.hpp>
#include <eikonal/core/types.hpp>

#include <cmath>
#include <cstddef>
#include <unordered_map>
#include <vector>

namespace eikonal::detail {

/// A path off a plateau or out of a pit of `f(node)`. It is listed backward, from a node that is
/// lower than `start` or satisfies `is_goal`, to `start`. The search is breadth first, and enters
/// higher nodes lowest first. The path is empty if it would enter more than `most_climbs` of them.
template <class Values, class ForEachNeighbor, class IsGoal>
std::vector<Index> way_down(const Values& f, Index start, Index most_climbs,
                            const ForEachNeighbor& for_each_neighbor, const IsGoal& is_goal) {
  std::unordered_map<Index, Index> came_from{{start, start}};
  std::vector<Index> found{start};
  MinHeap<double> higher;
  Index goal = start;
  for (std::size_t next = 0; goal == start; ++next) {
    if (next == found.size()) {
      if (higher.empty() || most_climbs-- == 0) {
        return {};
      }
      found.push_back(higher.pop().node);
    }
    const Index u = found[next];
    if (u != start && is_goal(u)) {
      goal = u;
      break;
    }
    for_each_neighbor(u, [&](Index v) {
      if (std::isfinite(f(v)) && came_from.emplace(v, u).second) {
        f(v) > f(start) ? higher.push({f(v), static_cast<Node>(v)}) : found.push_back(v);
        goal = f(v) < f(goal) ? v : goal;
      }
    });
  }
  std::vector<Index> way{goal};
  while (way.back() != start) {
    way.push_back(came_from.at(way.back()));
  }
  return way;
}

}  // namespace eikonal::detail
