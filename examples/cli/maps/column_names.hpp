#pragma once

// What the names of a table's columns say of their meaning and their unit.

#include "cli/text.hpp"

#include <optional>
#include <string>

namespace cli {

/// In lower case, and without a unit such as " (m)" or "_m".
inline std::string without_unit(const std::string& name) {
  return lower_case(name.substr(0, name.find_first_of(" ([_")));
}

/// What stands in brackets, or else nothing.
inline std::string unit_in_name(const std::string& name) {
  const std::size_t start = name.find_first_of("([");
  return start == std::string::npos
             ? ""
             : name.substr(start + 1, name.find_first_of(")]", start) - start - 1);
}

/// A unit may follow the stem, as in "lat_deg", but "lateral" is no latitude.
inline bool names_angle(const std::string& name, std::string_view stems, std::string_view units) {
  const std::string letters = letters_of(name);
  return std::ranges::any_of(split(stems, ' '), [&](const std::string& stem) {
    const std::string unit = letters.substr(std::min(stem.size(), letters.size()));
    return letters.starts_with(stem) &&
           (unit.empty() || unit.starts_with("deg") || is_among(unit, units));
  });
}

inline bool is_longitude(const std::string& name) {
  return names_angle(name, "lon lng long longitude", "e dd wgs");
}

inline bool is_latitude(const std::string& name) {
  return names_angle(name, "lat latitude", "n dd wgs");
}

/// The indices of the longitude and the latitude among some columns.
struct DegreeColumns {
  std::ptrdiff_t east = 0;
  std::ptrdiff_t north = 1;
};

/// None unless both are named.
inline std::optional<DegreeColumns> degree_columns(const Words& names) {
  const DegreeColumns found{std::ranges::find_if(names, is_longitude) - names.begin(),
                            std::ranges::find_if(names, is_latitude) - names.begin()};
  return std::max(found.east, found.north) < std::ssize(names) ? std::optional(found)
                                                               : std::nullopt;
}

}  // namespace cli
