#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/graph/detail/mesh/mesh_front.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

/// Follows a front back to the one spot that it spread from, a face at a time. It passes no vertex
/// and no edge twice, and backs out of a dead end, so it ends even where the values are level.
template <class Method>
class Descent {
 public:
  Descent(const FaceMedium& medium, const MeshFront& front, Method& method, const MeshSpot& goal)
      : medium_(medium),
        mesh_(medium.mesh()),
        front_(front),
        method_(method),
        goal_(goal),
        is_used_(mesh_.vertices() + mesh_.sides(), false) {}

  /// The value of the front at a spot.
  [[nodiscard]] double value(const MeshSpot& spot) const {
    return spot.kind == MeshSpot::Kind::vertex ? front_[spot.index].value : best_step({spot}).value;
  }

  /// The corners of the way, or none if there is no way.
  Buffer<Vector3> from(const MeshSpot& start) {
    // Where P is near 0 a way can wall itself in. It must back out then, and not climb out.
    Buffer<Step> path;
    for (const double excess : {0.02, 0.05, 0.1, 0.2, 0.5}) {
      if (path.empty()) {
        path = search(start, (1 + excess) * value(start));
      }
    }
    if (path.empty()) {
      path = search(start, infinity<double>);
    }
    Buffer<Vector3> places;
    std::for_each(path.begin(), path.end(), [&](const Step& s) { places.push_back(s.spot.place); });
    return places;
  }

 private:
  struct Step {
    MeshSpot spot{};
    /// The triangle that it crosses, or −1.
    Node face = -1;
    /// What the spot before it gets this way.
    double value = infinity<double>;
    /// The cost of the way from the start.
    double spent = 0;
  };

  /// Empty if it finds no way that costs less than `budget`.
  Buffer<Step> search(const MeshSpot& start, double budget) {
    std::fill(is_used_.begin(), is_used_.end(), false);
    Buffer<Step> path;
    for (take({start}, path); !path.empty() && !(path.back().spot.place == goal_.place);) {
      Step next = best_step(path.back());
      if (path.back().spent + next.value < budget) {
        next.spent = path.back().spent + medium_.cost(path.back().spot, next.spot);
        take(next, path);
      } else {
        path.pop_back();
      }
    }
    return path;
  }

  void take(const Step& step, Buffer<Step>& path) {
    path.push_back(step);
    if (step.spot.kind == MeshSpot::Kind::vertex) {
      is_used_[step.spot.index] = true;
    } else if (step.spot.kind == MeshSpot::Kind::edge) {
      mesh_.for_each_twin(step.spot.index,
                          [&](Node side) { is_used_[mesh_.vertices() + side] = true; });
    }
  }

  [[nodiscard]] Step best_step(const Step& last) const {
    const MeshSpot& spot = last.spot;
    Step best;
    const auto consider = [&](const Step& step) { best = step.value < best.value ? step : best; };
    if (sees_goal(spot)) {
      consider({goal_, -1, medium_.cost(spot, goal_) * (1 - 1e-12)});
    }
    // A line that passes a vertex to within rounding goes through it.
    medium_.for_each_vertex_around(spot, [&](Node v) {
      const MeshSpot corner = spot_at_vertex(mesh_, v);
      if (!is_used_[v]) {
        consider({corner, -1, (front_[v].value + medium_.cost(spot, corner)) * (1 - 1e-13)});
      }
    });
    for_each_side_around(mesh_, spot, [&](Node side) {
      if (side / 3 != last.face && medium_.is_open(side) && !is_used_[mesh_.vertices() + side]) {
        const Layout layout = mesh_.layout(side);
        const auto [x, value] = method_.foot(side, layout.place(spot.place), medium_.at(spot));
        if (std::min(x, layout.length - x) > 4 * negligible) {
          consider({{MeshSpot::Kind::edge, side, layout.point(x)}, side / 3, value});
        }
      }
    });
    return best;
  }

  /// Whether an open face or an edge holds both. A goal at a vertex is found as other vertices are.
  [[nodiscard]] bool sees_goal(const MeshSpot& spot) const {
    if (goal_.kind == MeshSpot::Kind::vertex) {
      return false;
    }
    bool is_seen = false;
    if (goal_.kind == MeshSpot::Kind::edge) {
      const auto ends = mesh_.ends(goal_.index);
      is_seen = spot.kind == MeshSpot::Kind::vertex
                    ? std::ranges::count(ends, spot.index) > 0
                    : spot.kind == MeshSpot::Kind::edge && mesh_.ends(spot.index) == ends;
    }
    for_each_side_around(mesh_, goal_, [&](Node own) {
      for_each_side_around(mesh_, spot, [&](Node side) {
        is_seen = is_seen || (side / 3 == own / 3 && medium_.is_open(side));
      });
    });
    return is_seen;
  }

  const FaceMedium& medium_;
  const Mesh& mesh_;
  const MeshFront& front_;
  Method& method_;
  MeshSpot goal_;
  /// By vertex, and then by side.
  Buffer<bool> is_used_;
};

}  // namespace eikonal::detail
