#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/io/detail/formats/binary.hpp>
#include <eikonal/io/detail/formats/npy.hpp>
#include <eikonal/io/input_file.hpp>
#include <eikonal/io/output_file.hpp>

#include <concepts>
#include <filesystem>
#include <string>
#include <vector>

namespace eikonal {

/// An array of any rank, with its last axis fastest.
template <Real Scalar = double>
struct NdArray {
  std::vector<Index> shape{};  ///< The extent along each axis.
  Vector<Scalar> values{};     ///< All entries, in C order.

  /// A copy with one row for each index of the first axis.
  [[nodiscard]] Matrix<Scalar> matrix() const {
    const Index rows = shape.empty() ? 1 : shape.front();
    return values.template reshaped<Eigen::RowMajor>(rows, rows == 0 ? 0 : values.size() / rows);
  }
};

/// Reads a NumPy array of any real, integer or boolean type, in either byte order, in C or Fortran
/// order. Throws `FileError`.
/// @usual{file}
template <Real Scalar = double>
NdArray<Scalar> read_npy(const InputFile& file) {
  const auto header = detail::parse_npy_header(file.bytes, file.bytes.size(), file.name);
  return {header.shape, detail::npy_values<Scalar>(file.bytes, header)};
}

/// Reads a NumPy array from a path.
/// @usual{path}
template <Real Scalar = double>
NdArray<Scalar> read_npy(const std::filesystem::path& path) {
  return read_npy<Scalar>(read_file(path));
}

/// Writes a NumPy array. The file appears whole or not at all. Throws `FileError`, and
/// `InvalidArgument` for a shape of another size.
/// @usual{path}
/// @param values A vector or matrix of reals or signed integers, which is written row by row.
/// @param shape The array's extent along each axis; by default that of `values`.
template <class Derived>
  requires Real<typename Derived::Scalar> || std::signed_integral<typename Derived::Scalar>
void write_npy(const std::filesystem::path& path, const Eigen::DenseBase<Derived>& values,
               std::vector<Index> shape = {}) {
  if (shape.empty()) {
    shape = Derived::IsVectorAtCompileTime ? std::vector<Index>{values.size()}
                                           : std::vector<Index>{values.rows(), values.cols()};
  }
  double count = 1;
  for (const Index extent : shape) {
    count *= extent < 0 ? detail::infinity<double> : static_cast<double>(extent);
  }
  if (count != static_cast<double>(values.size())) {
    detail::refuse("shape has room for ", count, " values, but there are ", values.size());
  }
  const auto& plain = values.eval();
  OutputFile file(path);
  std::string bytes = detail::npy_header<typename Derived::Scalar>(shape);
  for (Index row = 0; row < plain.rows(); ++row) {
    for (Index column = 0; column < plain.cols(); ++column) {
      detail::append_bytes(bytes, plain(row, column), std::endian::little);
    }
    if (bytes.size() > 1U << 16U) {
      file.write(bytes);
      bytes.clear();
    }
  }
  file.write(bytes);
  file.commit();
}

}  // namespace eikonal
