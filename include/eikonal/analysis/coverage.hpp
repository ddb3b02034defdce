#pragma once

#include <eikonal/core/buffer.hpp>
#include <eikonal/sampling/sampler.hpp>
#include <eikonal/sampling/shapes.hpp>
#include <eikonal/spatial/kd_tree.hpp>

#include <algorithm>
#include <cmath>

// How well points cover a shape and its boundary, judged at random probes.

namespace eikonal::detail {

/// The largest distance from a probe to the nearest of `points`.
inline double largest_gap(const Matrix<double>& points, const Matrix<double>& probes, int threads) {
  const KdTree tree(points);
  SharedMaximum<double> largest;
  parallel_for(probes.rows(), 1024, threads, [&](Range rows) {
    Buffer<Neighbor> nearest;
    for (Index row = rows.begin; row < rows.end; ++row) {
      tree.nearest(probes.row(row).data(), 1, nearest);
      largest.include(nearest[0].squared_distance);
    }
  });
  return std::sqrt(largest.value());
}

/// Moves each probe down the gradient of a distance function, onto the set that it measures from.
/// Those that do not arrive, to within `tolerance`, are left out.
inline Matrix<double> project_probes(const Matrix<double>& probes, const SpaceFunction& distance,
                                     double tolerance) {
  Matrix<double> projected(probes.rows(), probes.cols());
  Index count = 0;
  for (const auto probe : probes.rowwise()) {
    Eigen::VectorXd x = probe;
    Eigen::VectorXd gradient(x.size());
    for (int round = 0; round < 8 && distance(x) > tolerance; ++round) {
      const double here = distance(x);
      for (Index k = 0; k < x.size(); ++k) {
        gradient[k] = distance(x + (1e-4 * here * Eigen::VectorXd::Unit(x.size(), k))) - here;
      }
      x -= (here - (tolerance / 2)) * gradient.stableNormalized();
    }
    if (distance(x) <= tolerance) {
      projected.row(count++) = x;
    }
  }
  return projected.topRows(count);
}

}  // namespace eikonal::detail
