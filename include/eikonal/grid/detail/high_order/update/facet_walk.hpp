#pragma once

#include <eikonal/grid/detail/high_order/update/ring_search.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail::high_order {

/// What a `RingSearch` finds in smooth ground, found faster. There a single front has one best
/// foot, on the facet through which it reached the node before, or on one beside that.
template <class Dimension>
class FacetWalk {
 public:
  FacetWalk(const MarchingState<Dimension>& state, Neighborhood<Dimension>& around,
            Front<Dimension>& front)
      : state_(state), nodes_(state.nodes.data()), m_(state.m), around_(around), front_(front) {}

  /// Starts at a facet of the fitted ring. Returns the one that holds the foot, or `no_facet` if it
  /// takes a search: beside unknown nodes, and where fronts meet.
  [[gnu::flatten]] std::uint8_t walk(const Ring<Dimension>& ring, std::uint8_t facet,
                                     Arrival<Dimension>& arrival) {
    around_.enter(ring, false);
    for (int turn = 0; turn < most_turns && facet < ring.facets.size(); ++turn) {
      const Facet<Dimension>& here = ring.facets[facet];
      if (!find_foot(here, arrival.foot)) {
        return no_facet;
      }
      const auto& weights = arrival.foot.weights.items;
      const auto least = std::min_element(weights.begin(), weights.end());
      if (*least >= -overhang) {
        arrival.ring = &ring;
        arrival.cone = front_.cone();
        arrival.value = value_at(here, arrival.foot);
        return is_alone(ring, arrival.value) ? facet : no_facet;
      }
      facet = here.beside[least - weights.begin()];
    }
    return no_facet;
  }

  /// Whether the front that a walk has found comes no later than the known ends of another ring
  /// say. A facet may hold a least value only because the better ones are missing.
  bool lies_below(const Ring<Dimension>& ring, double value) {
    around_.enter(ring, true);
    const double floor = value - (crease * state_.cheapest_step(around_.center()));
    return std::all_of(ring.arms.begin(), ring.arms.end(), [&](const Arm<Dimension>& arm) {
      return nodes_[around_.node(arm.end)].value + dot(m_, gradient_, arm.step) > floor;
    });
  }

  /// ∇f at the node, after a walk that has found its foot.
  [[nodiscard]] const Cells<Dimension>& gradient() const { return gradient_; }

 private:
  /// Enough to go half around an arm.
  static constexpr int most_turns = 5;
  /// A foot may lie so far outside its facet, in λ, as on a plane of symmetry it does by rounding.
  /// The next facet would give the same to second order.
  static constexpr double overhang = 1e-3;
  /// Of a step's cost. A neighbor so far below the front's tangent plane belongs to another front,
  /// or to one that focuses within a few cells.
  static constexpr double crease = 0.05;

  bool find_foot(const Facet<Dimension>& facet, Foot<Dimension>& foot) {
    const double own = nodes_[around_.center()].potential;
    Cells<Dimension> starts;
    bool is_one_front = true;
    for (Index i = 0; i < m_; ++i) {
      const Arm<Dimension>& arm = around_.arm(facet.arms[i]);
      ends_[i] = around_.node(arm.end);
      const MarchingNode& end = nodes_[ends_[i]];
      if (i == 0) {
        front_.aim(end.cone, arm.step);
      }
      is_one_front = is_one_front && end.cone == front_.cone() && end.value < infinity<double>;
      corners_[i] = {end.value, front_.radius_before(arm.step)};
    }
    if (!is_one_front || !(own > 0)) {
      return false;
    }
    const double unit = 1 / own;
    by_corner_ = infinity<double>;
    const double steady =
        front_.steady_cost(own, corners_[0].value + state_.costliest_step(around_.center()));
    for (Index i = 0; i < m_; ++i) {
      const Arm<Dimension>& arm = around_.arm(facet.arms[i]);
      if (around_.is_shared()) {
        potentials_[i] = around_.mean_potential(arm, ends_[i]);
      }
      const double length = around_.is_shared() ? arm.length : std::sqrt(around_.square(arm.step));
      const double cost = around_.is_shared() ? potentials_[i] * length
                                              : around_.mean_cost(arm, ends_[i], arm.step);
      by_corner_ = std::min(by_corner_, corners_[i].value + cost);
      starts[i] = ((corners_[i].value - corners_[0].value + cost -
                    (steady * front_.bulge(arm.step, corners_[i].radius))) *
                   unit) -
                  length;
    }
    foot.size = m_;
    foot.arms = facet.arms;
    typename Facet<Dimension>::Square own_inverse;
    if (!around_.is_shared() &&
        !facet.invert(m_, around_.ring().arms, state_.norms.gram(around_.center()), own_inverse)) {
      return false;
    }
    const double* const inverse = around_.is_shared() ? facet.inverse.data() : own_inverse.data();
    length_ = weigh_corners(m_, inverse, starts, foot.weights);
    if (length_ > 0 && front_.flatten_at(m_, foot, steady * unit, starts)) {
      length_ = weigh_corners(m_, inverse, starts, foot.weights);
    }
    return length_ > 0;
  }

  double value_at(const Facet<Dimension>& facet, const Foot<Dimension>& foot) {
    const Cells<Dimension> step = around_.step_from(foot, m_);
    const double own = nodes_[around_.center()].potential;
    double value = 0;
    for (Index i = 0; i < m_; ++i) {
      const double cost = around_.is_shared()
                              ? potentials_[i] * length_
                              : around_.mean_cost(around_.arm(foot.arms[i]), ends_[i], step);
      value += foot.weights[i] * (corners_[i].value + cost);
    }
    gradient_ = times(m_, state_.norms.gram(around_.center()), step);
    for (Index k = 0; k < m_; ++k) {
      gradient_[k] = own * ((gradient_[k] / length_) + state_.norms.one_form(around_.center())[k]);
    }
    const auto link = [&](Index i, Index j) -> const auto& { return facet.links[i + j - 1]; };
    value -= around_.excess_of_arms(m_, foot, step, length_, link) +
             front_.smooth_sag(m_, foot, corners_, step, own, link);
    return std::min(std::max(value, front_.floor()), by_corner_);
  }

  /// Whether the nearest known nodes all belong to the same smooth front.
  [[nodiscard]] bool is_alone(const Ring<Dimension>& ring, double value) const {
    const double floor = value - (crease * state_.cheapest_step(around_.center()));
    int strays = 0;
    // Fronts from two sources may meet at so small an angle that only a diagonal neighbor shows it.
    const bool has_several = state_.cones.size() > 1;
    for (Index k = 0; k < (has_several ? ring.arms.size() : 2 * m_); ++k) {
      const Arm<Dimension>& arm = around_.arm(has_several ? k : ring.basis_arms[k]);
      const MarchingNode& end = nodes_[around_.node(arm.end)];
      // Which are known is as good as random, so this is counted rather than branched on.
      strays += static_cast<int>(end.value + dot(m_, gradient_, arm.step) <= floor) +
                (static_cast<int>(end.value < infinity<double>) *
                 static_cast<int>(end.cone != front_.cone()));
    }
    return strays == 0 && value < infinity<double>;
  }

  const MarchingState<Dimension>& state_;
  const MarchingNode* nodes_;
  Dimension m_;
  Neighborhood<Dimension>& around_;
  Front<Dimension>& front_;
  // Of the facet at hand:
  PerAxis<Index, most_axes<Dimension>> ends_{};
  typename Front<Dimension>::Face corners_{};
  Cells<Dimension> potentials_{};
  /// The least value along one of its arms.
  double by_corner_ = 0;
  /// Of the step from the foot, under the even part of the node's norm.
  double length_ = 0;
  Cells<Dimension> gradient_{};
};

}  // namespace eikonal::detail::high_order
