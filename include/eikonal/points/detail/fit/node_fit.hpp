#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/points/detail/fit/upwind_cone.hpp>
#include <eikonal/points/detail/fit/wavefront_fit.hpp>
#include <eikonal/points/detail/point_medium.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace eikonal::detail {

/// What a march among points has found so far.
struct MarchedNodes {
  enum class State : std::uint8_t { open, fixed, known };

  Buffer<Wavefront> fronts;
  /// The value of each node along its best edge, and where that starts.
  Buffer<double> offers;
  Buffer<Node> parents;
  Buffer<State> states;

  explicit MarchedNodes(Index count)
      : fronts(count, Wavefront{}),
        offers(count, infinity<double>),
        parents(count, -1),
        states(count, State::open) {}

  [[nodiscard]] bool is_known(Index u) const { return states[u] == State::known; }
  [[nodiscard]] bool is_open(Index u) const { return states[u] == State::open; }
};

/// What a node gets from its known neighbors.
struct FittedFront {
  Wavefront front{};
  /// The most by which a fit could lower the value that the best edge offers.
  double margin = 0;
  /// If false, the value is that along an edge, or a source's.
  bool is_fitted = false;
};

/// Gives a node the earliest of the fronts that may reach it. They are not mixed, since a fit
/// across the line where two meet would be too early.
template <Real Scalar>
class NodeFit {
 public:
  /// The arguments must outlive this. Nodes that a fit looks at beyond the neighbors, and finds not
  /// yet known, are added to `awaited`.
  NodeFit(const PointManifold<Scalar>& manifold, PointMedium<Scalar>& medium,
          const MarchedNodes& nodes, Buffer<Adjacent>& awaited)
      : manifold_(manifold), medium_(medium), nodes_(nodes), awaited_(awaited) {}

  /// For a node that has a parent.
  FittedFront at(Index u) {
    const Frame frame = manifold_.frame(u);
    const double potential = medium_.potential(u);
    const double offer = nodes_.offers[u];
    gather(u, frame);
    const double cell = potential * reach_;
    const Upwind& parent =
        *std::find_if(neighbors_.begin(), neighbors_.end(),
                      [&](const Upwind& each) { return each.node == nodes_.parents[u]; });
    if (parent.length == 0) {
      return {*parent.front, most_gain * cell, false};
    }
    // Where a surface has no tangent plane, a fit in space would cut through it.
    const bool has_no_plane = frame.dimension == 3 && manifold_.is_scan();
    const bool is_direct =
        has_no_plane || parent.front->radius == 0 || !parent.is_plain || potential == 0;
    Wavefront front = is_direct ? Wavefront{} : earliest_fit(u, frame, offer);
    const bool is_fitted = front.value < offer + (2 * slack * cell);
    if (is_fitted) {
      const double latest = offer + (slack * cell);
      // No node is earlier than all of its known neighbors.
      const double earliest = std::max(offer - (most_gain * cell), lowest_);
      front.value = std::max(std::min(front.value, latest), earliest);
    } else {
      front = is_direct || parent.is_long(reach_) ? parent.along_edge()
                                                  : parent.along_sphere(frame, potential);
      front.value = offer;
    }
    front.has_met_crease = is_beside_crease_ || parent.front->has_met_crease;
    return {front, most_gain * cell, is_fitted};
  }

 private:
  // These three are in *cells*. A cell is the time to go the typical length of an edge.

  /// The most that a fit may gain on the best edge. The zigzag of edges explains no more.
  static constexpr double most_gain = 0.5;
  /// Edges on a surface are too short as often as too long, so a fit may be this much later than
  /// the best edge. A fit that misses a bound by at most this is clamped, and a worse one is
  /// dropped.
  static constexpr double slack = 0.05;
  /// A front whose best edge is later than the earliest by more than this cannot win after its fit.
  static constexpr double rival_margin = 0.25;

  /// How many fronts are tried at a node. More seldom meet in one place.
  static constexpr int most_fronts = 3;
  /// A fit may gain this many times the detour of its best edge, since its direction is not exact.
  static constexpr double detour_factor = 1.5;
  /// A chance gap among the points gives a front at most this `strain`. A greater one means a hole.
  static constexpr int longest_gap = 4;
  /// The squared slope of a turn by 13°. After a sharper one, a front spreads anew from the corner.
  static constexpr double squared_corner_slope = 0.05;

  /// A leg that turns smoothly, and its direction at the start.
  struct Bend {
    Upwind* neighbor;
    Vector3 start;
  };

  Wavefront earliest_fit(Index u, const Frame& frame, double offer) {
    const double cell = medium_.potential(u) * reach_;
    Wavefront front;
    const Upwind* leader = next_leader(infinity<double>);
    for (int count = 0; count < most_fronts && leader != nullptr; ++count) {
      const Wavefront fitted = fit_from(*leader, u, frame, offer);
      front = fitted.value < front.value ? fitted : front;
      const double limit = std::min(front.value, offer) + (rival_margin * cell);
      for (Upwind& neighbor : neighbors_) {
        neighbor.may_lead &= !neighbor.follows(fitted);
        neighbor.may_lead &= &neighbor != leader;
      }
      leader = next_leader(limit);
    }
    return front;
  }

  /// The value is +∞ if the fit gains far more on the edges than their zigzag can explain.
  Wavefront fit_from(const Upwind& leader, Index u, const Frame& frame, double offer) {
    if (leader.front->radius == 0) {
      return leader.along_edge();
    }
    const double potential = medium_.potential(u);
    WavefrontFit fit(neighbors_, frame, potential, reach_);
    Wavefront front = fit.from(leader);
    hold_to_cone(u, frame, front, leader.front->strain);
    const double cell = potential * reach_;
    // Behind a corner, the fronts from its two sides can turn a fit backward. It would then run
    // ahead of itself.
    if (leader.heading.dot(front.direction) < 0 &&
        (is_beside_crease_ || leader.front->has_met_crease)) {
      return {};
    }
    const double least = std::max(leader.arrival - (most_gain * cell),
                                  offer - (detour_factor * potential * fit.least_detour()));
    front.value =
        front.value > least - (slack * cell) ? std::max(front.value, least) : infinity<double>;
    return front;
  }

  [[gnu::flatten]] void gather(Index u, const Frame& frame) {
    manifold_.choose_before(u, [&](Index v) { return nodes_.is_known(v); }, known_);
    for (const Adjacent& edge : known_) {
      prefetch(&nodes_.fronts[edge.node]);
      manifold_.prefetch_end(edge.node);
    }
    neighbors_.resize(known_.size());
    const double potential = medium_.potential(u);
    double lowest = infinity<double>;
    is_beside_crease_ = false;
    bends_.resize(known_.size());
    Bend* bend = bends_.data();
    double sum = 0;
    for (Upwind* neighbor = neighbors_.data(); const auto& [v, weight] : known_) {
      const Wavefront& front = nodes_.fronts[v];
      const Leg leg = manifold_.leg(v, u, weight);
      const double there = medium_.potential(v);
      // Set field by field, as g++ would build a whole struct on the stack and stall in copying it.
      neighbor->node = v;
      neighbor->front = &front;
      neighbor->length = leg.length;
      neighbor->heading = leg.end;
      neighbor->direction = front.direction;
      neighbor->potential = there;
      neighbor->arrival = front.value + (leg.length * (potential + there) / 2);
      neighbor->is_plain = medium_.is_plain(v, u);
      if (leg.crease.square() > 0) {
        neighbor->direction = leg.over_crease(front.direction);
        is_beside_crease_ = true;
      } else if (leg.start != leg.end) {
        bend->neighbor = neighbor;
        bend++->start = leg.start;
      }
      ++neighbor;
      lowest = std::min(lowest, front.value);
      sum += leg.length * leg.length;
    }
    lowest_ = lowest;
    // This is a separate loop, short enough for the square roots of several legs to overlap.
    std::for_each(bends_.data(), bend,
                  [&](const Bend& each) { each.neighbor->transport(each.start, frame); });
    reach_ = std::sqrt(sum / static_cast<double>(neighbors_.size()));
    for (Upwind& neighbor : neighbors_) {
      neighbor.may_lead = neighbor.is_plain;
      neighbor.may_lead &= neighbor.is_long(reach_);
    }
  }

  /// The best edge that may yet lead a fit, if it arrives before `limit`.
  [[nodiscard]] const Upwind* next_leader(double limit) const {
    const auto arrival = [](const Upwind& each) {
      // A look-up in a table, since a branch here would be unpredictable.
      constexpr std::array<double, 2> delays{infinity<double>, 0};
      return each.arrival + delays[each.may_lead ? 1 : 0];
    };
    double least = limit;
    for (const Upwind& neighbor : neighbors_) {
      least = std::min(least, arrival(neighbor));
    }
    return least < limit ? std::find_if(
                               neighbors_.begin(), neighbors_.end(),
                               [&](const Upwind& each) { return arrival(each) == least; })
                         : nullptr;
  }

  /// Turns a front that comes from where there are no points, and charges it for the detour.
  ///
  /// A corner of a surface casts a shadow as a hole does, though points lie all around it. So there
  /// the cone leaves out the neighbors whose fronts head another way, and is not widened by the
  /// neighbors' neighbors, which would reach around the corner.
  void hold_to_cone(Index u, const Frame& frame, Wavefront& front, int strain) {
    if (frame.dimension == 1 || !(front.value < infinity<double>)) {
      return;
    }
    const bool is_at_corner = is_beside_crease_ && manifold_.is_at_corner(u);
    cone_.reset(front.direction, frame, neighbors_, [&](const Upwind& neighbor) {
      return !is_at_corner || neighbor.front->radius == 0 || neighbor.is_aligned(front);
    });
    UpwindCone::Slope slope = cone_.nearest();
    front.strain =
        static_cast<std::uint8_t>(slope.is_straight() ? 0 : std::min(strain, longest_gap) + 1);
    if (front.strain > 0 && front.strain <= longest_gap && !is_at_corner) {
      // The neighbors' neighbors close a chance gap among the points. At a true hole, the front
      // stays outside the cone step after step.
      for (const Upwind& neighbor : neighbors_) {
        if (neighbor.is_plain && !slope.is_straight()) {
          add_next_ring(u, frame, neighbor.node);
          slope = cone_.nearest();
        }
      }
    }
    if (const double square = slope.dot(slope); std::isinf(square)) {
      front.value = square;
    } else if (!slope.is_straight()) {
      front.value += medium_.potential(u) * slope.length * (1 - (1 / std::sqrt(1 + square)));
      front.direction = cone_.direction_of(slope);
      front.radius = square > squared_corner_slope ? slope.length : front.radius;
    }
  }

  void add_next_ring(Index u, const Frame& frame, Index v) {
    manifold_.for_each_before(v, [&](Index w, double weight) {
      if (!nodes_.is_known(w)) {
        awaited_.push_back({w, weight});
      } else if (medium_.is_plain(w, v)) {
        const Vector3 chord = manifold_.point(u) - manifold_.point(w);
        cone_.add(unit_or_zero(frame.project(chord)), std::min(chord.norm(), reach_));
      }
    });
  }

  const PointManifold<Scalar>& manifold_;
  PointMedium<Scalar>& medium_;
  const MarchedNodes& nodes_;
  Buffer<Adjacent>& awaited_;

  // Of the node at hand.
  Buffer<Adjacent> known_;
  Buffer<Upwind> neighbors_;
  Buffer<Bend> bends_;
  double reach_ = 0;
  double lowest_ = 0;
  bool is_beside_crease_ = false;
  UpwindCone cone_;
};

}  // namespace eikonal::detail
