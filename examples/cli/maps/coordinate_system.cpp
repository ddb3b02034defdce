#include "cli/maps/coordinate_system.hpp"

#include <eikonal/io/input_file.hpp>

#include "cli/maps/gdal.hpp"
#include "cli/maps/sidecars.hpp"
#include "cli/maps/spellings.hpp"

#include <array>

namespace cli {
namespace {

struct KnownUnit {
  const char* name;
  double size;
  const char* spellings;
};

constexpr auto known_units = std::to_array<KnownUnit>(
    {{"meters", 1, "m meter meters metre metres"},
     {"kilometers", 1000, "km kilometer kilometers kilometre kilometres"},
     {"decimeters", 0.1, "dm decimeter decimeters decimetre decimetres"},
     {"centimeters", 0.01, "cm centimeter centimeters centimetre centimetres"},
     {"millimeters", 0.001, "mm millimeter millimeters millimetre millimetres"},
     {"feet", 0.3048, "ft foot feet internationalfoot internationalfeet footinternational"},
     {"US survey feet", 1200.0 / 3937, "usft ftus footus usfoot ussurveyfoot ussurveyfeet"}});

}  // namespace

std::optional<Unit> length_unit(const std::string& spelling) {
  for (const KnownUnit& known : known_units) {
    if (is_among(letters_of(spelling), known.spellings)) {
      return Unit{known.name, known.size};
    }
  }
  return std::nullopt;
}

Unit length_unit(double meters) {
  for (const KnownUnit& known : known_units) {
    if (std::abs((meters / known.size) - 1) < 1e-9) {
      return {known.name, known.size};
    }
  }
  return {concat("units of ", meters, " m"), meters};
}

// The Earth's mean radius is within 0.6% of its ellipsoid in every direction. Maps of other bodies
// take their equator's radius by convention.
Ellipsoid CoordinateSystem::sphere() const {
  constexpr double earth_equator = 6378137;
  const bool is_earth =
      ellipsoid.flattening > 0 && std::abs((ellipsoid.radius / earth_equator) - 1) < 1e-3;
  return is_earth ? Ellipsoid() : Ellipsoid{ellipsoid.radius};
}

CoordinateSystem coordinate_system(const std::string& text) {
  const std::size_t start = text.find_first_not_of(" \t\r\n\xef\xbb\xbf");
  if (start == std::string::npos) {
    return {};
  }
  const CoordinateSystem spelled = spelled_system(text.substr(start));
  CoordinateSystem system = gdal::coordinate_system(text.substr(start)).value_or(spelled);
  system.text = text;
  system.name = is_among(lower_case(system.name), "unknown unnamed") ? "" : system.name;
  system.height_unit = system.height_unit ? system.height_unit : spelled.height_unit;
  // Units get their standard names, and a rounded degree gets its exact size.
  if (!system.is_angular()) {
    system.unit.name = length_unit(system.unit.name).value_or(system.unit).name;
  } else if (std::abs(system.unit.size - 1) < 1e-6) {
    system.unit = {"degrees"};
  }
  if (auto& unit = system.height_unit) {
    unit->name = length_unit(unit->name).value_or(*unit).name;
  }
  return system;
}

CoordinateSystem degrees_on_earth() {
  const std::string wkt =
      R"(GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],)"
      R"(PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]])";
  return {.kind = CoordinateSystem::Kind::angles,
          .unit = {"degrees"},
          .text = wkt,
          .wkt = wkt,
          .code = "EPSG:4326"};
}

std::string projection_beside(const std::string& path) {
  const std::string file = file_beside(path, ".prj");
  return file.empty() ? "" : ek::read_file(file).bytes;
}

void say_unknown_parts(const Arguments& arguments, const CoordinateSystem& system) {
  const char* const remedy = gdal::is_available() ? "" : " without GDAL";
  if (system.kind == CoordinateSystem::Kind::unknown && !system.text.empty()) {
    say(arguments, "warning: the projection is not understood", remedy,
        ", so the map is taken as flat; if it is in degrees, give --degrees");
  } else if (!system.unknown_parts.empty()) {
    say(arguments, "of the projection, this is not understood", remedy, ": ",
        joined(system.unknown_parts));
  }
}

}  // namespace cli
