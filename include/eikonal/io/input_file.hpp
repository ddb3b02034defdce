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
  npy,            ///< A NumPy array.
  ply,            ///< Stanford PLY points or polygons.
  obj,            ///< A Wavefront OBJ mesh.
  off,            ///< A mesh in the Object File Format.
  matrix_market,  ///< A sparse matrix in Matrix Market's format.
  table,          ///< Delimited text, which is assumed if nothing else fits.
  stl,            ///< STL triangles.
  las,            ///< LAS points, as from lidar.
  pcd,            ///< Points from the Point Cloud Library.
  dimacs,         ///< A DIMACS network, or its coordinates.
  edge_list,      ///< A table whose name or first lines say that its rows are edges.
  esri_ascii,     ///< An ESRI ASCII raster.
  foreign,        ///< A well-known format that no reader takes, such as gzip or TIFF.
  gmsh,           ///< A Gmsh mesh.
  vtk,            ///< VTK's legacy format. Its structured grids are `foreign`.
};

/// A file in memory. Each reader takes one in place of a path.
struct InputFile {
  std::string bytes;  ///< The whole contents.
  std::string name;   ///< Used in messages, and its extension helps to tell the format.

  /// @param contents,file_name They become `bytes` and `name`.
  InputFile(std::string contents, std::string file_name)
      : bytes(std::move(contents)), name(std::move(file_name)) {}

  /// The format, judged by what the file starts with, and else by its name.
  [[nodiscard]] EIKONAL_INLINE FileFormat format() const;

  /// The format in words, for messages: "a PLY file", or "a gzip archive".
  [[nodiscard]] EIKONAL_INLINE std::string_view description() const;
};

/// Reads all of a file into memory. Throws `FileError`.
/// @usual{path}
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

/// Reads all that is left of a stream. Throws `FileError`.
/// @param stream It should be in binary mode.
/// @param name What to call it in messages. Its extension helps to tell the format.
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
