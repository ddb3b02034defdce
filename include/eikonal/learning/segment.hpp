#pragma once

#include <eikonal/graph/image_graph.hpp>
#include <eikonal/learning/classify.hpp>

#include <vector>

namespace eikonal {

/// Splits an image or a volume into regions, from a few labeled pixels in each. The others hold −1
/// in `labels`. It is `classify` on the `image_graph`, and throws as they do.
template <RealMatrix Pixels>
Classification<typename Pixels::Scalar> segment(const std::vector<Index>& shape,
                                                const Pixels& pixels, const Eigen::VectorXi& labels,
                                                const ImageOptions& options = {}) {
  return classify(image_graph(shape, pixels, options), labels,
                  {.rounds = 1, .threads = options.threads});
}

}  // namespace eikonal
