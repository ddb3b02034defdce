#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lazy.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/spatial/detail/space/indexed_points.hpp>
#include <eikonal/spatial/detail/space/placement.hpp>

#include <array>
#include <memory>
#include <string_view>

namespace eikonal::detail {

class Space;

/// Where the nodes of a graph lie. High order, point sources and rays need this beside the edges,
/// and use it through the `Space` that `space_of` gives.
struct Embedding : Placement {
  IndexedPoints points{};
  /// On a scan: of length 1, or 0 where there is no tangent plane. Elsewhere this is empty.
  Buffer<std::array<float, 3>> normals{};
  /// Whether each weight of the graph is 1 / the length of a path on a surface.
  bool has_path_lengths = false;
  /// On a scan: how many edges the points could neither confirm nor refute.
  Index doubtful_edges = 0;
  bool has_tetrahedra = false;
  /// On a mesh whose medium is given by cell, the number of the caller's cells; elsewhere 0.
  Index medium_cells = 0;
  /// The space that the builder made, if it made one.
  std::shared_ptr<const Space> own_space{};
  /// Otherwise, the space that the points sample.
  Lazy<std::shared_ptr<const Space>> sampled_space{};
  /// Why the graph has no space. It is empty if there is one.
  std::string_view refusal =
      "this domain has no points to work on; use knn_graph, epsilon_graph, surface_graph, "
      "mesh_graph or tetrahedral_graph";

  Embedding() = default;

  /// From `coordinate(node, axis)`. `has_length_rule` tells of a caller's rule `length`.
  template <class Coordinate>
  Embedding(Index nodes, Index dimension, double scale, bool has_length_rule,
            const Coordinate& coordinate)
      : Placement{.unit = scale, .axes = dimension} {
    if (has_length_rule) {
      refusal = "the graph has a length rule, which says nothing of what lies between its edges";
    } else if (dimension > 3) {
      refusal = "the points have more than 3 coordinates, too many to fit a front among neighbors";
    } else {
      refusal = {};
      points.places.resize(nodes);
      for (Index u = 0; u < nodes; ++u) {
        for (Index axis = 0; axis < 3; ++axis) {
          points.places[u][axis] = axis < dimension ? coordinate(u, axis) : 0;
        }
      }
    }
  }

  static Embedding on_torus() {
    Embedding embedding;
    embedding.refusal =
        "the graph has periods, and on a torus it has only its edges; use a periodic Grid";
    return embedding;
  }

  /// Throws if the graph has no space. `needs` begins the message, and says what required one.
  void require(std::string_view needs) const {
    if (!refusal.empty()) {
      refuse(needs, ", but ", refusal);
    }
  }
};

}  // namespace eikonal::detail
