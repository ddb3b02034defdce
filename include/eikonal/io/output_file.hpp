#pragma once

#include <eikonal/io/file.hpp>

#include <cstdio>
#include <filesystem>
#include <random>
#include <string>
#include <string_view>
#include <system_error>

namespace eikonal {

/// Writes a file whole or not at all: the bytes go to a neighbor, which `commit` renames.
/// A device or a pipe is written directly, and a link is followed. Every member throws `FileError`,
/// and without a `commit` the path stays as it was.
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
    draft_ = target_.parent_path() / detail::concat(".eikonal-", std::random_device()(), ".part");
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
      detail::fail_file(name_, "cannot write: ", detail::last_system_error());
    }
  }

  void commit() {
    if (std::fclose(file_.release()) != 0) {
      detail::fail_file(name_, "cannot write: ", detail::last_system_error());
    }
    if (!draft_.empty()) {
      std::error_code error;
      std::filesystem::rename(draft_, target_, error);
      if (error) {
        detail::fail_file(name_, "cannot write: ", error.message());
      }
    }
  }

 private:
  void open(const std::filesystem::path& path, const char* mode) {
    file_.reset(std::fopen(path.string().c_str(), mode));
    if (!file_) {
      detail::fail_file(name_, "cannot write: ", detail::last_system_error());
    }
  }

  std::string name_;
  std::filesystem::path target_;
  std::filesystem::path draft_;
  detail::FileHandle file_;
};

namespace detail {

inline void write_bytes(const std::filesystem::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace detail
}  // namespace eikonal
