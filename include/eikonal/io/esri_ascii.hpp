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
  Grid<double> grid{};      ///< Two axes, in the units of the file.
  Vector<double> values{};  ///< One a node, and NaN where there is no data.
};

/// Reads an ESRI ASCII grid, with square cells or with GDAL's `dx` and `dy`. Throws `FileError`.
/// @usual{file}
EIKONAL_INLINE Raster read_esri_ascii(InputFile file);

/// Reads an ESRI ASCII grid from a path.
/// @usual{path}
inline Raster read_esri_ascii(const std::filesystem::path& path) {
  return read_esri_ascii(read_file(path));
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/io/detail/definitions/esri_ascii.ipp>
#endif
