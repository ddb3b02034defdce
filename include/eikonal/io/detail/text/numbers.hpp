#pragma once

#include <eikonal/core/error.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#if !defined(__cpp_lib_to_chars)
#include <locale>
#include <sstream>
#endif

namespace eikonal::detail {

inline bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline std::string lower_case(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), [](char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c + ('a' - 'A')) : c;
  });
  return result;
}

/// Without blanks and no-break spaces at its ends.
inline std::string_view trimmed(std::string_view text) {
  constexpr std::string_view no_break = "\xc2\xa0";
  while (!text.empty() && (is_blank(text.front()) || text.starts_with(no_break))) {
    text.remove_prefix(is_blank(text.front()) ? 1 : 2);
  }
  while (!text.empty() && (is_blank(text.back()) || text.ends_with(no_break))) {
    text.remove_suffix(is_blank(text.back()) ? 1 : 2);
  }
  return text;
}

/// A piece of a file, fit to stand in a one-line message.
inline std::string excerpt(std::string_view text) {
  std::string result(text.substr(0, 40));
  std::ranges::replace_if(result, [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
  return concat("'", result, text.size() > 40 ? "...'" : "'");
}

/// The number, from 1, of the line that holds the character at offset `at`.
inline std::ptrdiff_t line_at(std::string_view text, std::size_t at) {
  return 1 + std::ranges::count(text.substr(0, at), '\n');
}

/// A number as C writes it, in any locale. All of the text must be part of it.
inline std::optional<double> plain_number(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') {
    text.remove_prefix(1);
  }
  double value = 0;
#if defined(__cpp_lib_to_chars)
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value)
                                                                  : std::nullopt;
#else  // libc++ before version 20.
  const bool negative = text.starts_with('-');
  if (const std::string word = lower_case(text.substr(negative ? 1 : 0));
      word == "inf" || word == "infinity" || word == "nan") {
    return (negative ? -1 : 1) * (word == "nan" ? NAN : HUGE_VAL);
  }
  std::istringstream stream{std::string(text)};
  stream.imbue(std::locale::classic());
  stream >> value;
  // A subnormal number is read well, but flagged as out of range.
  const bool is_read = !stream.fail() || std::fpclassify(value) == FP_SUBNORMAL;
  return is_read && stream.eof() &&
                 text.find_first_not_of("0123456789+-.eE") == std::string_view::npos
             ? std::optional(value)
             : std::nullopt;
#endif
}

/// A number, and how it was written.
struct SpelledNumber {
  double value = 0;
  /// Its decimal mark, or 0 if it shows none.
  char mark = 0;
  /// It is like 1,234: the mark might group thousands instead.
  bool may_be_grouped = false;
};

/// Removes the marks between groups of three digits from the front of `text`, up to `end`.
/// Returns false if they do not stand where such marks would.
inline bool remove_grouping(std::string& text, std::size_t end) {
  const std::size_t first = text.find_first_not_of("+-");
  const std::size_t mark = text.find_first_not_of("0123456789", first);
  if (mark >= end) {
    return true;
  }
  if (mark == first || mark > first + 3 || text[first] == '0' || (end - mark) % 4 != 0 ||
      std::string_view(" ',.").find(text[mark]) == std::string_view::npos) {
    return false;
  }
  const char separator = text[mark];
  for (std::size_t at = end; at > mark; at -= 4) {
    if (text[at - 4] != separator) {
      return false;
    }
    text.erase(at - 4, 1);
  }
  return true;
}

/// 1.#INF, 1.#QNAN or -1.#IND, as older Microsoft compilers print them, padded with zeros.
inline std::optional<double> microsoft_number(std::string_view cell) {
  const bool is_negative = cell.starts_with('-');
  std::string word = lower_case(cell.substr(is_negative ? 1 : 0));
  if (word.size() < 6 || (!word.starts_with("1.#") && !word.starts_with("1,#"))) {
    return std::nullopt;
  }
  word = word.substr(3, word.find_last_not_of("0e+") - 2);
  if (word == "inf") {
    return is_negative ? -HUGE_VAL : HUGE_VAL;
  }
  return word == "ind" || word == "qnan" || word == "snan" ? std::optional<double>(NAN)
                                                           : std::nullopt;
}

/// A number as people and spreadsheets write it: with a decimal comma, groups of digits, a
/// typographic minus, or Fortran's D for the exponent. `decimal` is the mark, if that is known.
inline std::optional<SpelledNumber> spelled_number(std::string_view cell, char decimal) {
  if (cell.size() > 400) {
    return std::nullopt;
  }
  if (cell.find('#') != std::string_view::npos) {
    const auto special = microsoft_number(cell);
    return special ? std::optional(SpelledNumber{*special}) : std::nullopt;
  }
  std::string text(cell);
  for (const auto& [wide, narrow] : {std::pair("\xe2\x88\x92", "-"),
                                     {"\xc2\xa0", " "},
                                     {"\xe2\x80\xaf", " "},
                                     {"\xe2\x80\x99", "'"},
                                     {"D", "e"},
                                     {"d", "e"}}) {
    for (std::size_t at = 0; (at = text.find(wide, at)) != std::string::npos;) {
      text.replace(at, std::string_view(wide).size(), narrow);
    }
  }
  const std::size_t exponent = std::min(text.find_first_of("eE"), text.size());
  std::size_t mark = decimal != 0 ? text.find(decimal) : text.find_last_of(",.");
  if (decimal == 0 && mark != std::string::npos && text.find(text[mark]) != mark) {
    mark = std::string::npos;  // A mark that repeats groups digits.
  }
  SpelledNumber number;
  if (mark != std::string::npos) {
    number.mark = text[mark];
    std::string whole = text;
    number.may_be_grouped = decimal == 0 && remove_grouping(whole, whole.size());
    text[mark] = '.';
  }
  const auto value =
      remove_grouping(text, std::min(mark, exponent)) ? plain_number(text) : std::nullopt;
  if (!value || (decimal == ',' && number.mark == 0 && text.find('.') != std::string::npos)) {
    return std::nullopt;
  }
  number.value = *value;
  return number;
}

/// Parses a number in a format other than a table, such as OBJ or PLY. Writers in some locales
/// leave decimal commas there, but never group digits.
inline std::optional<double> word_number(std::string_view word) {
  if (const auto value = plain_number(word)) [[likely]] {
    return value;
  }
  const auto spelled = spelled_number(word, word.find('.') == std::string_view::npos ? ',' : '.');
  return spelled ? std::optional(spelled->value) : std::nullopt;
}

}  // namespace eikonal::detail
