#pragma once

#include <eikonal/io/detail/cells/value_reader.hpp>
#include <eikonal/io/detail/text/column_names.hpp>

#include <array>
#include <charconv>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

// One array of a legacy VTK file: its name, its type, its values, and any METADATA after them.

namespace eikonal::detail {

/// In a name, %XX stands for a byte.
inline std::string vtk_name(ValueReader& reader) {
  const std::string_view word = reader.required_word("the name of an array");
  std::string name;
  for (std::size_t at = 0; at < word.size(); ++at) {
    unsigned code = 0;
    const bool is_coded =
        word[at] == '%' && at + 2 < word.size() &&
        std::from_chars(&word[at + 1], &word[at + 2] + 1, code, 16).ptr == &word[at + 2] + 1;
    name += is_coded ? static_cast<char>(code) : word[at];
    at += is_coded ? 2 : 0;
  }
  return name;
}

/// `long` is taken as 8 bytes, as on Linux and macOS. Files store `vtkIdType` in 4 bytes.
inline NumberType vtk_number_type(std::string_view word, const ValueReader& reader) {
  static constexpr auto types = std::to_array<std::pair<std::string_view, NumberType>>(
      {{" float vtktypefloat32 ", {'f', 4}},
       {" double vtktypefloat64 ", {'f', 8}},
       {" char signed_char vtktypeint8 ", {'i', 1}},
       {" short vtktypeint16 ", {'i', 2}},
       {" int vtkidtype vtktypeint32 ", {'i', 4}},
       {" long vtktypeint64 ", {'i', 8}},
       {" unsigned_char vtktypeuint8 ", {'u', 1}},
       {" unsigned_short vtktypeuint16 ", {'u', 2}},
       {" unsigned_int vtktypeuint32 ", {'u', 4}},
       {" unsigned_long vtktypeuint64 ", {'u', 8}}});
  for (const auto& [names, type] : types) {
    if (is_listed(lower_case(word), names)) {
      return type;
    }
  }
  reader.fail("the type ", excerpt(word), " is not one of numbers, such as float or int");
}

/// Skips any METADATA block. It ends at a blank line, but an unnamed component also leaves a blank
/// line, so the `parts` names of components are skipped by count.
inline void skip_vtk_metadata(ValueReader& reader, Index parts) {
  if (!reader.accept("METADATA")) {
    return;
  }
  reader.line();
  for (std::string_view line = reader.line(); !line.empty(); line = reader.line()) {
    if (lower_case(line) == "component_names") {
      reader.require_room(parts, 1, "names of components");
      for (Index k = 0; k < parts; ++k) {
        reader.line();
      }
    }
  }
}

/// In a text file each string is one line. In a binary file its length comes first, in 1, 2, 4 or 8
/// bytes; the two highest bits of the length are then 3, 2, 1 or 0.
inline void skip_vtk_strings(ValueReader& reader, Index count) {
  for (Index k = 0; k < count; ++k) {
    if (!reader.is_binary()) {
      reader.require_room(1, 1, "more string");
      reader.line();
      continue;
    }
    const unsigned first = static_cast<unsigned char>(reader.take_bytes(1, "a string")[0]);
    std::size_t length = first & 63U;
    for (const char byte : reader.take_bytes((8U >> (first >> 6U)) - 1, "a string")) {
      length = (length << 8U) | static_cast<unsigned char>(byte);
    }
    reader.take_bytes(length, "a string");
  }
}

/// Reads a binary array of bits, packed eight to a byte with the highest bit first.
inline Matrix<double> vtk_bits(ValueReader& reader, Index rows, Index parts) {
  reader.require_room(divide_up(rows, 8), parts, "bytes of bits");
  const std::string_view bytes =
      reader.take_bytes(static_cast<std::size_t>(divide_up(rows * parts, 8)), "a bit");
  Matrix<double> values(rows, parts);
  for (std::size_t k = 0; double& value : values.reshaped<Eigen::RowMajor>()) {
    value = (static_cast<unsigned char>(bytes[k / 8]) >> (7 - (k % 8))) & 1;
    ++k;
  }
  return values;
}

/// The values after a heading that has been read to the end of its line. Strings give none.
inline std::optional<Matrix<double>> read_vtk_array(ValueReader& reader, std::string_view type,
                                                    Index rows, Index parts) {
  std::optional<Matrix<double>> values;
  const std::string kind = lower_case(type);
  if (kind == "bit" && reader.is_binary()) {
    values = vtk_bits(reader, rows, parts);
  } else if (kind == "string" || kind == "utf8_string") {
    reader.require_room(rows, parts, "rows of strings");
    skip_vtk_strings(reader, rows * parts);
  } else {
    const NumberType stored = kind == "bit" ? int32_type : vtk_number_type(type, reader);
    reader.require_room(rows, parts, "rows of values");
    for (double& value : values.emplace(rows, parts).reshaped<Eigen::RowMajor>()) {
      value = reader.number(stored, "a value of an array");
    }
  }
  skip_vtk_metadata(reader, parts);
  return values;
}

}  // namespace eikonal::detail
