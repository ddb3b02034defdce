#pragma once

#include <eikonal/core/types.hpp>

#include <filesystem>
#include <string>
#include <vector>

namespace pictures {

struct Image {
  /// Height and width.
  std::vector<Eigen::Index> shape{};
  /// One row a pixel: red, green and blue in [0, 1].
  eikonal::Matrix<double> pixels{};
  /// One value a pixel, in [0, 1].
  Eigen::VectorXd opacity{};
};

/// From the bytes of a PNG or JPEG file. `name` is for messages. Throws `eikonal::FileError`.
Image decode_image(const std::string& bytes, const std::string& name);

Image read_image(const std::filesystem::path& path);

}  // namespace pictures
