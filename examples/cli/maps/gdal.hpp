#pragma once

// All that the command asks of GDAL, which is optional.

#include <eikonal/io/input_file.hpp>

#include "cli/maps/raster.hpp"

#include <optional>
#include <string>
#include <vector>

namespace cli {

/// A path on a map: x, y and perhaps z, one position a row.
struct MapLine {
  std::string receiver;
  double value;
  ek::Matrix<double> positions;
};

namespace gdal {

/// Whether the command was built with GDAL, and can load it.
bool is_available();

// Without GDAL these find nothing.

std::optional<CoordinateSystem> coordinate_system(const std::string& text);

/// None if the file is no raster of GDAL's. `band` has at most one word: its number from 0. A part
/// of a file, such as NETCDF:wind.nc:u, has a name and no bytes.
std::optional<Raster> read(const Arguments& arguments, const ek::InputFile& file,
                           const Words& band);

/// Whether GDAL can write real numbers in the format of the path's extension.
bool writes(const std::string& path);

/// The files that GDAL reads to open a raster.
Words files_of(const std::string& path);

struct EncodedMap {
  std::vector<ek::InputFile> files;
  /// False if the format has dropped the projection, and holds only the coordinates.
  bool has_projection = true;
};

// These need GDAL. They return the bytes of a file and of its sidecars, after reading them back to
// check that nothing was lost.

EncodedMap encode(const std::string& path, const NorthUpMap& map, const CoordinateSystem& system);

/// As a GeoPackage. `name` is that of the values.
std::vector<ek::InputFile> encode(const std::string& path, const std::vector<MapLine>& lines,
                                  const std::string& name, const CoordinateSystem& system);

/// Refuses a format that only GDAL handles, if GDAL is not available.
inline void require_for(const std::string& path, std::string_view description = "this format") {
  if ((is_among(extension_of(path), ".tif .tiff .nc .img .vrt .hgt .bil .grd .jp2 .gpkg .dem") ||
       description == "a TIFF image" || description == "a NetCDF file" ||
       description == "a part of a file") &&
      !is_available()) {
    throw ek::FileError(concat(path, ": ", description,
                               " needs GDAL; install the package libgdal-dev, and build again. ",
                               "Without it, rasters are NPY, tables, ESRI ASCII and PNG"));
  }
}

}  // namespace gdal
}  // namespace cli
