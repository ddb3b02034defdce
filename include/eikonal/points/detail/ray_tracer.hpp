#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/way_down.hpp>
#include <eikonal/points/detail/point_sources.hpp>
#include <eikonal/points/detail/taut_ray.hpp>
#include <eikonal/spatial/detail/space/placed_problem.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_map>
#include <vector>

namespace eikonal::detail {

/// Follows −∇f between the points of a graph. The ray keeps close to a node whose value falls at
/// each step, so it ends. Near a wall, a kink or a source it goes along the best edges instead.
template <Real Scalar>
class PointRayTracer {
 public:
  /// The arguments must outlive this. Each thread needs its own.
  PointRayTracer(const PointManifold<Scalar>& manifold, const PlacedProblem& problem,
                 const NodeFunction& f)
      : manifold_(manifold), medium_(manifold, problem), f_(f) {
    for (const PointSeed& seed :
         from_sources(problem, point_seeds(manifold, medium_, problem.points))) {
      seeded_[seed.node] = seed.place;
      const double cost = medium_.potential(seed.node) * seed.length;
      if (value(seed.node) >=
          seed.value - (undercut * cost) - (4 * machine_epsilon<Scalar> * std::abs(seed.value))) {
        ends_[seed.node] = seed.place;
      }
    }
    for (const Node u : problem.boundary) {
      ends_[u] = manifold.point(u);
    }
  }

  Buffer<Vector3> trace(const Spot& spot) {
    node_ = spot.node;
    if (!std::isfinite(value(node_))) {
      return {};
    }
    places_ = {1, spot.place};
    nodes_ = {1, node_};
    while (!ends_.contains(node_)) {
      const Index parent = best_parent();
      if (parent < 0) {
        if (!cross_plateau()) {
          return end_at(source_beside());
        }
      } else if (ends_.contains(parent) || !glide()) {
        step_to(parent);
      }
    }
    return end_at(ends_.at(node_));
  }

 private:
  /// For some nodes, where their source lies.
  using Places = std::unordered_map<Index, Vector3>;

  /// A ray goes straight from a seed to its source if the node's value is below the seed's by at
  /// most this share of the seed's cost. A lower value must have come by another way.
  static constexpr double undercut = 0.02;
  /// A ridge term, which keeps at 0 the parts of a gradient that the neighbors do not determine.
  static constexpr double stiffness = 1e-6;
  /// Where ‖∇f‖ / P misses 1 by more than this, the neighbors lie on two fronts.
  static constexpr double slope_tolerance = 0.1;

  [[nodiscard]] double value(Index u) const { return f_(u); }

  /// The lower neighbor that gives the node its value, or −1.
  Index best_parent() {
    Index best = -1;
    double least = infinity<double>;
    manifold_.for_each_before(node_, [&](Index v, double weight) {
      if (value(v) < value(node_)) {
        const double length = manifold_.length(v, node_, weight) * manifold_.unit();
        const double arrival = value(v) + (length * medium_.mean(v, node_));
        best = best < 0 || arrival < least ? v : best;
        least = std::min(least, arrival);
      }
    });
    return best;
  }

  /// ∇f / P by least squares, or 0 where a rule has cut an edge or f is not smooth.
  [[nodiscard]] Vector3 heading(double reach) const {
    const Frame frame = manifold_.frame(node_);
    const double scale = medium_.potential(node_) * reach * manifold_.unit();
    std::array<Vector3, 3> rows{Vector3(stiffness, 0, 0), Vector3(0, stiffness, 0),
                                Vector3(0, 0, stiffness)};
    Vector3 pull(0, 0, 0);
    Index count = 0;
    manifold_.for_each_after(node_, [&](Index v, double weight) {
      ++count;
      if (const Leg leg = manifold_.leg(node_, v, weight); std::isfinite(value(v))) {
        const Vector3 step = leg.length / reach * leg.start;
        for (Index k = 0; Vector3 & row : rows) {
          row += step[k++] * step;
        }
        pull += (value(v) - value(node_)) / scale * step;
      }
    });
    const auto& [a, b, c] = rows;
    const Vector3 gradient = frame.project(
        ((pull[0] * cross(b, c)) + (pull[1] * cross(c, a)) + (pull[2] * cross(a, b))) /
        a.dot(cross(b, c)));
    const bool is_whole = count == manifold_.graph().outgoing.lists.range(node_).size();
    return is_whole && std::abs(gradient.norm() - 1) < slope_tolerance ? unit_or_zero(gradient)
                                                                       : Vector3(0, 0, 0);
  }

  /// Goes down the gradient to where a lower neighbor lies close beside the ray, if one does.
  bool glide() {
    const double reach = manifold_.reach(node_);
    const Vector3 down = medium_.is_rough(node_) ? Vector3(0, 0, 0) : -1 * heading(reach);
    const Vector3 here = places_.back();
    Index next = -1;
    Vector3 place = here;
    double least = reach / 2;
    manifold_.for_each_before(node_, [&](Index v, double) {
      const double ahead = (manifold_.point(v) - here).dot(down);
      const Vector3 foot = here + (ahead * down);
      if (const double aside = (manifold_.point(v) - foot).norm();
          value(v) < value(node_) && ahead > reach / 4 && aside < least) {
        least = aside;
        next = v;
        place = foot;
      }
    });
    if (next >= 0) {
      node_ = next;
      move_to(manifold_.point(next) + manifold_.frame(next).project(place - manifold_.point(next)));
    }
    return next >= 0;
  }

  /// Goes among nodes that are no higher to a lower one or to an end, if it can.
  bool cross_plateau() {
    const std::vector<Index> way = way_down(
        f_, node_, 0,
        [&](Index u, const auto& visit) {
          manifold_.for_each_before(u, [&](Index v, double) { visit(v); });
        },
        [&](Index u) { return ends_.contains(u); });
    std::for_each(way.rbegin(), way.rend(), [&](Index u) { step_to(u); });
    return !way.empty();
  }

  /// The source that gave a local minimum its value. Under a metric, first order finds its seeds
  /// among the unstretched points, so they may be neighbors of the seeds that are found here.
  [[nodiscard]] Vector3 source_beside() const {
    auto found = seeded_.find(node_);
    manifold_.for_each_before(
        node_, [&](Index v, double) { found = found == seeded_.end() ? seeded_.find(v) : found; });
    if (found == seeded_.end()) {
      refuse("no source can be reached from node ", manifold_.graph().ordering.caller_index(node_),
             "; the solution must be this problem's");
    }
    return found->second;
  }

  /// Moves along an edge to u. Only the edge itself is known to be free of obstacles, so near a
  /// wall the ray first goes to the present node.
  void step_to(Index u) {
    if (medium_.is_rough(node_)) {
      move_to(manifold_.point(node_));
    }
    node_ = u;
    if (!ends_.contains(u) || medium_.is_rough(u)) {
      move_to(manifold_.point(u));
    }
  }

  void move_to(const Vector3& place) {
    if (place != places_.back()) {
      places_.push_back(place);
      nodes_.push_back(node_);
    }
  }

  Buffer<Vector3> end_at(const Vector3& source) {
    move_to(source);
    TautRay(manifold_, medium_).pull(places_, nodes_);
    return places_;
  }

  const PointManifold<Scalar>& manifold_;
  PointMedium<Scalar> medium_;
  const NodeFunction& f_;
  /// `seeded_` has the nodes that a point source reaches in a straight line. `ends_` has those that
  /// take their value from that line, and the nodes of Γ.
  Places seeded_;
  Places ends_;
  Buffer<Vector3> places_;
  /// A node near each of the `places_`.
  Buffer<Index> nodes_;
  Index node_ = 0;
};

}  // namespace eikonal::detail
