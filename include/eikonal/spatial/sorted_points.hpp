#pragma once

#include <eikonal/core/buffer.hpp>
#include <eikonal/core/ordering.hpp>
#include <eikonal/spatial/points.hpp>
#include <eikonal/spatial/spatial_order.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace eikonal::detail {

/// Points in spatial order, in `double`, near the origin and in a unit near their extent.
struct SortedPoints {
  Ordering ordering;
  Matrix<double> rows;
  double unit = 1;

  template <Real Scalar>
  SortedPoints(const Matrix<Scalar>& points, int threads)
      : ordering(SpatialSorter<Scalar>(points, 8).sort(threads), threads),
        rows(points.rows(), points.cols()) {
    const Eigen::RowVectorXd low = points.colwise().minCoeff().template cast<double>();
    const Eigen::RowVectorXd high = points.colwise().maxCoeff().template cast<double>();
    const double extent = (high / 2 - low / 2).maxCoeff();
    unit = std::isnormal(extent) ? binary_unit(extent) : 1;
    // Only coordinates that are far from 0 are shifted, which is then exact.
    const Eigen::RowVectorXd origin =
        (low.cwiseAbs().array() > 2 * (high - low).array()).select(low, 0);
    for (Index u = 0; u < rows.rows(); ++u) {
      rows.row(u) = (points.row(ordering.caller_index(u)).template cast<double>() - origin) / unit;
    }
  }

  /// In the caller's unit.
  [[nodiscard]] double distance(Index u, Index v) const {
    return unit * (rows.row(u) - rows.row(v)).norm();
  }
};

/// The points without their repeats.
struct DistinctPoints {
  /// The first of each group of equal points, in increasing order.
  Buffer<Node> firsts;
  /// For each point, the position of its group in `firsts`.
  Buffer<Node> group;
  Matrix<double> rows;

  explicit DistinctPoints(const Matrix<double>& points) : group(points.rows()) {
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
    for (Node u = 0; u < group.size(); ++u) {
      if (group[u] == u) {
        group[u] = static_cast<Node>(firsts.size());
        firsts.push_back(u);
      } else {
        group[u] = group[group[u]];
      }
    }
    rows.resize(firsts.size(), points.cols());
    for (Index i = 0; i < firsts.size(); ++i) {
      rows.row(i) = points.row(firsts[i]);
    }
  }
};

}  // namespace eikonal::detail
