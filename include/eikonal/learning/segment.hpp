#pragma once

#include <eikonal/graph/image_graph.hpp>
#include <eikonal/learning/classify.hpp>

#include <cmath>
#include <vector>

namespace eikonal {

/// Options of `segment`.
struct SegmentOptions {
  /// Rounds of edge-preserving smoothing. Without it a front slips through the weakest spot of a
  /// noisy edge.
  int smoothing = 6;
  /// How the smoothed image becomes a graph. Its `threads` apply throughout.
  ImageGraphOptions graph{};
};

namespace detail {

/// Replaces each pixel by a mean of those around it, in which the unlike count for little.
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

}  // namespace detail

/// Splits an image or a volume into regions, from a few labeled pixels in each. The others hold −1
/// in `labels`. It is `classify` on the `image_graph` of the smoothed image, and throws as they do.
template <RealMatrix Pixels>
Classification<typename Pixels::Scalar> segment(const std::vector<Index>& shape,
                                                const Pixels& pixels, const Eigen::VectorXi& labels,
                                                const SegmentOptions& options = {}) {
  if (options.smoothing < 0) {
    detail::refuse("smoothing is ", options.smoothing, "; it must be at least 0");
  }
  auto image = detail::checked_points(pixels, "pixels");
  detail::nodes_by_class(labels, image.rows());
  for (int round = 0; round < options.smoothing; ++round) {
    image = detail::smoothed(shape, image, options.graph.threads);
  }
  return classify(image_graph(shape, image, options.graph), labels,
                  {.rounds = 1, .threads = options.graph.threads});
}

}  // namespace eikonal
