#pragma once

#include <eikonal/grid/detail/high_order/marching_node.hpp>
#include <eikonal/grid/detail/high_order/rings/rings.hpp>
#include <eikonal/grid/detail/medium/roughness.hpp>
#include <eikonal/grid/detail/runs.hpp>

#include <algorithm>
#include <array>
#include <vector>

namespace eikonal::detail::high_order {

/// The rows around the steps before and after a node, as offsets from it.
inline auto rows_beside(const Axis& axis, Index index) {
  std::array rows{row_around(axis, index - 1), row_around(axis, index)};
  for (auto& row : rows) {
    for (Index& other : row) {
      other = (other - index) * axis.stride;
    }
  }
  return rows;
}

/// The `roughness` at each node: the greatest along any axis, for the cost of any arm of the node's
/// fitted ring.
template <Real Scalar, class Dimension>
Buffer<MarchingNode::Roughness> roughness_map(const std::vector<Axis>& axes,
                                              const Field<Scalar>& potential,
                                              const NodeNorms<Dimension>& norms,
                                              const Rings<Dimension>& rings, int threads) {
  using Kind = typename NodeNorms<Dimension>::Kind;
  using Roughness = MarchingNode::Roughness;
  constexpr Roughness fully = MarchingNode::fully_rough;
  const Index nodes = axes[0].extent * axes[0].stride;
  // Nothing is known of a user's function, and it need not even be convex.
  Buffer<Roughness> map(nodes, norms.kind() == Kind::custom ? fully : Roughness{0});
  if (norms.kind() == Kind::custom || (norms.kind() == Kind::shared && potential.is_constant())) {
    return map;
  }
  const auto raise = [&](Index u, const auto& rows, const auto& cost) {
    for (const auto& [a, b, c, d] : rows) {
      if (const double rough = roughness(cost(u + a), cost(u + b), cost(u + c), cost(u + d));
          rough > 0) {
        map[u] = std::max(map[u], static_cast<Roughness>(rough * fully));
      }
    }
  };
  for (const Axis& axis : axes) {
    const auto rows_at = [&](Index index) { return rows_beside(axis, index); };
    for_each_run(axis, nodes, threads, rows_at, [&](Range run, const auto rows) {
      if (norms.kind() == Kind::shared) {
        const Scalar* const values = potential.values().data();
        for (Index u = run.begin; u < run.end; ++u) {
          raise(u, rows, [&](Index v) -> double { return values[v]; });
        }
        return;
      }
      for (Index u = run.begin; u < run.end; ++u) {
        for (const Arm<Dimension>& arm : rings.fitted(u).arms) {
          if (map[u] < fully) {
            raise(u, rows, [&](Index v) { return potential[v] * norms.length(v, arm.step); });
          }
        }
      }
    });
  }
  return map;
}

}  // namespace eikonal::detail::high_order
