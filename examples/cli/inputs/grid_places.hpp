#pragma once

// Sources and receivers on a raster.

#include "cli/inputs/medium.hpp"
#include "cli/inputs/places.hpp"

#include <span>

namespace cli {

/// Turns each longitude to the map's own count, and refuses a position outside the map. `role` is
/// "source" or "receiver".
void fit_places(const Arguments& arguments, const Raster& raster, const GridMedium& medium,
                const std::string& role, Places& places);

/// Gives each source its start, from its own time or from --initial, and returns those of the nodes
/// of a mask. A node with a start becomes a position, so that an earlier front overruns it.
ek::Field<double> start_sources(const Arguments& arguments, const Raster& raster, Places& sources);

/// Their positions on the grid, one a row. That of a mask is its first node's.
ek::Matrix<double> on_grid(const Raster& raster, std::span<const Place> places);

}  // namespace cli
