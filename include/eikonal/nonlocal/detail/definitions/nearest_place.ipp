#pragma once

#include <eikonal/points/detail/point_space.hpp>

namespace eikonal {

template <Real Scalar>
NearestPlace nearest_place(const Graph<Scalar>& graph, const Position& position) {
  const detail::Embedding& embedding = outline_of(graph).embedding;
  const detail::Ordering& ordering = outline_of(graph).ordering;
  embedding.require("a position lies between points");
  const detail::Vector3 given = embedding.place(detail::coordinates_of(position), "position");
  const Index u =
      embedding.points.nearest(given, [&](Index v) { return ordering.caller_index(v); });
  const detail::Vector3 place =
      detail::space_of(graph)->nearest(given).value_or(embedding.points[u]);
  NearestPlace result{position, (place - given).norm() * embedding.unit, ordering.caller_index(u)};
  for (Index k = 0; k < embedding.axes; ++k) {
    result.position[k] = embedding.coordinate(place, k);
  }
  return result;
}

}  // namespace eikonal
