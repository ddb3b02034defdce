#pragma once

#include <eikonal/core/field.hpp>
#include <eikonal/core/numbers.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/grid/grid.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal {

/// The nearest position inside a grid. Along a periodic axis every coordinate is inside. Throws
/// `InvalidArgument` for a position that is not finite or has another dimension.
/// @usual{grid,position}
template <Real Scalar>
NearestPlace nearest_place(const Grid<Scalar>& grid, const Position& position) {
  const auto axes = detail::checked_axes(grid);
  detail::require_dimension(axes, position.size(), "position");
  detail::require_finite<double>("position", position, position.size());
  NearestPlace result{position};
  for (Index k = 0; const detail::Axis& axis : axes) {
    if (!axis.periodic) {
      result.position[k] = std::clamp(position[k], axis.origin, axis.last_coordinate());
      result.distance = std::hypot(result.distance, result.position[k] - position[k]);
    }
    ++k;
  }
  result.node = grid.nearest_node(result.position);
  return result;
}

}  // namespace eikonal
