#pragma once

#include <eikonal/io/detail/formats/record_columns.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace eikonal::detail {

/// The ASPRS format for lidar, in versions 1.0 to 1.4, with point formats 0 to 10.
class LasFile {
 public:
  LasFile(std::string_view bytes, std::string_view name) : bytes_(bytes), name_(name) {
    if (!bytes.starts_with("LASF")) {
      fail_file(name, "a LAS file must start with 'LASF'");
    }
    minor_ = number<std::uint8_t>(25);
    if (number<std::uint8_t>(24) != 1 || minor_ > 4) {
      fail_file(name, "the LAS version is ", int{number<std::uint8_t>(24)}, ".", minor_,
                "; it must be from 1.0 to 1.4");
    }
    constexpr std::array<std::size_t, 11> sizes{20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67};
    format_ = number<std::uint8_t>(104);
    record_ = number<std::uint16_t>(105);
    if (format_ >= sizes.size() || record_ < sizes[format_]) {
      fail_file(name, "the points have format ", format_, " and ", record_,
                " bytes each, which LAS does not allow");
    }
    count_points();
    add_standard_fields();
    add_extra_fields(sizes[format_]);
  }

  [[nodiscard]] Geometry geometry(const GeometryOptions& options) const {
    return choose_geometry(record_columns(bytes_.substr(start_), count_, record_, fields_, name_),
                           options);
  }

 private:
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
    count = count == 0 && minor_ == 4 ? number<std::uint64_t>(247) : count;
    // Waveforms and extended records may follow the points.
    std::uint64_t end = bytes_.size();
    for (std::size_t k = 3; k <= minor_ && number<std::uint16_t>(94) >= 211 + (8 * k); ++k) {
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

  /// Those that the record "Extra Bytes" describes, from byte `next` of a point on.
  void add_extra_fields(std::size_t next) {
    constexpr std::size_t heading = 54;
    constexpr std::size_t descriptor = 192;
    std::size_t at = number<std::uint16_t>(94);
    for (auto left = number<std::uint32_t>(100); left > 0 && at + heading <= start_; --left) {
      const std::size_t end = at + heading + number<std::uint16_t>(at + 20);
      if (bytes_.substr(at + 2).starts_with("LASF_Spec") && number<std::uint16_t>(at + 18) == 4) {
        for (at += heading; at + descriptor <= std::min(end, start_); at += descriptor) {
          next += add_extra_field(at, next);
        }
      }
      at = end;
    }
  }

  /// Returns its size.
  std::size_t add_extra_field(std::size_t at, std::size_t start) {
    const std::size_t code = number<std::uint8_t>(at + 2);
    const unsigned flags = number<std::uint8_t>(at + 3);
    if (code == 0) {
      return flags;
    }
    const std::size_t kind = (code - 1) % 10;
    const std::size_t count = 1 + ((code - 1) / 10);
    const NumberType type = kind < 8 ? NumberType{kind % 2 == 0 ? 'u' : 'i', 1U << (kind / 2)}
                                     : NumberType{'f', 4 * (kind - 7)};
    const std::string_view name = bytes_.substr(at + 4, 32);
    if (start + (count * type.bytes) <= record_) {
      add_fields(fields_,
                 {.name = std::string(name.substr(0, name.find('\0'))),
                  .type = type,
                  .start = start,
                  .scale = (flags & 8U) != 0 ? number<double>(at + 112) : 1,
                  .shift = (flags & 16U) != 0 ? number<double>(at + 136) : 0},
                 count);
    }
    return count * type.bytes;
  }

  std::string_view bytes_;
  std::string_view name_;
  std::size_t minor_ = 0;
  std::size_t format_ = 0;
  std::size_t record_ = 0;
  std::size_t start_ = 0;
  Index count_ = 0;
  std::vector<RecordField> fields_;
};

}  // namespace eikonal::detail
