#pragma once

// What `travel-time` makes of its files and flags: costs, a metric and a drift.

#include <eikonal/core/problem.hpp>

#include "cli/maps/raster.hpp"

#include <string>

namespace cli {

/// Another file's value at each node of the raster, which it must fit.
Eigen::VectorXd read_layer(const Arguments& arguments, const Raster& raster,
                           const std::string& path);

/// With no sources. A raster that goes round the globe is made periodic.
ek::Problem<double> read_medium(const Arguments& arguments, Raster& raster);

}  // namespace cli
