#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/field.hpp>
#include <eikonal/core/numbers.hpp>
#include <eikonal/spatial/detail/points.hpp>

namespace eikonal {

/// The number of the point that is closest to a position, or the first of several. That is also its
/// node in any domain that is made from the points.
///
/// O(n m). Throws `InvalidArgument` for another dimension, or coordinates that are not finite.
/// @usual{points,position}
template <detail::PointSet Points>
Index nearest_node(const Points& points, const Position& position) {
  const auto rows = detail::checked_points(points);
  if (position.size() != rows.cols()) {
    detail::refuse("position has ", position.size(), " coordinates, but points has ", rows.cols(),
                   " columns");
  }
  detail::require_finite<double>("position", position, rows.cols());
  Index nearest = 0;
  (rows.template cast<double>().rowwise() - position.transpose())
      .rowwise()
      .squaredNorm()
      .minCoeff(&nearest);
  return nearest;
}

}  // namespace eikonal
