#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/nonlocal/detail/point_sources.hpp>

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
  PointRayTracer(const GraphStorage<Scalar>& graph, const Problem<Scalar>& problem,
                 const Vector<Scalar>& values)
      : space_(graph), medium_(space_, problem, 1), values_(values) {
    for (const PointSeed& seed : point_seeds(space_, medium_, problem)) {
      // A seed that another seed of its source undercuts is as near to that source.
      const double cost = medium_.potential(seed.node) * seed.offset.norm() * graph.embedding.unit;
      if (value(seed.node) >=
          seed.value - (0.02 * cost) - (4 * machine_epsilon<Scalar> * std::abs(seed.value))) {
        ends_[seed.node] = seed.place;
      }
    }
    for (const Index source : problem.boundary) {
      ends_[graph.ordering.node(source)] = space_.point(graph.ordering.node(source));
    }
  }

  /// In the unit of the `Embedding`.
  Buffer<Vector3> trace(const Position& start) {
    const Spot spot = locate(space_, medium_, start, "start");
    node_ = spot.node;
    if (!std::isfinite(value(node_))) {
      return {};
    }
    places_ = {1, spot.place};
    while (!ends_.contains(node_)) {
      const Index parent = best_parent();
      if (parent < 0) {
        cross_plateau();
      } else if (ends_.contains(parent) || !glide()) {
        step_to(parent);
      }
    }
    move_to(ends_.at(node_));
    return places_;
  }

 private:
  [[nodiscard]] double value(Index u) const {
    return values_[space_.graph().ordering.caller_index(u)];
  }

  /// The lower neighbor that gives the node its value, or −1.
  Index best_parent() {
    Index best = -1;
    double least = infinity<double>;
    space_.for_each_before(node_, [&](Index v, double weight) {
      if (value(v) < value(node_)) {
        const double length = space_.length(v, node_, weight) * space_.graph().embedding.unit;
        const double arrival = value(v) + (length * medium_.mean(v, node_));
        best = best < 0 || arrival < least ? v : best;
        least = std::min(least, arrival);
      }
    });
    return best;
  }

  /// ∇f / P by least squares, or 0 where a rule has cut an edge or f is not smooth.
  [[nodiscard]] Vector3 heading(double reach) const {
    const Frame frame = space_.frame(node_);
    const double scale = medium_.potential(node_) * reach * space_.graph().embedding.unit;
    std::array<Vector3, 3> rows{Vector3(1e-6, 0, 0), Vector3(0, 1e-6, 0), Vector3(0, 0, 1e-6)};
    Vector3 pull(0, 0, 0);
    Index count = 0;
    space_.for_each_after(node_, [&](Index v, double weight) {
      ++count;
      if (const Leg leg = space_.leg(node_, v, weight); std::isfinite(value(v))) {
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
    const bool is_whole = count == space_.graph().outgoing.lists.range(node_).size();
    return is_whole && std::abs(gradient.norm() - 1) < 0.1 ? unit_or_zero(gradient)
                                                           : Vector3(0, 0, 0);
  }

  /// Goes down the gradient to where a lower neighbor lies close beside the ray, if one does.
  bool glide() {
    const double reach = space_.reach(node_);
    const Vector3 down = medium_.is_rough(node_) ? Vector3(0, 0, 0) : -1 * heading(reach);
    const Vector3 here = places_.back();
    Index next = -1;
    Vector3 place = here;
    double least = reach / 2;
    space_.for_each_before(node_, [&](Index v, double) {
      const double ahead = (space_.point(v) - here).dot(down);
      const Vector3 foot = here + (ahead * down);
      if (const double aside = (space_.point(v) - foot).norm();
          value(v) < value(node_) && ahead > reach / 4 && aside < least) {
        least = aside;
        next = v;
        place = foot;
      }
    });
    if (next >= 0) {
      node_ = next;
      move_to(space_.point(next) + space_.frame(next).project(place - space_.point(next)));
    }
    return next >= 0;
  }

  /// Searches breadth first, among nodes that are no higher, for a source or a lower node.
  void cross_plateau() {
    std::unordered_map<Index, Index> came_from{{node_, node_}};
    std::vector<Index> found{node_};
    std::size_t next = 0;
    for (; !ends_.contains(found[next]) && value(found[next]) == value(node_); ++next) {
      const Index u = found[next];
      space_.for_each_before(u, [&](Index v, double) {
        if (value(v) <= value(node_) && came_from.emplace(v, u).second) {
          found.push_back(v);
        }
      });
      if (next + 1 == found.size()) {
        refuse("no source can be reached from node ", space_.graph().ordering.caller_index(node_),
               "; the solution must be this problem's");
      }
    }
    std::vector<Index> path{found[next]};
    while (path.back() != node_) {
      path.push_back(came_from.at(path.back()));
    }
    std::for_each(path.rbegin(), path.rend(), [&](Index u) { step_to(u); });
  }

  /// The edge is known to be open, so near a wall the ray first goes to its start.
  void step_to(Index u) {
    if (medium_.is_rough(node_)) {
      move_to(space_.point(node_));
    }
    node_ = u;
    if (!ends_.contains(u) || medium_.is_rough(u)) {
      move_to(space_.point(u));
    }
  }

  void move_to(const Vector3& place) {
    if (place != places_.back()) {
      places_.push_back(place);
    }
  }

  PointSpace<Scalar> space_;
  PointMedium<Scalar> medium_;
  const Vector<Scalar>& values_;
  /// The nodes that a source reaches in a straight line, and where that source lies.
  std::unordered_map<Index, Vector3> ends_;
  Buffer<Vector3> places_;
  Index node_ = 0;
};

}  // namespace eikonal::detail
