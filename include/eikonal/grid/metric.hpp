#pragma once

#include <eikonal/core/detail/anisotropy.hpp>
#include <eikonal/core/field.hpp>
#include <eikonal/core/matrix_field.hpp>
#include <eikonal/grid/detail/relief.hpp>
#include <eikonal/grid/grid.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <type_traits>
#include <vector>

namespace eikonal {

/// Options of `globe_metric`.
struct GlobeOptions {
  Index latitude_axis = 0;   ///< The grid's axis that runs north, in degrees.
  Index longitude_axis = 1;  ///< The grid's axis that runs east, in degrees.
  /// The sphere's radius, by default the Earth's mean in meters. A third axis takes its place.
  double radius = 6371008.8;
};

/// The `Problem::metric` of a grid in degrees of latitude and longitude: lengths are along a
/// sphere, in the unit of its radius. A third axis makes the grid one of spherical shells.
///
/// Throws `InvalidArgument` for other axes, a latitude beyond ±90, or a radius that is not
/// positive.
/// @usual{grid,options}
template <Real Scalar>
Matrix<double> globe_metric(const Grid<Scalar>& grid, const GlobeOptions& options = {}) {
  const std::vector<detail::Axis> axes = detail::checked_axes(grid);
  const Index m = grid.dimension();
  const Index north = options.latitude_axis;
  const Index east = options.longitude_axis;
  if (m > 3 || north == east || std::min(north, east) < 0 || std::max(north, east) >= m) {
    detail::refuse("latitude_axis is ", north, " and longitude_axis is ", east,
                   ", and the grid has ", m, " axes; they must be two of two or three");
  }
  const auto coordinate = [&](Index k, Index u) {
    const detail::Axis& axis = axes[static_cast<std::size_t>(k)];
    return axis.origin + (axis.spacing * static_cast<double>(axis.index_of(u)));
  };
  constexpr double degree = std::numbers::pi / 180;
  Matrix<double> metric = Matrix<double>::Zero(grid.size(), m * m);
  for (Index u = 0; u < metric.rows(); ++u) {
    const double latitude = coordinate(north, u);
    const double radius = m == 3 ? coordinate(3 - north - east, u) : options.radius;
    if (std::abs(latitude) > 90 + 1e-6) {
      detail::refuse("the latitude of node ", u, " is ", latitude,
                     "; it must be in [-90, 90], on axis ", north);
    }
    detail::require_positive("the radius", radius);
    // A row of nodes on a pole is all but one point.
    const double shrinkage = std::max(std::cos(latitude * degree), 1e-6);
    metric(u, north * (m + 1)) = std::pow(radius * degree, 2);
    metric(u, east * (m + 1)) = std::pow(radius * degree * shrinkage, 2);
    if (m == 3) {
      metric(u, (3 - north - east) * 4) = 1;
    }
  }
  return metric;
}

/// The `Problem::metric` under which lengths are along a terrain: M + ∇z ∇zᵀ, where M is `base`.
///
/// Throws `InvalidArgument` for a size that does not fit the grid.
/// @usual{grid}
/// @param heights z at each node. A node whose height is not finite gets NaN, which a solver
///   refuses unless the node is an obstacle.
/// @usual{base}
template <Real Scalar>
Matrix<double> terrain_metric(const Grid<Scalar>& grid,
                              const std::type_identity_t<Field<Scalar>>& heights,
                              const MatrixField& base = {}) {
  const std::vector<detail::Axis> axes = detail::checked_axes(grid);
  const Index m = grid.dimension();
  detail::require_field("heights", heights, grid.size(), [](Scalar) { return true; }, "");
  const detail::Anisotropy flat(base, {}, grid.size(), m);
  Matrix<double> metric(grid.size(), m * m);
  detail::Relief<Scalar> relief(axes, heights, flat);
  for (Index u = 0; u < metric.rows(); ++u) {
    if (std::isfinite(heights[u])) {
      relief.write_metric(u, &metric(u, 0));
    } else {
      metric.row(u).setConstant(std::numeric_limits<double>::quiet_NaN());
    }
  }
  return metric;
}

}  // namespace eikonal
