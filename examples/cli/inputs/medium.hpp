#pragma once

// What `travel-time` makes of its files and flags: costs, a metric and a drift.

#include <eikonal/core/problem.hpp>

#include "cli/maps/lengths.hpp"

namespace cli {

struct GridMedium {
  /// The problem, without its sources.
  ek::Problem<double> problem;
  /// The heights of a terrain, in the unit of lengths, or empty.
  Eigen::VectorXd heights;
  /// How long a unit along each axis is on the ground, in the median.
  Eigen::VectorXd axis_lengths;
  std::optional<EastAxis> east;
};

/// A raster that goes once round the globe is made periodic.
GridMedium read_medium(const Arguments& arguments, Raster& raster);

}  // namespace cli
