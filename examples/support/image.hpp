#pragma once

#include <eikonal/core/types.hpp>
#include <eikonal/io/input_file.hpp>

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

/// From a PNG or JPEG file. Throws `eikonal::FileError`.
Image read_image(const eikonal::InputFile& file);

}  // namespace pictures
