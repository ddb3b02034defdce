#pragma once

#include <eikonal/io/file.hpp>

#include <algorithm>
#include <bit>
#include <string>
#include <string_view>

// The one place where the bytes of a text file become text: UTF-8, with '\n' between lines.

namespace eikonal::detail {

inline void append_utf8(std::string& text, std::uint32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned more = 1U + unsigned{code >= 0x800} + unsigned{code >= 0x10000};
  text += static_cast<char>((0xff80U >> more) | (code >> (6 * more)));
  for (unsigned k = more; k-- > 0;) {
    text += static_cast<char>(0x80U | ((code >> (6 * k)) & 63U));
  }
}

inline bool is_utf8(std::string_view bytes) {
  unsigned char all = 0;  // This loop vectorizes, and nearly every file is ASCII.
  for (const char c : bytes) {
    all |= static_cast<unsigned char>(c);
  }
  if (all < 128) {
    return true;
  }
  int owed = 0;
  for (const char c : bytes) {
    const int ones = std::countl_one(static_cast<unsigned char>(c));
    if ((ones == 1) != (owed > 0) || ones > 4) {
      return false;
    }
    owed = ones == 1 ? owed - 1 : std::max(ones - 1, 0);
  }
  return owed == 0;
}

/// From UTF-16 or UTF-32, whose units are `width` bytes; or from Latin-1, if that is 1.
inline std::string from_units(std::string_view bytes, std::size_t width, bool big_endian,
                              std::string_view name) {
  if (bytes.size() % width != 0) {
    fail_file(name, "the file ends in the middle of a UTF-", 8 * width, " character");
  }
  std::string text;
  std::uint32_t high = 0;
  for (std::size_t at = 0; at < bytes.size(); at += width) {
    std::uint32_t code = 0;
    for (std::size_t k = 0; k < width; ++k) {
      code =
          (code << 8U) | static_cast<unsigned char>(bytes[at + (big_endian ? k : width - 1 - k)]);
    }
    if ((code >> 10U) == 0x36) {  // The first half of a surrogate pair.
      high = code;
    } else {
      append_utf8(text, (code >> 10U) == 0x37 ? 0x10000 + ((high & 1023U) << 10U) + (code & 1023U)
                                              : std::min(code, 0x10ffffU));
    }
  }
  return text;
}

/// Knows byte-order marks, and UTF-16 without one. What is not valid UTF-8 is taken as Latin-1:
/// numbers read the same in every code page.
inline std::string to_utf8(std::string bytes, std::string_view name) {
  using namespace std::string_view_literals;
  const std::string_view view = bytes;
  if (view.starts_with("\xff\xfe\0\0"sv) || view.starts_with("\0\0\xfe\xff"sv)) {
    return from_units(view, 4, view[0] == 0, name);
  }
  if (view.starts_with("\xff\xfe") || view.starts_with("\xfe\xff")) {
    return from_units(view, 2, view[0] == '\xfe', name);
  }
  if (view.size() >= 4 && view.size() % 2 == 0 && (view[0] == 0) != (view[1] == 0) &&
      (view[0] == 0) == (view[2] == 0) && (view[1] == 0) == (view[3] == 0)) {
    return from_units(view, 2, view[0] == 0, name);
  }
  if (!is_utf8(view)) {
    return from_units(view.substr(view.starts_with("\xef\xbb\xbf") ? 3 : 0), 1, false, name);
  }
  return bytes;
}

inline std::string decode_text(std::string bytes, std::string_view name) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\x1f\x8b") ||
      bytes.starts_with("\xd0\xcf\x11\xe0")) {
    fail_file(name, "this is a workbook or a compressed archive; unpack it, or save it as CSV");
  }
  std::string text = to_utf8(std::move(bytes), name);
  if (text.starts_with("\xef\xbb\xbf")) {
    text.erase(0, std::min(text.find_first_not_of("\xef\xbb\xbf"), text.size()) / 3 * 3);
  }
  if (text.ends_with('\x1a')) {  // The end-of-file mark of DOS.
    text.pop_back();
  }
  if (text.find('\r') != std::string::npos) {
    std::size_t kept = 0;
    char previous = 0;
    for (const char c : text) {
      text[kept] = c == '\r' ? '\n' : c;
      kept += c == '\n' && previous == '\r' ? 0 : 1;
      previous = c;
    }
    text.resize(kept);
  }
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    fail_file(name, "line ", 1 + std::ranges::count(std::string_view(text).substr(0, zero), '\n'),
              ": a zero byte; this is not a text file");
  }
  return text;
}

}  // namespace eikonal::detail
