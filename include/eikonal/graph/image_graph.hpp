#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/graph/assembly.hpp>
#include <eikonal/spatial/points.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

namespace eikonal {

/// Options of `image_graph`. The defaults give a local graph; for a non-local one, try a radius of
/// 5, a patch radius of 2, and 10 neighbors.
struct ImageOptions {
  /// Pixels up to this far apart along each axis are compared.
  Index radius = 1;
  /// They are compared by the patches of this radius around them; 0 for the pixels alone.
  Index patch_radius = 0;
  /// If positive, only the adjacent pixels and so many of the most alike others are joined.
  Index neighbors = 0;
  /// σ, in the units of the pixels. By default it follows the typical difference of adjacent ones.
  std::optional<double> contrast{};
  /// 0 for all. The result does not depend on it.
  int threads = 0;
};

namespace detail {

/// Compares the patches of an image or a volume. Beyond its edge the image repeats its last pixel.
template <Real Scalar>
class Patches {
 public:
  /// (slice, row, column); a picture has one slice.
  using Place = Eigen::Array<Index, 3, 1>;

  Patches(const std::vector<Index>& shape, Matrix<Scalar> pixels, Index patch_radius)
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
    std::ranges::copy(shape, extent_.end() - std::ssize(shape));
    patch_ = window(patch_radius);
  }

  [[nodiscard]] Index size() const { return pixels_.rows(); }
  [[nodiscard]] Place place(Index u) const {
    return {u / extent_[2] / extent_[1], u / extent_[2] % extent_[1], u % extent_[2]};
  }
  [[nodiscard]] Index pixel(const Place& at) const {
    return (((at[0] * extent_[1]) + at[1]) * extent_[2]) + at[2];
  }
  [[nodiscard]] bool contains(const Place& at) const { return (at >= 0 && at < extent_).all(); }

  /// The offsets of a cube, in increasing order of pixel.
  [[nodiscard]] std::vector<Place> window(Index radius) const {
    const Place reach = (extent_ - 1).min(radius);
    const Place side = (2 * reach) + 1;
    std::vector<Place> offsets;
    offsets.reserve(static_cast<std::size_t>(side.prod()));
    for (Index i = 0; i < side.prod(); ++i) {
      offsets.emplace_back(Place(i / side[2] / side[1], i / side[2] % side[1], i % side[2]) -
                           reach);
    }
    return offsets;
  }

  /// The mean over a patch of the squared difference of its pixels.
  [[nodiscard]] double difference(const Place& a, const Place& b) const {
    double sum = 0;
    for (const Place& offset : patch_) {
      const Index u = pixel((a + offset).max(0).min(extent_ - 1));
      const Index v = pixel((b + offset).max(0).min(extent_ - 1));
      sum += (pixels_.row(u) - pixels_.row(v)).template cast<double>().squaredNorm();
    }
    return sum / static_cast<double>(patch_.size());
  }

  /// The mean of `difference` between adjacent pixels.
  [[nodiscard]] double typical_difference() const {
    double sum = 0;
    double count = 0;
    for (Index u = 0; u < size(); ++u) {
      for (Index axis = 0; axis < 3; ++axis) {
        if (const Place next = place(u) + Eigen::Matrix<Index, 3, 1>::Unit(axis).array();
            contains(next)) {
          sum += difference(place(u), next);
          ++count;
        }
      }
    }
    return sum > 0 ? sum / count : 1;
  }

 private:
  Matrix<Scalar> pixels_;
  Place extent_ = Place::Ones();
  std::vector<Place> patch_;
};

}  // namespace detail

/// The graph of a signal, image or volume, with weights exp(−Δ² / σ²) / distance, where Δ is the
/// difference between two pixels or their patches. No weight falls below e⁻¹⁶ / distance.
///
/// `pixels` has one row a pixel, last axis fastest, and one column a channel. O(pixels · window ·
/// patch). Throws `InvalidArgument` for values that are not finite, or a shape that does not fit.
template <RealMatrix Pixels>
Graph<typename Pixels::Scalar> image_graph(const std::vector<Index>& shape, const Pixels& pixels,
                                           const ImageOptions& options = {}) {
  using Scalar = typename Pixels::Scalar;
  if (options.radius < 1 || options.patch_radius < 0 || options.neighbors < 0) {
    detail::refuse("radius, patch_radius and neighbors are ", options.radius, ", ",
                   options.patch_radius, " and ", options.neighbors,
                   "; they must be at least 1, 0 and 0");
  }
  detail::require_positive("contrast", options.contrast.value_or(1));
  const detail::Patches<Scalar> patches(shape, detail::checked_points(pixels, "pixels"),
                                        options.patch_radius);
  const double variance =
      options.contrast ? *options.contrast * *options.contrast : patches.typical_difference();
  const auto window = patches.window(options.radius);

  auto edges = detail::collect_edges<Scalar>(
      patches.size(), options.threads, [&](Index u, detail::Buffer<detail::Arc>& arcs) {
        const auto here = patches.place(u);
        std::vector<std::pair<double, detail::Arc>> far;
        for (const auto& offset : window) {
          if (patches.contains(here + offset) && !offset.isZero()) {
            const double difference = patches.difference(here, here + offset) / variance;
            const detail::Arc arc{
                static_cast<detail::Node>(patches.pixel(here + offset)),
                std::exp(-std::min(difference, 16.0)) / std::sqrt(offset.square().sum())};
            if (options.neighbors == 0 || offset.abs().maxCoeff() == 1) {
              arcs.push_back(arc);
            } else {
              far.emplace_back(difference, arc);
            }
          }
        }
        std::ranges::stable_sort(far, {}, &std::pair<double, detail::Arc>::first);
        std::for_each_n(far.begin(), std::min(options.neighbors, std::ssize(far)),
                        [&](const auto& alike) { arcs.push_back(alike.second); });
      });
  detail::Buffer<detail::Node> order(patches.size());
  std::iota(order.begin(), order.end(), 0);
  detail::GraphStorage<Scalar> graph{.ordering = {std::move(order), options.threads},
                                     .outgoing = options.neighbors > 0
                                                     ? detail::symmetrized(edges, options.threads)
                                                     : std::move(edges)};
  detail::limit_by_weights(graph);
  return Graph<Scalar>(std::move(graph));
}

}  // namespace eikonal
