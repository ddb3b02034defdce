#include <eikonal/io/output_file.hpp>

#include "cli/maps/gdal/library.hpp"
#include "cli/outputs/own_files.hpp"

#include <array>
#include <limits>

namespace cli::gdal {
namespace {

/// The names by which the pages or variables of a file are opened.
Words parts_of(GDALDatasetH dataset, const std::string& path, const std::string& name) {
  Words parts;
  for (const std::string& entry : words_of(GDAL(GDALGetMetadata)(dataset, "SUBDATASETS"))) {
    if (const std::size_t at = entry.find("_NAME="); at != std::string::npos) {
      parts.push_back(reworded(entry.substr(at + 6), {{path, name}, {"\"", ""}}));
    }
  }
  return parts;
}

GDALRasterBandH chosen_band(GDALDatasetH dataset, const std::string& name, const Words& words) {
  const int bands = GDAL(GDALGetRasterCount)(dataset);
  const double only = words.empty() && bands == 1 ? 0 : -1;
  const double band = words.size() == 1 ? number_in(words[0]).value_or(-1) : only;
  if (band != std::floor(band) || band < 0 || band >= bands) {
    refuse(name, " has ", counted(bands, "band"),
           "; choose one with the option columns, by its number from 0");
  }
  return GDAL(GDALGetRasterBand)(dataset, static_cast<int>(band) + 1);
}

bool has_driver(GDALDatasetH dataset, const char* name) {
  return GDAL(GDALGetDatasetDriver)(dataset) == GDAL(GDALGetDriverByName)(name);
}

/// `name` is for messages. With --spacing, the file's coordinate variables are not consulted.
Raster read_dataset(const Arguments& arguments, GDALDatasetH dataset, const std::string& path,
                    const std::string& name, GDALRasterBandH band) {
  const int rows = GDAL(GDALGetRasterYSize)(dataset);
  const int columns = GDAL(GDALGetRasterXSize)(dataset);
  std::optional<MapFrame> frame = frame_in(dataset, name);
  CoordinateSystem system = cli::coordinate_system(GDAL(GDALGetProjectionRef)(dataset));
  if (!frame && GDAL(GDALGetGCPCount)(dataset) > 0) {
    refuse(name, " is placed by control points; resample it with gdalwarp");
  }
  if (arguments.spacing.empty()) {
    if (!frame && (GDAL(GDALGetMetadata)(dataset, "GEOLOCATION") != nullptr ||
                   GDAL(GDALGetMetadata)(dataset, "RPC") != nullptr)) {
      refuse(name, " has cells that lie on no even grid; resample it with gdalwarp");
    }
    if (has_driver(dataset, "netCDF")) {
      place_by_coordinates(path, name, band, frame, system);
    }
  }
  Eigen::VectorXd values = read_band(band, name);
  Raster raster = frame ? map_raster(rows, columns, std::move(values), *frame, std::move(system))
                        : Raster{{{rows, columns}, {1, 1}, {0, 0}}, std::move(values), true};
  raster.unit = text_of(GDAL(GDALGetRasterUnitType)(band));
  if (GDAL(GDALGetRasterColorTable)(band) != nullptr) {
    say(arguments, name, " has a palette; its values are the numbers of the colors");
  }
  return raster;
}

}  // namespace

Eigen::VectorXd read_band(GDALRasterBandH band, const std::string& name) {
  const int rows = GDAL(GDALGetRasterBandYSize)(band);
  const int columns = GDAL(GDALGetRasterBandXSize)(band);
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

std::optional<MapFrame> frame_in(GDALDatasetH dataset, const std::string& name) {
  std::array<double, 6> affine{};
  if (GDAL(GDALGetGeoTransform)(dataset, affine.data()) != CE_None) {
    return std::nullopt;
  }
  if (affine[2] != 0 || affine[4] != 0) {
    refuse(name, " is turned or sheared against its coordinates; resample it with gdalwarp");
  }
  const Eigen::Array2d step(affine[1], affine[5]);
  return MapFrame{Eigen::Array2d(affine[0], affine[3]) + (step / 2), step};
}

std::optional<Raster> read(const Arguments& arguments, const ek::InputFile& file,
                           const Words& band) {
  if (!is_available()) {
    return std::nullopt;
  }
  // A file is opened where it lies, since its header or its projection may lie beside it.
  std::optional<Folder> folder;
  const std::string whole = file_of_part(file.name);
  std::string path = whole.empty() ? std::filesystem::absolute(file.name).string() : whole;
  if (!std::filesystem::is_regular_file(path)) {
    path = (folder.emplace().path() / "input").string();
    ek::OutputFile copy(path);
    copy.write(file.bytes);
    copy.commit();
  }
  const Dataset dataset =
      open_dataset(whole.empty() ? path : file.name, GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR);
  if (!dataset) {
    require(whole.empty() && file.description() != "a TIFF image", file.name);
    return std::nullopt;
  }
  if (has_driver(dataset.get(), "XYZ")) {
    return std::nullopt;
  }
  const Words parts = whole.empty() ? parts_of(dataset.get(), path, file.name) : Words();
  if (GDAL(GDALGetRasterCount)(dataset.get()) == 0) {
    refuse(file.name, parts.empty() ? " holds no raster" : " holds several rasters; name one: ",
           joined(parts));
  }
  if (parts.size() > 1) {
    say(arguments, "warning: ", file.name, " holds ", parts.size(),
        " rasters, and only the first is read; for another, give such a name as ", parts.back());
  }
  return read_dataset(arguments, dataset.get(), path, file.name,
                      chosen_band(dataset.get(), file.name, band));
}

Words files_of(const std::string& path) {
  const Dataset dataset = is_available() ? open_dataset(path, GDAL_OF_RASTER) : nullptr;
  // A virtual raster lists the files that it is made from, too.
  if (!dataset || has_driver(dataset.get(), "VRT")) {
    return {};
  }
  return words_of(owned(GDAL(GDALGetFileList)(dataset.get()), GDAL(CSLDestroy)).get());
}

}  // namespace cli::gdal
