#pragma once

#include <eikonal/io/detail/formats/detection.hpp>
#include <eikonal/io/detail/formats/foreign.hpp>
#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/file.hpp>

#include <array>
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
};

/// A file in memory. Each reader takes one in place of a path.
struct InputFile {
  std::string bytes;
  /// For messages, and for its extension.
  std::string name;

  InputFile(std::string contents, std::string file_name)
      : bytes(std::move(contents)), name(std::move(file_name)) {}

  /// By what the file starts with, and else by its name.
  [[nodiscard]] FileFormat format() const {
    if (bytes.starts_with(detail::npy_magic)) {
      return FileFormat::npy;
    }
    if (detail::is_binary_stl(bytes)) {
      return FileFormat::stl;
    }
    if (!detail::foreign_format(bytes).empty()) {
      return FileFormat::foreign;
    }
    const detail::FileStart start(bytes, name);
    const std::string extension = detail::extension_of(name);
    const auto starts = [&](std::string_view words) {
      return detail::is_listed(start.word, words);
    };
    const auto is_named = [&](std::string_view list) { return detail::is_listed(extension, list); };
    for (const auto& [applies, format] :
         {std::pair(bytes.starts_with("LASF"), FileFormat::las),
          {starts(" ply "), FileFormat::ply},
          {start.word.ends_with("%matrixmarket"), FileFormat::matrix_market},
          {starts(" off coff noff cnoff "), FileFormat::off},
          {start.is_stl_text(), FileFormat::stl},
          {starts(" version fields ") && start.has("\ndata "), FileFormat::pcd},
          {starts(" c p ") && (start.has("p sp ") || start.has("p aux sp co ")),
           FileFormat::dimacs},
          {starts(" ncols nrows ") && start.has("xllc"), FileFormat::esri_ascii},
          {is_named(" .npy "), FileFormat::npy},
          {is_named(" .ply "), FileFormat::ply},
          {is_named(" .mtx "), FileFormat::matrix_market},
          {is_named(" .off "), FileFormat::off},
          {is_named(" .stl "), FileFormat::stl},
          {is_named(" .las "), FileFormat::las},
          {is_named(" .pcd "), FileFormat::pcd},
          {is_named(" .gr "), FileFormat::dimacs},
          {is_named(" .obj ") || (extension.empty() && (starts(" v ") || start.has("\nv "))),
           FileFormat::obj},
          {starts(" ncols nrows ") && is_named(" .asc "), FileFormat::esri_ascii},
          {is_named(" .edges .edgelist .el .wel .ncol ") || start.is_edge_list(),
           FileFormat::edge_list}}) {
      if (applies) {
        return format;
      }
    }
    return FileFormat::table;
  }

  /// The format in words, for messages: "a PLY file", or "a gzip archive".
  [[nodiscard]] std::string_view description() const {
    constexpr std::array names{"an NPY array",  "a PLY file",           "an OBJ file",
                               "an OFF mesh",   "a Matrix Market file", "a table",
                               "an STL mesh",   "a LAS scan",           "a PCD cloud",
                               "a DIMACS file", "an edge list",         "an ESRI ASCII raster"};
    const auto k = static_cast<std::size_t>(format());
    return k < names.size() ? names.at(k) : detail::foreign_format(bytes);
  }
};

namespace detail {

/// Refuses a file of another format, which holds no such `thing`.
inline void require_table(const InputFile& file, std::string_view thing) {
  refuse_foreign(file.bytes, file.name);
  if (const FileFormat format = file.format();
      format != FileFormat::table && format != FileFormat::edge_list) {
    fail_file(file.name, "this is ", file.description(), ", which holds no ", thing);
  }
}

}  // namespace detail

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
