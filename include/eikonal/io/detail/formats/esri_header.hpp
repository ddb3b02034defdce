#pragma once

#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/detail/text/word_reader.hpp>

#include <cmath>
#include <map>
#include <string>

namespace eikonal::detail {

struct EsriHeader {
  Index rows = 0;
  Index columns = 0;
  double dx = 0;
  double dy = 0;
  /// The coordinates of the center of the south-west cell.
  double west = 0;
  double south = 0;
  double no_data = 0;

  /// Leaves `reader` on the first line of cells.
  explicit EsriHeader(WordReader& reader) {
    std::map<std::string, double> entries;
    while (reader.next_line()) {
      const std::string key = lower_case(WordReader(reader).word());
      if (!is_listed(key,
                     " ncols nrows xllcorner xllcenter yllcorner yllcenter cellsize dx dy "
                     "nodata_value nodata ")) {
        break;
      }
      reader.word();
      entries[key == "nodata" ? "nodata_value" : key] = reader.number(key);
      reader.require_line_end("a line of the header has");
    }
    const auto entry = [&](const std::string& key, const std::string& other) {
      const auto found = entries.contains(other) ? entries.find(other) : entries.find(key);
      if (found == entries.end() || !std::isfinite(found->second)) {
        reader.fail("the header above has no number for ", key);
      }
      return found->second;
    };
    rows = reader.as_integer(concat(entry("nrows", "")), "nrows", 1, max_nodes);
    columns = reader.as_integer(concat(entry("ncols", "")), "ncols", 1, max_nodes);
    dx = entry("cellsize", "dx");
    dy = entry("cellsize", "dy");
    west = entry("xllcorner", "xllcenter") + (entries.contains("xllcenter") ? 0 : dx / 2);
    south = entry("yllcorner", "yllcenter") + (entries.contains("yllcenter") ? 0 : dy / 2);
    const double north = south + (static_cast<double>(rows - 1) * dy);
    if (!(dx > 0 && dy > 0 && std::isnormal(dx) && std::isnormal(dy) &&
          std::isfinite(west + north))) {
      reader.fail("the cells are ", dx, " by ", dy, "; their size must be positive and finite");
    }
    no_data = entries.contains("nodata_value") ? entries["nodata_value"] : -9999;
  }

  /// ±FLT_MAX is a common no-data value, and the header and the cells may round it differently.
  [[nodiscard]] bool is_no_data(double value) const {
    return value == no_data || (std::abs(no_data) > 1e30 && std::abs((value / no_data) - 1) < 1e-5);
  }
};

}  // namespace eikonal::detail
