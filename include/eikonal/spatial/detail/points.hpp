#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>

namespace eikonal::detail {

/// A standard container. It is a `PointSet` whatever it holds, so that `as_matrix` can say what is
/// wrong with it.
template <class T>
concept Container = !requires { typename T::Scalar; } && requires(const T& list) {
  list.begin();
  list.size();
};

template <class T>
using CoordinateOf = std::remove_cvref_t<decltype(*std::declval<const T&>().begin()->begin())>;

/// A container of points, each of which is a container or an Eigen vector of its coordinates.
template <class T>
concept PointList = Container<T> && Real<CoordinateOf<T>>;

/// What may be given as points: a matrix with one a row, or a list of them.
template <class T>
concept PointSet = RealMatrix<T> || Container<T>;

template <PointSet Points>
auto scalar_of() {
  if constexpr (RealMatrix<Points>) {
    return typename Points::Scalar{};
  } else if constexpr (PointList<Points>) {
    return CoordinateOf<Points>{};
  } else {
    return 0.0;
  }
}

template <PointSet Points>
using ScalarOf = decltype(scalar_of<Points>());

/// A matrix as it is, and a list as a matrix with one point a row.
template <PointSet Points>
decltype(auto) as_matrix(const Points& points, [[maybe_unused]] std::string_view name = "points") {
  static_assert(RealMatrix<Points> || PointList<Points>,
                "Points must be a matrix, or a list of arrays, of float or double. View other "
                "storage as Eigen::Map<const eikonal::Matrix<double>>(&first_coordinate, points, "
                "dimension)");
  if constexpr (RealMatrix<Points>) {
    return points;
  } else if constexpr (PointList<Points>) {
    Matrix<ScalarOf<Points>> rows(std::ssize(points),
                                  std::ssize(points) > 0 ? std::ssize(*points.begin()) : 0);
    for (Index i = 0; const auto& point : points) {
      if (std::ssize(point) != rows.cols()) {
        refuse(name, "[", i, "] has ", point.size(), " coordinates, but the first has ",
               rows.cols());
      }
      std::copy(point.begin(), point.end(), rows.data() + (i++ * rows.cols()));
    }
    return rows;
  } else {
    return Matrix<double>();
  }
}

/// Evaluates the caller's points once, into rows that lie whole in memory, and checks them.
template <PointSet Points>
Matrix<ScalarOf<Points>> checked_points(const Points& given, std::string_view name = "points") {
  const auto& points = as_matrix(given, name);
  require_node_count(name, points.rows());
  if (points.cols() < 1) {
    refuse(name, " has 0 columns; give one point a row, and one coordinate a column");
  }
  Matrix<ScalarOf<Points>> copy = points;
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

/// The points with three coordinates, of which the missing ones are 0. They have at most three.
template <Real Scalar>
Matrix<Scalar> padded_to_space(const Matrix<Scalar>& points) {
  Matrix<Scalar> rows = Matrix<Scalar>::Zero(points.rows(), 3);
  rows.leftCols(points.cols()) = points;
  return rows;
}

/// Checked points in three dimensions: flat points get a third coordinate of 0.
template <Real Scalar>
Matrix<Scalar> points_in_space(std::string_view name, const Matrix<Scalar>& points) {
  if (points.cols() != 2 && points.cols() != 3) {
    refuse(name, " has ", points.cols(), " columns; a surface needs 3, or 2 if it is flat");
  }
  return padded_to_space(points);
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
