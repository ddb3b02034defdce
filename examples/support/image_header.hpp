#pragma once

// What a PNG or JPEG file says before its pixels, and stb does not tell.

#include <algorithm>
#include <cstddef>
#include <string_view>
#include <vector>

namespace pictures {

class ImageHeader {
 public:
  /// As in EXIF: 1 is upright, 2 to 4 are mirrored or upside down, and 5 to 8 lie on their side.
  std::size_t orientation = 1;
  /// The most pixels that the compressed bytes could encode.
  double most_pixels = 0;
  bool is_whole = false;
  /// Where the compressed bytes of each scan of a JPEG end.
  std::vector<std::size_t> scan_ends;

  explicit ImageHeader(std::string_view bytes) {
    bytes.starts_with("\x89PNG") ? read_png(bytes) : read_jpeg(bytes);
  }

 private:
  /// As `substr`, but empty if `at` is past the end.
  static std::string_view part(std::string_view bytes, std::size_t at, std::size_t size) {
    return bytes.substr(std::min(at, bytes.size()), size);
  }

  static std::size_t number(std::string_view bytes, bool is_big_endian = true) {
    std::size_t value = 0;
    for (std::size_t k = 0; k < bytes.size(); ++k) {
      value = (256 * value) +
              static_cast<unsigned char>(bytes[is_big_endian ? k : bytes.size() - 1 - k]);
    }
    return value;
  }

  void read_png(std::string_view bytes) {
    // Deflate shrinks by at most 1,032 times, and the bit depth is the least that a pixel takes.
    const double pixels_a_byte =
        1032.0 * 8 / static_cast<double>(std::max<std::size_t>(number(part(bytes, 24, 1)), 1));
    for (std::size_t at = 8; at < bytes.size(); at += 12 + number(part(bytes, at, 4))) {
      const std::string_view type = part(bytes, at + 4, 4);
      const std::string_view data = part(bytes, at + 8, number(part(bytes, at, 4)));
      most_pixels += type == "IDAT" ? pixels_a_byte * static_cast<double>(data.size()) : 0;
      is_whole = is_whole || type == "IEND";
      if (type == "eXIf") {
        read_exif(data);
      }
    }
  }

  /// The next marker that is neither a stuffed byte nor a restart.
  static std::size_t scan_end(std::string_view bytes, std::size_t at) {
    while ((at = bytes.find('\xff', at)) != std::string_view::npos) {
      const std::size_t after = bytes.find_first_not_of('\xff', at);
      if (const std::size_t code = number(part(bytes, after, 1));
          code != 0 && code / 8 != 0xd0 / 8) {
        return at;
      }
      at = after;
    }
    return bytes.size();
  }

  void read_jpeg(std::string_view bytes) {
    for (std::size_t at = 2; !is_whole && part(bytes, at, 1) == "\xff";) {
      const std::size_t marker = number(part(bytes, at + 1, 1));
      const std::size_t length = number(part(bytes, at + 2, 2));
      is_whole = marker == 0xd9;
      if (marker == 0xe1 && part(bytes, at + 4, 4) == "Exif") {
        read_exif(part(bytes, at + 10, length));
      }
      if (marker == 0xda) {  // A scan. A block of 8 × 8 pixels takes a bit at least.
        scan_ends.push_back(scan_end(bytes, at + 2 + length));
        most_pixels += 64.0 * 8 * static_cast<double>(scan_ends.back() - at);
        at = scan_ends.back();
      } else {
        at += marker == 0xff ? 1 : 2 + length;
      }
    }
  }

  void read_exif(std::string_view tiff) {
    const auto field = [&](std::size_t at, std::size_t size) {
      return number(part(tiff, at, size), tiff.starts_with("MM"));
    };
    const std::size_t directory = field(4, 4);
    for (std::size_t k = 0; k < field(directory, 2); ++k) {
      const std::size_t entry = directory + 2 + (12 * k);
      if (const std::size_t value = field(entry + 8, 2);
          field(entry, 2) == 0x112 && value >= 1 && value <= 8) {
        orientation = value;
      }
    }
  }
};

}  // namespace pictures
