#pragma once

// The files beside a map that hold its projection, header, statistics or overviews.

#include <eikonal/io/input_file.hpp>

#include "cli/outputs/console.hpp"

#include <filesystem>
#include <string>
#include <vector>

namespace cli {

/// The file of the same name with another extension, in either case, or empty if there is none.
inline std::string file_beside(const std::string& path, std::string extension) {
  for (int round = 0; round < 2; ++round) {
    std::error_code ignored;
    const std::filesystem::path other = std::filesystem::path(path).replace_extension(extension);
    if (is_regular_file(other, ignored)) {
      return other.string();
    }
    std::ranges::transform(extension, extension.begin(),
                           [](unsigned char c) { return static_cast<char>(std::toupper(c)); });
  }
  return "";
}

/// Writes the `files` of the map at `path`, all or none, and removes the other sidecars of the map
/// that was there.
void replace_map(const Arguments& arguments, const std::string& path,
                 const std::vector<ek::InputFile>& files);

}  // namespace cli
