#pragma once

#include <eikonal/core/types.hpp>
#include <eikonal/io/detail/text/numbers.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

// The names of a network's nodes, and the ways in which one name gets two spellings.

namespace eikonal::detail {

/// From here on, a double no longer holds every whole number.
inline constexpr double exact_id_limit = 0x1p53;

inline bool is_zero_padded(std::string_view digits) {
  return digits.size() > 1 && digits[0] == '0' && is_digit(digits[1]);
}

/// The number that a name spells. 007 is a code, and nan or inf a word.
inline std::optional<double> number_named(std::string_view name) {
  const std::string_view digits = name.substr(name.starts_with('-') ? 1 : 0);
  const bool is_word = digits.empty() || !is_digit(digits[0]);
  return is_word || is_zero_padded(digits) ? std::nullopt : plain_number(name);
}

/// Respells whole numbers that are written as floats. pandas and NumPy turn a column of ids into
/// floats, so that 42 may also appear as 42.0 or 4.2e+01.
inline std::vector<std::string> as_whole_ids(std::vector<std::string> names,
                                             std::vector<std::string>& notes) {
  bool has_words = false;
  for (const std::string& name : names) {
    const auto number = number_named(name);
    if (number && *number != std::floor(*number)) {
      return names;  // Beside 1.1 and 1.10, the point of 1.0 is part of a name.
    }
    has_words = has_words || !number;
  }
  std::string rounded;
  for (std::string& name : names) {
    // Among words, 2E1 is a code.
    const bool is_float = name.find_first_of(has_words ? ".+" : ".eE") != std::string::npos;
    if (const auto number = is_float ? number_named(name) : std::nullopt) {
      if (std::abs(*number) < exact_id_limit) {
        name = std::to_string(static_cast<std::int64_t>(*number));
      } else {
        rounded = name;
      }
    }
  }
  if (!rounded.empty()) {
    notes.push_back(concat("ids such as ", excerpt(rounded), " are too large for floating point, ",
                           "so several nodes may have been rounded to one; save them as integers"));
  }
  return names;
}

/// Leaves one name for each node, and returns the node of each of the former names.
inline std::vector<Index> join_spellings(std::vector<std::string>& names,
                                         std::vector<std::string>& notes) {
  const std::vector<std::string> spellings = std::exchange(names, {});
  const std::vector<std::string> ids = as_whole_ids(spellings, notes);
  // If no id is written as an integer, the nodes keep the file's spelling, such as 42.0.
  const bool has_integers = std::ranges::any_of(
      spellings, [](const std::string& name) { return std::ranges::all_of(name, is_digit); });
  std::unordered_map<std::string_view, Index> numbers;
  std::vector<Index> nodes;
  nodes.reserve(ids.size());
  for (std::size_t k = 0; k < ids.size(); ++k) {
    const auto [entry, is_new] = numbers.try_emplace(ids[k], std::ssize(names));
    if (is_new) {
      names.push_back(has_integers ? ids[k] : spellings[k]);
    }
    nodes.push_back(entry->second);
  }
  return nodes;
}

}  // namespace eikonal::detail
