#pragma once

// Words and numbers, as the command reads and writes them.

#include <eikonal/core/error.hpp>

#include "cli/flags/arguments.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <initializer_list>
#include <iomanip>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

namespace cli {

/// Text and numbers, end to end. Numbers take their shortest exact form.
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::string text;
  const auto append = [&text]<class Part>(const Part& part) {
    if constexpr (std::is_arithmetic_v<Part>) {
      std::array<char, 48> digits{};
      text.append(digits.data(), std::to_chars(digits.data(), &digits.back(), part).ptr);
    } else {
      text += part;
    }
  };
  (append(parts), ...);
  return text;
}

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw eikonal::InvalidArgument(concat(parts...));
}

/// One number, by a format of `printf`.
template <class Number>
std::string formatted(const char* format, Number number) {
  std::array<char, 48> text{};
  return std::snprintf(text.data(), text.size(), format, number) < 0 ? "" : text.data();
}

/// To three digits, or to a whole number if that reads better.
inline std::string rounded(double number) {
  return formatted(std::abs(number) >= 1000 && std::abs(number) < 1e9 ? "%.0f" : "%.3g", number);
}

/// In digits that read back exactly: 100000, not 1e+05.
inline std::string exact(double number) {
  const bool is_count = std::abs(number) < 1e15 && number == std::floor(number);
  return is_count ? concat(static_cast<std::int64_t>(number)) : concat(number);
}

/// To 12 digits, which hides the rounding in a computed coordinate.
inline double tidied(double number) {
  return std::strtod(formatted("%.12g", number).c_str(), nullptr);
}

/// Such as "1 node" and "2 nodes".
template <class Count>
std::string counted(Count count, const std::string& noun) {
  return concat(count, " ", noun, count == 1 ? "" : "s");
}

inline std::string joined(const Words& words, std::size_t most = 8) {
  std::string text;
  for (std::size_t k = 0; k < std::min(words.size(), most); ++k) {
    text += (k > 0 ? ", " : "") + words[k];
  }
  return words.size() > most ? concat(text, ", ... (", words.size(), " in all)") : text;
}

/// Such as "(1, 2.5)".
inline std::string spelled(const Eigen::VectorXd& position) {
  Words numbers;
  std::ranges::transform(position, std::back_inserter(numbers), exact);
  return concat("(", joined(numbers, numbers.size()), ")");
}

using Rewording = std::pair<std::string_view, std::string_view>;

inline std::string reworded(std::string message, std::initializer_list<Rewording> changes) {
  for (const auto& [old, fresh] : changes) {
    for (std::size_t at = 0; (at = message.find(old, at)) != std::string::npos;
         at += fresh.size()) {
      message.replace(at, old.size(), fresh);
    }
  }
  return message;
}

inline Words split(std::string_view text, char separator) {
  Words words(1);
  for (const char c : text) {
    c == separator ? void(words.emplace_back()) : words.back().push_back(c);
  }
  return words;
}

/// Without blanks and quotes at its ends.
inline std::string trimmed(std::string word) {
  word.erase(0, word.find_first_not_of(" \t\""));
  return word.erase(word.find_last_not_of(" \t\"") + 1);
}

inline Words split_list(std::string_view text) {
  Words words = split(text, ',');
  std::ranges::transform(words, words.begin(), trimmed);
  return words;
}

inline std::string lower_case(std::string text) {
  std::transform(text.begin(), text.end(), text.begin(),
                 [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  return text;
}

inline bool is_control(char c) { return static_cast<unsigned char>(c) < ' '; }

/// The value of a word that is all one decimal number. The command never leaves the C locale.
inline std::optional<double> number_in(const std::string& word) {
  char* end = nullptr;
  const double value = std::strtod(word.c_str(), &end);
  const bool is_whole = !word.empty() && end == word.c_str() + word.size();
  const bool overflows = std::isinf(value) && word.find_first_of("iI") == std::string::npos;
  return is_whole && !overflows && word.find_first_of("xX \t\n\r") == std::string::npos
             ? std::optional(value)
             : std::nullopt;
}

/// In lower case, with its point.
inline std::string extension_of(const std::string& path) {
  return lower_case(std::filesystem::path(path).extension().string());
}

/// A name as a cell of CSV, with an apostrophe before what a spreadsheet would run as a formula.
inline std::string csv_cell(const std::string& text) {
  const std::string guard = text.find_first_of("=+-@\t\r") == 0 && !number_in(text) ? "'" : "";
  if (guard.empty() && text.find_first_of(",;\"#%\t\r\n ") == std::string::npos) {
    return text;
  }
  std::ostringstream cell;
  cell << std::quoted(guard + text, '"', '"');
  return cell.str();
}

/// Whether a word is in a list with spaces between.
inline bool is_among(const std::string& word, std::string_view list) {
  return std::ranges::count(split(list, ' '), word) > 0;
}

/// In lower case, without blanks, marks or, unless they are asked for, digits.
inline std::string letters_of(const std::string& text, bool keeps_digits = false) {
  std::string letters = lower_case(text);
  std::erase_if(letters, [&](char c) {
    return (c < 'a' || c > 'z') && (!keeps_digits || c < '0' || c > '9');
  });
  return letters;
}

}  // namespace cli
