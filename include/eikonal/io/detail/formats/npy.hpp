#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/io/detail/formats/binary.hpp>
#include <eikonal/io/detail/formats/detection.hpp>
#include <eikonal/io/detail/formats/foreign.hpp>
#include <eikonal/io/detail/formats/npy_fields.hpp>
#include <eikonal/io/file.hpp>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace eikonal::detail {

struct NpyHeader {
  NumberType type{};
  bool fortran_order = false;
  std::vector<Index> shape{};
  Index count = 1;
  std::size_t data_offset = 0;
  /// The fields of a structured array. `type.bytes` is then the size of a record.
  std::vector<RecordField> fields{};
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
  const NumberType type = npy_number_type(entry.substr(1));
  if (!type.is_supported()) {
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
                                  std::string_view name, bool may_have_fields = false) {
  if (bytes.size() < 12 || !bytes.starts_with(npy_magic)) {
    refuse_foreign(bytes, name);
    fail_file(name, "not an NPY file");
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
  std::string_view text = bytes.substr(start, length);
  NpyHeader header{.data_offset = start + length};
  if (const std::string_view type = npy_entry(text, "descr", name); !type.starts_with('[')) {
    header.type = npy_type(type, name);
  } else if (may_have_fields) {
    NpyFields structure(type, name);
    header.type = {'V', structure.record};
    header.fields = std::move(structure.fields);
    text = structure.rest;  // A field may be named "shape".
  } else {
    fail_file(name, "the array has named fields; it must be real, integer or boolean");
  }
  header.fortran_order = npy_entry(text, "fortran_order", name).starts_with("True");
  header.shape = npy_shape(npy_entry(text, "shape", name), name);

  double claimed = 1;  // In floating point, where the product cannot wrap around.
  for (const Index extent : header.shape) {
    claimed = std::min(claimed * static_cast<double>(extent), 1e200);
  }
  const std::size_t held = (file_size - header.data_offset) / header.type.bytes;
  if (claimed != static_cast<double>(held)) {
    fail_file(name, "the header claims ", claimed, " values, but the file holds ", held);
  }
  header.count = static_cast<Index>(claimed);
  return header;
}

/// The values that follow a header, with the last axis fastest.
template <Real Scalar>
Vector<Scalar> npy_values(std::string_view bytes, const NpyHeader& header) {
  Vector<Scalar> values(header.count);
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
    values[place] = static_cast<Scalar>(load_number(from, header.type));
  }
  return values;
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

}  // namespace eikonal::detail
