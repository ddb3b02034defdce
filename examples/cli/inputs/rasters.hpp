#pragma once

#include <eikonal/io/input_file.hpp>

#include "cli/maps/raster.hpp"

#include <optional>
#include <string>

namespace cli {

/// Reads a file. A GDAL subdataset, such as NETCDF:wind.nc:u, gets only its name and no bytes.
ek::InputFile read_file_or_part(const std::string& path);

/// None unless the file is a map or an image.
std::optional<Raster> read_map(const Arguments& arguments, ek::InputFile& file, bool is_input);

/// Reads a map, an image, an array or a table. Flags such as --columns apply only if `is_input`.
Raster read_raster(const Arguments& arguments, const std::string& path, bool is_input);

/// Reads a second raster that must cover the same nodes as `raster`, with its values in that order.
Raster read_layer(const Arguments& arguments, const Raster& raster, const std::string& path);

}  // namespace cli
