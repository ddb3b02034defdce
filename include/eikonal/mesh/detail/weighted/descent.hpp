#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/mesh/detail/mesh_front.hpp>

#include <algorithm>
#include <unordered_set>

namespace eikonal::detail {

/// Follows a front back to the one spot that it spread from, a face at a time. It passes no vertex
/// and no edge twice, and backs out of a dead end, so it ends even where the values are level.
template <class Method>
class Descent {
 public:
  Descent(const FaceMedium& medium, const MeshFront& front, Method& method, const MeshSpot& goal)
      : medium_(medium), mesh_(medium.mesh()), front_(front), method_(method), goal_(goal) {}

  /// The value of the front at a spot.
  [[nodiscard]] double value(const MeshSpot& spot) const {
    return spot.kind == MeshSpot::Kind::vertex ? front_[spot.index].value : best_step({spot}).value;
  }

  /// The corners of the way, or none if there is no way.
  Buffer<Vector3> from(const MeshSpot& start) {
    // Where P is near 0, a path can surround itself with edges that it has used. It must then
    // backtrack, and not leave by a costly detour, so its budget is raised only by degrees.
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
    /// The value that the previous spot of the path gets through this one.
    double value = infinity<double>;
    /// How far along its side it lies, if it crosses a triangle to one.
    double x = 0;
    /// The cost of the way from the start.
    double spent = 0;
  };

  /// Empty if it finds no way that costs less than `budget`.
  Buffer<Step> search(const MeshSpot& start, double budget) {
    used_.clear();
    Buffer<Step> path;
    for (take({start}, path); !path.empty() && !(path.back().spot.place == goal_.place);) {
      Step next = best_step(path.back());
      if (path.back().spent + next.value < budget) {
        next.spent = path.back().spent + medium_.cost(path.back().spot, next.spot);
        take(next, path);
        if (next.face >= 0) {
          method_.retrace(next.spot.index, next.x);
        }
      } else {
        path.pop_back();
      }
    }
    return path;
  }

  void take(const Step& step, Buffer<Step>& path) {
    path.push_back(step);
    if (step.spot.kind == MeshSpot::Kind::vertex) {
      used_.insert(step.spot.index);
    } else if (step.spot.kind == MeshSpot::Kind::edge) {
      mesh_.for_each_twin(step.spot.index,
                          [&](Node side) { used_.insert(mesh_.vertices() + side); });
    }
  }

  [[nodiscard]] Step best_step(const Step& last) const {
    const MeshSpot& spot = last.spot;
    Step best;
    const auto consider = [&](const Step& step) { best = step.value < best.value ? step : best; };
    if (medium_.sees(spot, goal_)) {
      consider({goal_, -1, medium_.cost(spot, goal_) * (1 - 1e-12)});
    }
    // A line that passes a vertex to within rounding goes through it.
    medium_.for_each_vertex_around(spot, [&](Node v) {
      const MeshSpot corner = spot_at_vertex(mesh_, v);
      if (!used_.contains(v)) {
        consider({corner, -1, (front_[v].value + medium_.cost(spot, corner)) * (1 - 1e-13)});
      }
    });
    for_each_side_around(mesh_, spot, [&](Node side) {
      if (side / 3 != last.face && medium_.is_open(side) &&
          !used_.contains(mesh_.vertices() + side)) {
        const Layout layout = mesh_.layout(side);
        const auto [x, value] = method_.foot(side, layout.place(spot.place), medium_.at(spot));
        if (std::min(x, layout.length - x) > 4 * negligible) {
          consider({{MeshSpot::Kind::edge, side, layout.point(x)}, side / 3, value, x});
        }
      }
    });
    return best;
  }

  const FaceMedium& medium_;
  const Mesh& mesh_;
  const MeshFront& front_;
  Method& method_;
  MeshSpot goal_;
  /// Vertices, and sides counted on from them.
  std::unordered_set<Index> used_;
};

}  // namespace eikonal::detail
