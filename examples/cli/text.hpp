#pragma once

// Words and numbers, as the command reads and writes them.

#include <eikonal/core/error.hpp>

#include "cli/arguments.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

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

inline std::string joined(const Words& words, std::size_t most = 8) {
  std::string text;
  for (std::size_t k = 0; k < std::min(words.size(), most); ++k) {
    text += (k > 0 ? ", " : "") + words[k];
  }
  return words.size() > most ? concat(text, ", ... (", words.size(), " in all)") : text;
}

inline Words split(std::string_view text, char separator) {
  Words words(1);
  for (const char c : text) {
    c == separator ? void(words.emplace_back()) : words.back().push_back(c);
  }
  return words;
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
  std::string extension = std::filesystem::path(path).extension().string();
  std::transform(extension.begin(), extension.end(), extension.begin(),
                 [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  return extension;
}

/// Whether a word is in a list with spaces between.
inline bool is_among(const std::string& word, std::string_view list) {
  return std::ranges::count(split(list, ' '), word) > 0;
}

}  // namespace cli
