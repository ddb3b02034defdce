#pragma once

#include <eikonal/core/dimension.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>

#include <cmath>

namespace eikonal::detail {

/// Evaluates the caller's points once, into rows that lie whole in memory, and checks them.
template <RealMatrix Points>
Matrix<typename Points::Scalar> checked_points(const Points& points,
                                               std::string_view name = "points") {
  require_node_count(name, points.rows());
  if (points.cols() < 1) {
    refuse(name, " has 0 columns; give one point a row, and one coordinate a column");
  }
  Matrix<typename Points::Scalar> copy = points;
  for (Index i = 0; i < copy.size(); ++i) {
    if (!std::isfinite(copy.data()[i])) {
      refuse(name, "(", i / copy.cols(), ", ", i % copy.cols(), ") is ", copy.data()[i],
             "; it must be finite");
    }
  }
  return copy;
}

/// As `checked_points`, in three dimensions: flat points get a third coordinate of 0.
template <RealMatrix Points>
Matrix<typename Points::Scalar> points_in_space(std::string_view name, const Points& points) {
  if (points.cols() != 2 && points.cols() != 3) {
    refuse(name, " has ", points.cols(), " columns; a surface needs 3, or 2 if it is flat");
  }
  Matrix<typename Points::Scalar> rows = Matrix<typename Points::Scalar>::Zero(points.rows(), 3);
  rows.leftCols(points.cols()) = checked_points(points, name);
  return rows;
}

/// The largest power of two not above `length`. Dividing by it is exact, and keeps squares of
/// lengths clear of overflow and underflow in any unit.
inline double binary_unit(double length) { return std::ldexp(1.0, std::ilogb(length)); }

}  // namespace eikonal::detail
