// For a build without GDAL.

#include "cli/maps/gdal.hpp"

#if !defined(EIKONAL_GDAL_LIBRARIES)

namespace cli::gdal {

bool is_available() { return false; }

std::optional<CoordinateSystem> coordinate_system(const std::string& /*text*/) { return {}; }

std::optional<Raster> read(const Arguments& /*arguments*/, const ek::InputFile& /*file*/,
                           const Words& /*band*/) {
  return {};
}

bool writes(const std::string& /*path*/) { return false; }

Words files_of(const std::string& /*path*/) { return {}; }

EncodedMap encode(const std::string& path, const NorthUpMap& /*map*/,
                  const CoordinateSystem& /*system*/) {
  throw ek::FileError(path + ": this format needs GDAL");
}

std::vector<ek::InputFile> encode(const std::string& path, const std::vector<MapLine>& /*lines*/,
                                  const std::string& /*name*/, const CoordinateSystem& /*system*/) {
  throw ek::FileError(path + ": this format needs GDAL");
}

}  // namespace cli::gdal

#endif
