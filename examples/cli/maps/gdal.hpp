#pragma once

// Rasters through GDAL, which is optional. Without it these refuse what is known to need it.

#include "cli/maps/raster.hpp"

#include <optional>
#include <string>
#include <vector>

namespace cli::gdal {

/// None if the file is no raster of GDAL's. `band` has at most one word: its number from 0.
std::optional<Raster> read(const ek::InputFile& file, const Words& band);

/// Whether it writes real numbers in the format of the path's extension.
bool writes(const std::string& path);

/// The bytes of that file, and of any that belong beside it.
std::vector<ek::InputFile> encode(const std::string& path, const ek::Matrix<double>& cells,
                                  double no_data, const MapFrame& frame);

/// Refuses a raster that only GDAL handles.
inline void refuse_if_needed(const std::string& path, std::string_view description) {
  if (is_among(extension_of(path), ".tif .tiff .nc .img .vrt .hgt .bil .grd .jp2 .gpkg .dem") ||
      description == "a TIFF image" || description == "a NetCDF file") {
    throw ek::FileError(concat(path, ": ", description,
                               " needs GDAL; install the package libgdal-dev, and build again. ",
                               "Without it, rasters are NPY, tables, ESRI ASCII and PNG"));
  }
}

}  // namespace cli::gdal
