#pragma once

#include <eikonal/io/detail/text/numbers.hpp>
#include <eikonal/io/detail/text/word_reader.hpp>

#include <algorithm>
#include <filesystem>
#include <string>
#include <string_view>

namespace eikonal::detail {

inline constexpr std::string_view npy_magic = "\x93NUMPY";

inline std::string extension_of(std::string_view name) {
  return lower_case(std::filesystem::path(name).extension().string());
}

/// The start of a file, in lower case, whatever its encoding.
struct FileStart {
  std::string text;
  /// The first word outside comments.
  std::string word;

  FileStart(std::string_view bytes, std::string_view name)
      : text(lower_case(bytes.substr(0, 1U << 14U))) {
    std::erase_if(text, [](char c) { return c <= 0 || c > '~'; });
    std::ranges::replace(text, '\r', '\n');
    WordReader reader(text, name, '#');
    word = reader.next_line() ? reader.word() : "";
  }
};

}  // namespace eikonal::detail
