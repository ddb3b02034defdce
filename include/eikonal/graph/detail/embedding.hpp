#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/numbers.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/spatial/detail/small_vector.hpp>

#include <array>
#include <cmath>
#include <memory>
#include <string_view>
#include <utility>

namespace eikonal::detail {

/// How the caller's positions map to ours: a position is `origin` + `unit` × a place.
struct Placement {
  Vector3 origin{0, 0, 0};
  double unit = 1;
  Index axes = 0;

  [[nodiscard]] Vector3 place(const Position& position, std::string_view name) const {
    if (position.size() != axes) {
      refuse(name, " has ", position.size(), " coordinates, but the points have ", axes);
    }
    Vector3 result(0, 0, 0);
    for (Index k = 0; k < axes; ++k) {
      if (!std::isfinite(position[k])) {
        refuse(name, " has the coordinate ", position[k], "; it must be finite");
      }
      result[k] = (position[k] - origin[k]) / unit;
    }
    return result;
  }
};

/// A node that a point source reaches in a straight line.
struct PointSeed {
  Index node;
  double value;
  /// Among points: where the source lies, and the way from there to the node.
  Vector3 place{};
  Vector3 offset{};
  /// Counts through `boundary`, and on through `point_sources`.
  Index source;
  /// The value is the source's, plus this length times the mean of P at the node and at `anchor`.
  double length;
  Index anchor;
};

/// The directions in which one can move from a point.
struct Frame {
  /// The tangent of a curve, or the normal of a surface.
  Vector3 axis{0, 0, 1};
  Index dimension = 3;

  [[nodiscard]] Vector3 project(const Vector3& v) const {
    const double part = dimension == 3 ? 0 : axis.dot(v);
    return dimension == 1 ? Vector3(part * axis) : Vector3(v - (part * axis));
  }
};

class FaceSolver;

/// Where the nodes of a graph lie, for what needs more than its edges: high order, point sources
/// and rays. It has `points`, or `faces`, or a `lack`.
struct Embedding : Placement {
  /// In the hidden order.
  Buffer<Vector3> points{};
  /// On a surface: of length 1, or 0 where there is no tangent plane. The weights of the graph are
  /// then 1 / the length along the surface. Elsewhere this is empty.
  Buffer<std::array<float, 3>> normals{};
  /// Unless it is empty, it overrules what the normals or the neighbors say.
  Buffer<Frame> frames{};
  std::shared_ptr<const FaceSolver> faces{};
  std::string_view lack =
      "this domain has no points to work on; use knn_graph, epsilon_graph, surface_graph or "
      "mesh_graph";

  Embedding() = default;

  Embedding(const Placement& placement, std::shared_ptr<const FaceSolver> solver)
      : Placement(placement), faces(std::move(solver)), lack() {}

  /// From `coordinate(node, axis)`. `has_lengths` tells of a caller's `length` rule.
  template <class Coordinate>
  Embedding(Index nodes, Index dimension, double scale, bool has_lengths,
            const Coordinate& coordinate)
      : Placement{.unit = scale, .axes = dimension} {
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

  /// Refuses what `needs` more than edges, if there is no more.
  void require(std::string_view needs) const {
    if (!lack.empty()) {
      refuse(needs, ", but ", lack);
    }
  }
};

}  // namespace eikonal::detail
