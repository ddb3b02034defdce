#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/io/detail/formats/binary.hpp>
#include <eikonal/io/detail/text/numbers.hpp>

#include <cmath>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace eikonal::detail {

/// The keys of GeoTIFF, by which LAS files without WKT state their coordinate system.
class GeoKeys {
 public:
  /// From the records GeoKeyDirectoryTag and GeoDoubleParamsTag.
  GeoKeys(std::string_view directory, std::string_view doubles) {
    constexpr std::size_t entry = 8;
    constexpr std::size_t in_doubles = 34736;
    for (std::size_t at = entry; at + entry <= directory.size(); at += entry) {
      const auto part = [&](std::size_t k) {
        return load_bytes<std::uint16_t>(&directory[at + (2 * k)], std::endian::little);
      };
      const std::size_t place = sizeof(double) * part(3);
      if (part(1) == 0) {
        codes_.emplace(part(0), part(3));
      } else if (part(1) == in_doubles && place + sizeof(double) <= doubles.size()) {
        sizes_.emplace(part(0), load_bytes<double>(&doubles[place], std::endian::little));
      }
    }
  }

  /// The coordinate system: as EPSG codes if they describe it fully, else as WKT 1, else empty. An
  /// unknown unit is added to `passed_over`.
  [[nodiscard]] std::string projection(std::vector<std::string>& passed_over) const {
    const bool is_geographic =
        code(model_key) == geographic_model ||
        (code(model_key) == 0 && !codes_.contains(projected_key) && code(geographic_key) != 0);
    const int system = code(is_geographic ? geographic_key : projected_key);
    const int unit_key = is_geographic ? angular_unit_key : linear_unit_key;
    const std::string unit = unit_of(unit_key, passed_over);

    // Only the EPSG registry knows the unit of a system's code. Nearly all systems use meters or
    // degrees, so the code is dropped if the file states another unit.
    const bool is_usual_unit = code(unit_key) == (is_geographic ? degree : meter);
    const bool keeps_code = system != 0 && (unit.empty() || is_usual_unit);
    const std::string name = system == 0 ? "unknown" : concat("EPSG:", system);
    if (keeps_code) {
      return vertical_system() == 0 ? name : concat(name, "+", vertical_system());
    }
    if (is_geographic) {
      return geographic(name, unit);
    }
    return unit.empty() ? "" : concat("LOCAL_CS[\"", name, "\",", unit, "]");
  }

  /// In meters, or 0 if the keys do not tell.
  [[nodiscard]] double height_unit(std::vector<std::string>& passed_over) const {
    const bool is_implied = code(vertical_unit_key) == 0 && vertical_system() != 0;
    const std::string unit = is_implied ? known_unit(unit_in(vertical_system()))
                                        : unit_of(vertical_unit_key, passed_over);
    const std::size_t comma = unit.rfind(',');
    return unit.empty()
               ? 0
               : plain_number(std::string_view(unit).substr(comma + 1, unit.size() - comma - 2))
                     .value_or(0);
  }

 private:
  static constexpr int model_key = 1024;
  static constexpr int geographic_key = 2048;
  static constexpr int angular_unit_key = 2054;
  static constexpr int major_axis_key = 2057;
  static constexpr int minor_axis_key = 2058;
  static constexpr int inverse_flattening_key = 2059;
  static constexpr int projected_key = 3072;
  static constexpr int linear_unit_key = 3076;
  static constexpr int vertical_key = 4096;
  static constexpr int vertical_unit_key = 4099;

  static constexpr int geographic_model = 2;
  static constexpr int meter = 9001;
  static constexpr int foot = 9002;
  static constexpr int survey_foot = 9003;
  static constexpr int degree = 9102;
  static constexpr int user_defined = 32767;

  /// 0 if the key is missing or user-defined.
  [[nodiscard]] int code(int key) const {
    const auto found = codes_.find(key);
    return found == codes_.end() || found->second >= user_defined ? 0 : found->second;
  }

  /// The real value of a key, or 0 if it is missing or not positive and finite.
  [[nodiscard]] double size(int key) const {
    const auto found = sizes_.find(key);
    return found != sizes_.end() && std::isfinite(found->second) && found->second > 0
               ? found->second
               : 0;
  }

  /// The unit of a vertical system. The codes in feet are those of NGVD29 and NAVD88.
  static int unit_in(int vertical) {
    if (vertical == 5702 || vertical == 6360) {
      return survey_foot;
    }
    return vertical == 8228 ? foot : meter;
  }

  /// The EPSG code of the vertical system, or 0 if there is none or the stated unit contradicts it.
  [[nodiscard]] int vertical_system() const {
    const int system = code(vertical_key);
    // GeoTIFF 1.0 also allows codes of ellipsoids and datums here, which name no system.
    const bool is_datum = system >= 5000 && system < 5200;
    const int unit = code(vertical_unit_key);
    return is_datum || (unit != 0 && unit != unit_in(system)) ? 0 : system;
  }

  static std::string known_unit(int unit) {
    const std::map<int, std::string_view> units{
        {meter, R"("metre",1)"},
        {foot, R"("foot",0.3048)"},
        {survey_foot, R"("US survey foot",0.304800609601219)"},
        {9036, R"("kilometre",1000)"},
        {9101, R"("radian",1)"},
        {degree, R"("degree",0.0174532925199433)"},
        {9104, R"("arc-second",4.84813681109536e-06)"},
        {9105, R"("grad",0.015707963267949)"},
        {9122, R"("degree",0.0174532925199433)"}};
    return units.contains(unit) ? concat("UNIT[", units.at(unit), "]") : "";
  }

  /// As WKT, or empty. The size of a user-defined unit is in the next key.
  [[nodiscard]] std::string unit_of(int key, std::vector<std::string>& passed_over) const {
    if (code(key) == 0) {
      return size(key + 1) > 0 ? concat(R"(UNIT["unknown",)", size(key + 1), "]") : "";
    }
    std::string unit = known_unit(code(key));
    if (unit.empty()) {
      passed_over.push_back(concat("the unit with the EPSG code ", code(key)));
    }
    return unit;
  }

  /// The WKT of a geographic system. If the keys give no ellipsoid, WGS 84's is used.
  [[nodiscard]] std::string geographic(const std::string& name, const std::string& unit) const {
    const double a = size(major_axis_key);
    const double b = size(minor_axis_key);
    const double inverse_flattening = b > 0 && b < a ? a / (a - b) : size(inverse_flattening_key);
    return concat("GEOGCS[\"", name, R"(",DATUM["unknown",SPHEROID["unknown",)",
                  a > 0 ? concat(a, ",", inverse_flattening) : "6378137,298.257223563",
                  R"(]],PRIMEM["Greenwich",0],)", unit.empty() ? known_unit(degree) : unit, "]");
  }

  std::map<int, int> codes_;
  std::map<int, double> sizes_;
};

}  // namespace eikonal::detail
