#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <cstdlib>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// The indices of a pixel, or the offset between two. A picture has one slice.
struct PixelPlace {
  Index slice = 0;
  Index row = 0;
  Index column = 0;

  friend PixelPlace operator+(PixelPlace a, PixelPlace b) {
    return {a.slice + b.slice, a.row + b.row, a.column + b.column};
  }
  [[nodiscard]] Index squared_length() const {
    return (slice * slice) + (row * row) + (column * column);
  }
  /// The longest of the three steps.
  [[nodiscard]] Index reach() const {
    return std::max({std::abs(slice), std::abs(row), std::abs(column)});
  }
};

/// Compares the patches of an image or a volume. Beyond its edge the image repeats its last pixel.
template <Real Scalar>
class Patches {
 public:
  Patches(std::vector<Index> shape, Matrix<Scalar> pixels, Index patch_radius)
      : pixels_(std::move(pixels)) {
    double count = 1;
    for (const Index extent : shape) {
      count *= static_cast<double>(std::max<Index>(extent, 0));
    }
    if (shape.empty() || shape.size() > 3 || count != static_cast<double>(pixels_.rows())) {
      refuse("shape has ", shape.size(), " axes and ", count,
             " pixels; it must have 1 to 3 axes, and a pixel for each of the ", pixels_.rows(),
             " rows");
    }
    shape.insert(shape.begin(), 3 - shape.size(), 1);
    extent_ = {shape[0], shape[1], shape[2]};
    patch_ = window(patch_radius);
  }

  [[nodiscard]] Index size() const { return pixels_.rows(); }

  [[nodiscard]] PixelPlace place(Index u) const {
    return {u / extent_.column / extent_.row, u / extent_.column % extent_.row, u % extent_.column};
  }

  /// The pixel nearest to a place.
  [[nodiscard]] Index pixel(PixelPlace at) const {
    const auto inside = [](Index index, Index extent) {
      return std::clamp<Index>(index, 0, extent - 1);
    };
    return (((inside(at.slice, extent_.slice) * extent_.row) + inside(at.row, extent_.row)) *
            extent_.column) +
           inside(at.column, extent_.column);
  }

  [[nodiscard]] bool contains(PixelPlace at) const {
    return std::min({at.slice, at.row, at.column}) >= 0 && at.slice < extent_.slice &&
           at.row < extent_.row && at.column < extent_.column;
  }

  /// The offsets of a cube, in increasing order of pixel.
  [[nodiscard]] std::vector<PixelPlace> window(Index radius) const {
    const PixelPlace last{std::min(radius, extent_.slice - 1), std::min(radius, extent_.row - 1),
                          std::min(radius, extent_.column - 1)};
    std::vector<PixelPlace> offsets;
    for (Index slice = -last.slice; slice <= last.slice; ++slice) {
      for (Index row = -last.row; row <= last.row; ++row) {
        for (Index column = -last.column; column <= last.column; ++column) {
          offsets.push_back({slice, row, column});
        }
      }
    }
    return offsets;
  }

  /// The mean over a patch of the squared difference of its pixels.
  [[nodiscard]] double difference(PixelPlace a, PixelPlace b) const {
    double sum = 0;
    for (const PixelPlace offset : patch_) {
      sum += (pixels_.row(pixel(a + offset)) - pixels_.row(pixel(b + offset)))
                 .template cast<double>()
                 .squaredNorm();
    }
    return sum / static_cast<double>(patch_.size());
  }

  /// The mean of `difference` between adjacent pixels.
  [[nodiscard]] double typical_difference() const {
    double sum = 0;
    double count = 0;
    for (Index u = 0; u < size(); ++u) {
      for (const PixelPlace step : {PixelPlace{.slice = 1}, {.row = 1}, {.column = 1}}) {
        if (contains(place(u) + step)) {
          sum += difference(place(u), place(u) + step);
          ++count;
        }
      }
    }
    return sum > 0 ? sum / count : 1;
  }

 private:
  Matrix<Scalar> pixels_;
  PixelPlace extent_;
  std::vector<PixelPlace> patch_;
};

}  // namespace eikonal::detail
