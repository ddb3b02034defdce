#pragma once

#include <eikonal/grid/grid.hpp>
#include <eikonal/io/input_file.hpp>

#include <cmath>
#include <filesystem>
#include <utility>

namespace eikonal {

/// A map, with a node at the center of each cell. Positions are (y, x), or (latitude, longitude),
/// so its rows run from south to north: the file's last row comes first.
struct Raster {
  Grid<double> grid{};
  /// NaN where there is no data.
  Vector<double> values{};
};

/// Reads an ESRI ASCII grid, with square cells or with GDAL's `dx` and `dy`. Throws `FileError`.
EIKONAL_INLINE Raster read_esri_ascii(InputFile file);

inline Raster read_esri_ascii(const std::filesystem::path& path) {
  return read_esri_ascii(read_file(path));
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/io/detail/definitions/esri_ascii.ipp>
#endif
