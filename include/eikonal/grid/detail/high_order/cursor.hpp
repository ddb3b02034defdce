#pragma once

#include <eikonal/core/types.hpp>
#include <eikonal/grid/detail/axis.hpp>

namespace eikonal::detail {

/// A node with its indices, from which a stencil finds its neighbors.
///
/// Where there is no neighbor, a cursor gives `beyond`, a spare node that is never known. An
/// interior cursor is two nodes or more from every edge, and needs no checks.
template <bool interior>
struct Cursor {
  const Axis* axes;
  const Index* indices;
  Index node;
  Index beyond;

  [[nodiscard]] Index neighbor(Index k, Index steps) const { return beside(node, k, steps); }

  /// The neighbor of `other`, which has the same index along axis k as this node.
  [[nodiscard]] Index beside(Index other, Index k, Index steps) const {
    if constexpr (interior) {
      return other + (steps * axes[k].stride);
    } else {
      const Index next = axes[k].neighbor(other, indices[k], steps);
      return next < 0 ? beyond : next;
    }
  }
};

}  // namespace eikonal::detail
