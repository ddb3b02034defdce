#pragma once

#include <eikonal/core/detail/anisotropy.hpp>
#include <eikonal/grid/detail/high_order/coordinates.hpp>

#include <array>
#include <cmath>
#include <concepts>

namespace eikonal::detail::high_order {

/// Inverts the k × k products of some steps in place. Returns false unless they are independent.
template <class Size>
[[gnu::always_inline]] inline bool invert_products(Size k, auto& g) {
  if constexpr (std::same_as<Size, FixedDimension<2>>) {
    const double determinant = (g[0] * g[3]) - (g[1] * g[1]);
    const double scale = 1 / determinant;
    g.items = {g[3] * scale, -g[1] * scale, -g[1] * scale, g[0] * scale};
    return determinant > 0;
  } else if constexpr (std::same_as<Size, FixedDimension<3>>) {
    const std::array cofactors{(g[4] * g[8]) - (g[5] * g[5]), (g[2] * g[5]) - (g[1] * g[8]),
                               (g[1] * g[5]) - (g[2] * g[4]), (g[0] * g[8]) - (g[2] * g[2]),
                               (g[1] * g[2]) - (g[0] * g[5]), (g[0] * g[4]) - (g[1] * g[1])};
    const double determinant = dot(k, g, cofactors.data());
    const double scale = 1 / determinant;
    for (Index entry = 0; const std::size_t cofactor : {0U, 1U, 2U, 1U, 3U, 4U, 2U, 4U, 5U}) {
      g[entry++] = cofactors[cofactor] * scale;
    }
    return determinant > 0 && cofactors[5] > 0;
  } else {
    return invert_positive(g.items.data(), k);
  }
}

/// Finds the λ with Σ λᵢ = 1 at which Σ λᵢ sᵢ + ‖Σ λᵢ eᵢ‖ is least, for k steps eᵢ. Some may be
/// negative. `inverse` is that of the k × k products of the steps, row by row.
///
/// The least value μ has ‖μ − s‖ = 1 under that inverse, and λ is a multiple of its gradient.
/// Returns ‖Σ λᵢ eᵢ‖, or NaN if the sum has no least value.
template <class Size>
[[gnu::always_inline]] inline double weigh_corners(Size k, const double* inverse,
                                                   const auto& starts, auto& weights) {
  const Cells<Size> pulled = times(k, inverse, starts);
  double total = 0;
  double mixed = 0;
  for (Index i = 0; i < k; ++i) {
    weights[i] = 0;
    for (Index j = 0; j < k; ++j) {
      weights[i] += inverse[(i * k) + j];
    }
    total += weights[i];
    mixed += pulled[i];
  }
  const double square = (mixed * mixed) - (total * (dot(k, pulled, starts) - 1));
  const double root = square > 0 ? std::sqrt(square) : std::nan("");
  const double value = (mixed + root) / total;
  const double length = 1 / root;
  for (Index i = 0; i < k; ++i) {
    weights[i] = ((value * weights[i]) - pulled[i]) * length;
  }
  return length;
}

}  // namespace eikonal::detail::high_order
