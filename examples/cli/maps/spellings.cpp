#include "cli/maps/spellings.hpp"

#include "cli/maps/wkt.hpp"

#include <map>

namespace cli {
namespace {

using Kind = CoordinateSystem::Kind;

constexpr Ellipsoid wgs_84{6378137, 1 / 298.257223563};

void set_web_mercator(CoordinateSystem& system) {
  const double radius = wgs_84.radius / system.unit.size;
  system.ellipsoid = wgs_84;
  system.unknown_parts.clear();
  system.to_degrees = [radius](ek::Matrix<double> pairs) {
    pairs /= radius;
    pairs.col(1) = pairs.col(1).array().sinh().atan();
    return ek::Matrix<double>(pairs / degree);
  };
  system.from_degrees = [radius](ek::Matrix<double> pairs) {
    pairs *= degree;
    pairs.col(1) = pairs.col(1).unaryExpr([](double north) { return std::asinh(std::tan(north)); });
    return ek::Matrix<double>(pairs * radius);
  };
}

CoordinateSystem projected_in(const std::optional<Unit>& unit) {
  return {.kind = Kind::lengths,
          .unit = unit.value_or(Unit()),
          .unknown_parts = unit ? Words{"its scale"} : Words{"its scale", "its unit"}};
}

/// A system states its unit once, or for each axis.
std::optional<Unit> unit_in(const WktNode* system) {
  constexpr std::string_view keywords = "unit lengthunit angleunit";
  const WktNode* unit = system == nullptr ? nullptr : system->child(keywords);
  if (system != nullptr && unit == nullptr && system->child("axis") != nullptr) {
    unit = system->child("axis")->child(keywords);
  }
  return unit != nullptr && unit->number(1) > 0 ? std::optional(Unit{unit->name(), unit->number(1)})
                                                : std::nullopt;
}

CoordinateSystem wkt_system(const WktNode& root) {
  constexpr std::string_view geographic = "geogcs geogcrs geographiccrs geodcrs geodeticcrs";
  constexpr std::string_view projected = "projcs projcrs projectedcrs";
  const WktNode* const node =
      root.descendant(concat(geographic, " ", projected, " geoccs local_cs engcrs engineeringcrs"));
  if (node == nullptr) {
    return {};
  }
  const auto unit = unit_in(node);
  const WktNode* const axes = node->child("cs");
  CoordinateSystem system{.kind = Kind::lengths, .unit = unit.value_or(Unit())};
  if (is_among(node->keyword, projected)) {
    system = projected_in(unit);
  } else if (is_among(node->keyword, geographic) &&
             (axes == nullptr || lower_case(axes->name()) != "cartesian")) {
    system = {.kind = Kind::angles, .unit = unit.value_or(Unit{"", degree})};
    system.unit.size /= degree;
  }
  if (const WktNode* body = node->descendant("spheroid ellipsoid");
      body != nullptr && body->number(1) > 0) {
    system.ellipsoid = {body->number(1) * unit_in(body).value_or(Unit()).size,
                        body->number(2) > 1 ? 1 / body->number(2) : 0};
  }
  system.name = node->name();
  const std::string letters = letters_of(system.name);
  if (letters.find("pseudomercator") != std::string::npos ||
      letters.find("webmercator") != std::string::npos) {
    set_web_mercator(system);
  }
  if (const WktNode* code = node->child("authority id"); code != nullptr && code->number(1) > 0) {
    system.code = concat(code->name(), ":", code->values[1]);
  }
  system.height_unit = unit_in(root.descendant("vert_cs vertcs vertcrs verticalcrs"));
  return system;
}

/// Such as "EPSG:32632", or with a vertical system "EPSG:2263+6360".
CoordinateSystem epsg_system(const Words& codes) {
  const double code = number_in(codes.front()).value_or(0);
  const auto is_in = [&](double first, double last) { return code >= first && code <= last; };
  CoordinateSystem system;
  if (is_among(codes.front(), "4326 4979 4258 4267 4269 4283 4490 4612 4617 4674 6318 6668 7844")) {
    system = {.kind = Kind::angles};
  } else if (code == 3857 || is_in(32601, 32660) || is_in(32701, 32760) || is_in(25828, 25838) ||
             is_in(26901, 26923)) {  // Web Mercator, and the zones of UTM.
    system = projected_in(length_unit("m"));
  }
  if (code == 3857) {
    set_web_mercator(system);
  }
  if (codes.size() > 1 && is_among(codes[1], "3855 5701 5703 5709 5773 5783 7837")) {
    system.height_unit = length_unit("m");
  } else if (codes.size() > 1) {
    system.unknown_parts.emplace_back("the unit of its heights");
  }
  system.code = "EPSG:" + codes.front();
  return system;
}

/// ArcInfo's lines of "Units DD", and PROJ's words of "+units=m".
CoordinateSystem keyed_system(const std::string& text) {
  std::map<std::string, std::string> entries;
  for (const std::string& entry : split(lower_case(text), text.starts_with('+') ? '+' : '\n')) {
    std::istringstream words(reworded(entry, {{"=", " "}}));
    std::string key;
    words >> key;
    words >> entries[key];
  }
  const std::string method = entries["projection"] + entries["proj"];
  const std::string unit = entries["units"];
  CoordinateSystem system;
  if (is_among(method, "geographic longlat latlong lonlat latlon")) {
    system = {.kind = Kind::angles, .unit = unit == "ds" ? Unit{"seconds", 1.0 / 3600} : Unit()};
  } else if (!method.empty()) {
    system = projected_in(length_unit(unit.empty() && !entries.contains("to_meter") ? "m" : unit));
  }
  if (const double radius = number_in(entries["r"] + entries["a"]).value_or(0); radius > 0) {
    system.ellipsoid = {radius};
  }
  system.height_unit = length_unit(entries["zunits"] + entries["vunits"]);
  return system;
}

}  // namespace

CoordinateSystem spelled_system(const std::string& text) {
  if (lower_case(text).starts_with("epsg:")) {
    return epsg_system(split(text.substr(5, text.find_last_not_of(" \t\r\n") - 4), '+'));
  }
  const WktNode root = parse_wkt(text);
  const CoordinateSystem system = wkt_system(root);
  return system.kind == Kind::unknown ? keyed_system(text) : system;
}

}  // namespace cli
