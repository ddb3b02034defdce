#pragma once

#include <eikonal/core/observer.hpp>
#include <eikonal/graph/detail/building/memory_limit.hpp>
#include <eikonal/graph/edge_rules.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <cstdint>
#include <utility>

namespace eikonal {

/// Options of `surface_graph`.
struct SurfaceGraphOptions {
  /// n × 3, of any length and either sign. By default, and for a row of zeros, they are estimated.
  Matrix<double> normals{};
  /// How many of a point's nearest are considered. More straighten the paths, and cost time.
  Index neighbors = 48;
  EdgeFilter filter{};  ///< Drops edges, such as those across a wall.
  EdgeLength length{};  ///< Changes the edges' lengths. The graph then has first order only.
  /// The bytes that the edges may take, or the graph is refused. Building takes somewhat more.
  std::uint64_t memory_limit = detail::default_memory_limit;
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
  /// Told how far the build is, on the calling thread.
  Progress progress{};
};

namespace detail {

template <Real Scalar>
Graph<Scalar> build_surface_graph(const Matrix<Scalar>& points, const SurfaceGraphOptions& options);

}  // namespace detail

/// The graph for geodesic distances on a surface that is known only by points, such as a scan.
///
/// Each point is joined to those of its nearest that lie near both tangent planes, so that no edge
/// cuts through a fold, and lengths follow the curvature. The search looks beyond a point's own
/// scan line and its near repeats, and a small piece is joined to what lies beside it. O(n log n).
/// Throws `InvalidArgument` for points or normals that are not finite or have the wrong shape, and
/// for a graph over the memory limit.
///
/// The closest pair of points sets the time step of `evolve`. For a front, take an `epsilon_graph`,
/// or backward Euler with a `time_step`.
/// @param points n × 3, or n × 2 for a flat surface.
/// @usual{options}
template <detail::PointSet Points>
Graph<detail::ScalarOf<Points>> surface_graph(const Points& points,
                                              const SurfaceGraphOptions& options = {}) {
  return detail::build_surface_graph(detail::checked_points(points), options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/graph/detail/definitions/surface_graph.ipp>
#endif
