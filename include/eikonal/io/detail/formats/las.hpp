#pragma once

#include <eikonal/io/detail/formats/geo_keys.hpp>
#include <eikonal/io/detail/formats/record_columns.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace eikonal::detail {

/// The ASPRS format for lidar, in versions 1.0 to 1.5, with point formats 0 to 10.
class LasFile {
 public:
  LasFile(std::string_view bytes, std::string_view name) : bytes_(bytes), name_(name) {
    if (!bytes.starts_with("LASF")) {
      fail_file(name, "a LAS file must start with 'LASF'");
    }
    minor_ = number<std::uint8_t>(25);
    if (number<std::uint8_t>(24) != 1 || minor_ > 5) {
      fail_file(name, "the LAS version is ", int{number<std::uint8_t>(24)}, ".", minor_,
                "; it must be from 1.0 to 1.5");
    }
    constexpr std::array<std::size_t, 11> sizes{20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67};
    format_ = number<std::uint8_t>(104);
    record_ = number<std::uint16_t>(105);
    if (format_ >= sizes.size() || record_ < sizes[format_]) {
      fail_file(name, "the points have format ", format_, " and ", record_,
                " bytes each, which LAS does not allow");
    }
    count_points();
    list_records();
    add_standard_fields();
    add_extra_fields(sizes[format_]);
  }

  [[nodiscard]] Geometry geometry(const GeometryOptions& options) const {
    const ColumnSource columns =
        record_columns(bytes_.substr(start_), count_, record_, fields_, name_);
    Geometry result = choose_geometry(columns, options);
    result.passed_over = passed_over_;
    read_projection(result);
    // LAS treats withheld points as deleted. They are kept, so that the others keep their numbers.
    if (const auto flag = std::ranges::find(fields_, "withheld", &RecordField::name);
        flag != fields_.end()) {
      if (const Index count = (columns.numbers(flag - fields_.begin()).array() != 0).count();
          count > 0) {
        result.passed_over.push_back(
            concat("the flag 'withheld' on ", count, " of the points, which are kept"));
      }
    }
    return result;
  }

 private:
  /// A record of variable length, before the points or after them.
  struct Record {
    std::string_view user;
    unsigned id = 0;
    std::string_view contents;
  };

  static std::string_view up_to_zero(std::string_view text) {
    return text.substr(0, text.find('\0'));
  }

  template <class Number>
  [[nodiscard]] Number number(std::size_t at) const {
    if (at + sizeof(Number) > bytes_.size()) {
      fail_file(name_, "the file ends inside its LAS header");
    }
    return load_bytes<Number>(&bytes_[at], std::endian::little);
  }

  void count_points() {
    start_ = number<std::uint32_t>(96);
    std::uint64_t count = number<std::uint32_t>(107);
    count = count == 0 && minor_ >= 4 ? number<std::uint64_t>(247) : count;
    // Waveforms and extended records may follow the points.
    std::uint64_t end = bytes_.size();
    for (std::size_t k = 3;
         k <= std::min<std::size_t>(minor_, 4) && number<std::uint16_t>(94) >= 211 + (8 * k); ++k) {
      const auto next = number<std::uint64_t>(203 + (8 * k));
      end = next >= start_ ? std::min(end, next) : end;
    }
    if (start_ < 227 || start_ > end) {
      fail_file(name_, "the points are said to start at byte ", start_, " of ", bytes_.size());
    }
    if (const std::uint64_t held = (end - start_) / record_; held != count) {
      fail_file(name_, "the header claims ", count, " points, but the file holds ", held);
    }
    count_ = static_cast<Index>(count);
  }

  void list_records() {
    add_records<std::uint16_t>(number<std::uint16_t>(94), number<std::uint32_t>(100), start_);
    constexpr std::size_t header_of_1_4 = 375;
    if (minor_ >= 4 && number<std::uint16_t>(94) >= header_of_1_4) {
      add_records<std::uint64_t>(number<std::uint64_t>(235), number<std::uint32_t>(243),
                                 bytes_.size());
    }
  }

  /// The two kinds of record differ in the type of their length.
  template <class Length>
  void add_records(std::size_t at, std::size_t count, std::size_t end) {
    constexpr std::size_t heading = 52 + sizeof(Length);
    for (; count > 0; --count) {
      if (at > end || end - at < heading || number<Length>(at + 20) > end - at - heading) {
        passed_over_.emplace_back("records that are cut short, and may hold the coordinate system");
        return;
      }
      records_.push_back({up_to_zero(bytes_.substr(at + 2, 16)), number<std::uint16_t>(at + 18),
                          bytes_.substr(at + heading, number<Length>(at + 20))});
      at += heading + records_.back().contents.size();
    }
  }

  /// The last record with this user and id, or empty. A file is amended by appending a record.
  [[nodiscard]] std::string_view contents_of(std::string_view user, unsigned id) const {
    std::string_view found;
    for (const Record& record : records_) {
      found = record.user == user && record.id == id ? record.contents : found;
    }
    return found;
  }

  void read_projection(Geometry& result) const {
    constexpr std::string_view user = "LASF_Projection";
    // Some writers leave a pair of quotes where they have no WKT.
    if (const std::string_view wkt = up_to_zero(contents_of(user, 2112));
        wkt.find_first_not_of(" \t\r\n'\"") != std::string_view::npos) {
      result.projection = wkt;
      return;
    }
    const GeoKeys keys(contents_of(user, 34735), contents_of(user, 34736));
    result.projection = keys.projection(result.passed_over);
    result.height_unit = keys.height_unit(result.passed_over);
  }

  void add_standard_fields() {
    for (std::size_t k = 0; const char* axis : {"x", "y", "z"}) {
      const auto scale = number<double>(131 + (8 * k));
      if (!std::isnormal(scale) && (k < 2 || scale != 0)) {
        fail_file(name_, "the scale of ", axis, " is ", scale);
      }
      fields_.push_back({axis, {'i', 4}, 4 * k, 0, scale, number<double>(155 + (8 * k))});
      ++k;
    }
    const bool is_legacy = format_ < 6;
    const auto add_bits = [&](const char* name, std::size_t start, unsigned mask) {
      fields_.push_back({.name = name, .type = {'u', 1}, .start = start, .mask = mask});
    };
    fields_.push_back({"intensity", {'u', 2}, 12});
    add_bits("return_number", 14, is_legacy ? 7 : 15);
    // In version 1.0 the class takes the whole byte.
    add_bits("classification", is_legacy ? 15 : 16, is_legacy && minor_ > 0 ? 31 : 255);
    if (minor_ > 0) {
      add_bits("withheld", 15, is_legacy ? 128 : 4);
    }
    fields_.push_back({"user_data", {'u', 1}, 17});
    if (format_ != 0 && format_ != 2) {
      fields_.push_back({"gps_time", {'f', 8}, is_legacy ? 20U : 22U});
    }
    constexpr std::array<std::size_t, 11> colors{0, 0, 20, 28, 0, 28, 0, 30, 30, 0, 30};
    for (std::size_t k = 0; const char* color : {"red", "green", "blue"}) {
      if (colors[format_] > 0) {
        fields_.push_back({color, {'u', 2}, colors[format_] + (2 * k++)});
      }
    }
  }

  /// Adds the fields that the "Extra Bytes" records describe. They start at byte `next` of a point.
  void add_extra_fields(std::size_t next) {
    constexpr std::size_t size = 192;
    for (const Record& record : records_) {
      if (record.user == "LASF_Spec" && record.id == 4) {
        for (std::size_t at = 0; at + size <= record.contents.size(); at += size) {
          next += add_extra_field(record.contents.substr(at, size), next);
        }
      }
    }
  }

  /// Adds the field that one descriptor defines, and returns the field's size in bytes.
  std::size_t add_extra_field(std::string_view descriptor, std::size_t start) {
    const std::size_t code = static_cast<unsigned char>(descriptor[2]);
    const unsigned flags = static_cast<unsigned char>(descriptor[3]);
    if (code == 0) {
      return flags;
    }
    const std::size_t kind = (code - 1) % 10;
    const std::size_t count = 1 + ((code - 1) / 10);
    const NumberType type = kind < 8 ? NumberType{kind % 2 == 0 ? 'u' : 'i', 1U << (kind / 2)}
                                     : NumberType{'f', 4 * (kind - 7)};
    const std::string name(up_to_zero(descriptor.substr(4, 32)));
    if (count > 3 || start + (count * type.bytes) > record_) {
      passed_over_.push_back(
          concat("the field ", excerpt(name), ", which does not fit the points"));
      return count * type.bytes;
    }
    add_fields(fields_, {.name = name, .type = type, .start = start}, count);
    for (std::size_t k = 0; k < count; ++k) {
      RecordField& field = fields_[fields_.size() - count + k];
      const auto stated = [&](std::size_t at, char as) {
        return load_number(&descriptor[at + (8 * k)], {as, 8});
      };
      field.scale = (flags & 8U) != 0 ? stated(112, 'f') : 1;
      field.shift = (flags & 16U) != 0 ? stated(136, 'f') : 0;
      if ((flags & 1U) != 0) {
        field.no_data = as_stored(stated(40, type.kind), type);
      }
    }
    return count * type.bytes;
  }

  /// A no-data of −9999.9 is declared as a double, but a point holds the nearest float.
  static double as_stored(double value, NumberType type) {
    constexpr double most = std::numeric_limits<float>::max();
    return type.kind == 'f' && type.bytes == 4 && std::isfinite(value)
               ? static_cast<float>(std::clamp(value, -most, most))
               : value;
  }

  std::string_view bytes_;
  std::string_view name_;
  std::size_t minor_ = 0;
  std::size_t format_ = 0;
  std::size_t record_ = 0;
  std::size_t start_ = 0;
  Index count_ = 0;
  std::vector<Record> records_;
  std::vector<RecordField> fields_;
  std::vector<std::string> passed_over_;
};

}  // namespace eikonal::detail
