#pragma once

#include <eikonal/io/detail/formats/detection.hpp>
#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/file.hpp>

#include <array>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <istream>
#include <string>
#include <system_error>
#include <utility>

namespace eikonal {

/// What a file holds. Later releases may add to these.
enum class FileFormat : std::uint8_t { npy, ply, obj, off, matrix_market, table };

/// A file in memory. Each reader takes one in place of a path.
struct InputFile {
  std::string bytes;
  /// For messages, and for its extension.
  std::string name;

  InputFile(std::string contents, std::string file_name)
      : bytes(std::move(contents)), name(std::move(file_name)) {}

  /// By what the file starts with, and else by its name. What is nothing else counts as a table.
  [[nodiscard]] FileFormat format() const {
    const detail::FileStart start(bytes, name);
    const std::string extension = detail::extension_of(name);
    if (bytes.starts_with(detail::npy_magic) || extension == ".npy") {
      return FileFormat::npy;
    }
    if (start.word == "ply" || extension == ".ply") {
      return FileFormat::ply;
    }
    if (start.word.ends_with("%matrixmarket") || extension == ".mtx") {
      return FileFormat::matrix_market;
    }
    if (detail::is_listed(start.word, " off coff noff cnoff ") || extension == ".off") {
      return FileFormat::off;
    }
    const bool has_vertex = start.word == "v" || start.text.find("\nv ") != std::string::npos;
    return extension == ".obj" || (extension.empty() && has_vertex) ? FileFormat::obj
                                                                    : FileFormat::table;
  }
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
