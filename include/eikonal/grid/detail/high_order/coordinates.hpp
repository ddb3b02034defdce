#pragma once

#include <eikonal/core/detail/machine/dimension.hpp>
#include <eikonal/grid/detail/axis.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>

// High order counts in cells along the moving axes. `Dimension` is their number: a `FixedDimension`
// or an `Index`.

namespace eikonal::detail::high_order {

template <class Dimension>
inline constexpr Index most_axes = max_axes;

template <Index axes>
inline constexpr Index most_axes<FixedDimension<axes>> = axes;

template <class Dimension>
using Cells = PerAxis<double, most_axes<Dimension>>;

template <class Dimension>
using WholeCells = PerAxis<int, most_axes<Dimension>>;

template <class Dimension>
[[gnu::always_inline]] inline double dot(Dimension m, const auto& a, const auto& b) {
  double sum = a[0] * b[0];
  for (Index k = 1; k < m; ++k) {
    sum += a[k] * b[k];
  }
  return sum;
}

/// An m × m matrix, row by row, times a vector.
template <class Dimension>
[[gnu::always_inline]] inline Cells<Dimension> times(Dimension m, const double* matrix,
                                                     const auto& v) {
  Cells<Dimension> product;
  for (Index k = 0; k < m; ++k) {
    product[k] = dot(m, matrix + (k * m), v);
  }
  return product;
}

/// vᵀ A v.
template <class Dimension>
[[gnu::always_inline]] inline double square_under(Dimension m, const double* gram, const auto& v) {
  return dot(m, times(m, gram, v), v);
}

/// Bounds on the length of a step under a matrix B over that under A, given A⁻¹. They are the roots
/// of Wolkowicz and Styan's bounds on the eigenvalues of A⁻¹ B, and are exact in the plane.
template <class Dimension>
std::array<double, 2> stretch_between(Dimension m, const double* inverse, const double* other) {
  const auto entry = [&](Index i, Index j) { return dot(m, inverse + (i * m), other + (j * m)); };
  const auto count = static_cast<double>(Index{m});
  double mean = 0;
  for (Index k = 0; k < m; ++k) {
    mean += entry(k, k) / count;
  }
  double spread = 0;
  for (Index i = 0; i < m; ++i) {
    spread += (entry(i, i) - mean) * (entry(i, i) - mean);
    for (Index j = 0; j < i; ++j) {
      spread += 2 * entry(i, j) * entry(j, i);
    }
  }
  const double deviation = std::sqrt(std::max(spread, 0.0) * (count - 1) / count);
  const double rounding = 8 * machine_epsilon<double> * deviation;
  return {std::sqrt(std::max(mean - deviation - rounding, 0.0)), std::sqrt(mean + deviation)};
}

}  // namespace eikonal::detail::high_order
