#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/graph/detail/building/assembly.hpp>
#include <eikonal/graph/detail/building/memory_limit.hpp>
#include <eikonal/graph/detail/building/patches.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

namespace eikonal {

/// Options of `image_graph`. The defaults give a local graph; for a non-local one, try a radius of
/// 5, a patch radius of 2, and 10 neighbors.
struct ImageGraphOptions {
  /// Pixels up to this far apart along each axis are compared.
  Index radius = 1;
  /// They are compared by the patches of this radius around them; 0 for the pixels alone.
  Index patch_radius = 0;
  /// If positive, only the adjacent pixels and so many of the most alike others are joined.
  Index neighbors = 0;
  /// σ, in the units of the pixels. By default it follows the typical difference of adjacent ones.
  std::optional<double> contrast{};
  /// In bytes. A graph whose edges might take more is refused. Building it takes somewhat more.
  std::uint64_t memory_limit = detail::default_memory_limit;
  /// 0 for all. The result does not depend on it.
  int threads = 0;
};

/// The graph of a signal, image or volume, with weights exp(−Δ² / σ²) / distance, where Δ is the
/// difference between two pixels or their patches. No weight falls below e⁻¹⁶ / distance.
///
/// `pixels` has one row a pixel, last axis fastest, and one column a channel. O(pixels · window ·
/// patch). Throws `InvalidArgument` for values that are not finite, a shape that does not fit, and
/// a graph over the memory limit.
template <RealMatrix Pixels>
Graph<typename Pixels::Scalar> image_graph(const std::vector<Index>& shape, const Pixels& pixels,
                                           const ImageGraphOptions& options = {}) {
  using Scalar = typename Pixels::Scalar;
  if (options.radius < 1 || options.patch_radius < 0 || options.neighbors < 0) {
    detail::refuse("radius, patch_radius and neighbors are ", options.radius, ", ",
                   options.patch_radius, " and ", options.neighbors,
                   "; they must be at least 1, 0 and 0");
  }
  detail::require_positive("contrast", options.contrast.value_or(1));
  const detail::Patches<Scalar> patches(shape, detail::checked_points(pixels, "pixels"),
                                        options.patch_radius);
  const auto window = patches.window(options.radius);
  const Index compared = std::ssize(window) - 1;
  const Index chosen =
      std::ssize(patches.window(1)) - 1 + (2 * std::min(options.neighbors, compared));
  if (options.neighbors > 0 && chosen < compared) {
    detail::require_room<Scalar>(options.memory_limit, patches.size(), chosen, "neighbors",
                                 options.neighbors);
  } else {
    detail::require_room<Scalar>(options.memory_limit, patches.size(), compared, "radius",
                                 options.radius);
  }
  const double variance =
      options.contrast ? *options.contrast * *options.contrast : patches.typical_difference();

  auto edges = detail::symmetric_edges<Scalar>(
      patches.size(), options.threads, [&](Index u, detail::Buffer<detail::Arc>& arcs) {
        const auto here = patches.place(u);
        detail::Buffer<std::pair<double, detail::Arc>> others;
        for (const auto& offset : window) {
          if (patches.contains(here + offset) && offset.reach() > 0) {
            const double difference = patches.difference(here, here + offset) / variance;
            const detail::Arc arc{
                static_cast<detail::Node>(patches.pixel(here + offset)),
                std::exp(-std::min(difference, 16.0)) / std::sqrt(offset.squared_length())};
            if (options.neighbors == 0 || offset.reach() == 1) {
              arcs.push_back(arc);
            } else {
              others.push_back({difference, arc});
            }
          }
        }
        std::stable_sort(others.begin(), others.end(),
                         [](const auto& a, const auto& b) { return a.first < b.first; });
        std::for_each_n(others.begin(), std::min(options.neighbors, others.size()),
                        [&](const auto& alike) { arcs.push_back(alike.second); });
      });
  detail::Buffer<detail::Node> order(patches.size());
  std::iota(order.begin(), order.end(), 0);
  detail::GraphStorage<Scalar> graph{.ordering = {std::move(order), options.threads},
                                     .outgoing = std::move(edges)};
  detail::limit_by_weights(graph);
  return Graph<Scalar>(std::move(graph));
}

}  // namespace eikonal
