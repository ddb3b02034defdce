#pragma once

#include "cli/maps/raster.hpp"

#include <optional>

namespace cli {

/// An axis of a grid that goes east on a globe.
struct EastAxis {
  std::size_t axis;
  /// The length of one turn around the globe, in the axis's own coordinate.
  double turn;
  /// The number of nodes in one turn; further nodes repeat them. 0 if the grid covers less.
  Index period;
};

/// How long the steps of a raster are.
struct MapLengths {
  /// For each node, or for all, a matrix row by row. It takes a step on the grid to the same step
  /// on the ground, in the user's directions but in the order of the grid's axes. It is not finite
  /// at a node that lies off the globe.
  ek::Matrix<double> scales{};
  /// The unit of lengths on the ground.
  Unit unit{};
  std::optional<EastAxis> east{};
};

/// Decides between the globe, the ground under a projection, and the plane, and says which.
MapLengths measure(const Arguments& arguments, const Raster& raster);

}  // namespace cli
