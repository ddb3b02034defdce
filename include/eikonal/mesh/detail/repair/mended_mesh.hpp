#pragma once

#include <eikonal/mesh/detail/mesh.hpp>
#include <eikonal/mesh/detail/repair/seams.hpp>
#include <eikonal/mesh/detail/repair/triangulation.hpp>
#include <eikonal/mesh/faces.hpp>
#include <eikonal/spatial/detail/sorted_points.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

namespace eikonal::detail {

/// Which polygons repeat an earlier one, as the backs of double-sided faces do. The two could be
/// cut along different diagonals, and would then hide each other's rims. `list(face, corners)`
/// fills in the corners of a polygon.
template <class List>
Buffer<bool> repeated_polygons(const Faces& faces, const List& list) {
  std::array<Buffer<Node>, 2> corners;
  const auto sort_into = [&](Buffer<Node>& sorted, Node face) {
    list(face, sorted);
    std::sort(sorted.begin(), sorted.end());
  };
  Buffer<std::pair<std::uint64_t, Node>> keys;
  for (Node face = 0; face < faces.size(); ++face) {
    if (faces[face].size() > 3) {
      sort_into(corners[0], face);
      std::uint64_t key = 0;
      for (const Node v : corners[0]) {
        key = (key * 0x9e3779b97f4a7c15U) + static_cast<std::uint64_t>(v);
      }
      keys.push_back({key, face});
    }
  }
  std::sort(keys.begin(), keys.end());
  Buffer<bool> is_repeat(faces.size(), false);
  for (Index i = 1; i < keys.size(); ++i) {
    if (keys[i].first == keys[i - 1].first) {
      sort_into(corners[0], keys[i - 1].second);
      sort_into(corners[1], keys[i].second);
      is_repeat[keys[i].second] =
          std::equal(corners[0].begin(), corners[0].end(), corners[1].begin(), corners[1].end());
    }
  }
  return is_repeat;
}

template <class = Deferred>
Mesh triangulated(const SortedPoints& sorted, const Repeats& repeats, const Faces& faces) {
  Buffer<Vector3> points = first_copies(sorted, repeats);
  Buffer<Facet> facets;
  EarClipping clipping(points);
  const auto list = [&](Node face, Buffer<Node>& corners) {
    corners.clear();
    for (const Index vertex : faces[face]) {
      corners.push_back(repeats.group[sorted.ordering.node(vertex)]);
    }
  };
  const Buffer<bool> is_repeat = repeated_polygons(faces, list);
  Buffer<Node> polygon;
  for (Node face = 0; face < faces.size(); ++face) {
    if (!is_repeat[face]) {
      list(face, polygon);
      clipping.triangulate(polygon, [&](const Triangle& part) { facets.push_back({part, face}); });
    }
  }
  return {std::move(points), std::move(facets)};
}

/// How far rounding may have moved the vertices, if stored with six decimals or as `float`.
inline double rounding_of(const SortedPoints& sorted, const Mesh& mesh) {
  double magnitude = 0;
  bool is_float = true;
  for (Node v = 0; v < mesh.vertices(); ++v) {
    if (!mesh.opposite(v).empty()) {
      for (Index k = 0; k < 3; ++k) {
        const double given = std::abs(sorted.origin[k] + (sorted.unit * mesh.point(v)[k]));
        magnitude = std::max(magnitude, given);
        is_float = is_float && given <= std::numeric_limits<float>::max() &&
                   static_cast<float>(given) == given;
      }
    }
  }
  const double step = is_float ? machine_epsilon<float> : machine_epsilon<double>;
  // Two points with six decimals are this far apart at most, in space, on a mesh of extent 0.6.
  constexpr double text_rounding = 3e-6;
  return std::max(text_rounding * mesh.extent(), 4 * step * magnitude / sorted.unit);
}

/// The surface that some polygons mean, with its seams closed. Welding adds to the `repeats`, whose
/// groups are the vertices of the result.
template <class = Deferred>
Mesh mended_mesh(const SortedPoints& sorted, Repeats& repeats, const Faces& faces,
                 std::optional<double> weld, int threads) {
  Mesh mesh = triangulated(sorted, repeats, faces);
  const WeldTolerance tolerance{weld ? *weld / sorted.unit : rounding_of(sorted, mesh), !weld};
  if (auto copies = Seams<>(mesh, tolerance).copies()) {
    repeats.merge([&](Node group) { return copies->find(group); });
    mesh = triangulated(sorted, repeats, faces);
  }
  Buffer<Facet> parts = Seams<>(mesh, tolerance).split_at_junctions(threads);
  return parts.empty() ? std::move(mesh) : Mesh(mesh.points(), std::move(parts));
}

}  // namespace eikonal::detail
