#pragma once

#include <eikonal/grid/detail/high_order/update/neighborhood.hpp>

namespace eikonal::detail::high_order {

/// The one of two numbers that is nearer to 0, or 0 if their signs differ.
[[gnu::always_inline]] inline Batch minmod(const Batch& a, const Batch& b) {
  return max(min(a, b), min(max(a, b), 0));
}

/// Second differences of f or τ in the direction of a link, further upstream: one on its near row,
/// and two on its far one.
struct Bends {
  Batch nearest;
  Batch first;
  Batch second;

  template <class Dimension>
  [[gnu::always_inline]] Bends(const Neighborhood<Dimension>& around,
                               const typename Arm<Dimension>::Link& link,
                               double MarchingNode::* field) {
    const auto read = around.reader();
    const Batch b = read(link.row[1], field);
    const Batch c = read(link.row[2], field);
    first = (c - b) - (b - read(link.row[0], field));
    second = (read(link.row[3], field) - c) - (c - b);
    const Batch middle = read(link.near_row[1], field);
    nearest = (read(link.near_row[0], field) - middle) + (read(link.near_row[2], field) - middle);
  }

  /// The near difference, limited by minmod against the two far ones, which lie on both sides of
  /// it. So it does not reach across a kink. It is 0 if a row has an unknown node.
  [[nodiscard, gnu::always_inline]] Batch limited() const {
    return select(is_bounded(abs(first + second + nearest)),
                  minmod(nearest, 2 * minmod(first, second)), 0);
  }
};

template <class Dimension>
[[gnu::noinline]] Batch limited_bend(const Neighborhood<Dimension>& around,
                                     const typename Arm<Dimension>::Link& link,
                                     double MarchingNode::* field) {
  return Bends(around, link, field).limited();
}

}  // namespace eikonal::detail::high_order
