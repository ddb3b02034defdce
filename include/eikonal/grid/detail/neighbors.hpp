#pragma once

#include <eikonal/grid/detail/axis.hpp>

#include <cstddef>
#include <vector>

namespace eikonal::detail {

/// The lower of the two neighbors of u along an axis, among those for which `counts` holds; or −1.
/// `index` is that of u along the axis.
template <class Values, class Counts>
Index lower_neighbor(const Axis& axis, Index u, Index index, const Values& f,
                     const Counts& counts) {
  Index lower = -1;
  for (const Index side : {-1, 1}) {
    const Index v = axis.neighbor(u, index, side);
    lower = v >= 0 && counts(v) && (lower < 0 || f[v] < f[lower]) ? v : lower;
  }
  return lower;
}

/// Calls `visit(neighbor)` for the nodes next to `node` along each axis.
template <class Visitor>
void for_each_neighbor(const std::vector<Axis>& axes, Index node, const Visitor& visit) {
  for (const Axis& axis : axes) {
    const Index index = axis.index_of(node);
    for (const Index side : {-1, 1}) {
      if (const Index neighbor = axis.neighbor(node, index, side);
          neighbor >= 0 && neighbor != node) {
        visit(neighbor);
      }
    }
  }
}

/// Whether no other node for which `is_source` holds touches this one, along an axis or a diagonal.
/// A node of Γ then counts as a point source.
template <class IsSource>
bool is_isolated(const std::vector<Axis>& axes, Index node, const IsSource& is_source) {
  const auto is_other_source = [&](Index u) { return u != node && is_source(u); };
  bool isolated = true;
  for_each_neighbor(axes, node, [&](Index u) { isolated = isolated && !is_other_source(u); });
  for (std::size_t k = 0; k < axes.size() && isolated; ++k) {
    for (const Index side : {-1, 1}) {
      const Index next = axes[k].neighbor(node, axes[k].index_of(node), side);
      const Index beyond = axes[k].neighbor(node, axes[k].index_of(node), 2 * side);
      if (next >= 0) {
        for_each_neighbor(axes, next, [&](Index u) {
          isolated = isolated && (u == beyond || !is_other_source(u));
        });
      }
    }
  }
  return isolated;
}

}  // namespace eikonal::detail
