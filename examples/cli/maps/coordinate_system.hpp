#pragma once

// What the coordinates of a map mean. The readers of rasters, NetCDF and LAS all use this.

#include <eikonal/grid/metric.hpp>

#include "cli/maps/column_names.hpp"
#include "cli/outputs/console.hpp"

#include <cstdint>
#include <functional>
#include <numbers>
#include <optional>
#include <string>

namespace cli {

inline constexpr double degree = std::numbers::pi / 180;

struct Unit {
  /// Empty if none is stated.
  std::string name{};
  /// In meters, or for an angle in degrees.
  double size = 1;
};

/// From a spelling such as "m", "Feet" or "US survey foot".
std::optional<Unit> length_unit(const std::string& spelling);
Unit length_unit(double meters);

/// By default the Earth, as a sphere.
struct Ellipsoid {
  /// At the equator, in meters.
  double radius = ek::GlobeOptions().radius;
  double flattening = 0;
};

struct CoordinateSystem {
  enum class Kind : std::uint8_t { unknown, angles, lengths };
  /// Converts pairs of coordinates, one a row. A pair that cannot be converted becomes non-finite.
  using Conversion = std::function<ek::Matrix<double>(ek::Matrix<double>)>;

  Kind kind = Kind::unknown;
  Unit unit{};
  std::optional<Unit> height_unit{};
  Ellipsoid ellipsoid{};
  /// For a known projection: to longitude and latitude, and back.
  Conversion to_degrees{};
  Conversion from_degrees{};

  /// The description of the system, as the file gave it.
  std::string text{};
  /// The same as WKT, and as a code such as "EPSG:32632", where those are known.
  std::string wkt{};
  std::string code{};
  std::string name{};
  /// With GDAL, the PROJ string, which is the same for different spellings of one system.
  std::string definition{};
  /// What the text says that was not understood, such as "scale".
  Words unknown_parts{};

  [[nodiscard]] bool is_angular() const { return kind == Kind::angles; }

  /// The sphere on which angles are measured.
  [[nodiscard]] Ellipsoid sphere() const;
};

/// From WKT, a PROJ string, an EPSG code, or the lines of an ArcInfo .prj. It may be empty.
CoordinateSystem coordinate_system(const std::string& text);

/// For longitudes and latitudes that come with no system.
CoordinateSystem degrees_on_earth();

/// The text of the .prj beside a file, or none.
std::string projection_beside(const std::string& path);

void say_unknown_parts(const Arguments& arguments, const CoordinateSystem& system);

}  // namespace cli
