#pragma once

#include "cli/text.hpp"

#include <algorithm>
#include <string>

namespace cli {

inline std::string json_string(const std::string& text) {
  std::string result;
  for (const char c : text) {
    result += is_control(c) || c == '"' || c == '\\' ? formatted("\\u%04X", c) : std::string(1, c);
  }
  return '"' + result + '"';
}

inline std::string json_number(double x) { return std::isfinite(x) ? concat(x) : "null"; }

/// A JSON array of items that are already JSON.
inline std::string json_list(const Words& items) {
  return concat("[", joined(items, items.size()), "]");
}

inline std::string json_numbers(const Eigen::VectorXd& numbers) {
  Words items;
  std::ranges::transform(numbers, std::back_inserter(items), json_number);
  return json_list(items);
}

}  // namespace cli
