#pragma once

#include <eikonal/grid/detail/high_order/rings/rings.hpp>
#include <eikonal/grid/detail/medium/roughness.hpp>

#include <algorithm>
#include <array>
#include <vector>

namespace eikonal::detail::high_order {

/// Calls `visit(u, shifts)` for all nodes, from several threads. `shifts_at(index)` gives those for
/// the nodes with that index along the axis.
template <class ShiftsAt, class Visitor>
void for_each_along(const Axis& axis, Index nodes, int threads, const ShiftsAt& shifts_at,
                    const Visitor& visit) {
  Buffer<decltype(shifts_at(0))> shifts(axis.extent);
  for (Index index = 0; index < axis.extent; ++index) {
    shifts[index] = shifts_at(index);
  }
  parallel_for(nodes, 1 << 14, threads, [&](Range range) {
    Index index = axis.index_of(range.begin);
    Index left = axis.stride - (range.begin % axis.stride);
    for (Index u = range.begin; u < range.end; ++u) {
      visit(u, shifts[index]);
      if (--left == 0) {
        left = axis.stride;
        index = index + 1 < axis.extent ? index + 1 : 0;
      }
    }
  });
}

/// Raises each number to the largest within `radius` nodes along every axis.
template <std::size_t radius>
void dilate(const std::vector<Axis>& axes, Buffer<float>& numbers, int threads) {
  Buffer<float> raised(numbers.size());
  for (const Axis& axis : axes) {
    const auto shifts_at = [&](Index index) {
      std::array<Index, (2 * radius) + 1> shifts{};
      for (Index steps = -Index{radius}; Index & shift : shifts) {
        const Index other = axis.shifted(index, steps++);
        shift = other < 0 ? 0 : (other - index) * axis.stride;
      }
      return shifts;
    };
    for_each_along(axis, numbers.size(), threads, shifts_at, [&](Index u, const auto& shifts) {
      float largest = 0;
      for (const Index shift : shifts) {
        largest = std::max(largest, numbers[u + shift]);
      }
      raised[u] = largest;
    });
    numbers.swap(raised);
  }
}

/// The `roughness` at each node: the most along any axis, of the cost of any arm of its fitted
/// ring.
template <Real Scalar, class Dimension>
Buffer<float> roughness_map(const std::vector<Axis>& axes, const Field<Scalar>& potential,
                            const NodeNorms<Dimension>& norms, const Rings<Dimension>& rings,
                            int threads) {
  const Index nodes = axes[0].extent * axes[0].stride;
  using Kind = typename NodeNorms<Dimension>::Kind;
  // Nothing is known of a user's function, and it need not even be convex.
  Buffer<float> map(nodes, norms.kind() == Kind::custom ? 1 : 0);
  if (norms.kind() == Kind::custom || (norms.kind() == Kind::shared && potential.is_constant())) {
    return map;
  }
  for (const Axis& axis : axes) {
    // The rows around the steps before and after a node.
    const auto rows_at = [&](Index index) {
      std::array rows{row_around(axis, index - 1), row_around(axis, index)};
      for (auto& row : rows) {
        for (Index& other : row) {
          other = (other - index) * axis.stride;
        }
      }
      return rows;
    };
    for_each_along(axis, nodes, threads, rows_at, [&](Index u, const auto& rows) {
      const auto include = [&](const auto& cost) {
        for (const auto& [a, b, c, d] : rows) {
          map[u] = std::max(map[u], static_cast<float>(roughness(cost(u + a), cost(u + b),
                                                                 cost(u + c), cost(u + d))));
        }
      };
      if (norms.kind() == Kind::shared) {
        include([&](Index v) -> double { return potential[v]; });
        return;
      }
      for (const Arm<Dimension>& arm : rings.fitted(u).arms) {
        if (map[u] < 1) {
          include([&](Index v) { return potential[v] * norms.length(v, arm.step); });
        }
      }
    });
  }
  return map;
}

}  // namespace eikonal::detail::high_order
