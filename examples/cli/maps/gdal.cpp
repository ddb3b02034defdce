#include "cli/maps/gdal.hpp"

#include <cpl_error.h>
#include <cpl_vsi.h>
#include <dlfcn.h>
#include <gdal.h>

#include <array>
#include <filesystem>
#include <limits>
#include <memory>
#include <random>

// GDAL is loaded when it is first needed, since its hundred libraries would slow every start.
#define GDAL(function) (reinterpret_cast<decltype(&(function))>(dlsym(library(), #function)))

namespace cli::gdal {
namespace {

void* library() {
  static void* const loaded = [] {
    void* handle = nullptr;
    for (const std::string& path : split(EIKONAL_GDAL_LIBRARIES, ':')) {
      handle = handle != nullptr ? handle : dlopen(path.c_str(), RTLD_LAZY);
    }
    return handle;
  }();
  return loaded;
}

bool start() {
  if (library() != nullptr) {
    GDAL(CPLSetErrorHandler)(GDAL(CPLQuietErrorHandler));
    GDAL(GDALAllRegister)();
  }
  return library() != nullptr;
}

struct Close {
  void operator()(GDALDatasetH dataset) const { GDAL(GDALClose)(dataset); }
};
using Dataset = std::unique_ptr<void, Close>;

void require(bool holds, const std::string& path) {
  if (!holds) {
    throw ek::FileError(concat(path, ": GDAL says: ", GDAL(CPLGetLastErrorMsg)()));
  }
}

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

GDALRasterBandH chosen_band(GDALDatasetH dataset, const std::string& name, const Words& words) {
  const int bands = GDAL(GDALGetRasterCount)(dataset);
  if (bands == 0) {
    refuse(name, " holds several rasters, or none; take one out with gdal_translate");
  }
  const double only = words.empty() && bands == 1 ? 0 : -1;
  const double band = words.size() == 1 ? number_in(words[0]).value_or(-1) : only;
  if (band != std::floor(band) || band < 0 || band >= bands) {
    refuse(name, " has ", bands,
           " bands; choose one with the option columns, by its number from 0");
  }
  return GDAL(GDALGetRasterBand)(dataset, static_cast<int>(band) + 1);
}

Eigen::VectorXd read_band(GDALRasterBandH band, int rows, int columns, const std::string& name) {
  const Index count = Index{rows} * columns;
  // A sparse file may claim any size, and a solve takes about 64 bytes a cell.
  if (const Index most =
          std::min<Index>(std::numeric_limits<int>::max(), GDAL(CPLGetUsablePhysicalRAM)() / 64);
      count > most) {
    refuse(name, " has ", rows, " x ", columns, " cells; there is memory for ", most);
  }
  if (GDAL(GDALDataTypeIsComplex)(GDAL(GDALGetRasterDataType)(band)) != 0) {
    refuse(name, " holds complex numbers; they must be real");
  }
  const auto load = [&](GDALRasterBandH from, void* to, GDALDataType type) {
    require(GDAL(GDALRasterIO)(from, GF_Read, 0, 0, columns, rows, to, columns, rows, type, 0, 0) ==
                CE_None,
            name);
  };
  Eigen::VectorXd values(count);
  Eigen::ArrayX<unsigned char> mask(count);
  load(band, values.data(), GDT_Float64);
  load(GDAL(GDALGetMaskBand)(band), mask.data(), GDT_Byte);
  return (mask > 0).select((GDAL(GDALGetRasterScale)(band, nullptr) * values.array()) +
                               GDAL(GDALGetRasterOffset)(band, nullptr),
                           NAN);
}

Raster read_dataset(GDALDatasetH dataset, const std::string& name, const Words& band) {
  const int rows = GDAL(GDALGetRasterYSize)(dataset);
  const int columns = GDAL(GDALGetRasterXSize)(dataset);
  Eigen::VectorXd values = read_band(chosen_band(dataset, name, band), rows, columns, name);
  std::array<double, 6> affine{};
  if (GDAL(GDALGetGeoTransform)(dataset, affine.data()) != CE_None) {
    if (GDAL(GDALGetGCPCount)(dataset) > 0) {
      refuse(name, " is placed by control points; resample it with gdalwarp");
    }
    return {{{rows, columns}, {1, 1}, {0, 0}}, std::move(values), true};
  }
  if (affine[2] != 0 || affine[4] != 0) {
    refuse(name, " is turned or sheared against its coordinates; resample it with gdalwarp");
  }
  const Eigen::Array2d step(affine[1], affine[5]);
  return map_raster(rows, columns, std::move(values),
                    {Eigen::Array2d(affine[0], affine[3]) + (step / 2), step,
                     GDAL(GDALGetProjectionRef)(dataset)});
}

struct Writer {
  GDALDriverH driver = nullptr;
  GDALDataType type = GDT_Float64;
};

/// The first driver for an extension.
Writer writer_for(const std::string& path) {
  for (int k = 0; k < GDAL(GDALGetDriverCount)(); ++k) {
    GDALDriverH driver = GDAL(GDALGetDriver)(k);
    const auto lists = [&](const char* key, const std::string& word) {
      const char* list = GDAL(GDALGetMetadataItem)(driver, key, nullptr);
      return list != nullptr && is_among(word, list);
    };
    // A virtual raster would only point to the cells.
    if (lists(GDAL_DMD_EXTENSIONS, extension_of(path).substr(1)) && extension_of(path) != ".vrt" &&
        (lists(GDAL_DCAP_CREATE, "YES") || lists(GDAL_DCAP_CREATECOPY, "YES")) &&
        lists(GDAL_DMD_CREATIONDATATYPES, "Float32")) {
      return {driver, lists(GDAL_DMD_CREATIONDATATYPES, "Float64") ? GDT_Float64 : GDT_Float32};
    }
  }
  return {};
}

}  // namespace

std::optional<Raster> read(const ek::InputFile& file, const Words& band) {
  if (!start()) {
    refuse_if_needed(file.name, "this format");
    return std::nullopt;
  }
  // A file is opened where it lies, since its header or its projection may lie beside it.
  std::optional<Folder> folder;
  std::string path = std::filesystem::absolute(file.name).string();
  if (!std::filesystem::is_regular_file(path)) {
    path = (folder.emplace().path() / "input").string();
    ek::OutputFile copy(path);
    copy.write(file.bytes);
    copy.commit();
  }
  const Dataset dataset(GDAL(GDALOpenEx)(path.c_str(), GDAL_OF_RASTER, nullptr, nullptr, nullptr));
  if (!dataset) {
    require(file.description() != "a TIFF image", file.name);
    return std::nullopt;
  }
  if (GDAL(GDALGetDatasetDriver)(dataset.get()) == GDAL(GDALGetDriverByName)("XYZ")) {
    return std::nullopt;
  }
  return read_dataset(dataset.get(), file.name, band);
}

bool writes(const std::string& path) {
  if (!start()) {
    refuse_if_needed(path, "this format");
    return false;
  }
  return writer_for(path).driver != nullptr;
}

std::vector<ek::InputFile> encode(const std::string& path, const ek::Matrix<double>& cells,
                                  double no_data, const MapFrame& frame) {
  const Writer writer = writer_for(path);
  const auto rows = static_cast<int>(cells.rows());
  const auto columns = static_cast<int>(cells.cols());
  const Dataset memory(GDAL(GDALCreate)(GDAL(GDALGetDriverByName)("MEM"), "", columns, rows, 1,
                                        writer.type, nullptr));
  require(memory != nullptr, path);
  const Eigen::Array2d corner = frame.first - (frame.step / 2);
  std::array<double, 6> affine{corner.x(), frame.step.x(), 0, corner.y(), 0, frame.step.y()};
  GDALRasterBandH band = GDAL(GDALGetRasterBand)(memory.get(), 1);
  require(
      GDAL(GDALSetGeoTransform)(memory.get(), affine.data()) == CE_None &&
          GDAL(GDALSetProjection)(memory.get(), frame.projection.c_str()) == CE_None &&
          GDAL(GDALSetRasterNoDataValue)(band, no_data) == CE_None &&
          GDAL(GDALRasterIO)(band, GF_Write, 0, 0, columns, rows, const_cast<double*>(cells.data()),
                             columns, rows, GDT_Float64, 0, 0) == CE_None,
      path);

  const Folder folder;
  const std::filesystem::path target(path);
  GDAL(CPLErrorReset)();
  Dataset copy(GDAL(GDALCreateCopy)(writer.driver, (folder.path() / target.filename()).c_str(),
                                    memory.get(), 0, nullptr, nullptr, nullptr));
  require(copy != nullptr, path);
  copy.reset();
  require(GDAL(CPLGetLastErrorType)() != CE_Failure, path);
  std::vector<ek::InputFile> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder.path())) {
    files.emplace_back(ek::read_file(entry).bytes,
                       (target.parent_path() / entry.path().filename()).string());
  }
  return files;
}

}  // namespace cli::gdal

#undef GDAL
