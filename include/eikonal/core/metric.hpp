#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/field.hpp>
#include <eikonal/core/matrix_field.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal {

/// The `Problem::metric` of fibers or layers: one speed along a direction, and another across it.
///
/// Throws `InvalidArgument` for sizes that differ, or a speed that is not positive and finite.
/// @param directions m numbers, or n × m, of any length. For layers, give their normal. Where a
///   direction is 0, the speed is `across` every way.
/// @param along,across The two speeds, each a number or one value a node.
inline Matrix<double> directional_metric(const MatrixField& directions, const Field<double>& along,
                                         const Field<double>& across) {
  const Matrix<double>& given = directions.values();
  const bool is_one = given.rows() == 1 || given.cols() == 1;
  const Index m = is_one ? given.size() : given.cols();
  const Index count =
      is_one ? std::max(along.values().size(), across.values().size()) : given.rows();
  const auto is_speed = [](double speed) { return speed > 0 && std::isfinite(speed); };
  detail::require_field("along", along, count, is_speed, "a finite, positive speed");
  detail::require_field("across", across, count, is_speed, "a finite, positive speed");
  if (m == 0) {
    detail::refuse("directions is empty; give one direction, or one a row for each node");
  }
  Matrix<double> metric(count, m * m);
  for (Index u = 0; u < count; ++u) {
    const double* const direction = given.data() + (is_one ? 0 : u * m);
    double length = 0;
    for (Index k = 0; k < m; ++k) {
      length = std::hypot(length, direction[k]);
    }
    const double base = 1 / (across[u] * across[u]);
    const double extra = (1 / (along[u] * along[u])) - base;
    for (Index k = 0; k < m * m; ++k) {
      const double part = length == 0 ? 0 : direction[k / m] / length * (direction[k % m] / length);
      metric(u, k) = (k / m == k % m ? base : 0) + (extra * part);
    }
  }
  return metric;
}

}  // namespace eikonal
