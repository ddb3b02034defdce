#pragma once

#include <eikonal/io/file.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <istream>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

namespace eikonal {

/// What a file holds. Later releases may add to these.
enum class FileFormat : std::uint8_t {
  npy,
  ply,
  obj,
  off,
  matrix_market,
  table,  ///< Whatever is nothing else.
  stl,
  las,
  pcd,
  dimacs,
  edge_list,  ///< A table whose name or first lines say that its rows are edges.
  esri_ascii,
  foreign,  ///< A well-known format that no reader takes, such as gzip or TIFF.
  gmsh,
  vtk,  ///< VTK's legacy format. Its structured grids are `foreign`.
};

/// A file in memory. Each reader takes one in place of a path.
struct InputFile {
  std::string bytes;
  /// For messages, and for its extension.
  std::string name;

  InputFile(std::string contents, std::string file_name)
      : bytes(std::move(contents)), name(std::move(file_name)) {}

  /// By what the file starts with, and else by its name.
  [[nodiscard]] EIKONAL_INLINE FileFormat format() const;

  /// The format in words, for messages: "a PLY file", or "a gzip archive".
  [[nodiscard]] EIKONAL_INLINE std::string_view description() const;
};

/// All of a file. Throws `FileError`.
inline InputFile read_file(const std::filesystem::path& path) {
  const detail::FileHandle file(std::fopen(path.string().c_str(), "rb"));
  if (!file) {
    detail::fail_file(path.string(), "cannot open: ", detail::last_system_error());
  }
  std::error_code no_size;
  const auto size = static_cast<std::size_t>(std::filesystem::file_size(path, no_size));
  InputFile result("", path.string());
  result.bytes.reserve(no_size ? 0 : size);
  std::array<char, 1U << 16U> chunk{};
  while (std::feof(file.get()) == 0) {
    result.bytes.append(chunk.data(), std::fread(chunk.data(), 1, chunk.size(), file.get()));
    if (std::ferror(file.get()) != 0) {
      detail::fail_file(result.name, "cannot read: ", detail::last_system_error());
    }
  }
  return result;
}

/// All that is left of a stream, which should be in binary mode. Throws `FileError`.
inline InputFile read_file(std::istream& stream, std::string name) {
  InputFile result("", std::move(name));
  std::array<char, 1U << 16U> chunk{};
  while (stream.read(chunk.data(), chunk.size()).gcount() > 0) {
    result.bytes.append(chunk.data(), static_cast<std::size_t>(stream.gcount()));
  }
  if (stream.bad() || !stream.eof()) {
    detail::fail_file(result.name, "cannot read the stream to its end");
  }
  return result;
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/io/detail/definitions/input_file.ipp>
#endif
