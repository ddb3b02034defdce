#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/graph/detail/building/memory_limit.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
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
  /// The bytes that the edges may take, or the graph is refused. Building takes somewhat more.
  std::uint64_t memory_limit = detail::default_memory_limit;
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
};

namespace detail {

template <Real Scalar>
Graph<Scalar> build_image_graph(const std::vector<Index>& shape, Matrix<Scalar> pixels,
                                const ImageGraphOptions& options);

}  // namespace detail

/// The graph of a signal, image or volume, with weights exp(−Δ² / σ²) / distance, where Δ is the
/// difference between two pixels or their patches. No weight falls below e⁻¹⁶ / distance.
///
/// O(pixels · window · patch). Throws `InvalidArgument` for values that are not finite, a shape
/// that does not fit, and a graph over the memory limit.
/// @usual{shape,pixels,options}
template <RealMatrix Pixels>
Graph<typename Pixels::Scalar> image_graph(const std::vector<Index>& shape, const Pixels& pixels,
                                           const ImageGraphOptions& options = {}) {
  return detail::build_image_graph(shape, detail::checked_points(pixels, "pixels"), options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/graph/detail/definitions/image_graph.ipp>
#endif
