#pragma once

#include "cli/maps/coordinate_system.hpp"

#include <string>

namespace cli {

/// What can be told of a coordinate system without GDAL: its kind, units and ellipsoid in the
/// common spellings, and the projection if it is Web Mercator.
CoordinateSystem spelled_system(const std::string& text);

}  // namespace cli
