#pragma once

#include <eikonal/grid/detail/high_order/update/facet_walk.hpp>
#include <eikonal/grid/detail/high_order/update/ring_search.hpp>

#include <cmath>
#include <utility>

namespace eikonal::detail::high_order {

/// The update of high order: what the known nodes around one give it.
///
/// Rough ground takes the least over all rings, which finds the refraction at interfaces and the
/// fronts from corners. Smooth ground needs only the fitted ring, and has second order on it. In
/// between the two are mixed, so the value is continuous in the medium. Each thread needs its own.
template <class Dimension>
class alignas(64) HopfLax {
 public:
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

  /// For a node that is not fixed. The value is +∞ if no arm reaches it.
  Estimate solve(Index u) {
    const MarchingNode& node = state_.nodes[u];
    around_.move_to(u);
    front_.forget();
    is_cut_ = has_gradient_ = false;
    share_ = node.roughness();
    // Beside a source, the front is too curved for a walk.
    const bool is_seeded = node.role == MarchingNode::Role::seeded;
    std::uint8_t facet = no_facet;
    if (share_ < 1) {
      facet = solve_smooth(state_.rings.fitted(u), is_seeded ? no_facet : node.facet);
      share_ = smooth_.value < infinity<double> ? share_ : 1;
    }
    double value = smooth_.value;
    if (share_ > 0) {
      has_gradient_ = false;
      rough_.value = infinity<double>;
      for_each_rough_ring(u, [&](const Ring<Dimension>& ring) { search_.search(ring, rough_); });
      value = share_ < 1 ? value + (share_ * (rough_.value - value)) : rough_.value;
    }
    start_ = nullptr;
    if (is_seeded) [[unlikely]] {
      if (const auto& start = state_.starts.at(u); start.seed.value <= value) {
        start_ = &start;
        has_gradient_ = false;
        front_.aim(start.cone, {});
        return {start.seed.value, front_.mean_cost(start.seed.value), start.cone, no_facet};
      }
    }
    if (!(value < infinity<double>)) {
      return {};
    }
    front_.aim(main().cone, main().ring->arms[main().foot.arms[0]].step);
    return {value, front_.mean_cost(value), main().cone, facet};
  }

  // The rest is about the last node that was solved, if it was reached.

  /// The straight line from a source that it took, or null.
  [[nodiscard]] const auto* start() const { return start_; }
  /// The arrival with the greater share.
  [[nodiscard]] const Arrival<Dimension>& main() const { return share_ < 0.5 ? smooth_ : rough_; }
  /// ∇f, if a single smooth front passes the node. Otherwise null.
  [[nodiscard]] const Cells<Dimension>* gradient() const {
    return has_gradient_ ? &walk_.gradient() : nullptr;
  }

  /// Calls `visit(arrival, share)` for the one or two that make up the value, on their rings.
  template <class Visitor>
  void for_each_arrival(const Visitor& visit) {
    for (const auto& [arrival, share] : {std::pair{&smooth_, 1 - share_}, {&rough_, share_}}) {
      if (share > 0) {
        around_.enter(*arrival->ring, arrival->is_rough);
        visit(*arrival, share);
      }
    }
  }

  /// Whether an unknown node may yet lower it, without coming its `lead` before it: one on an
  /// obtuse ring, or the corner of a face on whose rim its foot lies.
  bool awaits() {
    const Arrival<Dimension>& best = main();
    if (start_ == nullptr && (is_cut_ || (share_ > 0 && state_.is_obtuse(around_.center())))) {
      return has_unknown_end();
    }
    if (start_ != nullptr || best.foot.size == state_.m) {
      return false;
    }
    around_.enter(*best.ring, best.is_rough);
    bool is_waiting = false;
    best.ring->for_each_next_corner(best.foot, [&](Index i) {
      if (!is_waiting && state_.nodes[around_.node(around_.arm(i).end)].is_unknown()) {
        is_waiting = !best.is_rough || least_lead(around_.arm(i).step) < lead;
      }
    });
    return is_waiting;
  }

  [[nodiscard]] Neighborhood<Dimension>& neighborhood() { return around_; }
  [[nodiscard]] const Front<Dimension>& front() const { return front_; }

  template <class Visitor>
  void for_each_rough_ring(Index u, const Visitor& visit) const {
    const Rings<Dimension>& rings = state_.rings;
    if (rings.outer() != nullptr) {
      visit(*rings.outer());
    }
    visit(rings.inner());
    if (&rings.fitted(u) != &rings.inner()) {
      visit(rings.fitted(u));
    }
    // Beside a thin Γ, a diagonal neighbor may already lie on its far side.
    if (state_.nodes[u].is_near_boundary() && &rings.axial() != &rings.inner()) {
      visit(rings.axial());
    }
  }

 private:
  /// Returns a facet that holds the foot.
  std::uint8_t solve_smooth(const Ring<Dimension>& ring, std::uint8_t facet) {
    const Ring<Dimension>& inner = state_.rings.inner();
    if (&ring != &inner) {
      around_.enter(ring, true);
      is_cut_ = !around_.is_interior();
    }
    if constexpr (Rings<Dimension>::has_cubes) {
      facet = walk_.walk(ring, facet, smooth_);
      if (facet != no_facet && (!is_cut_ || walk_.lies_below(inner, smooth_.value))) [[likely]] {
        has_gradient_ = !is_cut_;
        return facet;
      }
    }
    smooth_.value = infinity<double>;
    search_.search(ring, smooth_);
    facet = smooth_.value < infinity<double> ? ring.facet_with(smooth_.foot) : no_facet;
    if (is_cut_) {
      search_.search(inner, smooth_);
    }
    return facet;
  }

  bool has_unknown_end() {
    bool is_found = false;
    for_each_rough_ring(around_.center(), [&](const Ring<Dimension>& ring) {
      around_.enter(ring, true);
      is_found = is_found || std::any_of(ring.arms.begin(), ring.arms.end(), [&](const auto& arm) {
                   return state_.nodes[around_.node(arm.end)].is_unknown();
                 });
    });
    return is_found;
  }

  /// By what share of a step's cost its start must come before the node, to improve on the foot.
  [[nodiscard]] double least_lead(const Cells<Dimension>& other) const {
    const Cells<Dimension> step = around_.step_from(main().foot);
    const double along = around_.product(step, other) / std::sqrt(around_.square(step));
    const double bulge =
        front_.steady_cost(1, infinity<double>) * front_.bulge(other, front_.radius_before(other));
    const double drift = around_.drift(other);
    return (along + drift - bulge) / (std::sqrt(around_.square(other)) + drift);
  }

  const MarchingState<Dimension>& state_;
  Neighborhood<Dimension> around_;
  Front<Dimension> front_{state_, around_};
  RingSearch<Dimension> search_{state_, around_, front_};
  FacetWalk<Dimension> walk_{state_, around_, front_};
  Arrival<Dimension> smooth_;
  Arrival<Dimension> rough_{.is_rough = true};
  /// Of the rough one.
  double share_ = 0;
  bool has_gradient_ = false;
  /// Whether the edge of the grid cuts its fitted ring, so that the inner one may have to stand in.
  bool is_cut_ = false;
  const typename MarchingState<Dimension>::Start* start_ = nullptr;
};

}  // namespace eikonal::detail::high_order
