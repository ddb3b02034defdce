#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/graph/detail/edges.hpp>

#include <algorithm>

namespace eikonal::detail {

/// λ (f(u) − f_old(u)) + maxᵥ w(u, v) (f(u) − f(v))₊ = P(u).
///
/// With λ = 1/Δt it is a step of backward Euler, and with λ = 0 the stationary equation. Its
/// solution at u is the least `value` over the edges into u, and depends only on smaller values.
/// Each domain has its own way to settle it, from values that are too high.
template <Real Scalar>
struct ImplicitEquation {
  /// +∞ at nodes that never move.
  const Scalar* potential = nullptr;
  /// Null if λ = 0.
  const Scalar* old = nullptr;
  Scalar rate = 0;

  /// P(u) − λ (f(u) − f_old(u)) for f(u) = `value`. An edge lowers u exactly if it is steeper.
  [[nodiscard]] Scalar slope(Index u, Scalar value) const {
    return old == nullptr || potential[u] == infinity<Scalar>
               ? potential[u]
               : potential[u] + (rate * (old[u] - value));
  }

  /// A little under `slope`, so that rounding hides no edge that lowers the value.
  [[nodiscard]] Scalar threshold(Index u, Scalar value) const {
    return std::max<Scalar>(slope(u, value), 0) * (1 - (4 * machine_epsilon<Scalar>));
  }

  /// f(u), if `link` from a node with the value `from` is the steepest edge.
  [[nodiscard]] Scalar value(Index u, Scalar from, Link<Scalar> link) const {
    return from + (old == nullptr ? link.cost(potential[u])
                                  : std::max<Scalar>(slope(u, from), 0) / (rate + link.weight));
  }
};

}  // namespace eikonal::detail
