#pragma once

#include <eikonal/core/dimension.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>

#include <cmath>

namespace eikonal::detail {

/// Evaluates the caller's points once, into rows that lie whole in memory, and checks them.
template <RealMatrix Points>
Matrix<typename Points::Scalar> checked_points(const Points& points) {
  require_node_count("points", points.rows());
  if (points.cols() < 1) {
    refuse("points has 0 columns; give one point a row, and one coordinate a column");
  }
  Matrix<typename Points::Scalar> copy = points;
  for (Index i = 0; i < copy.size(); ++i) {
    if (!std::isfinite(copy.data()[i])) {
      refuse("points(", i / copy.cols(), ", ", i % copy.cols(), ") is ", copy.data()[i],
             "; coordinates must be finite");
    }
  }
  return copy;
}

/// The largest power of two not above `length`. Dividing by it is exact, and keeps squares of
/// lengths clear of overflow and underflow in any unit.
inline double binary_unit(double length) { return std::ldexp(1.0, std::ilogb(length)); }

}  // namespace eikonal::detail
