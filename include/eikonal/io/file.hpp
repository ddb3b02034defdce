#pragma once

#include <eikonal/core/error.hpp>

#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <random>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

namespace eikonal {

/// A file cannot be read or written, or does not hold what it should. The message names the file,
/// the place in it and the cause.
class FileError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

namespace detail {

template <class... Parts>
[[noreturn]] void fail_file(std::string_view name, const Parts&... parts) {
  throw FileError(concat(name, ": ", parts...));
}

inline std::string last_system_error() { return std::generic_category().message(errno); }

struct CloseFile {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using FileHandle = std::unique_ptr<std::FILE, CloseFile>;

/// All that is left of a stream. `name` is for messages.
inline std::string read_stream(std::FILE* stream, std::string_view name, std::size_t expected = 0) {
  std::string bytes;
  bytes.reserve(expected);
  std::array<char, 1U << 16U> chunk{};
  while (std::feof(stream) == 0) {
    bytes.append(chunk.data(), std::fread(chunk.data(), 1, chunk.size(), stream));
    if (std::ferror(stream) != 0) {
      fail_file(name, "cannot read: ", last_system_error());
    }
  }
  return bytes;
}

inline std::string read_bytes(const std::filesystem::path& path) {
  const FileHandle file(std::fopen(path.string().c_str(), "rb"));
  if (!file) {
    fail_file(path.string(), "cannot open: ", last_system_error());
  }
  std::error_code no_size;
  const auto size = static_cast<std::size_t>(std::filesystem::file_size(path, no_size));
  return read_stream(file.get(), path.string(), no_size ? 0 : size);
}

/// Writes a file whole or not at all: the bytes go to a neighbor, which `commit` renames.
/// A device or a pipe is written directly, and a link is followed.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path) : name_(path.string()) {
    namespace fs = std::filesystem;
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (fs::exists(status) && !fs::is_regular_file(status)) {
      open(path, "wb");
      return;
    }
    target_ = path;
    if (fs::exists(status)) {
      open(path, "ab");  // Renaming would replace a read-only file.
      target_ = fs::canonical(path);
    }
    draft_ = target_.parent_path() / concat(".eikonal-", std::random_device()(), ".part");
    open(draft_, "wbx");
    if (fs::exists(status)) {
      fs::permissions(draft_, status.permissions(), error);
    }
  }

  OutputFile(const OutputFile&) = delete;
  OutputFile(OutputFile&&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  OutputFile& operator=(OutputFile&&) = delete;

  ~OutputFile() {
    file_.reset();
    std::error_code ignored;
    std::filesystem::remove(draft_, ignored);
  }

  void write(std::string_view bytes) {
    if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size()) {
      fail_file(name_, "cannot write: ", last_system_error());
    }
  }

  void commit() {
    if (std::fclose(file_.release()) != 0) {
      fail_file(name_, "cannot write: ", last_system_error());
    }
    if (!draft_.empty()) {
      std::error_code error;
      std::filesystem::rename(draft_, target_, error);
      if (error) {
        fail_file(name_, "cannot write: ", error.message());
      }
    }
  }

 private:
  void open(const std::filesystem::path& path, const char* mode) {
    file_.reset(std::fopen(path.string().c_str(), mode));
    if (!file_) {
      fail_file(name_, "cannot write: ", last_system_error());
    }
  }

  std::string name_;
  std::filesystem::path target_;
  std::filesystem::path draft_;
  FileHandle file_;
};

inline void write_bytes(const std::filesystem::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace detail
}  // namespace eikonal
