#pragma once

#include <eikonal/core/error.hpp>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>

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

}  // namespace detail
}  // namespace eikonal
