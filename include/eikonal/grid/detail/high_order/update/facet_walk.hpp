#pragma once

#include <eikonal/grid/detail/high_order/update/arrivals.hpp>
#include <eikonal/grid/detail/high_order/update/face_minimum.hpp>

#include <algorithm>
#include <bit>
#include <cstdint>

namespace eikonal::detail::high_order {

/// What a `RingSearch` finds in smooth ground, found faster. There a single front has one best
/// foot, on the facet through which it reached the node before, or on one beside that.
template <class Dimension>
class FacetWalk {
 public:
  using Facets = Batch::Each<std::uint8_t>;

  FacetWalk(const MarchingState<Dimension>& state, Neighborhood<Dimension>& around,
            Front<Dimension>& front, RingEnds<Dimension>& ends)
      : state_(state), m_(state.m), around_(around), front_(front), ends_(ends) {}

  /// Starts each `wanted` lane at its entry of `facets`, and leaves there the facet that holds its
  /// foot. Returns the lanes for which it found one. The others need a `RingSearch`: beside unknown
  /// nodes, and where fronts meet. In the lanes that are `cut` by the grid's edge, a facet may hold
  /// a minimum only because better facets are missing.
  Mask walk(const Ring<Dimension>& ring, const Mask& wanted, const Mask& cut, Facets& facets,
            Arrivals<Dimension>& best) {
    Mask found(false);
    Batch turns = select(wanted, 0, most_turns);
    // A node that is solved again would take its two facets by turns, and never settle. On an
    // oblique ring most nodes are.
    const Mask is_final = (wanted & Mask(&ring == &state_.rings.inner())) -
                          is_bounded(around_.read(around_.centers(), &MarchingNode::value));
    for (Mask walking = wanted; any(walking); walking = turns < most_turns) {
      const std::uint8_t number = facets[std::countr_zero(walking.bits())];
      const Mask here = walking & Mask::where([&](Index lane) { return facets[lane] == number; });
      Mask moves_on(false);
      if (number < ring.facets) {
        around_.enter(ring, false);
        const Batch allowed = select(is_final & (0 < turns), overhang_after_turn, overhang);
        found = found | try_facet(ring.faces[number], here, cut, allowed, facets, moves_on, best);
      }
      turns = select(here, select(moves_on, turns + 1, most_turns), turns);
    }
    return found;
  }

  /// ∇f at the centers whose feet a walk has found.
  [[nodiscard]] const Steps<Dimension>& gradient() const { return gradient_; }

 private:
  /// Enough to go half around an arm.
  static constexpr double most_turns = 5;
  /// A foot may lie this far outside its facet, in λ, as it does by rounding on a plane of
  /// symmetry. The next facet would give the same value to second order.
  static constexpr double overhang = 1e-3;
  /// Two facets disagree on the slope of f by their truncation error, so beside their common edge
  /// each may put the foot on the other. The second keeps it, at a cost of that error squared.
  static constexpr double overhang_after_turn = 0.03;
  /// A neighbor that lies this share of a step's cost below the front's tangent plane belongs to
  /// another front, or to one that focuses within a few cells.
  static constexpr double crease = 0.05;

  /// Returns the lanes whose foot lies on this facet. Lanes whose foot lies more than `allowed`
  /// outside it are set in `move_on`, and get their next facet in `facets`.
  [[gnu::always_inline]] Mask try_facet(const Face<Dimension>& facet, Mask wanted, const Mask& cut,
                                        const Batch& allowed, Facets& facets, Mask& move_on,
                                        Arrivals<Dimension>& best) {
    const Ring<Dimension>& ring = around_.ring();
    const Batch cones = front_.cones_at(ring.arms[facet.arms[0]].end);
    Batch by_corner = infinity<double>;
    for (Index i = 0; i < m_; ++i) {
      const Batch& total = ends_.look_at(facet.arms[i]).total;
      by_corner = min(by_corner, total);
      wanted = wanted & is_bounded(total);
      if (i > 0 && !state_.has_one_front) {
        wanted = wanted & equal(front_.cones_at(ring.arms[facet.arms[i]].end), cones);
      }
    }
    front_.aim(cones, ring.arms[facet.arms[0]].steps, wanted);
    const Batch slope = front_.steady_cost(around_.potential(), by_corner);
    for (Index i = 0; i < m_; ++i) {
      ends_.see(facet.arms[i], front_, slope);
    }
    FaceMinimum minimum(around_, front_, ends_, facet, m_, slope,
                        ends_.shape_of(facet, m_, wanted));
    wanted = wanted & minimum.find_foot(!state_.has_exact_cones, wanted);
    const Batch least = minimum.least_weight();
    move_on = wanted & (least + allowed < 0);
    for (Index i = 0; i < m_ && any(move_on); ++i) {
      (move_on & equal(minimum.weights()[i], least)).for_each([&](Index lane) {
        facets[lane] = facet.beside[i];
      });
    }
    wanted = wanted - move_on;
    if (!any(wanted)) {
      return wanted;
    }
    const Batch value = min(minimum.smooth_value(state_.has_exact_cones, wanted), by_corner);
    const Steps<Dimension> gradient = minimum.gradient();
    wanted = wanted & is_alone(value, gradient, wanted & cut);
    best.take(wanted, value, cones, ring, m_, facet.arms, minimum.weights());
    for (Index k = 0; k < m_; ++k) {
      gradient_[k] = select(wanted, gradient[k], gradient_[k]);
    }
    return wanted;
  }

  /// Where the nearest known nodes all belong to the same smooth front.
  [[gnu::always_inline]] Mask is_alone(const Batch& value, const Steps<Dimension>& gradient,
                                       const Mask& cut) {
    const Ring<Dimension>& ring = around_.ring();
    const Batch floor = value - (crease * around_.cheapest_step());
    const auto lies_below = [&](const Arm<Dimension>& arm, const Batch& at_end) {
      return at_end + dot(m_, gradient, arm.steps) <= floor;
    };
    Mask is_alone = is_bounded(value);
    // Fronts from two sources may meet at so small an angle that only a diagonal neighbor shows it.
    const bool has_several = state_.cones.size() > 1;
    for (Index k = 0; k < (has_several ? ring.arms.size() : 2 * m_); ++k) {
      const Arm<Dimension>& arm = ring.arms[has_several ? k : ring.basis_arms[k]];
      const Batch at_end = around_.read(arm.end, &MarchingNode::value);
      is_alone = is_alone - lies_below(arm, at_end);
      if (!state_.has_one_front) {
        is_alone =
            is_alone - (is_bounded(at_end) - equal(front_.cones_at(arm.end), front_.cones()));
      }
    }
    if (any(cut)) [[unlikely]] {
      around_.enter(state_.rings.inner(), true);
      for (const Arm<Dimension>& arm : around_.ring().arms) {
        is_alone = is_alone - (cut & lies_below(arm, around_.read(arm.end, &MarchingNode::value)));
      }
    }
    return is_alone;
  }

  const MarchingState<Dimension>& state_;
  Dimension m_;
  Neighborhood<Dimension>& around_;
  Front<Dimension>& front_;
  RingEnds<Dimension>& ends_;
  Steps<Dimension> gradient_{};
};

}  // namespace eikonal::detail::high_order
