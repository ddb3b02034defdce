#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <cmath>
#include <span>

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

/// The largest absolute value of a coordinate; 0 if there are no points.
template <class Plain>
double magnitude(const Eigen::PlainObjectBase<Plain>& points) {
  typename Plain::Scalar largest = 0;
  for (Index i = 0; i < points.size(); ++i) {
    largest = std::max(largest, std::abs(points.data()[i]));
  }
  return largest;
}

/// The longest side of the box around some points.
inline double widest_extent(const Matrix<double>& points) {
  double widest = 0;
  for (Index axis = 0; axis < points.cols(); ++axis) {
    double low = infinity<double>;
    double high = -infinity<double>;
    for (Index row = 0; row < points.rows(); ++row) {
      low = std::min(low, points(row, axis));
      high = std::max(high, points(row, axis));
    }
    widest = std::max(widest, high - low);
  }
  return widest;
}

/// With zeros for the coordinates that they lack. There are at most three columns.
template <Real Scalar>
Matrix<Scalar> padded_to_space(const Matrix<Scalar>& points) {
  Matrix<Scalar> rows = Matrix<Scalar>::Zero(points.rows(), 3);
  rows.leftCols(points.cols()) = points;
  return rows;
}

/// As `checked_points`, in three dimensions: flat points get a third coordinate of 0.
template <RealMatrix Points>
Matrix<typename Points::Scalar> points_in_space(std::string_view name, const Points& points) {
  if (points.cols() != 2 && points.cols() != 3) {
    refuse(name, " has ", points.cols(), " columns; a surface needs 3, or 2 if it is flat");
  }
  return padded_to_space(checked_points(points, name));
}

template <class Entry>
std::span<const Entry> row_of(const Matrix<Entry>& matrix, Index row) {
  return {matrix.data() + (row * matrix.cols()), static_cast<std::size_t>(matrix.cols())};
}

/// The rows with the given numbers.
template <class Numbers>
Matrix<double> chosen_rows(const Matrix<double>& matrix, const Numbers& numbers) {
  Matrix<double> rows(numbers.size(), matrix.cols());
  for (Index i = 0; const Index number : numbers) {
    std::copy_n(&matrix(number, 0), matrix.cols(), &rows(i++, 0));
  }
  return rows;
}

/// The largest power of two not above `length`. Dividing by it is exact, and keeps squares of
/// lengths clear of overflow and underflow in any unit.
inline double binary_unit(double length) { return std::ldexp(1.0, std::ilogb(length)); }

}  // namespace eikonal::detail
