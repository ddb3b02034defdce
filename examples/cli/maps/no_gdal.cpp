#include "cli/maps/gdal.hpp"

#if !defined(EIKONAL_GDAL_LIBRARIES)

namespace cli::gdal {

std::optional<Raster> read(const ek::InputFile& file, const Words& /*band*/) {
  refuse_if_needed(file.name,
                   file.format() == ek::FileFormat::foreign ? file.description() : "this format");
  return std::nullopt;
}

bool writes(const std::string& path) {
  refuse_if_needed(path, "this format");
  return false;
}

std::vector<ek::InputFile> encode(const std::string& path, const ek::Matrix<double>& /*cells*/,
                                  double /*no_data*/, const MapFrame& /*frame*/) {
  throw ek::FileError(path + ": this format needs GDAL");
}

}  // namespace cli::gdal

#endif
