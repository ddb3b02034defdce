#pragma once

#include <eikonal/core/detail/machine/batch.hpp>
#include <eikonal/core/detail/machine/dimension.hpp>
#include <eikonal/grid/detail/axis.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>

// High order measures in cells along the moving axes. `Dimension` is the number of those axes: a
// `FixedDimension` or an `Index`.

namespace eikonal::detail::high_order {

template <class Dimension>
inline constexpr Index most_axes = max_axes;

template <Index axes>
inline constexpr Index most_axes<FixedDimension<axes>> = axes;

/// Whether the rings in this dimension are squares or cubes. Beyond three dimensions a cube has too
/// many faces.
template <class Dimension>
inline constexpr bool has_cubes = !std::same_as<Dimension, Index>;

/// How far the longest arms reach along an axis, unless a metric stretches them.
constexpr int outer_radius(Index m) { return m == 2 ? 3 : 1 + int{m == 3}; }

template <class Dimension, class Number = double>
using Cells = PerAxis<Number, most_axes<Dimension>>;

template <class Dimension>
using WholeCells = Cells<Dimension, int>;

/// A vector for each lane.
template <class Dimension>
using Steps = Cells<Dimension, Batch>;

/// An m × m matrix, row by row.
template <class Dimension, class Number = double>
using Square = PerAxis<Number, most_axes<Dimension> * most_axes<Dimension>>;

template <class Dimension>
[[gnu::always_inline]] inline auto dot(Dimension m, const auto& a, const auto& b) {
  auto sum = a[0] * b[0];
  for (Index k = 1; k < m; ++k) {
    sum += a[k] * b[k];
  }
  return sum;
}

template <class Dimension>
Cells<Dimension> in_lane(Dimension m, const Steps<Dimension>& steps, Index lane) {
  Cells<Dimension> step;
  for (Index k = 0; k < m; ++k) {
    step[k] = steps[k][lane];
  }
  return step;
}

template <class Size>
[[gnu::always_inline]] inline Batch sum_of(Size size, const auto& terms) {
  Batch sum = terms[0];
  for (Index i = 1; i < size; ++i) {
    sum += terms[i];
  }
  return sum;
}

/// An m × m matrix, row by row, times a vector.
template <class Dimension>
[[gnu::always_inline]] inline auto times(Dimension m, const auto* matrix, const auto& v) {
  Cells<Dimension, decltype(matrix[0] * v[0])> product;
  for (Index k = 0; k < m; ++k) {
    product[k] = dot(m, matrix + (k * m), v);
  }
  return product;
}

/// vᵀ A v for a symmetric A, of which only the lower half is read.
template <class Dimension>
[[gnu::always_inline]] inline auto square_under(Dimension m, const auto* gram, const auto& v) {
  auto sum = gram[0] * v[0] * v[0];
  for (Index k = 1; k < m; ++k) {
    const auto mixed = dot(k, gram + (k * m), v);
    sum += (mixed + mixed + (gram[k * (m + 1)] * v[k])) * v[k];
  }
  return sum;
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
