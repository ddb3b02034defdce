// The coordinate variables of a NetCDF file. GDAL's raster interface ignores their units, and
// ignores variables that are unevenly spaced, swapped or without attributes.

#include "cli/maps/gdal/library.hpp"

#include <limits>

namespace cli::gdal {
namespace {

struct Coordinate {
  std::string name;
  std::string unit;
  /// Empty if the dimension has no variable.
  Eigen::VectorXd values{};
  /// Whether the file has them in single precision.
  bool is_single = false;

  [[nodiscard]] double step() const {
    return (values[values.size() - 1] - values[0]) / static_cast<double>(values.size() - 1);
  }

  /// By CF's units, such as degrees_east, or else by its name. `letter` is e or n.
  [[nodiscard]] bool is_angle(const std::string& letter, std::string_view names) const {
    const std::string letters = letters_of(unit);
    const bool is_plain = letters.empty() || is_among(letters, "degree degrees deg");
    return is_plain
               ? is_among(lower_case(name), names)
               : letters.starts_with("degree" + letter) || letters.starts_with("degrees" + letter);
  }
  [[nodiscard]] bool is_longitude() const { return is_angle("e", "lon longitude rlon"); }
  [[nodiscard]] bool is_latitude() const { return is_angle("n", "lat latitude rlat"); }
};

Eigen::VectorXd values_of(GDALMDArrayH array) {
  const auto count = static_cast<std::size_t>(GDAL(GDALMDArrayGetTotalElementsCount)(array));
  const auto type =
      owned(GDAL(GDALExtendedDataTypeCreate)(GDT_Float64), GDAL(GDALExtendedDataTypeRelease));
  const GUInt64 start = 0;
  Eigen::VectorXd values(count);
  if (GDAL(GDALMDArrayRead)(array, &start, &count, nullptr, nullptr, type.get(), values.data(),
                            nullptr, 0) == 0) {
    return {};
  }
  int is_scaled = 0;
  const double scale = GDAL(GDALMDArrayGetScale)(array, &is_scaled);
  return ((is_scaled != 0 ? scale : 1) * values.array()) +
         GDAL(GDALMDArrayGetOffset)(array, nullptr);
}

bool is_single(GDALMDArrayH array) {
  const auto type = owned(GDAL(GDALMDArrayGetDataType)(array), GDAL(GDALExtendedDataTypeRelease));
  return GDAL(GDALExtendedDataTypeGetNumericDataType)(type.get()) == GDT_Float32;
}

/// The coordinates of a variable's last two dimensions: along a row, and then down the rows.
std::vector<Coordinate> coordinates_of(const std::string& path, const std::string& variable) {
  const Dataset dataset = open_dataset(path, GDAL_OF_MULTIDIM_RASTER);
  const auto root = owned(dataset ? GDAL(GDALDatasetGetRootGroup)(dataset.get()) : nullptr,
                          GDAL(GDALGroupRelease));
  const auto array = owned(
      root ? GDAL(GDALGroupResolveMDArray)(root.get(), variable.c_str(), "", nullptr) : nullptr,
      GDAL(GDALMDArrayRelease));
  std::size_t rank = 0;
  const auto dimensions =
      owned(array ? GDAL(GDALMDArrayGetDimensions)(array.get(), &rank) : nullptr,
            [&rank](GDALDimensionH* all) { GDAL(GDALReleaseDimensions)(all, rank); });
  std::vector<Coordinate> coordinates;
  for (std::size_t k = 1; k <= 2 && rank >= 2; ++k) {
    GDALDimensionH dimension = dimensions.get()[rank - k];
    const auto own =
        owned(GDAL(GDALDimensionGetIndexingVariable)(dimension), GDAL(GDALMDArrayRelease));
    const bool is_given = own && GDAL(GDALMDArrayGetDimensionCount)(own.get()) == 1;
    coordinates.push_back({GDAL(GDALDimensionGetName)(dimension),
                           is_given ? text_of(GDAL(GDALMDArrayGetUnit)(own.get())) : "",
                           is_given ? values_of(own.get()) : Eigen::VectorXd(),
                           is_given && is_single(own.get())});
  }
  return coordinates;
}

void require_even(const Coordinate& coordinate, const std::string& name) {
  constexpr double slack = 0.05;  // In cells: for rounded numbers, and Gaussian latitudes.
  const Eigen::VectorXd& values = coordinate.values;
  const Eigen::VectorXd even =
      Eigen::VectorXd::LinSpaced(values.size(), values[0], values[values.size() - 1]);
  const double rounding = coordinate.is_single
                              ? std::numeric_limits<float>::epsilon() * values.cwiseAbs().maxCoeff()
                              : 0;
  if (values.size() > 1 &&
      !((values - even).array().abs() < (slack * std::abs(coordinate.step())) + rounding).all()) {
    refuse(name, ": the values of ", coordinate.name,
           " are not evenly spaced; resample it on an even grid");
  }
}

CoordinateSystem system_by_units(const Coordinate& x, const Coordinate& y,
                                 const std::string& name) {
  if (x.is_longitude() && y.is_latitude()) {
    return degrees_on_earth();
  }
  const Unit along = length_unit(x.unit).value_or(Unit());
  const Unit down = length_unit(y.unit).value_or(Unit());
  if (x.is_longitude() || x.is_latitude() || y.is_longitude() || y.is_latitude() ||
      (!along.name.empty() && !down.name.empty() && along.size != down.size)) {
    refuse(name, ": ", x.name, " and ", y.name,
           " are not in one unit; give the size of a cell with --spacing");
  }
  return along.name.empty() ? CoordinateSystem()
                            : CoordinateSystem{CoordinateSystem::Kind::lengths, along};
}

}  // namespace

void place_by_coordinates(const std::string& path, const std::string& name, GDALRasterBandH band,
                          std::optional<MapFrame>& frame, CoordinateSystem& system) {
  std::vector<Coordinate> found =
      coordinates_of(path, text_of(GDAL(GDALGetMetadataItem)(band, "NETCDF_VARNAME", nullptr)));
  if (found.empty() || found[0].values.size() * found[1].values.size() < 2) {
    return;
  }
  Coordinate& x = found[0];
  const Coordinate& y = found[1];
  if ((x.is_latitude() && y.is_longitude()) ||
      (lower_case(x.name) == "y" && lower_case(y.name) == "x")) {
    refuse(name, " has its dimensions in the order ", y.name, ", ", x.name, "; transpose it");
  }
  for (Index k = 1; k < x.values.size() && x.is_longitude(); ++k) {
    x.values[k] -= 360 * std::round((x.values[k] - x.values[k - 1]) / 360);
  }
  require_even(x, name);
  require_even(y, name);
  // With no frame of its own, GDAL reads the last row first. A single row or column has square
  // cells.
  if (!frame) {
    frame = MapFrame{{x.values[0], y.values[y.values.size() - 1]},
                     {(x.values.size() > 1 ? x : y).step(), -(y.values.size() > 1 ? y : x).step()}};
  }
  // GDAL calls the axes longitude and latitude when it writes a map that has no system.
  const bool is_from_gdal = GDAL(GDALGetMetadataItem)(GDAL(GDALGetBandDataset)(band),
                                                      "NC_GLOBAL#GDAL", nullptr) != nullptr;
  if (system.text.empty() && !(is_from_gdal && x.is_longitude())) {
    system = system_by_units(x, y, name);
  } else if (system.to_degrees && x.values.size() > 1) {
    // Coordinates in kilometers may come with a projection in meters, and GDAL may not convert
    // them.
    const auto is_about = [](double a, double b) { return std::abs(std::abs(a / b) - 1) < 0.01; };
    if (const auto unit = length_unit(x.unit);
        unit && !is_about(unit->size, system.unit.size) && is_about(frame->step.x(), x.step())) {
      system = in_unit(system, system_by_units(x, y, name).unit);
    }
  }
}

}  // namespace cli::gdal
