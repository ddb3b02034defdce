#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/indexed_heap.hpp>
#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/detail/marching.hpp>
#include <eikonal/core/detail/solution.hpp>
#include <eikonal/points/detail/fit/upwind_cone.hpp>
#include <eikonal/points/detail/fit/wavefront_fit.hpp>
#include <eikonal/points/detail/point_medium.hpp>
#include <eikonal/points/detail/point_sources.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

namespace eikonal::detail {

/// Solves ‖∇f‖ = P in the space that the points of a graph sample.
///
/// Nodes become known in Dijkstra's order. A path along edges zigzags however many points there
/// are, so each node is then solved once more, by fitting a front to its known neighbors.
template <Real Scalar>
class PointMarching {
 public:
  PointMarching(const PointManifold<Scalar>& manifold, const PlacedProblem& problem, int threads)
      : manifold_(manifold),
        medium_(manifold, problem),
        unit_(manifold.unit()),
        fronts_(manifold.size(), Wavefront{}),
        offers_(fronts_.size(), infinity<double>),
        parents_(fronts_.size(), -1),
        states_(fronts_.size(), State::open),
        trial_(fronts_.size()),
        origins_(problem.values.size(), Origin{}) {
    medium_.keep_potential(threads);
    for (Index u = 0; u < manifold.size(); ++u) {
      least_potential_ = std::min(least_potential_, medium_.potential(u));
    }
    for (const PointSeed& seed :
         from_sources(problem, point_seeds(manifold, medium_, problem.points))) {
      origins_[seed.source] = {seed.place, problem.values[seed.source] / unit_};
      if (seed.value / unit_ < offers_[seed.node]) {
        const Vector3 direction = unit_or_zero(manifold.frame(seed.node).project(seed.offset));
        start(seed.node,
              {seed.value / unit_, direction, seed.offset.norm(), static_cast<Node>(seed.source)});
      }
    }
    for (Index source = problem.boundary.size() - 1; source >= 0; --source) {
      const Node u = problem.boundary[source];
      start(u, {.value = problem.values[source] / unit_, .source = static_cast<Node>(source)});
      states_[u] = State::fixed;
      origins_[source] = {manifold.point(u), fronts_[u].value};
    }
    for (Index source = 0; source < problem.boundary.size(); ++source) {
      const Node u = problem.boundary[source];
      manifold.for_each_after(u, [&](Index v, double /*weight*/) {
        origins_[source].is_point &=
            states_[v] != State::fixed || manifold.point(v) == manifold.point(u);
      });
    }
    for (Node u = 0; u < offers_.size(); ++u) {
      if (offers_[u] < infinity<double>) {
        trial_.offer({offers_[u], u});
      }
    }
  }

  Settled<double> run(Cutoff& cutoff) && {
    const auto accept = [&](Label<double> offer) {
      if (parents_[offer.node] >= 0) {
        refine(offer.node, offer.value);
      }
      states_[offer.node] = State::known;
      return static_cast<Scalar>(floor_ * unit_);
    };
    march(
        trial_, cutoff, accept, [&](Label<double> offer) { offer_onward(offer.node); },
        [&](Index u) { return static_cast<Scalar>(value(u)); });
    Settled<double> settled{std::move(offers_), Buffer<Node>(fronts_.size()), std::move(parents_)};
    for (Index u = 0; u < fronts_.size(); ++u) {
      settled.values[u] = value(u);
      settled.sources[u] = fronts_[u].source;
    }
    return settled;
  }

 private:
  // In cells: the time to go the typical length of an edge.

  /// The most that a fit may gain on the best edge. The zigzag of edges explains no more.
  static constexpr double most_gain = 0.5;
  /// Edges on a surface are too short as often as too long, so a fit may be this much later than
  /// the best edge. One that misses a bound by no more than that is held to it, and else dropped.
  static constexpr double slack = 0.05;
  /// A front whose best edge is later than the earliest by more than this cannot win after its fit.
  static constexpr double rival_margin = 0.25;

  /// How many fronts are tried at a node. More seldom meet in one place.
  static constexpr int most_fronts = 3;
  /// A fit may gain this many times the detour of its best edge, since its direction is not exact.
  static constexpr double detour_factor = 1.5;
  /// Of 26°. Among the neighbors of a scan, some edge runs closer to any ray than that.
  static constexpr double aligned_cosine = 0.9;
  /// A chance gap among the points strains a front for so many steps at most.
  static constexpr int longest_gap = 4;
  /// The squared slope of a turn by 13°. After a sharper one, a front spreads anew from the corner.
  static constexpr double squared_corner_slope = 0.05;

  enum class State : std::uint8_t { open, fixed, known };

  struct Origin {
    Vector3 place{0, 0, 0};
    double value = 0;
    /// No front from a point outruns the straight line through the cheapest medium. One from a
    /// node of a line or a face of Γ may, as it soon comes from the next.
    bool is_point = true;
  };

  /// +∞ until the node is known. The bound of the straight line stays out of the fits, to which it
  /// would bring back the noise of the points.
  [[nodiscard]] double value(Index u) const {
    if (states_[u] == State::open) {
      return infinity<double>;
    }
    const Origin& origin = origins_[fronts_[u].source];
    const double straight =
        origin.value + (least_potential_ * (manifold_.point(u) - origin.place).norm());
    return (origin.is_point ? std::max(fronts_[u].value, straight) : fronts_[u].value) * unit_;
  }

  void start(Index u, const Wavefront& front) {
    fronts_[u] = front;
    offers_[u] = front.value;
  }

  void offer_onward(Node u) {
    manifold_.for_each_after(u, [&](Index v, double weight) {
      if (states_[v] != State::open) {
        return;
      }
      // The ends give a bound, which spares most edges a closer look.
      const double length = manifold_.length(u, v, weight);
      const double ends = (medium_.potential(u) + medium_.potential(v)) / 2;
      if (fronts_[u].value + (length * ends) < offers_[v]) {
        if (const double offer = fronts_[u].value + (length * medium_.mean(u, v));
            offer < offers_[v]) {
          offers_[v] = offer;
          parents_[v] = u;
          trial_.offer({offer, static_cast<Node>(v)});
        }
      }
    });
  }

  /// Gives a node the earliest of the fronts that may reach it. They are not mixed, since a fit
  /// across the line where two meet would be too early.
  void refine(Index u, double offer) {
    const Frame frame = manifold_.frame(u);
    const double potential = medium_.potential(u);
    gather(u, frame);
    const double cell = potential * reach_;
    margin_ = std::max(margin_, most_gain * cell);
    floor_ = std::max(floor_, offer - margin_);

    const Upwind& parent =
        *std::find_if(neighbors_.begin(), neighbors_.end(),
                      [&](const Upwind& each) { return each.node == parents_[u]; });
    Wavefront& front = fronts_[u];
    if (parent.leg.length == 0) {
      front = *parent.front;
      return;
    }
    front = {};
    // Where a surface has no tangent plane, a fit in space would cut through it.
    const bool has_no_plane = frame.dimension == 3 && manifold_.is_scan();
    const bool is_direct =
        has_no_plane || parent.front->radius == 0 || !parent.is_plain || potential == 0;
    const Upwind* leader = is_direct ? nullptr : next_leader(infinity<double>);
    for (int count = 0; count < most_fronts && leader != nullptr; ++count) {
      const Wavefront fitted = fit_from(*leader, u, frame, offer);
      front = fitted.value < front.value ? fitted : front;
      const double limit = std::min(front.value, offer) + (rival_margin * cell);
      for (Upwind& neighbor : neighbors_) {
        if (neighbor.may_lead && neighbor.arrival < limit) {
          const Vector3 outward = neighbor.outward(fitted);
          const bool is_fitted = neighbor.front->source == fitted.source &&
                                 neighbor.follows(fitted.source, outward, outward.norm());
          neighbor.may_lead = &neighbor != leader && !is_fitted;
        }
      }
      leader = next_leader(limit);
    }
    if (front.value < offer + (2 * slack * cell)) {
      const double latest = offer + (slack * cell);
      // No node is earlier than all of its known neighbors, or than what a cut-off was promised.
      const double earliest = std::max({offer - (most_gain * cell), floor_, lowest_});
      front.value = std::max(std::min(front.value, latest), earliest);
    } else {
      front = is_direct || parent.is_long(reach_) ? parent.along_edge()
                                                  : parent.along_sphere(frame, potential);
      front.value = offer;
    }
    front.has_met_crease = is_beside_crease_ || parent.front->has_met_crease;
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
    // Behind a corner, the fronts from its two sides can turn a fit away from its best edge, or
    // even backward. It would then run ahead of itself.
    const double cosine = leader.leg.end.dot(front.direction);
    if (cosine < 0 && (is_beside_crease_ || leader.front->has_met_crease)) {
      return {};
    }
    if (is_beside_crease_ && cosine < aligned_cosine) {
      front.value = std::max(front.value, leader.arrival);
    }
    const double least = std::max(leader.arrival - (most_gain * cell),
                                  offer - (detour_factor * potential * fit.least_detour()));
    front.value =
        front.value > least - (slack * cell) ? std::max(front.value, least) : infinity<double>;
    return front;
  }

  void gather(Index u, const Frame& frame) {
    neighbors_.clear();
    lowest_ = infinity<double>;
    is_beside_crease_ = false;
    double sum = 0;
    manifold_.for_each_before(u, [&](Index v, double weight) {
      if (states_[v] == State::known) {
        const Leg leg = manifold_.leg(v, u, weight);
        const double cost = leg.length * (medium_.potential(u) + medium_.potential(v)) / 2;
        neighbors_.push_back({v, &fronts_[v], leg, medium_.potential(v), fronts_[v].value + cost,
                              medium_.is_plain(v, u)});
        lowest_ = std::min(lowest_, fronts_[v].value);
        is_beside_crease_ = is_beside_crease_ || leg.crease.square() > 0;
        sum += leg.length * leg.length;
      }
    });
    reach_ = std::sqrt(sum / static_cast<double>(neighbors_.size()));
    for (Upwind& neighbor : neighbors_) {
      neighbor.transport(frame);
      neighbor.may_lead = neighbor.is_plain && neighbor.is_long(reach_);
    }
  }

  /// The best edge that may yet lead a fit, if it arrives before `limit`.
  [[nodiscard]] const Upwind* next_leader(double limit) const {
    const Upwind* next = nullptr;
    for (const Upwind& neighbor : neighbors_) {
      if (neighbor.may_lead && neighbor.arrival < limit) {
        limit = neighbor.arrival;
        next = &neighbor;
      }
    }
    return next;
  }

  /// Turns a front that comes from where there are no points, and charges it for the detour.
  void hold_to_cone(Index u, const Frame& frame, Wavefront& front, int strain) {
    if (frame.dimension == 1 || !(front.value < infinity<double>)) {
      return;
    }
    cone_.reset(front.direction, frame);
    for (const Upwind& neighbor : neighbors_) {
      if (neighbor.is_plain) {
        cone_.add(neighbor.leg.end, neighbor.leg.length);
      }
    }
    UpwindCone::Slope slope = cone_.nearest();
    front.strain =
        static_cast<std::uint8_t>(slope.is_straight() ? 0 : std::min(strain, longest_gap) + 1);
    if (front.strain > 0 && front.strain <= longest_gap) {
      // A chance gap among the points is no hole: the next ring closes it. A hole strains the
      // front step after step.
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
    manifold_.for_each_before(v, [&](Index w, double) {
      if (states_[w] == State::known && medium_.is_plain(w, v)) {
        const Vector3 chord = manifold_.point(u) - manifold_.point(w);
        cone_.add(unit_or_zero(frame.project(chord)), std::min(chord.norm(), reach_));
      }
    });
  }

  const PointManifold<Scalar>& manifold_;
  PointMedium<Scalar> medium_;
  /// Values are in this unit, as lengths are.
  double unit_;
  Buffer<Wavefront> fronts_;
  /// The value of each node along its best edge.
  Buffer<double> offers_;
  Buffer<Node> parents_;
  Buffer<State> states_;
  IndexedHeap<double> trial_;
  /// By source.
  Buffer<Origin> origins_;
  double least_potential_ = infinity<double>;
  /// A value falls as it becomes known, by less than this. So no later one is below `floor_`.
  double margin_ = 0;
  double floor_ = -infinity<double>;

  // Of the node at hand.
  Buffer<Upwind> neighbors_;
  double reach_ = 0;
  double lowest_ = 0;
  bool is_beside_crease_ = false;
  UpwindCone cone_;
};

}  // namespace eikonal::detail
