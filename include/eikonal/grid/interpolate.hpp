#pragma once

#include <eikonal/core/problem.hpp>
#include <eikonal/grid/detail/cell.hpp>
#include <eikonal/grid/detail/places.hpp>
#include <eikonal/grid/grid.hpp>

#include <cmath>
#include <type_traits>
#include <vector>

namespace eikonal {
namespace detail {

template <class Values>
double interpolate_at(const std::vector<Axis>& axes, const Values& values,
                      const Eigen::VectorXd& place) {
  const auto corners =
      open_corners(axes, place, [&](Index node) { return std::isfinite(values[node]); });
  if (corners.empty() || std::isnan(values[node_near(axes, place)])) {
    return values[node_near(axes, place)];
  }
  const double nearest = values[corners[0].node];
  double sum = 0;
  double total = 0;
  for (const auto [node, weight] : corners) {
    sum += weight * (values[node] - nearest);
    total += weight;
  }
  return nearest + (sum / total);
}

}  // namespace detail

/// Multilinear interpolation between the nodes of a grid, at many positions.
///
/// Corners that hold ±∞, and any that they wall off, are left out of the average, which is then of
/// first order only. A point gets ±∞ if its cell has no other corner, or it lies on such a node.
/// Throws `InvalidArgument` for a wrong size, or a point outside the grid.
/// @usual{grid,values}
/// @param points A matrix with one position a row.
template <Real Scalar, RealMatrix Points>
  requires(Points::IsVectorAtCompileTime == 0)
Vector<Scalar> interpolate(const Grid<Scalar>& grid,
                           const std::type_identity_t<Vector<Scalar>>& values,
                           const Points& points) {
  const auto axes = detail::checked_axes(grid);
  detail::require_size("values", values.size(), grid.size());
  const auto positions = detail::in_double(points);
  Vector<Scalar> result(positions.rows());
  for (Index i = 0; i < result.size(); ++i) {
    const auto place = detail::locate(axes, positions.row(i), "point ", i);
    result[i] = static_cast<Scalar>(detail::interpolate_at(axes, values, place));
  }
  return result;
}

/// Interpolates at one position. An Eigen row or column vector counts as one position.
/// @usual{grid,values,position}
template <Real Scalar>
Scalar interpolate(const Grid<Scalar>& grid, const std::type_identity_t<Vector<Scalar>>& values,
                   const Position& position) {
  const auto axes = detail::checked_axes(grid);
  detail::require_size("values", values.size(), grid.size());
  return static_cast<Scalar>(
      detail::interpolate_at(axes, values, detail::locate(axes, position, "position")));
}

}  // namespace eikonal
