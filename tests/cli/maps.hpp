#pragma once

// Small maps in several formats, and the systems that they may be in.

#include <Eigen/Core>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numbers>
#include <string>
#include <vector>

namespace testing {

inline constexpr double meters_a_degree = 6371008.8 * std::numbers::pi / 180;

inline constexpr const char* wgs_84 =
    R"(GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],)"
    R"(PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]])";

inline std::string in_utm(const std::string& unit = R"(UNIT["metre",1])") {
  return R"(PROJCS["Zone",)" + std::string(wgs_84) +
         R"(,PROJECTION["Transverse_Mercator"],PARAMETER["central_meridian",9],)"
         R"(PARAMETER["scale_factor",0.9996],PARAMETER["false_easting",500000],)" +
         unit + "]";
}

inline std::string with_heights(const std::string& system, const std::string& unit) {
  return R"(COMPD_CS["Both",)" + system + R"(,VERT_CS["Up",VERT_DATUM["Sea",2005],)" + unit + "]]";
}

/// ESRI ASCII, with `value(column, row from the south)`. `corner` is the first center of that row.
template <class Value>
std::string esri_map(int columns, int rows, const std::string& corner, const std::string& size,
                     const Value& value) {
  const std::size_t comma = corner.find(',');
  std::string text = "ncols " + std::to_string(columns) + "\nnrows " + std::to_string(rows) +
                     "\nxllcenter " + corner.substr(0, comma) + "\nyllcenter " +
                     corner.substr(comma + 1) + "\ncellsize " + size + "\n";
  for (int k = 0; k < rows * columns; ++k) {
    text += std::to_string(value(k % columns, rows - 1 - (k / columns))) + " ";
  }
  return text;
}

inline std::string map_of_ones(const std::string& corner, const std::string& size, int columns = 5,
                               int rows = 5) {
  return esri_map(columns, rows, corner, size, [](int, int) { return 1; });
}

template <class Number>
std::string bytes_in_order(Number number, std::endian order) {
  auto bytes = std::bit_cast<std::array<char, sizeof(Number)>>(number);
  if (order != std::endian::native) {
    std::ranges::reverse(bytes);
  }
  return {bytes.begin(), bytes.end()};
}

struct Dimension {
  std::string name;
  std::string unit;
  std::vector<double> values;
  bool is_single = false;
};

/// Classic NetCDF, with a coordinate for each dimension, and variables that are 1, 2, … all over.
/// With a `wkt`, the first of these is its own grid mapping.
inline std::string netcdf(const Dimension& slow, const Dimension& fast,
                          const std::vector<std::string>& variables = {"speed"},
                          const std::string& wkt = "") {
  const auto word = [](std::size_t n) {
    return bytes_in_order(static_cast<std::uint32_t>(n), std::endian::big);
  };
  const auto text = [&](const std::string& s) {
    return word(s.size()) + s + std::string((4 - (s.size() % 4)) % 4, '\0');
  };
  constexpr std::size_t header_size = 1024;
  std::string header = "CDF\1" + word(0) + word(10) + word(2) + text(slow.name) +
                       word(slow.values.size()) + text(fast.name) + word(fast.values.size()) +
                       word(0) + word(0) + word(11) + word(2 + variables.size());
  std::string data;
  const auto add = [&](const Dimension& variable, const std::string& dimensions) {
    std::string attributes = word(0) + word(0);
    if (!variable.unit.empty()) {
      attributes = word(12) + word(1) + text("units") + word(2) + text(variable.unit);
    } else if (!wkt.empty()) {
      attributes = word(12) + word(2) + text("grid_mapping") + word(2) + text(variables[0]) +
                   text("crs_wkt") + word(2) + text(wkt);
    }
    header += text(variable.name) + dimensions + attributes + word(variable.is_single ? 5 : 6) +
              word((variable.is_single ? 4 : 8) * variable.values.size()) +
              word(header_size + data.size());
    for (const double value : variable.values) {
      data += variable.is_single ? bytes_in_order(static_cast<float>(value), std::endian::big)
                                 : bytes_in_order(value, std::endian::big);
    }
  };
  add(slow, word(1) + word(0));
  add(fast, word(1) + word(1));
  for (double value = 1; const std::string& name : variables) {
    add({name, "", std::vector<double>(slow.values.size() * fast.values.size(), value++)},
        word(2) + word(0) + word(1));
  }
  header.resize(header_size);
  return header + data;
}

/// LAS 1.2 with a coordinate system: 6 × 6 points at `first` + (i, j) × `step`, at the height i.
inline std::string lidar(const std::string& wkt, const Eigen::Array2d& first, double step) {
  std::string bytes(227 + 54, '\0');
  const auto put = [&](std::size_t at, auto number) {
    bytes.replace(at, sizeof(number), bytes_in_order(number, std::endian::little));
  };
  bytes.replace(0, 4, "LASF").replace(24, 2, "\1\2").replace(229, 15, "LASF_Projection");
  put(94, std::uint16_t{227});
  put(96, static_cast<std::uint32_t>(bytes.size() + wkt.size()));
  put(100, std::uint32_t{1});
  put(105, std::uint16_t{20});
  put(107, std::uint32_t{36});
  for (std::size_t at = 131; const double number : {step, step, 1.0, first.x(), first.y()}) {
    put(std::exchange(at, at + 8), number);
  }
  put(245, std::uint16_t{2112});
  put(247, static_cast<std::uint16_t>(wkt.size()));
  bytes += wkt;
  for (std::int32_t k = 0; k < 36; ++k) {
    for (const std::int32_t number : {k % 6, k / 6, k % 6, 0, 0}) {
      bytes += bytes_in_order(number, std::endian::little);
    }
  }
  return bytes;
}

}  // namespace testing
