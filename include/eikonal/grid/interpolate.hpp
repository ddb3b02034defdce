#pragma once

#include <eikonal/core/problem.hpp>
#include <eikonal/grid/grid.hpp>

#include <cmath>

namespace eikonal {
namespace detail {

template <class Values>
double interpolate_at(const std::vector<Axis>& axes, const Values& values,
                      const Eigen::VectorXd& place) {
  const double nearest = values[node_near(axes, place)];
  if (!std::isfinite(nearest)) {
    return nearest;
  }
  double sum = 0;
  double total = 0;
  for_each_corner(axes, place, [&](Index node, double weight) {
    if (std::isfinite(values[node])) {
      sum += weight * (values[node] - nearest);
      total += weight;
    }
  });
  return nearest + (sum / total);
}

}  // namespace detail

/// Multilinear interpolation of `values`, one a node, at `points`, one a row.
///
/// A point whose nearest node holds +∞ gets +∞; elsewhere such nodes are left out of the average.
/// Throws `InvalidArgument` for a wrong size, or a point outside the grid.
template <Real Scalar, RealMatrix Points>
Vector<Scalar> interpolate(const Grid<Scalar>& grid,
                           const std::type_identity_t<Vector<Scalar>>& values,
                           const Points& points) {
  const auto axes = detail::checked_axes(grid);
  detail::require_size("values", values.size(), grid.size());
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): it converts.
  const Matrix<double> positions = points.template cast<double>();
  Vector<Scalar> result(positions.rows());
  for (Index i = 0; i < result.size(); ++i) {
    const auto place = detail::locate(axes, positions.row(i), detail::concat("point ", i));
    result[i] = static_cast<Scalar>(detail::interpolate_at(axes, values, place));
  }
  return result;
}

}  // namespace eikonal
