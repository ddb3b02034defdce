#pragma once

#include <eikonal/io/file.hpp>

#include <cstdio>
#include <filesystem>
#include <random>
#include <string>
#include <string_view>
#include <system_error>

namespace eikonal {

namespace detail {

/// Where a chain of links ends, even at nothing. It is empty if they lead to an open descriptor.
inline std::filesystem::path link_target(std::filesystem::path path) {
  namespace fs = std::filesystem;
  std::error_code error;
  for (int hop = 0; hop < 40; ++hop) {
    const fs::path folder = fs::canonical(fs::absolute(path, error).parent_path(), error);
    if (folder == "/dev/fd" ||
        (folder.filename() == "fd" && folder.string().starts_with("/proc/"))) {
      return {};
    }
    const fs::path next = fs::read_symlink(path, error);
    if (error) {
      return path;
    }
    path = folder / next;
  }
  return {};
}

}  // namespace detail

/// Writes a file whole or not at all: the bytes go to a draft beside it, which `commit` renames.
///
/// A device, a pipe or /dev/stdout is written directly, and a link is followed. A failure throws
/// `FileError`, and without a `commit` the path stays as it was. It cannot be copied or moved.
class OutputFile {
 public:
  /// Opens the draft.
  /// @usual{path}
  explicit OutputFile(const std::filesystem::path& path) : name_(path.string()) {
    namespace fs = std::filesystem;
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    target_ = detail::link_target(path);
    if (target_.empty() || (fs::exists(status) && !fs::is_regular_file(status))) {
      open(path, "ab");
      return;
    }
    if (fs::exists(status)) {
      open(path, "ab");  // Renaming would replace a read-only file.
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

  /// Removes the draft, unless it was committed.
  ~OutputFile() {
    file_.reset();
    std::error_code ignored;
    std::filesystem::remove(draft_, ignored);
  }

  /// Appends to the draft, which must not be closed.
  /// @param bytes They are written as they are.
  void write(std::string_view bytes) {
    if (!file_) {
      detail::fail_file(name_, "cannot write: it is closed");
    }
    is_broken_ = is_broken_ || (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(),
                                                              file_.get()) != bytes.size());
    require_whole();
  }

  /// Ends the writing, so that only the renaming is left to fail. Of files that belong together,
  /// close all before you commit any.
  void close() {
    is_broken_ = is_broken_ || (file_ && std::fclose(file_.release()) != 0);
    require_whole();
  }

  /// Closes the draft, and puts it in the place of the file.
  void commit() {
    close();
    if (!draft_.empty()) {
      std::error_code error;
      std::filesystem::rename(draft_, target_, error);
      if (error) {
        detail::fail_file(name_, "cannot write: ", error.message());
      }
    }
  }

 private:
  void require_whole() const {
    if (is_broken_) {
      detail::fail_file(name_, "cannot write: ", detail::last_system_error());
    }
  }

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
  bool is_broken_ = false;
};

namespace detail {

inline void write_bytes(const std::filesystem::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace detail
}  // namespace eikonal
