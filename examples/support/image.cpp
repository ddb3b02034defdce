#include "support/image.hpp"

#include "support/image_header.hpp"
#include "support/stb.hpp"

#include <stb_image.h>

#include <algorithm>
#include <limits>
#include <memory>
#include <string>

namespace pictures {
namespace {

constexpr double most_pixels = 1U << 26U;

using Samples = std::unique_ptr<stbi_us, decltype(&stbi_image_free)>;

int length_of(const std::string& bytes) {
  return static_cast<int>(std::min<std::size_t>(bytes.size(), std::numeric_limits<int>::max()));
}

/// Decodes to four samples a pixel (RGBA), or returns null.
Samples decode(const std::string& bytes) {
  int width = 0;
  int height = 0;
  return {stbi_load_16_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()), length_of(bytes),
                                   &width, &height, nullptr, 4),
          &stbi_image_free};
}

/// stb silently fills a truncated JPEG scan with zeros. This detects that by decoding again with
/// other bytes after each scan, which changes the picture only if a scan is incomplete.
bool has_whole_scans(const std::string& bytes, const ImageHeader& header, const stbi_us* samples,
                     Eigen::Index count) {
  std::string padded;
  std::size_t at = 0;
  for (const std::size_t end : header.scan_ends) {
    padded.append(bytes, at, end - at).append(16, '\xaa');
    at = end;
  }
  const Samples again = decode(padded.append(bytes, at));
  return again != nullptr && std::equal(samples, samples + count, again.get());
}

/// The pixels as a viewer shows them.
Image upright(const stbi_us* data, Eigen::Index width, Eigen::Index height,
              std::size_t orientation) {
  const bool is_on_side = orientation > 4;
  const bool mirrors_x = orientation == 2 || orientation == 3 || orientation > 6;
  const bool mirrors_y =
      orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  Image image{{is_on_side ? width : height, is_on_side ? height : width},
              eikonal::Matrix<double>(width * height, 3),
              Eigen::VectorXd(width * height)};
  for (Eigen::Index u = 0; u < width * height; ++u) {
    const Eigen::Index row = u / image.shape[1];
    const Eigen::Index column = u % image.shape[1];
    const Eigen::Index x = is_on_side ? row : column;
    const Eigen::Index y = is_on_side ? column : row;
    const stbi_us* pixel =
        data + (4 * (((mirrors_y ? height - 1 - y : y) * width) + (mirrors_x ? width - 1 - x : x)));
    image.pixels.row(u) << pixel[0] / 65535.0, pixel[1] / 65535.0, pixel[2] / 65535.0;
    image.opacity[u] = pixel[3] / 65535.0;
  }
  return image;
}

}  // namespace

Image read_image(const eikonal::InputFile& file) {
  const auto require = [&](bool holds, const std::string& cause) {
    if (!holds) {
      throw eikonal::FileError(file.name + ": cannot read it as PNG or JPEG: " + cause);
    }
  };
  const auto reason = [] {
    return stbi_failure_reason() != nullptr ? stbi_failure_reason() : "it is broken";
  };
  const std::string kind(file.description());
  require(kind == "a PNG image" || kind == "a JPEG image",
          file.format() == eikonal::FileFormat::table ? "it is neither" : "this is " + kind);
  const auto* bytes = reinterpret_cast<const stbi_uc*>(file.bytes.data());
  const int length = length_of(file.bytes);
  int width = 0;
  int height = 0;
  const bool has_size = stbi_info_from_memory(bytes, length, &width, &height, nullptr) != 0;
  require(has_size, "its header is broken, or claims too many pixels");

  const ImageHeader header(file.bytes);
  const double pixels = static_cast<double>(width) * height;
  const std::string claim =
      "its header claims " + std::to_string(width) + " x " + std::to_string(height) + " pixels, ";
  require(pixels <= header.most_pixels,
          claim + "more than its " + std::to_string(length) + " bytes can hold");
  require(pixels <= most_pixels, claim + "over the limit of 8192 x 8192");
  require(header.is_whole, "the file ends too early");

  stb_found_damage = false;
  const Samples data = decode(file.bytes);
  require(data != nullptr, reason());
  require(!stb_found_damage, "it is damaged");
  require(header.scan_ends.empty() ||
              has_whole_scans(file.bytes, header, data.get(), Eigen::Index{4} * width * height),
          "some of its data are missing");
  return upright(data.get(), width, height, header.orientation);
}

}  // namespace pictures
