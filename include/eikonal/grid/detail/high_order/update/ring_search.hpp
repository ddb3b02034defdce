#pragma once

#include <eikonal/grid/detail/high_order/update/arrivals.hpp>
#include <eikonal/grid/detail/high_order/update/face_minimum.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <numbers>
#include <utility>

namespace eikonal::detail::high_order {

/// The least value on a whole ring: at its best corner, or at a `FaceMinimum`. Most faces are
/// ruled out by the totals of their corners alone.
template <class Dimension>
class RingSearch {
 public:
  RingSearch(const MarchingState<Dimension>& state, Neighborhood<Dimension>& around,
             Front<Dimension>& front, RingEnds<Dimension>& ends)
      : state_(state), m_(state.m), around_(around), front_(front), ends_(ends) {}

  /// Lowers the `wanted` lanes of `best` to the least on a ring.
  [[gnu::noinline]] void search(const Ring<Dimension>& ring, const Mask& wanted,
                                Arrivals<Dimension>& best) {
    around_.enter(ring, best.is_rough());
    ends_.bound_all(wanted);
    if (ends_.known().empty()) {
      return;
    }
    find_obtuse();
    bend_ = most_bend();
    skew_ = ring.spread * (around_.is_custom() ? 0 : 0.25);
    const FaceSet<Dimension> nearby = try_corners(best);
    bound_ = best.value();
    seen_by_ = -1;
    if constexpr (has_cubes<Dimension>) {
      nearby.for_each([&](Index number) {
        const Face<Dimension>& face = ring.faces[number];
        with_size(face, [&](auto size) { try_if_near(face, size, best); });
      });
    } else {
      try_orthants(best);
    }
  }

 private:
  using End = typename RingEnds<Dimension>::End;

  /// The `most_bend` under a user's function that is not strongly anisotropic, as a share of the
  /// longest step to a neighbor. Under Euclidean length the true share is 0.3.
  static constexpr double custom_bend = 1;

  [[nodiscard]] const Arm<Dimension>& arm(Index i) const { return around_.arm(i); }

  void find_obtuse() {
    is_obtuse_ = Mask(false);
    if (state_.has_obtuse) {
      const Ring<Dimension>* const ring = &around_.ring();
      if (ring != &state_.rings.fitted(around_.center(0)) || ring == &state_.rings.inner()) {
        is_obtuse_ =
            Mask::where([&](Index lane) { return state_.is_obtuse(around_.center(lane)); });
      }
    }
  }

  /// The minimum on a face lies below its best corner by at most this share of the slope with which
  /// the value falls from that corner. Among acute faces, right-angled ones are the deepest, with 1
  /// − 1 / √corners. In smooth ground f itself is curved, so the share is 1.
  [[nodiscard]] double depth(Index corners) const {
    if (!has_cubes<Dimension> || !around_.is_rough()) {
      return 1;
    }
    return 1 - (corners == 2 ? 1 / std::numbers::sqrt2 : std::numbers::inv_sqrt3);
  }

  /// For P = 1, a bound on the slope at which the value leaves its chord along any edge of the
  /// ring.
  Batch most_bend() {
    if (!has_cubes<Dimension>) {
      front_.aim(front_.cones_at(arm(0).end), no_step_, Mask(state_.has_one_front));
      return infinity<double>;
    }
    const Ring<Dimension>& ring = around_.ring();
    Batch bend;
    if (around_.is_custom()) {
      front_.aim(-1, no_step_, Mask(true));
      bend = custom_bend * around_.at_centers([&](Index u) { return state_.longest_length(u); });
    } else {
      // A norm that stretches some directions more than the reference does may turn so much faster.
      const Batch stretch = around_.is_shared() ? 1 : around_.at_centers([&](Index u) {
        return state_.norms.stretch_at(u);
      });
      bend = (stretch * stretch * stretch * ring.turn) + most_sag(stretch);
    }
    return select(is_obtuse_, infinity<double>, bend);
  }

  /// The cone's part in `most_bend`: the squared width of a face over twice the least radius. It is
  /// +∞ where the ends belong to several fronts.
  Batch most_sag(const Batch& stretch) {
    Batch first = front_.cones_at(arm(0).end);
    Batch last = first;
    if (!state_.has_one_front) {
      first = infinity<double>;
      last = -1;
      for (const std::uint8_t i : ends_.known()) {
        const Batch cones = front_.cones_at(arm(i).end);
        first = min(first, select(is_bounded(ends_[i].value), cones, first));
        last = max(last, select(is_bounded(ends_[i].value), cones, last));
      }
    }
    front_.aim(last, no_step_, Mask(true));
    const Batch room = (front_.fit() * front_.radius()) - (stretch * around_.ring().longest);
    const Batch sag = stretch * stretch * (around_.ring().width / 2) / room;
    return select(first < last, infinity<double>,
                  select(last < 0, 0, select(0 < room, sag, infinity<double>)));
  }

  /// Prices the arms that may come near the best, and sets the margins. Returns the least total, or
  /// `least` if that is less. A lane heeds only the prices that it has asked for itself.
  Batch price_near_best(Batch least, NumberSet<most_arms<Dimension>>& priced) {
    // The costliest corner of a face that matters lies at most this far above the mark, for P = 1.
    const Batch reach = (bend_ * (1 + depth(m_))) + skew_;
    Batch costliest = 0;
    // Pricing raises totals and costs, so the mark and the margins may prove too low.
    for (Batch mark = min(ends_.least(), least);; mark = max(mark, least)) {
      for (const std::uint8_t i : ends_.known()) {
        const auto& [total, potential] = ends_[i].bounds;
        costliest = max(costliest, potential & (total - mark < potential * reach));
      }
      // Under a norm that varies, P alone does not tell how much the arms differ.
      const Batch contrast = around_.is_shared() ? max(costliest - ends_.cheapest(), 0) : costliest;
      range_ = select(is_bounded(bend_), costliest * bend_, infinity<double>);
      slack_ = (depth(m_) * range_) + (contrast * skew_);
      const Batch limit = min(mark + slack_, std::numeric_limits<double>::max());
      for (const std::uint8_t i : ends_.known()) {
        priced.insert_if(any(ends_[i].bounds.total <= limit), i);
      }
      const Batch assumed = costliest;
      priced.for_each([&](Index i) {
        const End& end = ends_.priced(i);
        const Mask is_asked = end.bounds.total <= limit;
        least = select(is_asked, min(least, end.total), least);
        costliest =
            max(costliest, end.potential & (is_asked & (end.total - mark < end.potential * reach)));
      });
      if (!any((mark < least) | (assumed < costliest))) {
        return least;
      }
    }
  }

  /// Takes the best corner, and returns the faces that may do better.
  FaceSet<Dimension> try_corners(Arrivals<Dimension>& best) {
    NumberSet<most_arms<Dimension>> priced;
    const Batch least = price_near_best(best.value(), priced);
    FaceSet<Dimension> nearby;
    priced.for_each([&](Index i) {
      const Batch& total = ends_[i].total;
      if (const Mask is_best = (total <= least) & (total < best.value()); any(is_best)) {
        best.take(is_best, total, front_.cones_at(arm(i).end), around_.ring(), FixedDimension<1>(),
                  &i, std::array<Batch, 1>{1}.data());
      }
      nearby.insert_if(any(total - least < slack_), arm(i).faces);
    });
    const Batch limit = least + slack_ + range_;
    for (Index i = 0, count = around_.ring().arms.size(); i < count; ++i) {
      nearby.erase_if(!any(ends_[i].total < limit), arm(i).faces);
    }
    return nearby;
  }

  template <class Size>
  [[gnu::always_inline]] void try_if_near(const Face<Dimension>& face, Size size,
                                          Arrivals<Dimension>& best) {
    Cells<Size, const End*> corners;
    for (Index i = 0; i < size; ++i) {
      corners[i] = &ends_.priced(face.arms[i]);
    }
    if (const Mask wanted = is_near(size, corners); any(wanted)) {
      try_face(face, size, wanted, best);
    }
  }

  /// Where the totals of a face's corners leave room for a value below the bound.
  template <class Size>
  [[nodiscard, gnu::always_inline]] Mask is_near(Size size, const auto& corners) const {
    Batch lowest = min(corners[0]->total, corners[1]->total);
    Batch second = max(corners[0]->total, corners[1]->total);
    Batch highest = second;
    Batch costliest = max(corners[0]->potential, corners[1]->potential);
    for (Index i = 2; i < size; ++i) {
      second = min(second, max(lowest, corners[i]->total));
      lowest = min(lowest, corners[i]->total);
      highest = max(highest, corners[i]->total);
      costliest = max(costliest, corners[i]->potential);
    }
    const Batch slope = costliest * bend_;
    const Batch gain = ((slope - (second - lowest)) * depth(size)) + most_skew(size, corners);
    return (highest - lowest < min(slope, range_)) & (lowest - bound_ < min(gain, slack_));
  }

  /// On the axial ring: the better side of each axis, less those that turn out to lie downwind.
  /// Lanes with the same corners are tried together.
  void try_orthants(Arrivals<Dimension>& best) {
    for (const std::uint8_t i : ends_.known()) {
      ends_.priced(i);
    }
    Batch::Each<std::uint64_t> corners{};  // A bit for each arm.
    for (Index i = 0; i < 2 * m_; i += 2) {
      const Mask is_second = ends_[i + 1].total < ends_[i].total;
      is_bounded(min(ends_[i].total, ends_[i + 1].total)).for_each([&](Index lane) {
        corners[lane] |= std::uint64_t{is_second[lane] ? 2U : 1U} << i;
      });
    }
    const auto lanes_with = [&](const auto& holds) {
      return Mask::where([&](Index lane) { return holds(corners[lane]); });
    };
    for (Mask rest = is_bounded(bound_);;) {
      rest = rest & lanes_with([](std::uint64_t some) { return std::popcount(some) > 1; });
      if (!any(rest)) {
        return;
      }
      const std::uint64_t chosen = corners[std::countr_zero(rest.bits())];
      const Mask wanted = rest & lanes_with([&](std::uint64_t some) { return some == chosen; });
      Foot<Dimension> foot;
      for (std::uint64_t left = chosen; left != 0; left &= left - 1) {
        foot.arms[foot.size++] = std::countr_zero(left);
      }
      Face<Dimension> face;
      around_.ring().span(foot, face);
      rest = rest - try_face(face, face.size, wanted, best);
      (rest & wanted).for_each([&](Index lane) {
        const Index latest = *std::max_element(
            foot.arms.data(), foot.arms.data() + foot.size,
            [&](Index a, Index b) { return ends_[a].value[lane] < ends_[b].value[lane]; });
        corners[lane] ^= std::uint64_t{1} << latest;
      });
    }
  }

  /// Lowers `best` by the minimum on a face. Returns the lanes whose foot lies inside the face.
  template <class Size>
  [[gnu::noinline]] Mask try_face(const Face<Dimension>& face, Size size, Mask wanted,
                                  Arrivals<Dimension>& best) {
    if (!front_.is_single()) {
      aim_at(face, wanted);
    }
    if (std::exchange(seen_by_, front_.stamp()) != front_.stamp()) {
      seen_ = {};
      slope_ = front_.steady_cost(around_.potential(), bound_);
      // Over an obtuse face a cone may sag by more than a step costs, and rough ground gives no
      // sign of whether f does.
      slope_ = around_.is_rough() ? select(is_obtuse_, 0, slope_) : slope_;
    }
    for (Index i = 0; i < size; ++i) {
      if (!seen_.contains(face.arms[i])) {
        seen_.insert(face.arms[i]);
        ends_.see(face.arms[i], front_, slope_);
      }
    }
    FaceMinimum minimum(around_, front_, ends_, face, size, slope_,
                        ends_.shape_of(face, size, wanted));
    // If the ray may bend, the tangent plane of the cone is too poor a guide to rule out a face.
    const bool may_bend = !around_.is_rough() && !state_.has_exact_cones;
    if constexpr (has_cubes<Dimension>) {
      // An acute face is nearly a paraboloid, and falls by less than half of its slope.
      const Batch reach = around_.is_rough() ? select(is_obtuse_, 1, 0.5) : 1;
      wanted = may_bend ? wanted : wanted & minimum.may_undercut(bound_, reach);
      if (!any(wanted)) {
        return wanted;
      }
    }
    wanted = wanted & minimum.find_foot(may_bend, wanted);
    wanted = wanted & (0 < minimum.least_weight());
    if (any(wanted)) {
      Batch value = around_.is_rough() ? minimum.rough_value(bound_, best.value(), wanted)
                                       : minimum.smooth_value(state_.has_exact_cones, wanted);
      // A front passes all corners of an acute face before it reaches the center. A lower value
      // comes of interpolating across a costly arm, and would let a later node lower an earlier
      // one.
      for (Index i = 0; i < size && has_cubes<Dimension> && around_.is_rough(); ++i) {
        value = select(is_obtuse_, value, max(value, ends_[face.arms[i]].value));
      }
      best.take(wanted & (value < best.value()), value, front_.cones(), around_.ring(), size,
                face.arms, minimum.weights());
    }
    return wanted;
  }

  /// Aims the front at the cone of a face's corners. If they have several, it takes the earliest.
  [[gnu::noinline]] void aim_at(const Face<Dimension>& face, const Mask& wanted) {
    Steps<Dimension> middle;
    for (Index k = 0; k < m_; ++k) {
      double sum = 0;
      for (Index i = 0; i < face.size; ++i) {
        sum += arm(face.arms[i]).step[k];
      }
      middle[k] = sum / static_cast<double>(face.size);
    }
    Batch leading = front_.cones_at(arm(face.arms[0]).end);
    Mask is_mixed(false);
    for (Index i = 1; i < face.size; ++i) {
      is_mixed = is_mixed | (wanted - equal(front_.cones_at(arm(face.arms[i]).end), leading));
    }
    Batch earliest = infinity<double>;
    for (Index i = 0; i < face.size && any(is_mixed); ++i) {
      const Arm<Dimension>& corner = arm(face.arms[i]);
      const Batch cones = front_.cones_at(corner.end);
      front_.aim(cones, corner.steps, is_mixed);
      const Batch time =
          select(cones < 0, ends_[face.arms[i]].total,
                 front_.value_for(around_.read(corner.end, &MarchingNode::mean_cost)));
      const Mask leads = is_mixed & (time < earliest);
      leading = select(leads, cones, leading);
      earliest = select(leads, time, earliest);
    }
    front_.aim(leading, middle, wanted);
  }

  const MarchingState<Dimension>& state_;
  Dimension m_;
  Neighborhood<Dimension>& around_;
  Front<Dimension>& front_;
  RingEnds<Dimension>& ends_;
  Steps<Dimension> no_step_{};
  // These describe the ring that is being searched:
  Mask is_obtuse_{};
  Batch bend_{};
  /// A bound on `most_skew`, where P differs by 1.
  double skew_ = 0;
  /// Bounds for the faces that matter. `slack_` is how far a face's minimum may lie below its best
  /// corner, and `range_` how far its corners' totals may differ if it has an inner minimum.
  Batch slack_{};
  Batch range_{};
  /// The best value before any face of the ring was tried.
  Batch bound_{};
  /// The ends that are seen, the `Front::stamp` under which they were, and the τ that was used.
  NumberSet<most_arms<Dimension>> seen_;
  Index seen_by_ = -1;
  Batch slope_{};
};

}  // namespace eikonal::detail::high_order
