#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/points/detail/point_medium.hpp>
#include <eikonal/spatial/detail/space/placed_problem.hpp>

#include <cmath>

namespace eikonal::detail {

/// A place among the points of a graph.
struct Spot {
  /// The given place, projected onto the curve or surface if the points sample one.
  Vector3 place;
  /// The nearest node.
  Index node;
  /// How far the given place is from that node, and how far it may be.
  double gap;
  double allowed;

  [[nodiscard]] bool is_among_points() const {
    constexpr double rounding = 1e-6;  // So that a node with no edges is at its own position.
    return gap <= allowed + rounding;
  }
};

/// A place is among the points if it is within twice the typical edge of its nearest point.
template <Real Scalar>
Spot spot_near(const PointManifold<Scalar>& manifold, const Vector3& place) {
  const Index u = manifold.nearest(place);
  const Vector3 offset = place - manifold.point(u);
  return {manifold.point(u) + manifold.frame(u).project(offset), u, offset.norm(),
          2 * manifold.reach(u)};
}

/// Refuses a site that is not among the points, and a source in an obstacle.
template <Real Scalar>
Buffer<Spot> locate(const PointManifold<Scalar>& manifold, const PointMedium<Scalar>& medium,
                    const Sites& sites) {
  Buffer<Spot> spots;
  for (Index k = 0; k < sites.places.size(); ++k) {
    const Spot spot = spot_near(manifold, sites.places[k]);
    const Index node = manifold.graph().ordering.caller_index(spot.node);
    if (!spot.is_among_points()) {
      refuse(sites.names(k), " lies ", rounded(spot.gap * manifold.unit()),
             " from the nearest point, ", node, "; it must be among the points, within ",
             rounded(spot.allowed * manifold.unit()));
    }
    if (sites.are_sources && std::isinf(medium.potential(spot.node))) {
      refuse(sites.names(k), " is inside an obstacle: its nearest point, ", node,
             ", has potential inf");
    }
    spots.push_back(spot);
  }
  return spots;
}

/// Adds seeds at the node of a spot, and at the neighbors to which that node has a plain edge. A
/// spot in an obstacle gets none.
template <Real Scalar>
void add_seeds(const PointManifold<Scalar>& manifold, PointMedium<Scalar>& medium, const Spot& spot,
               Index site, Buffer<PointSeed>& seeds) {
  if (std::isinf(medium.potential(spot.node))) {
    return;
  }
  const auto seed = [&](Index v, double stretch) {
    const Vector3 offset = stretch * (manifold.point(v) - spot.place);
    const double mean = (medium.potential(spot.node) + medium.potential(v)) / 2;
    const double length = offset.norm() * manifold.unit();
    seeds.push_back({v, mean * length, spot.place, offset, site, length, spot.node});
  };
  seed(spot.node, 1);
  manifold.for_each_after(spot.node, [&](Index v, double weight) {
    const double chord = (manifold.point(v) - manifold.point(spot.node)).norm();
    if (medium.is_plain(spot.node, v)) {
      seed(v, chord > 0 ? manifold.length(spot.node, v, weight) / chord : 1);
    }
  });
}

/// As `Space::seeds`.
template <Real Scalar>
Buffer<PointSeed> point_seeds(const PointManifold<Scalar>& manifold, PointMedium<Scalar>& medium,
                              const Sites& sites) {
  Buffer<PointSeed> seeds;
  for (Index k = 0; const Spot& spot : locate(manifold, medium, sites)) {
    add_seeds(manifold, medium, spot, k++, seeds);
  }
  return seeds;
}

}  // namespace eikonal::detail
