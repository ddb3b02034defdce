#pragma once

#include <eikonal/graph/detail/building/assembly.hpp>
#include <eikonal/graph/detail/building/patches.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

namespace eikonal::detail {

template <Real Scalar>
Graph<Scalar> build_image_graph(const std::vector<Index>& shape, Matrix<Scalar> pixels,
                                const ImageGraphOptions& options) {
  if (options.radius < 1 || options.patch_radius < 0 || options.neighbors < 0) {
    refuse("radius, patch_radius and neighbors are ", options.radius, ", ", options.patch_radius,
           " and ", options.neighbors, "; they must be at least 1, 0 and 0");
  }
  require_positive("contrast", options.contrast.value_or(1));
  const Patches<Scalar> patches(shape, std::move(pixels), options.patch_radius);
  const auto window = patches.window(options.radius);
  const Index compared = std::ssize(window) - 1;
  const Index chosen =
      std::ssize(patches.window(1)) - 1 + (2 * std::min(options.neighbors, compared));
  if (options.neighbors > 0 && chosen < compared) {
    require_room<Scalar>(options.memory_limit, patches.size(), chosen, "neighbors",
                         options.neighbors);
  } else {
    require_room<Scalar>(options.memory_limit, patches.size(), compared, "radius", options.radius);
  }
  const double variance =
      options.contrast ? *options.contrast * *options.contrast : patches.typical_difference();

  auto edges =
      symmetric_edges<Scalar>(patches.size(), options.threads, [&](Index u, Buffer<Arc>& arcs) {
        const auto here = patches.place(u);
        Buffer<std::pair<double, Arc>> others;
        for (const auto& offset : window) {
          if (patches.contains(here + offset) && offset.reach() > 0) {
            const double difference = patches.difference(here, here + offset) / variance;
            const Arc arc{
                static_cast<Node>(patches.pixel(here + offset)),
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
  Buffer<Node> order(patches.size());
  std::iota(order.begin(), order.end(), 0);
  GraphStorage<Scalar> graph{.ordering = {std::move(order), options.threads},
                             .outgoing = std::move(edges)};
  limit_by_weights(graph);
  return Graph<Scalar>(std::move(graph));
}

}  // namespace eikonal::detail
