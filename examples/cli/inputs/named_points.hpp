#pragma once

#include "cli/inputs/input.hpp"
#include "cli/maps/column_names.hpp"

#include <string>

namespace cli {

struct NamedPoints {
  ek::Geometry geometry;
  /// The name of each point, or empty.
  Words names{};
  Eigen::VectorXd times{};
  /// The header as it is written, if the file is a table.
  Words header{};
};

/// Whether a column has the times at which sources start.
inline bool names_start(const std::string& name) {
  return is_among(without_unit(name), "time t0 start delay") ||
         is_among(letters_of(name), "starttime origintime shottime");
}

/// The column that names the rows: by its title, or else the first if it holds text. −1 for none.
inline Index naming_column(const ek::Table& table) {
  for (const char* titles :
       {"node name id nodeid osmid", "station stationid shot source receiver site well sensor"}) {
    const auto titled = std::ranges::find_if(
        table.names(), [&](const std::string& name) { return is_among(letters_of(name), titles); });
    if (titled != table.names().end()) {
      return titled - table.names().begin();
    }
  }
  return table.is_numeric(0) ? -1 : 0;
}

inline NamedPoints named_points_of(const Arguments& arguments, const ek::Table& table,
                                   const Words& axes, bool is_array) {
  const Words& header = table.names();
  const auto has_axis = [&](const std::string& axis) {
    return std::ranges::count(header, lower_case(axis), lower_case) == 1;
  };
  ek::GeometryOptions options;
  if (std::ranges::all_of(axes, has_axis)) {
    options.columns = {axes.begin(), axes.end()};
  }
  const Index naming = naming_column(table);
  const Index timing = std::ranges::find_if(header, names_start) - header.begin();
  // Values are never taken as coordinates.
  if (timing < std::ssize(header)) {
    options.values.emplace_back(timing);
  }
  if (naming >= 0 && options.columns.empty() && table.is_numeric(naming) &&
      !table.is_bookkeeping(naming)) {
    options.values.emplace_back(naming);
  }
  // A column named row usually counts the rows, but beside one named column it is a coordinate.
  const auto is_index = [](const std::string& name) {
    return is_among(lower_case(name), "row col column layer slice");
  };
  if (is_array && options.columns.empty() && std::ranges::count_if(header, is_index) > 1) {
    std::ranges::copy_if(header, std::back_inserter(options.columns), is_index);
  }
  NamedPoints points{.geometry = ek::read_geometry(table, options), .header = header};
  if (timing < std::ssize(header)) {
    points.times = points.geometry.values.col(0);
  }
  for (Index row = 0; row < table.rows() && naming >= 0; ++row) {
    points.names.push_back(*(table.cells(row).begin() + naming));
  }
  Words unused;
  for (Index k = 0; const std::string& name : header) {
    if (k != naming && k != timing && !name.empty() &&
        std::ranges::count(points.geometry.coordinate_names, name) == 0) {
      unused.push_back(name);
    }
    ++k;
  }
  if (!unused.empty()) {
    say(arguments, table.name(), ": passed over: ", joined(unused));
  }
  return points;
}

/// Reads points from a side file. Their coordinates are the columns `axes`, if it has them all.
inline NamedPoints read_named_points(const Arguments& arguments, const std::string& path,
                                     const Words& axes, bool is_array = false) {
  return beside_input([&] {
    ek::InputFile file = read_input(path);
    if (file.format() == ek::FileFormat::table || file.format() == ek::FileFormat::edge_list) {
      return named_points_of(arguments, read_side_table(arguments, std::move(file)), axes,
                             is_array);
    }
    NamedPoints points{ek::read_geometry(std::move(file))};
    if (!points.geometry.missing_points.empty()) {
      refuse(path, " has points that are NaN");
    }
    return points;
  });
}

}  // namespace cli
