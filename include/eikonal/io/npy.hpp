#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/io/binary.hpp>
#include <eikonal/io/file.hpp>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace eikonal {

/// An array of any rank, with its last axis fastest.
template <Real Scalar = double>
struct NdArray {
  std::vector<Index> shape{};
  Vector<Scalar> values{};

  /// A copy with one row for each index of the first axis.
  [[nodiscard]] Matrix<Scalar> matrix() const {
    const Index rows = shape.empty() ? 1 : shape.front();
    return values.template reshaped<Eigen::RowMajor>(rows, rows == 0 ? 0 : values.size() / rows);
  }
};

namespace detail {

inline constexpr std::string_view npy_magic = "\x93NUMPY";

struct NpyHeader {
  NumberType type{};
  bool fortran_order = false;
  std::vector<Index> shape{};
  Index count = 1;
  std::size_t data_offset = 0;
};

/// The text after `'key':` in the header's dictionary.
inline std::string_view npy_entry(std::string_view header, std::string_view key,
                                  std::string_view name) {
  const std::size_t colon = header.find(':', header.find(key));
  const std::size_t value =
      colon == std::string_view::npos ? colon : header.find_first_not_of(' ', colon + 1);
  if (value == std::string_view::npos) {
    fail_file(name, "the NPY header has no '", key, "'");
  }
  return header.substr(value);
}

inline NumberType npy_type(std::string_view entry, std::string_view name) {
  NumberType type{.bytes = 0};
  if (entry.size() > 4 && (entry[0] == '\'' || entry[0] == '"')) {
    type.order = entry[1] == '>' ? std::endian::big : std::endian::little;
    type.kind = entry[2];
    std::from_chars(entry.data() + 3, entry.data() + entry.size(), type.bytes);
  }
  if (!type.is_supported() || (type.bytes == 16 && sizeof(long double) != 16)) {
    fail_file(name, "the array's type is ",
              entry.substr(0, std::min<std::size_t>(entry.find(','), 40)),
              "; it must be real, integer or boolean");
  }
  return type;
}

inline std::vector<Index> npy_shape(std::string_view entry, std::string_view name) {
  std::vector<Index> shape;
  std::size_t at = entry.starts_with('(') ? 1 : entry.size();
  while ((at = entry.find_first_not_of(", L", at)) != std::string_view::npos) {
    if (entry[at] == ')') {
      return shape;
    }
    Index extent = -1;
    const char* end = std::from_chars(entry.data() + at, entry.data() + entry.size(), extent).ptr;
    if (extent < 0 || shape.size() == 64) {
      break;
    }
    shape.push_back(extent);
    at = static_cast<std::size_t>(end - entry.data());
  }
  fail_file(name, "the NPY header's shape is not a tuple of sizes");
}

/// Reads the header at the start of `bytes`, and checks it against the size of the whole file.
inline NpyHeader parse_npy_header(std::string_view bytes, std::size_t file_size,
                                  std::string_view name) {
  if (bytes.size() < 12 || !bytes.starts_with(npy_magic)) {
    fail_file(name, "not an NPY file",
              bytes.starts_with("PK") ? "; unzip an NPZ archive first" : "");
  }
  if (bytes[6] < 1 || bytes[6] > 3) {
    fail_file(name, "the NPY version is ", int{bytes[6]}, "; it must be 1, 2 or 3");
  }
  const std::size_t start = bytes[6] == 1 ? 10 : 12;
  const std::size_t length = bytes[6] == 1
                                 ? load_bytes<std::uint16_t>(&bytes[8], std::endian::little)
                                 : load_bytes<std::uint32_t>(&bytes[8], std::endian::little);
  if (length > bytes.size() - start) {
    fail_file(name, "the file ends inside its NPY header");
  }
  const std::string_view text = bytes.substr(start, length);
  NpyHeader header{.type = npy_type(npy_entry(text, "descr", name), name),
                   .fortran_order = npy_entry(text, "fortran_order", name).starts_with("True"),
                   .shape = npy_shape(npy_entry(text, "shape", name), name),
                   .data_offset = start + length};

  double claimed = 1;  // In floating point, where the product cannot wrap around.
  for (const Index extent : header.shape) {
    claimed = std::min(claimed * static_cast<double>(extent), 1e200);
  }
  const std::size_t held = (file_size - header.data_offset) / header.type.bytes;
  if (claimed > static_cast<double>(held)) {
    fail_file(name, "the header claims ", claimed, " values, but the file holds ", held);
  }
  header.count = static_cast<Index>(claimed);
  return header;
}

template <Real Scalar>
NdArray<Scalar> parse_npy(std::string_view bytes, std::string_view name) {
  const NpyHeader header = parse_npy_header(bytes, bytes.size(), name);
  NdArray<Scalar> array{.shape = header.shape, .values = Vector<Scalar>(header.count)};
  const char* from = bytes.data() + header.data_offset;
  for (Index i = 0; i < header.count; ++i, from += header.type.bytes) {
    Index place = i;
    if (header.fortran_order) {
      place = 0;
      for (Index rest = i; const Index extent : header.shape) {
        place = (place * extent) + (rest % extent);
        rest /= extent;
      }
    }
    array.values[place] = static_cast<Scalar>(load_number(from, header.type));
  }
  return array;
}

/// The header of a little-endian array of `Number` in C order.
template <class Number>
std::string npy_header(const std::vector<Index>& shape) {
  std::string text = concat("{'descr': '<", Real<Number> ? "f" : "i", sizeof(Number),
                            "', 'fortran_order': False, 'shape': (");
  for (const Index extent : shape) {
    text += concat(extent, ",");
  }
  text += "), }";
  text.append(63 - ((10 + text.size()) % 64), ' ');  // The data starts at a multiple of 64.
  text += '\n';
  std::string header(npy_magic);
  append_bytes(header, std::uint16_t{1}, std::endian::little);
  append_bytes(header, static_cast<std::uint16_t>(text.size()), std::endian::little);
  return header + text;
}

}  // namespace detail

/// Reads a NumPy array of any real, integer or boolean type, in either byte order, in C or Fortran
/// order. Throws `FileError`.
template <Real Scalar = double>
NdArray<Scalar> read_npy(const std::filesystem::path& path) {
  return detail::parse_npy<Scalar>(detail::read_bytes(path), path.string());
}

/// Writes a vector or matrix of reals or signed integers, row by row, as an array of the given
/// shape: by default its own. The file appears whole or not at all.
/// Throws `FileError`, and `InvalidArgument` for a shape of another size.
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
  detail::OutputFile file(path);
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
