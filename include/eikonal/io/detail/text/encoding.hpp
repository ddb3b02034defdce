#pragma once

#include <eikonal/io/detail/formats/foreign.hpp>
#include <eikonal/io/detail/text/numbers.hpp>
#include <eikonal/io/file.hpp>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// The one place where the bytes of a text file become text: UTF-8, with '\n' between lines.

namespace eikonal::detail {

inline constexpr std::string_view utf8_mark = "\xef\xbb\xbf";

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

/// How the characters of a file are stored.
struct Encoding {
  /// The bytes of a unit: 2 or 4 for UTF-16 or UTF-32, 1 for Latin-1, and 0 for UTF-8.
  std::size_t width = 0;
  bool big_endian = false;
  /// The bytes to skip: a UTF-8 byte-order mark on a file that is not valid UTF-8.
  std::size_t skipped = 0;

  /// Knows byte-order marks, and UTF-16 without one. What is not valid UTF-8 is taken as Latin-1:
  /// numbers read the same in every code page.
  explicit Encoding(std::string_view bytes) {
    using namespace std::string_view_literals;
    if (bytes.starts_with("\xff\xfe\0\0"sv) || bytes.starts_with("\0\0\xfe\xff"sv)) {
      width = 4;
    } else if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff") ||
               (bytes.size() >= 4 && bytes.size() % 2 == 0 && (bytes[0] == 0) != (bytes[1] == 0) &&
                (bytes[0] == 0) == (bytes[2] == 0) && (bytes[1] == 0) == (bytes[3] == 0))) {
      width = 2;
    } else if (!is_utf8(bytes)) {
      width = 1;
      skipped = bytes.starts_with(utf8_mark) ? utf8_mark.size() : 0;
    }
    big_endian = width > 1 && (bytes[0] == 0 || bytes.starts_with("\xfe\xff"));
  }

  [[nodiscard]] std::string to_utf8(std::string bytes, std::string_view name) const {
    if (width == 0) {
      return bytes;
    }
    if (bytes.size() % width != 0) {
      fail_file(name, "the file ends in the middle of a UTF-", 8 * width, " character");
    }
    std::string text;
    std::uint32_t high = 0;
    for (std::size_t at = skipped; at < bytes.size(); at += width) {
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

  /// The inverse of `to_utf8`.
  [[nodiscard]] std::string from_utf8(std::string text) const {
    if (width == 0) {
      return text;
    }
    std::string bytes(utf8_mark.substr(0, skipped));
    const auto put = [&](std::uint32_t unit) {
      for (std::size_t k = 0; k < width; ++k) {
        bytes += static_cast<char>(unit >> (8 * (big_endian ? width - 1 - k : k)));
      }
    };
    for (std::size_t at = 0; at < text.size();) {
      std::uint32_t code = static_cast<unsigned char>(text[at++]);
      const auto ones = static_cast<unsigned>(std::countl_one(static_cast<unsigned char>(code)));
      code &= 127U >> ones;
      for (unsigned k = 1; k < ones && at < text.size(); ++k) {
        code = (code << 6U) | (static_cast<unsigned char>(text[at++]) & 63U);
      }
      if (width == 2 && code >= 0x10000) {
        put(0xd800 + ((code - 0x10000) >> 10U));
        code = 0xdc00 + (code & 1023U);
      }
      put(code);
    }
    return bytes;
  }
};

/// The length of the byte-order marks at the start of a text. Joined files may have several.
inline std::size_t marks_length(std::string_view text) {
  std::size_t length = 0;
  while (text.substr(length).starts_with(utf8_mark)) {
    length += utf8_mark.size();
  }
  return length;
}

inline std::string decode_any_text(std::string bytes, std::string_view name) {
  refuse_foreign(bytes, name);
  const Encoding encoding(bytes);
  std::string text = encoding.to_utf8(std::move(bytes), name);
  text.erase(0, marks_length(text));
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
    fail_file(name, "line ", line_at(text, zero),
              ": a zero byte; this is neither text nor a known format: ", formats_read);
  }
  return text;
}

/// As `decode_any_text`, but refuses Gmsh and VTK files, which other readers would misread.
inline std::string decode_text(std::string bytes, std::string_view name) {
  if (const bool is_gmsh = bytes.starts_with("$MeshFormat");
      is_gmsh || bytes.starts_with("# vtk DataFile")) {
    fail_file(name, "this is ", is_gmsh ? "a Gmsh mesh" : "a legacy VTK file",
              ", which is read only as points and cells");
  }
  return decode_any_text(std::move(bytes), name);
}

/// Replaces a stretch of what `decode_text` gives.
struct TextEdit {
  std::size_t begin;
  std::size_t end;
  std::string text{};
};

/// Applies edits, sorted by position, to a file. All other bytes and the encoding are preserved.
inline std::string with_edits(const std::string& bytes, std::string_view name,
                              const std::vector<TextEdit>& edits) {
  const Encoding encoding(bytes);
  const std::string old = encoding.to_utf8(bytes, name);
  if (encoding.width > 1 && encoding.from_utf8(old) != bytes) {
    fail_file(name, "it has broken UTF-", 8 * encoding.width, " characters, which would be lost");
  }
  std::size_t at = marks_length(old);
  std::size_t decoded = 0;
  const auto pass_to = [&](std::size_t end) {
    const std::size_t from = at;
    for (; decoded < end; ++decoded) {
      at += old[at] == '\r' && old[at + 1] == '\n' ? 2U : 1U;
    }
    return std::string_view(old).substr(from, at - from);
  };
  std::string text = old.substr(0, at);
  for (const TextEdit& edit : edits) {
    text += pass_to(edit.begin);
    text += edit.text;
    pass_to(edit.end);
  }
  return encoding.from_utf8(text + old.substr(at));
}

}  // namespace eikonal::detail
