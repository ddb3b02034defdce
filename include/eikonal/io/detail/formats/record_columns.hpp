#pragma once

#include <eikonal/io/detail/formats/binary.hpp>
#include <eikonal/io/detail/text/coordinates.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Binary files whose points are records of one size: LAS, PCD and structured NPY.

namespace eikonal::detail {

/// The most fields in a record. Without a limit, a short header could exhaust memory.
inline constexpr std::size_t most_fields = 1U << 16U;

/// One number of each record.
struct RecordField {
  std::string name;
  NumberType type;
  /// The byte offset of the field in the first record.
  std::size_t start = 0;
  /// The bytes from one value to the next, or 0 for the size of a record.
  std::size_t stride = 0;
  double scale = 1;
  double shift = 0;
  /// If not 0, only these bits of a byte count.
  unsigned mask = 0;
  /// The stored value that marks missing data.
  std::optional<double> no_data{};

  [[nodiscard]] double value(const char* from) const {
    if (mask != 0) {
      return (static_cast<unsigned char>(*from) & mask) >> std::countr_zero(mask);
    }
    // Dividing by 100 gives the number that was meant, and multiplying by 0.01 often does not.
    const double steps = std::round(1 / scale);
    const double number = load_number(from, type);
    if (number == no_data) {
      return special_value(true);
    }
    return (steps * scale == 1 ? number / steps : number * scale) + shift;
  }
};

/// Appends a field that holds `count` numbers. The parts of a vector get the names of its axes.
inline void add_fields(std::vector<RecordField>& fields, const RecordField& first,
                       std::size_t count) {
  const std::string bare = bare_name(first.name);
  const bool is_normal = is_listed(bare, " normal normals ");
  const bool is_place =
      is_listed(bare, " xy xyz pos position positions point points coord coords vertex ");
  for (std::size_t k = 0; k < count; ++k) {
    RecordField& field = fields.emplace_back(first);
    field.start += k * first.type.bytes;
    if (count > 1) {
      field.name = count <= 3 && (is_normal || is_place)
                       ? concat(is_normal ? "n" : "", std::string_view("xyz").substr(k, 1))
                       : concat(first.name.substr(0, 80), "_", k);
    }
  }
}

/// The columns of `rows` records. The bytes and the fields outlive the result.
inline ColumnSource record_columns(std::string_view bytes, Index rows, std::size_t record,
                                   const std::vector<RecordField>& fields, std::string_view file) {
  std::vector<std::string> names;
  std::ranges::transform(fields, std::back_inserter(names), &RecordField::name);
  return numeric_columns(file, rows, std::ssize(fields), names, [=, &fields](Index row, Index k) {
    const RecordField& field = fields[static_cast<std::size_t>(k)];
    const std::size_t stride = field.stride > 0 ? field.stride : record;
    return field.value(&bytes[field.start + (static_cast<std::size_t>(row) * stride)]);
  });
}

}  // namespace eikonal::detail
