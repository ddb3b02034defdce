#pragma once

// Results in the formats of GIS programs.

#include "cli/maps/gdal.hpp"
#include "cli/outputs/output.hpp"

#include <string>
#include <vector>

namespace cli {

/// The formats that a field on a grid may take, with those of GDAL that the flags ask for.
std::string raster_formats(const Arguments& arguments);

/// As ESRI ASCII, or through GDAL.
void save_map(const Arguments& arguments, const Output& output, const NorthUpMap& map,
              const CoordinateSystem& system);

/// As GeoJSON or a GeoPackage, without the points at which a line runs straight on. `name` is that
/// of the values.
void save_lines(const Arguments& arguments, const Output& output, std::vector<MapLine> lines,
                const std::string& name, const CoordinateSystem& system);

}  // namespace cli
