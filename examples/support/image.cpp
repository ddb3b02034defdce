#include "support/image.hpp"

#include <stb_image.h>

#include <limits>
#include <memory>

namespace pictures {

Image read_image(const eikonal::InputFile& file) {
  const std::string& bytes = file.bytes;
  int width = 0;
  int height = 0;
  const auto length =
      static_cast<int>(std::min<std::size_t>(bytes.size(), std::numeric_limits<int>::max()));
  const std::unique_ptr<stbi_us, decltype(&stbi_image_free)> data(
      stbi_load_16_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()), length, &width,
                               &height, nullptr, 4),
      &stbi_image_free);
  if (!data) {
    const char* reason = stbi_failure_reason();
    throw eikonal::FileError(file.name + ": cannot read it as PNG or JPEG: " +
                             (reason != nullptr ? reason : "it is broken"));
  }
  const auto channels =
      eikonal::Matrix<stbi_us>::Map(data.get(), Eigen::Index{width} * height, 4).cast<double>() /
      65535;
  return {{height, width}, channels.leftCols(3), channels.col(3)};
}

}  // namespace pictures
