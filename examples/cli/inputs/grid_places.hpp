#pragma once

// Sources and receivers on a raster.

#include "cli/inputs/medium.hpp"
#include "cli/inputs/places.hpp"

#include <span>

namespace cli {

/// Shifts longitudes by whole turns into the map's range. Refuses a position outside the map, and a
/// source inside an obstacle. `role` is "source" or "receiver".
void fit_places(const Arguments& arguments, const Raster& raster, const GridMedium& medium,
                const std::string& role, Places& places);

/// Sets each source's start time, from its own time or from --initial, and returns the initial
/// values for the nodes of a mask. If start times can differ, a source at one node becomes a
/// position, so that an earlier front can pass through it.
ek::Field<double> start_sources(const Arguments& arguments, const Raster& raster, Places& sources);

/// The places in the grid's coordinates, one a row. A mask is represented by its first node.
ek::Matrix<double> on_grid(const Raster& raster, std::span<const Place> places);

}  // namespace cli
