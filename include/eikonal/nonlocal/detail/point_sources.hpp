#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/nonlocal/detail/point_medium.hpp>

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>

namespace eikonal::detail {

/// A position among the points of a graph.
struct Spot {
  /// In the unit of the `Embedding`, and moved onto any curve or surface.
  Vector3 place;
  /// The nearest.
  Index node;
};

/// Refuses a position that is further from the points than their edges are long.
template <Real Scalar>
Spot locate(const PointSpace<Scalar>& space, PointMedium<Scalar>& medium, const Position& position,
            const std::string& name) {
  const Embedding& embedding = space.graph().embedding;
  const Vector3 place = embedding.place(position, name);
  const Index nearest = medium.nearest(place);
  const double gap = (space.point(nearest) - place).norm();
  if (const double allowed = 2 * space.reach(nearest); gap > allowed + 1e-6) {
    refuse(name, " lies ", rounded(gap * embedding.unit), " from the nearest point, ",
           space.graph().ordering.caller_index(nearest), "; it must be among the points, within ",
           rounded(allowed * embedding.unit));
  }
  return {space.point(nearest) + space.frame(nearest).project(place - space.point(nearest)),
          nearest};
}

/// The node nearest to each point source, and those of its neighbors that nothing costly hides.
template <Real Scalar>
Buffer<PointSeed> point_seeds(const PointSpace<Scalar>& space, PointMedium<Scalar>& medium,
                              const Problem<Scalar>& problem,
                              std::string_view list = "point_sources") {
  Buffer<PointSeed> seeds;
  for (Index k = 0; const PointSource& source : problem.point_sources) {
    const std::string name = concat(list, "[", k, "]");
    require_finite_value(source, name);
    const Spot spot = locate(space, medium, source.position, name);
    if (std::isinf(medium.potential(spot.node))) {
      refuse(name, " is inside an obstacle: its nearest point, ",
             space.graph().ordering.caller_index(spot.node), ", has potential inf");
    }
    const auto seed = [&](Index v, double stretch) {
      const Vector3 offset = stretch * (space.point(v) - spot.place);
      const double mean = (medium.potential(spot.node) + medium.potential(v)) / 2;
      const double length = offset.norm() * space.graph().embedding.unit;
      seeds.push_back({v, source.value + (mean * length), spot.place, offset,
                       std::ssize(problem.boundary) + k, length, spot.node});
    };
    seed(spot.node, 1);
    space.for_each_after(spot.node, [&](Index v, double weight) {
      const double chord = (space.point(v) - space.point(spot.node)).norm();
      if (medium.is_plain(spot.node, v)) {
        seed(v, chord > 0 ? space.length(spot.node, v, weight) / chord : 1);
      }
    });
    ++k;
  }
  return seeds;
}

}  // namespace eikonal::detail
