#pragma once

#include <eikonal/grid/detail/high_order/update/facet_walk.hpp>
#include <eikonal/grid/detail/high_order/update/ring_search.hpp>

#include <algorithm>
#include <span>
#include <utility>

namespace eikonal::detail::high_order {

/// The update of high order: the value that a node gets from the known nodes around it. It solves a
/// batch of nodes at once, and gives each what it would get alone.
///
/// The *ground* at a node is smooth or rough as the medium's `roughness` there is 0 or 1. Rough
/// ground takes the least over all rings, which finds the refraction at interfaces and the fronts
/// from corners. Smooth ground needs only the fitted ring, and has second order on it. In between
/// the two are mixed, so the value is continuous in the medium. Each thread needs its own.
template <class Dimension>
class alignas(64) HopfLax {
 public:
  using Start = typename MarchingState<Dimension>::Start;

  /// The ends that count for a node come before it by at least this share of their arm's cost,
  /// unless it `awaits` one. With plain lengths the least share is 0.71 in the plane, and 0.58 in
  /// space.
  static constexpr double lead = most_axes<Dimension> == 2 ? 0.4 : 0.3;

  explicit HopfLax(const MarchingState<Dimension>& state) : state_(state), around_(state) {}

  HopfLax(const HopfLax&) = delete;
  HopfLax(HopfLax&&) = delete;
  HopfLax& operator=(const HopfLax&) = delete;
  HopfLax& operator=(HopfLax&&) = delete;
  ~HopfLax() = default;

  /// The nodes share their fitted ring, and are not fixed. It is fastest if they share a facet too.
  [[gnu::noinline]] void solve(std::span<const Node> nodes) {
    around_.move_to(nodes);
    front_.forget();
    const auto& centers = around_.centers();
    Mask is_seeded(false);
    for (Index lane = 0; lane < Batch::size; ++lane) {
      facets_[lane] = centers[lane]->facet();
      starts_[lane] = nullptr;
      if (centers[lane]->role == MarchingNode::Role::seeded) [[unlikely]] {
        is_seeded = is_seeded | (around_.used() & Mask::only(lane));
      }
    }
    share_ = Batch::generate([&](Index lane) { return centers[lane]->roughness(); });
    is_cut_ = has_gradient_ = Mask(false);
    smooth_.clear();
    if (const Mask wanted = around_.used() & (share_ < 1); any(wanted)) {
      // Beside a source, the front is too curved for a walk.
      solve_smooth(wanted, wanted - is_seeded);
      share_ = select(is_bounded(smooth_.value()), share_, 1);
    }
    value_ = smooth_.value();
    Batch cones = smooth_.cone();
    if (const Mask wanted = around_.used() & (0 < share_); any(wanted)) {
      solve_rough(wanted);
      const Batch mixed = value_ + (share_ * (rough_.value() - value_));
      value_ = select(wanted, select(share_ < 1, mixed, rough_.value()), value_);
      cones = select(share_ < 0.5, cones, rough_.cone());
    }
    is_seeded.for_each([&](Index lane) {
      if (const Start& start = state_.starts.at(around_.center(lane));
          start.seed.value <= value_[lane]) {
        starts_[lane] = &start;
        facets_[lane] = no_facet;
        value_ = select(Mask::only(lane), start.seed.value, value_);
        cones = select(Mask::only(lane), start.cone, cones);
      }
    });
    aim_at(cones);
    mean_cost_ = front_.mean_cost(value_);
  }

  // The rest is about the last batch that was solved.

  /// +∞ where no arm reaches a node.
  [[nodiscard]] const Batch& values() const { return value_; }
  [[nodiscard]] const Batch::Each<std::uint8_t>& facets() const { return facets_; }

  [[nodiscard]] Estimate estimate(Index lane) const {
    return {value_[lane], mean_cost_[lane], static_cast<Node>(front_.cones()[lane]), facets_[lane]};
  }

  /// Where a single smooth front passes the node, and ∇f there.
  [[nodiscard]] const Mask& has_gradient() const { return has_gradient_; }
  [[nodiscard]] const Steps<Dimension>& gradient() const { return walk_.gradient(); }

  /// The straight line from a source that a node took, or null. The rest is for one that was
  /// reached, and took none.
  [[nodiscard]] const Start* start(Index lane) const { return starts_[lane]; }

  /// The smooth or the rough arrivals, whichever have the greater share in this lane's value.
  [[nodiscard]] const Arrivals<Dimension>& main(Index lane) const {
    return share_[lane] < 0.5 ? smooth_ : rough_;
  }

  /// Calls `visit(arrival, share)` for the one or two that make up a value, on their rings.
  template <class Visitor>
  void for_each_arrival(Index lane, const Visitor& visit) {
    for (const auto& [arrivals, share] :
         {std::pair{&smooth_, 1 - share_[lane]}, {&rough_, share_[lane]}}) {
      if (share > 0) {
        const Arrival<Dimension> arrival = (*arrivals)[lane];
        around_.enter(*arrival.ring, arrival.is_rough);
        visit(arrival, share);
      }
    }
  }

  /// Whether an unknown node may yet lower a lane's value, though it is not earlier by the `lead`.
  /// That is a node of an obtuse or cut ring, or the missing corner of a face on whose rim the foot
  /// lies.
  bool awaits(Index lane) {
    if (starts_[lane] != nullptr) {
      return false;
    }
    if (is_cut_[lane] ||
        (state_.has_obtuse && share_[lane] > 0 && state_.is_obtuse(around_.center(lane)))) {
      return has_unknown_end(lane);
    }
    if (main(lane).size(lane) == state_.m) {
      return false;
    }
    const Arrival<Dimension> best = main(lane)[lane];
    around_.enter(*best.ring, best.is_rough);
    bool is_waiting = false;
    best.ring->for_each_next_corner(best.foot, [&](Index i) {
      if (!is_waiting && state_.nodes[around_.node(around_.arm(i).end, lane)].is_unknown()) {
        is_waiting = !best.is_rough || needed_lead(lane, best.foot, around_.arm(i).steps) < lead;
      }
    });
    return is_waiting;
  }

  [[nodiscard]] Neighborhood<Dimension>& neighborhood() { return around_; }

 private:
  void solve_smooth(const Mask& wanted, const Mask& may_walk) {
    const Ring<Dimension>& ring = state_.rings.fitted(around_.center(0));
    const Ring<Dimension>& inner = state_.rings.inner();
    if (&ring != &inner) {
      is_cut_ = wanted & around_.near_edge(ring, 1);
    }
    const Mask rest = [&] {
      if constexpr (has_cubes<Dimension>) {
        const Mask found = walk_.walk(ring, may_walk, is_cut_, facets_, smooth_);
        has_gradient_ = found - is_cut_;
        return wanted - found;
      } else {
        return wanted;
      }
    }();
    if (any(rest)) {
      search_.search(ring, rest, smooth_);
      (rest & is_bounded(smooth_.value())).for_each([&](Index lane) {
        facets_[lane] = ring.facet_with(smooth_[lane].foot);
      });
    }
    if (any(rest & is_cut_)) {
      search_.search(inner, rest & is_cut_, smooth_);
    }
  }

  void solve_rough(const Mask& wanted) {
    has_gradient_ = has_gradient_ - wanted;
    rough_.clear();
    const Rings<Dimension>& rings = state_.rings;
    rings.for_each_rough(around_.center(0), [&](const Ring<Dimension>& ring) {
      search_.search(ring, wanted, rough_);
    });
    // Beside a thin Γ, a diagonal neighbor may already lie on its far side.
    if (has_cubes<Dimension> && around_.is_near_boundary()) {
      const Mask is_near =
          Mask::where([&](Index lane) { return around_.centers()[lane]->is_near_boundary(); });
      search_.search(rings.axial(), wanted & is_near, rough_);
    }
    (wanted & (1 <= share_) & is_bounded(rough_.value())).for_each([&](Index lane) {
      facets_[lane] = rough_.first_arm(lane).heading;
    });
  }

  /// Aims the front at the cones that the nodes have taken.
  void aim_at(const Batch& cones) {
    const Mask is_reached = is_bounded(value_);
    Steps<Dimension> step;
    for (Index k = 0; k < state_.m; ++k) {
      step[k] = 0;
      if (state_.axis(k).periodic) [[unlikely]] {
        step[k] = Batch::generate([&](Index lane) {
          return is_reached[lane] && starts_[lane] == nullptr ? main(lane).first_arm(lane).step[k]
                                                              : 0;
        });
      }
    }
    front_.aim(cones, step, is_reached);
  }

  bool has_unknown_end(Index lane) {
    bool is_found = false;
    state_.rings.for_each_rough(around_.center(lane), [&](const Ring<Dimension>& ring) {
      around_.enter(ring, true);
      is_found = is_found || std::any_of(ring.arms.begin(), ring.arms.end(), [&](const auto& arm) {
                   return state_.nodes[around_.node(arm.end, lane)].is_unknown();
                 });
    });
    return is_found;
  }

  /// How much earlier than the node the start of the step `other` must be, to improve on the foot.
  /// It is a share of that step's cost.
  [[nodiscard, gnu::noinline]] double needed_lead(Index lane, const Foot<Dimension>& foot,
                                                  const Steps<Dimension>& other) const {
    const Mask wanted = Mask::only(lane);
    const Steps<Dimension> step = around_.ring().step_from(foot);
    const Batch length = around_.even_length(step, wanted);
    const Batch other_length = around_.even_length(other, wanted);
    const Batch along = around_.product(step, length, other, other_length, wanted) / length;
    const Batch bulge =
        front_.steady_cost(1, infinity<double>) * front_.bulge(other, front_.radius_before(other));
    const Batch drift = dot(state_.m, around_.one_form(), other);
    return ((along + drift - bulge) / (other_length + drift))[lane];
  }

  const MarchingState<Dimension>& state_;
  Neighborhood<Dimension> around_;
  Front<Dimension> front_{state_, around_};
  RingEnds<Dimension> ends_{around_};
  RingSearch<Dimension> search_{state_, around_, front_, ends_};
  FacetWalk<Dimension> walk_{state_, around_, front_, ends_};
  Arrivals<Dimension> smooth_{false};
  Arrivals<Dimension> rough_{true};
  /// The share of the rough arrivals in each value.
  Batch share_{};
  Batch value_{};
  Batch mean_cost_{};
  Batch::Each<std::uint8_t> facets_{};
  Batch::Each<const Start*> starts_{};
  Mask has_gradient_{};
  /// Where the edge of the grid cuts the fitted ring, so that the inner one may have to stand in.
  Mask is_cut_{};
};

}  // namespace eikonal::detail::high_order
