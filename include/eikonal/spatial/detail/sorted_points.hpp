#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/ordering.hpp>
#include <eikonal/spatial/detail/periods.hpp>
#include <eikonal/spatial/detail/points.hpp>
#include <eikonal/spatial/detail/small_vector.hpp>
#include <eikonal/spatial/detail/spatial_order.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace eikonal::detail {

/// Points in spatial order, in `double`, near the origin and in a unit near their extent.
struct SortedPoints {
  Ordering ordering;
  Matrix<double> rows;
  double unit = 1;
  /// In the caller's unit.
  Eigen::RowVectorXd origin;
  Periods periods;

  /// On a `torus`, the points lie within one period.
  template <Real Scalar>
  SortedPoints(const Matrix<Scalar>& points, int threads, const Periods& torus = {})
      : ordering(SpatialSorter<Scalar>(points, 8).sort(threads), threads),
        rows(points.rows(), points.cols()) {
    const auto low = points.colwise().minCoeff().template cast<double>().eval();
    const auto high = points.colwise().maxCoeff().template cast<double>().eval();
    const double extent = (high / 2 - low / 2).maxCoeff();
    unit = std::isnormal(extent) ? binary_unit(extent) : 1;
    // Only coordinates that are far from 0 are shifted, which is then exact.
    origin = (low.cwiseAbs().array() > 2 * (high - low).array()).select(low, 0);
    for (Index axis = 0; axis < rows.cols(); ++axis) {
      origin[axis] = std::isfinite(torus[axis]) ? 0 : origin[axis];
    }
    periods = torus.in_unit(unit);
    for (Index u = 0; u < rows.rows(); ++u) {
      for (Index axis = 0; axis < rows.cols(); ++axis) {
        rows(u, axis) = (points(ordering.caller_index(u), axis) - origin[axis]) / unit;
      }
    }
  }

  /// In the caller's unit.
  [[nodiscard]] double distance(Index u, Index v) const {
    double squared = 0;
    for (Index axis = 0; axis < rows.cols(); ++axis) {
      const double step = periods.shortest(rows(u, axis) - rows(v, axis), axis);
      squared += step * step;
    }
    return unit * std::sqrt(squared);
  }
};

/// Which points are copies of one another.
struct Repeats {
  /// The first of each group of equal points, in increasing order.
  Buffer<Node> firsts;
  /// For each point, the position of its group in `firsts`.
  Buffer<Node> group;

  template <Real Scalar>
  explicit Repeats(const Matrix<Scalar>& points) : group(points.rows()) {
    Buffer<Node> order(points.rows());
    std::iota(order.begin(), order.end(), 0);
    const auto before = [&](Node u, Node v) {
      return std::lexicographical_compare(points.row(u).begin(), points.row(u).end(),
                                          points.row(v).begin(), points.row(v).end());
    };
    std::stable_sort(order.begin(), order.end(), before);
    for (Index i = 0; i < order.size(); ++i) {
      group[order[i]] = i > 0 && !before(order[i - 1], order[i]) ? group[order[i - 1]] : order[i];
    }
    merge([](Node first) { return first; });
  }

  /// Joins the groups that have the same `label(group)`, which is below the number of points.
  template <class Label>
  void merge(const Label& label) {
    Buffer<Node> numbers(group.size(), -1);
    firsts.clear();
    for (Node u = 0; u < group.size(); ++u) {
      const Index key = label(group[u]);
      Node& number = numbers[key];
      if (number < 0) {
        number = static_cast<Node>(firsts.size());
        firsts.push_back(u);
      }
      group[u] = number;
    }
  }
};

/// One place for each group of points in space.
inline Buffer<Vector3> first_copies(const SortedPoints& points, const Repeats& repeats) {
  Buffer<Vector3> result;
  for (const Node u : repeats.firsts) {
    result.push_back({points.rows(u, 0), points.rows(u, 1), points.rows(u, 2)});
  }
  return result;
}

/// The points without their repeats.
struct DistinctPoints : Repeats {
  Matrix<double> rows;

  template <Real Scalar>
  explicit DistinctPoints(const Matrix<Scalar>& points)
      : Repeats(points), rows(chosen_rows(points, firsts)) {}
};

}  // namespace eikonal::detail
