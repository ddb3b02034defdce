#pragma once

#include <eikonal/graph/image_graph.hpp>
#include <eikonal/learning/classify.hpp>

#include <cmath>
#include <concepts>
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

template <Real Scalar>
Classification<Scalar> segment_image(const std::vector<Index>& shape, Matrix<Scalar> image,
                                     const Eigen::VectorXi& labels, const SegmentOptions& options);

}  // namespace detail

/// Splits an image or a volume into regions, from a few labeled pixels in each. It is `classify` on
/// the `image_graph` of the smoothed image, and throws as they do.
/// @usual{shape,pixels,labels,options}
template <RealMatrix Pixels>
Classification<typename Pixels::Scalar> segment(const std::vector<Index>& shape,
                                                const Pixels& pixels, const Eigen::VectorXi& labels,
                                                const SegmentOptions& options = {}) {
  return detail::segment_image(shape, detail::checked_points(pixels, "pixels"), labels, options);
}

/// Segments with the labels in a `std::vector`.
/// @usual{shape,pixels,labels,options}
template <RealMatrix Pixels, std::integral Label>
Classification<typename Pixels::Scalar> segment(const std::vector<Index>& shape,
                                                const Pixels& pixels,
                                                const std::vector<Label>& labels,
                                                const SegmentOptions& options = {}) {
  return segment(shape, pixels, detail::label_vector(labels), options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/learning/detail/definitions/segment.ipp>
#endif
