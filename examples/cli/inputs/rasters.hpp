#pragma once

#include <eikonal/io/input_file.hpp>

#include "cli/maps/raster.hpp"

#include <optional>
#include <string>

namespace cli {

/// A file, or the name of a part of one, such as NETCDF:wind.nc:u.
ek::InputFile read_file_or_part(const std::string& path);

/// None unless the file is a map or an image.
std::optional<Raster> read_map(const Arguments& arguments, ek::InputFile& file, bool is_input);

/// Also an array or a table. The flags for reading apply if it `is_input`, not a file beside that.
Raster read_raster(const Arguments& arguments, const std::string& path, bool is_input);

/// Another file, with its values at the nodes of a raster, which it must fit.
Raster read_layer(const Arguments& arguments, const Raster& raster, const std::string& path);

}  // namespace cli
