#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/spatial/detail/kd_tree.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>
#include <utility>

namespace eikonal::detail {

/// A random choice of `count` rows, the same on every standard library.
template <Real Scalar>
Matrix<double> sample_rows(const Matrix<Scalar>& points, Index count) {
  std::mt19937_64 bits;  // NOLINT(cert-msc32-c,cert-msc51-cpp): the result must repeat.
  Matrix<double> sample(count, points.cols());
  Index taken = 0;
  for (Index row = 0; taken < count; ++row) {
    if (static_cast<Index>(bits() >> 1U) % (points.rows() - row) < count - taken) {
      std::copy_n(&points(row, 0), points.cols(), &sample(taken++, 0));
    }
  }
  return sample;
}

/// The `rank`-th smallest distance between two points, counting from 1. The search radius shrinks
/// to the best so far.
inline double ranked_pair_distance(Matrix<double> points, Index rank, const Periods& periods) {
  const Index count = points.rows();
  const KdTree tree(std::move(points), periods);
  Buffer<double> smallest;
  double limit = std::numeric_limits<double>::max();
  const auto keep_smallest = [&] {
    std::nth_element(smallest.begin(), smallest.begin() + rank - 1, smallest.end());
    smallest.resize(rank);
    limit = smallest.back();
  };
  for (Index row = 0; row < count && limit > 0; ++row) {
    tree.search(tree.point(row), limit, [&](Index other, double squared_distance) {
      if (other > row) {
        smallest.push_back(squared_distance);
      }
    });
    if (smallest.size() >= 2 * rank) {
      keep_smallest();
    }
  }
  keep_smallest();
  return std::sqrt(limit);
}

template <Real Scalar>
double choose_epsilon(const Matrix<Scalar>& points, double neighbors, double kernel_radius,
                      const EpsilonOptions& options) {
  const Periods periods(options.periods, points.cols());
  const auto others = static_cast<double>(points.rows() - 1);
  if (std::isnan(neighbors) || neighbors <= 0 || neighbors > others) {
    refuse("neighbors is ", neighbors, "; with ", points.rows(), " points it must be in (0, ",
           others, "]");
  }

  // ε is a quantile of the distances between pairs, and a random subset has the same quantiles.
  const double quantile = neighbors / others;
  const double count =
      std::floor(std::min(others + 1, std::max(2048.0, std::sqrt(1e5 / quantile))));
  Matrix<double> sample = periods.wrapped(sample_rows(points, static_cast<Index>(count)));
  const double extent = widest_extent(sample);
  if (extent == 0) {
    return 1;
  }
  const double unit = binary_unit(extent);
  const double rank = std::max(1.0, std::round(quantile * count * (count - 1) / 2));
  std::for_each_n(sample.data(), sample.size(), [&](double& x) { x /= unit; });
  const double distance =
      ranked_pair_distance(std::move(sample), static_cast<Index>(rank), periods.in_unit(unit));
  return unit * (distance > 0 ? distance : 1e-7) / kernel_radius;
}

}  // namespace eikonal::detail
