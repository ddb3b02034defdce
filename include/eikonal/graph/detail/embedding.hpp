#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/spatial/detail/small_vector.hpp>

#include <array>
#include <string_view>

namespace eikonal::detail {

/// Where the nodes of a graph lie, for what needs more than its edges: high order, point sources
/// and rays. A caller's position is `origin` + `unit` × a point.
struct Embedding {
  /// In the hidden order. Empty if there is a `lack`.
  Buffer<Vector3> points{};
  /// On a surface: of length 1, or 0 where there is no tangent plane. The weights of the graph are
  /// then 1 / the length along the surface. Elsewhere this is empty.
  Buffer<std::array<float, 3>> normals{};
  Vector3 origin{0, 0, 0};
  double unit = 1;
  Index axes = 0;
  std::string_view lack =
      "this domain has no points to work on; use knn_graph, epsilon_graph or surface_graph";

  Embedding() = default;

  /// From `coordinate(node, axis)`. `has_lengths` tells of a caller's `length` rule.
  template <class Coordinate>
  Embedding(Index nodes, Index dimension, double scale, bool has_lengths,
            const Coordinate& coordinate)
      : unit(scale), axes(dimension) {
    if (has_lengths) {
      lack = "the graph has a length rule, which says nothing of what lies between its edges";
    } else if (dimension > 3) {
      lack = "the points have more than 3 coordinates, too many to fit a front among neighbors";
    } else {
      lack = {};
      points.resize(nodes);
      for (Index u = 0; u < nodes; ++u) {
        for (Index axis = 0; axis < 3; ++axis) {
          points[u][axis] = axis < dimension ? coordinate(u, axis) : 0;
        }
      }
    }
  }

  /// Refuses what `needs` the points, if there are none.
  void require(std::string_view needs) const {
    if (points.empty()) {
      refuse(needs, ", but ", lack);
    }
  }
};

}  // namespace eikonal::detail
