#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>

#include <cmath>
#include <type_traits>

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

/// A dimension that the compiler knows, so that it unrolls loops over the axes.
template <Index axes>
using FixedDimension = std::integral_constant<Index, axes>;

/// Calls `function(dimension)`, with a `FixedDimension` for 2 and 3, and an `Index` otherwise.
template <class Function>
decltype(auto) with_dimension(Index dimension, const Function& function) {
  if (dimension == 2) {
    return function(FixedDimension<2>{});
  }
  if (dimension == 3) {
    return function(FixedDimension<3>{});
  }
  return function(dimension);
}

}  // namespace eikonal::detail
