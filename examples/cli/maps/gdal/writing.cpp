// GDAL's drivers may lose a map's place, or the end of a file, and report nothing. So each writes a
// draft in a folder of its own, which is read back and compared.

#include "cli/maps/gdal/library.hpp"

#include <array>

namespace cli::gdal {
namespace {

struct Writer {
  GDALDriverH driver = nullptr;
  GDALDataType type = GDT_Float64;
};

/// The first driver for an extension.
Writer writer_for(const std::string& path) {
  for (int k = 0; k < GDAL(GDALGetDriverCount)(); ++k) {
    GDALDriverH driver = GDAL(GDALGetDriver)(k);
    const auto lists = [&](const char* key, const std::string& word) {
      return is_among(word, text_of(GDAL(GDALGetMetadataItem)(driver, key, nullptr)));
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

/// Null for no system.
Reference reference_to_write(const std::string& path, const CoordinateSystem& system) {
  if (system.wkt.empty() && !system.text.empty()) {
    throw ek::FileError(path +
                        ": GDAL does not understand the input's projection, so it cannot "
                        "write it; mend it, or write ESRI ASCII or CSV");
  }
  return system.wkt.empty() ? nullptr : reference_of(system.wkt);
}

class Draft {
 public:
  explicit Draft(const std::string& target) : target_(target) { GDAL(CPLErrorReset)(); }

  [[nodiscard]] std::string path() const { return (folder_.path() / target_.filename()).string(); }

  /// Closes what was written, and opens it again.
  [[nodiscard]] Dataset reopened(Dataset written, unsigned kind) const {
    require(written != nullptr, target_.string());
    written.reset();
    require(GDAL(CPLGetLastErrorType)() != CE_Failure, target_.string());
    Dataset again = open_dataset(path(), kind);
    require_whole(again != nullptr);
    return again;
  }

  void require_whole(bool holds) const {
    if (!holds) {
      throw ek::FileError(concat(target_.string(), ": cannot write: the draft in ",
                                 folder_.path().parent_path().string(),
                                 " does not read back as it was written"));
    }
  }

  void require_kept(bool holds, const char* what) const {
    if (!holds) {
      refuse(target_.string(), ": this format would lose ", what, "; write GeoTIFF or ESRI ASCII");
    }
  }

  /// The files of the draft, under their final names.
  [[nodiscard]] std::vector<ek::InputFile> files() const {
    std::vector<ek::InputFile> all;
    for (const auto& entry : std::filesystem::directory_iterator(folder_.path())) {
      all.emplace_back(ek::read_file(entry).bytes,
                       (target_.parent_path() / entry.path().filename()).string());
    }
    return all;
  }

 private:
  std::filesystem::path target_;
  Folder folder_;
};

/// How far a written map may shift, in cells. Formats may round positions to decimals or to floats.
constexpr double place_slack = 0.01;

Eigen::Array2d last_center(const MapFrame& frame, const ek::Matrix<double>& cells) {
  return frame.first + (frame.step * Eigen::Array2d(cells.cols() - 1, cells.rows() - 1));
}

/// Whether both systems mean the same place by a position. Their names and spellings may differ.
bool means_the_same(const CoordinateSystem& given, const CoordinateSystem& kept,
                    const NorthUpMap& map) {
  if (given.text.empty()) {
    return !kept.is_angular();
  }
  if (given.kind != kept.kind || std::abs((given.unit.size / kept.unit.size) - 1) > 1e-5 ||
      (given.is_angular() && std::abs((given.sphere().radius / kept.sphere().radius) - 1) > 1e-5)) {
    return false;
  }
  if (!given.to_degrees || !kept.from_degrees) {
    return !given.to_degrees;
  }
  const Eigen::RowVector2d middle = (map.frame.first + last_center(map.frame, map.cells)) / 2;
  const ek::Matrix<double> angles = given.to_degrees(middle);
  const Eigen::Array2d shift = (kept.from_degrees(angles) - given.from_degrees(angles)).row(0);
  return !angles.allFinite() || (shift.abs() < map.frame.step.abs() / 2).all();
}

void compare(const Draft& draft, GDALDatasetH kept, const NorthUpMap& map,
             const CoordinateSystem& system, const std::string& path) {
  draft.require_whole(GDAL(GDALGetRasterCount)(kept) == 1 &&
                      GDAL(GDALGetRasterYSize)(kept) == map.cells.rows() &&
                      GDAL(GDALGetRasterXSize)(kept) == map.cells.cols());
  const Eigen::ArrayXd values = read_band(GDAL(GDALGetRasterBand)(kept, 1), path);
  const Eigen::ArrayXd cells = map.cells.reshaped<Eigen::RowMajor>();
  const Eigen::ArrayX<bool> has_data = cells != map.no_data;
  constexpr double single_precision = 2e-7;
  const double slack = single_precision * has_data.select(cells.abs(), 0).maxCoeff();
  draft.require_whole((!has_data || (values - cells).abs() <= slack).all());
  draft.require_kept((has_data || values.isNaN()).all(), "the cells that have no data");

  // GeoTIFF stores nothing for cells of size 1 from the origin, as an array has.
  const MapFrame frame = frame_in(kept, path).value_or(MapFrame{{0.5, -0.5}, {1, -1}});
  const auto is_close = [&](const Eigen::Array2d& a, const Eigen::Array2d& b) {
    return ((a - b).abs() < place_slack * map.frame.step.abs()).all();
  };
  // GDAL may count longitudes from −180 and not from 0.
  Eigen::Array2d turns(0, 0);
  turns.x() = system.is_angular() ? std::round((frame.first.x() - map.frame.first.x()) / 360) : 0;
  draft.require_kept(is_close(frame.first - (360 * turns), map.frame.first) &&
                         is_close(frame.step, map.frame.step) &&
                         is_close(last_center(frame, map.cells) - (360 * turns),
                                  last_center(map.frame, map.cells)),
                     "the place of the map");
}

void add_line(OGRLayerH layer, const MapLine& line, const std::string& path) {
  const auto feature =
      owned(GDAL(OGR_F_Create)(GDAL(OGR_L_GetLayerDefn)(layer)), GDAL(OGR_F_Destroy));
  GDAL(OGR_F_SetFieldString)(feature.get(), 0, line.receiver.c_str());
  GDAL(OGR_F_SetFieldDouble)(feature.get(), 1, line.value);
  const double* const x = line.positions.data();
  const auto stride = static_cast<int>(sizeof(double)) * static_cast<int>(line.positions.cols());
  OGRGeometryH geometry = GDAL(OGR_G_CreateGeometry)(wkbLineString);
  GDAL(OGR_G_SetPoints)(geometry, static_cast<int>(line.positions.rows()), x, stride, x + 1, stride,
                        line.positions.cols() == 3 ? x + 2 : nullptr, stride);
  GDAL(OGR_F_SetGeometryDirectly)(feature.get(), geometry);
  require(GDAL(OGR_L_CreateFeature)(layer, feature.get()) == OGRERR_NONE, path);
}

}  // namespace

bool writes(const std::string& path) {
  return is_available() && writer_for(path).driver != nullptr;
}

EncodedMap encode(const std::string& path, const NorthUpMap& map, const CoordinateSystem& system) {
  const Writer writer = writer_for(path);
  const auto rows = static_cast<int>(map.cells.rows());
  const auto columns = static_cast<int>(map.cells.cols());
  const Dataset memory = owned(GDAL(GDALCreate)(GDAL(GDALGetDriverByName)("MEM"), "", columns, rows,
                                                1, writer.type, nullptr),
                               GDAL(GDALClose));
  require(memory != nullptr, path);
  const auto& [first, step] = map.frame;
  const Eigen::Array2d corner = first - (step / 2);
  std::array<double, 6> affine{corner.x(), step.x(), 0, corner.y(), 0, step.y()};
  GDALRasterBandH band = GDAL(GDALGetRasterBand)(memory.get(), 1);
  require(GDAL(GDALSetGeoTransform)(memory.get(), affine.data()) == CE_None &&
              GDAL(GDALSetSpatialRef)(memory.get(), reference_to_write(path, system).get()) ==
                  CE_None &&
              GDAL(GDALSetRasterNoDataValue)(band, map.no_data) == CE_None &&
              GDAL(GDALRasterIO)(band, GF_Write, 0, 0, columns, rows,
                                 const_cast<double*>(map.cells.data()), columns, rows, GDT_Float64,
                                 0, 0) == CE_None,
          path);

  const Draft draft(path);
  Dataset copy = owned(GDAL(GDALCreateCopy)(writer.driver, draft.path().c_str(), memory.get(), 0,
                                            nullptr, nullptr, nullptr),
                       GDAL(GDALClose));
  copy = draft.reopened(std::move(copy), GDAL_OF_RASTER);
  compare(draft, copy.get(), map, system, path);
  // A map with no projection still has its coordinates. One with another projection lies elsewhere.
  const CoordinateSystem kept = cli::coordinate_system(GDAL(GDALGetProjectionRef)(copy.get()));
  const bool has_projection = means_the_same(system, kept, map);
  draft.require_kept(has_projection || (!kept.is_angular() && !kept.from_degrees),
                     "the projection");
  copy.reset();
  return {draft.files(), has_projection};
}

std::vector<ek::InputFile> encode(const std::string& path, const std::vector<MapLine>& lines,
                                  const std::string& name, const CoordinateSystem& system) {
  // Given no system, the driver would say that the coordinates are degrees.
  const Reference reference = system.text.empty()
                                  ? reference_of(R"(LOCAL_CS["Undefined Cartesian SRS"])")
                                  : reference_to_write(path, system);
  const Draft draft(path);
  Dataset package = owned(GDAL(GDALCreate)(GDAL(GDALGetDriverByName)("GPKG"), draft.path().c_str(),
                                           0, 0, 0, GDT_Unknown, nullptr),
                          GDAL(GDALClose));
  require(package != nullptr, path);
  const bool has_heights = !lines.empty() && lines.front().positions.cols() == 3;
  OGRLayerH layer =
      GDAL(GDALDatasetCreateLayer)(package.get(), "paths", reference.get(),
                                   has_heights ? wkbLineString25D : wkbLineString, nullptr);
  require(layer != nullptr, path);
  for (const auto& [field, type] : {std::pair("receiver", OFTString), {name.c_str(), OFTReal}}) {
    const auto definition = owned(GDAL(OGR_Fld_Create)(field, type), GDAL(OGR_Fld_Destroy));
    require(GDAL(OGR_L_CreateField)(layer, definition.get(), 0) == OGRERR_NONE, path);
  }
  require(GDAL(GDALDatasetStartTransaction)(package.get(), 0) == OGRERR_NONE, path);
  for (const MapLine& line : lines) {
    add_line(layer, line, path);
  }
  require(GDAL(GDALDatasetCommitTransaction)(package.get()) == OGRERR_NONE, path);

  package = draft.reopened(std::move(package), GDAL_OF_VECTOR);
  layer = GDAL(GDALDatasetGetLayer)(package.get(), 0);
  draft.require_whole(layer != nullptr);
  for (const MapLine& line : lines) {
    const auto feature = owned(GDAL(OGR_L_GetNextFeature)(layer), GDAL(OGR_F_Destroy));
    OGRGeometryH geometry = feature ? GDAL(OGR_F_GetGeometryRef)(feature.get()) : nullptr;
    draft.require_whole(geometry != nullptr &&
                        GDAL(OGR_G_GetPointCount)(geometry) == line.positions.rows());
  }
  package.reset();
  return draft.files();
}

}  // namespace cli::gdal
