#pragma once

#include <eikonal/io/npy.hpp>

#include <filesystem>
#include <fstream>
#include <string>

namespace eikonal {

/// Reads only some of the rows of a two-dimensional NPY file, such as one MPI rank's share. Throws
/// `FileError`, and `InvalidArgument` unless 0 ≤ part < parts.
/// @usual{path}
/// @param part,parts The rows are cut into `parts` nearly equal runs, and run `part` is read.
template <Real Scalar = double>
Matrix<Scalar> read_npy_slice(const std::filesystem::path& path, int part, int parts) {
  if (part < 0 || part >= parts) {
    detail::refuse("part is ", part, "; it must be in [0, ", parts, ")");
  }
  std::ifstream file(path, std::ios::binary);
  if (!file || !std::filesystem::is_regular_file(path)) {
    detail::fail_file(path.string(), "cannot open it as a regular file");
  }
  const auto read = [&](std::size_t offset, std::size_t count) {
    std::string bytes(count, '\0');
    if (!file.seekg(static_cast<std::streamoff>(offset))
             .read(bytes.data(), static_cast<std::streamsize>(count))) {
      detail::fail_file(path.string(), "cannot read: ", detail::last_system_error());
    }
    return bytes;
  };
  const auto size = static_cast<std::size_t>(std::filesystem::file_size(path));
  const auto header = detail::parse_npy_header(read(0, std::min<std::size_t>(size, 1U << 17U)),
                                               size, path.string());
  if (header.shape.size() != 2 || header.count == 0) {
    detail::fail_file(path.string(), "the array has ", header.shape.size(), " axes and ",
                      header.count, " values; it must be a matrix");
  }

  const Index rows = header.shape[0];
  const auto bound = [&](int k) { return (rows / parts * k) + std::min<Index>(k, rows % parts); };
  Matrix<Scalar> slice(bound(part + 1) - bound(part), header.shape[1]);
  const auto load = [&](Index first, auto&& target) {
    const std::string bytes =
        read(header.data_offset + (static_cast<std::size_t>(first) * header.type.bytes),
             static_cast<std::size_t>(target.size()) * header.type.bytes);
    for (Index i = 0; i < target.size(); ++i) {
      target[i] = static_cast<Scalar>(detail::load_number(
          &bytes[static_cast<std::size_t>(i) * header.type.bytes], header.type));
    }
  };
  if (!header.fortran_order) {
    load(bound(part) * slice.cols(), Vector<Scalar>::Map(slice.data(), slice.size()));
  }
  for (Index k = 0; header.fortran_order && k < slice.cols(); ++k) {
    load((k * rows) + bound(part), slice.col(k));
  }
  return slice;
}

}  // namespace eikonal
