#pragma once

// GDAL is loaded when it is first needed, since its hundred libraries would slow every start.

#include <cpl_conv.h>
#include <cpl_error.h>
#include <cpl_string.h>
#include <dlfcn.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include "cli/maps/gdal.hpp"

#include <cstdlib>
#include <filesystem>
#include <memory>
#include <random>
#include <type_traits>

#define GDAL(function) (reinterpret_cast<decltype(&(function))>(dlsym(library(), #function)))

namespace cli::gdal {

/// The loaded library, or null. EIKONAL_GDAL overrides its path, and disables GDAL if it is empty.
inline void* library() {
  static void* const loaded = [] {
    const char* const chosen = std::getenv("EIKONAL_GDAL");  // NOLINT(concurrency-mt-unsafe)
    void* handle = nullptr;
    for (const std::string& path :
         split(chosen != nullptr ? chosen : EIKONAL_GDAL_LIBRARIES, ':')) {
      handle = handle != nullptr || path.empty() ? handle : dlopen(path.c_str(), RTLD_LAZY);
    }
    return handle != nullptr && dlsym(handle, "GDALAllRegister") != nullptr ? handle : nullptr;
  }();
  return loaded;
}

/// Owns one of GDAL's handles, which may be null.
template <class Handle>
using Owned = std::shared_ptr<std::remove_pointer_t<Handle>>;

template <class Handle, class Release>
Owned<Handle> owned(Handle handle, Release release) {
  return handle == nullptr ? nullptr : Owned<Handle>(handle, release);
}

using Dataset = Owned<GDALDatasetH>;
using Reference = Owned<OGRSpatialReferenceH>;

inline Dataset open_dataset(const std::string& path, unsigned kind) {
  return owned(GDAL(GDALOpenEx)(path.c_str(), kind, nullptr, nullptr, nullptr), GDAL(GDALClose));
}

inline std::string text_of(const char* text) { return text == nullptr ? "" : text; }

inline Words words_of(CSLConstList list) { return {list, list + GDAL(CSLCount)(list)}; }

inline void require(bool holds, const std::string& path) {
  if (!holds) {
    const std::string reason = GDAL(CPLGetLastErrorMsg)();
    throw ek::FileError(concat(
        path, reason.empty() ? ": GDAL fails, and gives no reason" : ": GDAL says: ", reason));
  }
}

/// Null if the text is not understood. Its coordinates are east and north, in that order.
Reference reference_of(const std::string& text);

/// The same system, with its coordinates in another unit of length.
CoordinateSystem in_unit(const CoordinateSystem& system, const Unit& unit);

/// The cells of a band, row by row, with NaN for no data.
Eigen::VectorXd read_band(GDALRasterBandH band, const std::string& name);

/// The frame from the dataset's geotransform, if it has one. Refuses a rotated or sheared one.
std::optional<MapFrame> frame_in(GDALDatasetH dataset, const std::string& name);

/// Places a variable of a NetCDF file by its coordinates, which GDAL heeds only in part.
void place_by_coordinates(const std::string& path, const std::string& name, GDALRasterBandH band,
                          std::optional<MapFrame>& frame, CoordinateSystem& system);

/// A folder that lasts as long as the object. Some drivers work only on files.
class Folder {
 public:
  Folder() {
    create_directory(path_);
    permissions(path_, std::filesystem::perms::owner_all);
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() {
    std::error_code ignored;
    remove_all(path_, ignored);
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_ =
      std::filesystem::temp_directory_path() / concat("eikonal-", std::random_device()());
};

}  // namespace cli::gdal
