#pragma once

#include <string>
#include <string_view>

// Escapes users' text, so that it is never read as markup or a formula in the files that we write.

namespace eikonal::detail {

/// For the content of an XML element or attribute. Control characters, which XML forbids, become
/// spaces.
inline std::string xml_text(std::string_view text) {
  std::string result;
  for (const char c : text) {
    switch (c) {
      case '<':
        result += "&lt;";
        break;
      case '>':
        result += "&gt;";
        break;
      case '&':
        result += "&amp;";
        break;
      case '"':
        result += "&quot;";
        break;
      default:
        result += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    }
  }
  return result;
}

inline std::string hex_byte(char c) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  return {digits[static_cast<unsigned char>(c) / 16U], digits[static_cast<unsigned char>(c) % 16U]};
}

/// A JSON string, with its quotes.
inline std::string json_text(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    result += static_cast<unsigned char>(c) < ' ' || c == '"' || c == '\\' ? "\\u00" + hex_byte(c)
                                                                           : std::string(1, c);
  }
  return result + '"';
}

/// Whether a spreadsheet would take a cell that starts like this for a formula.
inline bool starts_formula(std::string_view text) {
  return !text.empty() && std::string_view("=+-@\t\r").find(text.front()) != std::string_view::npos;
}

/// For a cell of a CSV file. An apostrophe goes before what would be a formula.
inline std::string csv_text(std::string_view text) {
  const bool formula = starts_formula(text);
  if (!formula && text.find_first_of(",;\"#%\t\r\n ") == std::string_view::npos) {
    return std::string(text);
  }
  std::string result = formula ? "\"'" : "\"";
  for (const char c : text) {
    result.append(c == '"' ? 2 : 1, c);
  }
  return result + '"';
}

}  // namespace eikonal::detail
