#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/points/detail/point_medium.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace eikonal::detail {

/// Pulls a ray taut where it has gone from node to node, beside a wall or a jump. There the front
/// has few edges, and they zigzag. Each place has the P of its nearest point.
template <Real Scalar>
class TautRay {
 public:
  /// The arguments must outlive this.
  TautRay(const PointManifold<Scalar>& manifold, PointMedium<Scalar>& medium)
      : manifold_(manifold), medium_(medium) {}

  /// `nodes[k]` is a node near `places[k]`. The two ends of the ray stay.
  void pull(Buffer<Vector3>& places, Buffer<Index> nodes) {
    halve_edges(places, nodes);
    bool has_moved = true;
    for (int pass = 0; pass < most_passes && std::exchange(has_moved, false); ++pass) {
      for (Index k = 1; k + 1 < places.size(); ++k) {
        has_moved |= medium_.is_rough(nodes[k]) && move(&places[k], &nodes[k]);
      }
    }
  }

 private:
  /// Each pass straightens a kink by about half, and a bend of several turns by less.
  static constexpr int most_passes = 60;
  /// The distance between the samples of a segment, as a share of an edge's typical length.
  static constexpr double sampling = 0.1;
  /// A corner moves only if cutting it off would save this share of the length of its two segments.
  static constexpr double least_gain = 2e-4;

  /// Adds the midpoints of segments in rough places, so that the ray can bend at a wall.
  void halve_edges(Buffer<Vector3>& places, Buffer<Index>& nodes) {
    const Buffer<Vector3> turns = std::exchange(places, {});
    const Buffer<Index> beside = std::exchange(nodes, {});
    for (Index k = 0; k < turns.size(); ++k) {
      if (k > 0 && medium_.is_rough(beside[k])) {
        const Vector3 middle = (turns[k - 1] + turns[k]) / 2;
        if (const Index node = nearest(middle, beside[k]);
            !PointMedium<Scalar>::differ(medium_.potential(node), medium_.potential(beside[k]))) {
          places.push_back(middle);
          nodes.push_back(node);
        }
      }
      places.push_back(turns[k]);
      nodes.push_back(beside[k]);
    }
  }

  /// Moves a corner toward the line between the corners before and after it, as far as the ray
  /// keeps to its medium. Returns whether the corner moved.
  bool move(Vector3* place, Index* node) {
    const Vector3 line = place[1] - place[-1];
    const double along = std::clamp((place[0] - place[-1]).dot(line) / line.square(), 0.0, 1.0);
    const Frame frame = manifold_.frame(*node);
    Vector3 shift = frame.project(place[-1] + (along * line) - place[0]);
    const double length = (place[0] - place[-1]).norm() + (place[1] - place[0]).norm();
    if (!(line.norm() < (1 - least_gain) * length) || !(line.square() > 0)) {
      return false;
    }
    const auto is_open = [&](const Vector3& turn) {
      return keeps_to_medium(turn, place[-1], *node) && keeps_to_medium(turn, place[1], *node);
    };
    for (int halvings = 0; halvings < 3; ++halvings, shift = shift / 2) {
      const Index beside = nearest(*place + shift, *node);
      const Vector3& anchor = manifold_.point(beside);
      if (const Vector3 turn = anchor + manifold_.frame(beside).project(*place + shift - anchor);
          is_open(turn)) {
        *place = turn;
        *node = beside;
        return true;
      }
    }
    return false;
  }

  /// Whether a segment that starts near a node has about that node's P all along.
  [[nodiscard]] bool keeps_to_medium(const Vector3& from, const Vector3& to, Index start) const {
    const double count = std::ceil((to - from).norm() / (sampling * manifold_.reach(start)));
    Index node = start;
    for (Index k = 0; static_cast<double>(k) < count; ++k) {
      node = nearest(from + ((to - from) * (static_cast<double>(k) / count)), node);
      if (PointMedium<Scalar>::differ(medium_.potential(node), medium_.potential(start))) {
        return false;
      }
    }
    return true;
  }

  /// The nearest to a place among a node and its neighbors. A search that goes by edges keeps to
  /// that node's sheet, and to its side of a filter.
  [[nodiscard]] Index nearest(const Vector3& place, Index node) const {
    Index best = node;
    double least = (manifold_.point(node) - place).square();
    manifold_.for_each_after(node, [&](Index v, double /*weight*/) {
      if (const double square = (manifold_.point(v) - place).square(); square < least) {
        least = square;
        best = v;
      }
    });
    return best;
  }

  const PointManifold<Scalar>& manifold_;
  PointMedium<Scalar>& medium_;
};

}  // namespace eikonal::detail
