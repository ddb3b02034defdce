#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/sampling/region.hpp>
#include <eikonal/spatial/detail/kd_tree.hpp>

#include <cmath>

// How well points cover a shape and its boundary, judged at random probes.

namespace eikonal::detail {

/// The largest distance from a probe to the nearest of `points`.
template <Real Scalar>
double largest_gap(const Matrix<Scalar>& points, const Matrix<Scalar>& probes, int threads) {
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
template <Real Scalar>
Matrix<Scalar> project_probes(const Matrix<Scalar>& probes, const SpaceFunction& distance,
                              double tolerance) {
  Matrix<Scalar> projected(probes.rows(), probes.cols());
  Index count = 0;
  for (const auto probe : probes.rowwise()) {
    Vector<Scalar> x = probe;
    Vector<Scalar> gradient(x.size());
    for (int round = 0; round < 8 && distance(x) > tolerance; ++round) {
      const double here = distance(x);
      for (Index k = 0; k < x.size(); ++k) {
        gradient[k] = distance(x + (1e-4 * here * Vector<Scalar>::Unit(x.size(), k))) - here;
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
