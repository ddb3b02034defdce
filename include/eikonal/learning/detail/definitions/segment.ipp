#pragma once

#include <eikonal/graph/detail/building/patches.hpp>
#include <eikonal/learning/detail/class_costs.hpp>

#include <cmath>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Replaces each pixel by a weighted mean of its neighbors, with low weights for dissimilar ones.
template <Real Scalar>
Matrix<Scalar> smoothed(const std::vector<Index>& shape, const Matrix<Scalar>& pixels,
                        int threads) {
  const Patches<Scalar> image(shape, pixels, 0);
  const double variance = 2 * image.typical_difference();
  const auto window = image.window(1);
  Matrix<Scalar> result = Matrix<Scalar>::Zero(pixels.rows(), pixels.cols());
  parallel_for_each(pixels.rows(), threads, [&](Index u) {
    const auto here = image.place(u);
    Scalar total = 0;
    for (const auto& offset : window) {
      if (image.contains(here + offset)) {
        const auto weight =
            static_cast<Scalar>(std::exp(-image.difference(here, here + offset) / variance));
        result.row(u) += weight * pixels.row(image.pixel(here + offset));
        total += weight;
      }
    }
    result.row(u) /= total;
  });
  return result;
}

template <Real Scalar>
Classification<Scalar> segment_image(const std::vector<Index>& shape, Matrix<Scalar> image,
                                     const Eigen::VectorXi& labels, const SegmentOptions& options) {
  if (options.smoothing < 0) {
    refuse("smoothing is ", options.smoothing, "; it must be at least 0");
  }

  nodes_by_class(labels, image.rows());
  for (int round = 0; round < options.smoothing; ++round) {
    image = smoothed(shape, image, options.graph.threads);
  }
  return classify(build_image_graph(shape, std::move(image), options.graph), labels,
                  {.rounds = 1, .threads = options.graph.threads});
}

}  // namespace eikonal::detail
