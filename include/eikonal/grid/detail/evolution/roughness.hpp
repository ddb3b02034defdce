#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/grid/detail/axis.hpp>

#include <cmath>
#include <cstdint>
#include <vector>

namespace eikonal::detail {

/// Whether a difference of high order may span two neighbors with these potentials.
template <Real Scalar>
bool is_smooth_step(Scalar a, Scalar b) {
  return a <= 2 * b && b <= 2 * a;
}

/// 1 at the nodes whose WENO stencil may span a step of P that is not smooth, and else 0. Nodes
/// that hold +∞ have no steps.
template <Real Scalar>
Buffer<std::uint8_t> rough_nodes(const std::vector<Axis>& axes, const Vector<Scalar>& potential) {
  Buffer<std::uint8_t> rough(potential.size(), 0);
  for (Index u = 0; u < potential.size(); ++u) {
    for (const Axis& axis : axes) {
      const Index index = axis.index_of(u);
      const Index v = axis.neighbor(u, index, 1);
      if (v < 0 || is_smooth_step(potential[u], potential[v]) || std::isinf(potential[u]) ||
          std::isinf(potential[v])) {
        continue;
      }
      for (Index steps = -2; steps <= 3; ++steps) {
        if (const Index adjacent = axis.neighbor(u, index, steps); adjacent >= 0) {
          rough[adjacent] = 1;
        }
      }
    }
  }
  return rough;
}

}  // namespace eikonal::detail
