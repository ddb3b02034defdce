#pragma once

#include <eikonal/grid/detail/high_order/rings/face.hpp>
#include <eikonal/grid/detail/high_order/update/front.hpp>
#include <eikonal/grid/detail/high_order/update/ring_ends.hpp>

#include <algorithm>
#include <bitset>
#include <cmath>
#include <cstdint>

namespace eikonal::detail::high_order {

/// The best way into a node that has been found so far.
template <class Dimension>
struct Arrival {
  double value = infinity<double>;
  Node cone = -1;
  const Ring<Dimension>* ring = nullptr;
  Foot<Dimension> foot{};
  /// Whether it is by the rules of rough ground.
  bool is_rough = false;
};

/// The Hopf–Lax formula on one ring: the least of f(y) + cost(y → x) over the points y = Σ λᵢ yᵢ of
/// its surface, where
///
///     f(y) = Σ λᵢ f(yᵢ) − the `Front`'s sag,    cost(y → x) = Σ λᵢ F̄ᵢ(x − y).
///
/// F̄ᵢ is the cost of a step, averaged along the arm from yᵢ. All weights are positive, so the value
/// is monotone and continuous in P, whatever P is like.
///
/// Each face is tried from its best corner, the *pivot*, if the value falls from there. Which faces
/// those are does not depend on the order of the arms.
template <class Dimension>
class RingSearch {
 public:
  RingSearch(const MarchingState<Dimension>& state, Neighborhood<Dimension>& around,
             Front<Dimension>& front)
      : state_(state),
        nodes_(state.nodes.data()),
        m_(state.m),
        around_(around),
        front_(front),
        ends_(state, around) {}

  /// Lowers `best` to the least on a ring.
  void search(const Ring<Dimension>& ring, Arrival<Dimension>& best) {
    around_.enter(ring, best.is_rough);
    const Index first = ends_.gather();
    if (first < 0) {
      return;
    }
    if (const End& end = ends_[first]; end.total < best.value) {
      best = {end.total, nodes_[end.node].cone, &ring, {1, {first}, {1}}, best.is_rough};
    }
    bound_ = best.value;
    ++stamp_;
    // Over an obtuse face a cone may sag by more than a step costs, and rough ground gives no sign
    // of whether f does.
    const Index u = around_.center();
    is_obtuse_ =
        state_.is_obtuse(u) && (&ring != &state_.rings.fitted(u) || &ring == &state_.rings.inner());
    has_sag_ = !best.is_rough || !is_obtuse_;
    bool has_one_cone = true;
    for (const std::uint8_t i : ends_.known()) {
      has_one_cone &= state_.cones.size() <= 1 || cone_at(i) == cone_at(first);
    }
    const double slack = has_one_cone ? slack_for(first) : infinity<double>;
    for (const std::uint8_t i : ends_.known()) {
      if (ends_[i].total - bound_ < slack && may_lead_below(i)) {
        descend_from(i, best);
      }
    }
  }

 private:
  using End = typename RingEnds<Dimension>::End;
  using Arms = std::bitset<most_arms>;

  /// Of an arm's cost: more than the rounding of a value, and than a nudge of the medium.
  static constexpr double tie = 1e-4;

  /// Of the longest step to a neighbor: the most that a face gains under a user's function that is
  /// not strong. Under plain length it is a fifteenth.
  static constexpr double custom_gain = 0.25;

  /// An end, as the front at hand sees it.
  struct View {
    /// The rest holds only if this is the present `stamp_`.
    std::uint64_t stamp;
    double radius;
    /// Its total, if the cone were flattened to its tangent plane at the node.
    double total;
  };

  [[nodiscard]] const Arm<Dimension>& arm(Index i) const { return around_.arm(i); }
  [[nodiscard]] Node cone_at(Index i) const { return nodes_[ends_[i].node].cone; }

  void aim_at(Index i) {
    stamp_ += static_cast<std::uint64_t>(front_.aim(cone_at(i), arm(i).step));
  }

  const View& view(Index i) {
    View& own = views_[i];
    if (std::exchange(own.stamp, stamp_) != stamp_) {
      own.radius = has_sag_ ? front_.radius_before(arm(i).step) : 0;
      own.total = ends_.priced(i).total - (steady_cost_ * front_.bulge(arm(i).step, own.radius));
    }
    return own;
  }

  /// For P = 1, a bound on the cone's sag, as the end of an arm sees it: over a face, a quarter of
  /// its squared width over the least radius.
  double most_sag(Index i) {
    if (!has_sag_ || cone_at(i) < 0) {
      return 0;
    }
    aim_at(i);
    const double stretch = around_.is_shared() ? 1 : state_.norms.stretch_at(around_.center());
    const double room = (front_.fit() * front_.radius()) - (stretch * around_.ring().longest);
    return room > 0 ? stretch * stretch * around_.ring().width / (4 * room) : infinity<double>;
  }

  /// No face lies further below its best corner than this.
  double slack_for(Index first) {
    if (is_obtuse_ || !around_.is_rough()) {
      return infinity<double>;
    }
    if (around_.is_custom()) {
      return custom_gain * ends_[first].potential * state_.longest_length(around_.center());
    }
    return ends_.costliest() * ((sharpness() * around_.ring().shortcut) + most_sag(first));
  }

  /// A closer bound, which spares most other arms the descent: along some link the value must bend
  /// by more than it rises, and by enough.
  bool may_lead_below(Index i) {
    const End& base = ends_[i];
    if (is_obtuse_ || !around_.is_rough() || around_.is_custom()) {
      return ends_.priced(i).total - bound_ < slack_for(i);
    }
    const double sag = 4 * most_sag(i);
    const double sharpness = this->sharpness();
    double most_bend = 0;
    for (const auto& link : arm(i).links) {
      const End& end = ends_[link.arm];
      const double bend = (base.potential + end.potential) / 2 * ((sharpness * link.turn) + sag);
      most_bend = std::max(most_bend, end.total < infinity<double> ? bend : 0);
    }
    if (!(2 * (base.total - bound_) < most_bend && ends_.priced(i).total < infinity<double>)) {
      return false;
    }
    return std::any_of(arm(i).links.begin(), arm(i).links.end(), [&](const auto& link) {
      const End& end = ends_[link.arm];
      const double bend = (base.potential + end.potential) / 2 * ((sharpness * link.turn) + sag);
      return end.total - base.total < bend - (2 * (base.total - bound_));
    });
  }

  /// A norm that stretches some directions more than the reference does may turn so much faster.
  [[nodiscard]] double sharpness() const {
    const double stretch = around_.is_shared() ? 1 : state_.norms.stretch_at(around_.center());
    return stretch * stretch * stretch;
  }

  /// By how much the length of an arm exceeds its part along the pivot.
  [[nodiscard]] double turn_toward(Index i, Index pivot) const {
    return ends_[i].length - (around_.product(arm(i).step, arm(pivot).step) / ends_[pivot].length);
  }

  [[gnu::noinline]] void descend_from(Index pivot, Arrival<Dimension>& best) {
    aim_at(pivot);
    steady_cost_ = has_sag_ ? front_.steady_cost(nodes_[around_.center()].potential, bound_) : 0;
    const double start = view(pivot).total;
    Arms falls;
    double steepest = 0;
    for (const auto& link : arm(pivot).links) {
      if (follows(link.arm, pivot)) {
        const double potential = (ends_[pivot].potential + ends_[link.arm].potential) / 2;
        const double turn = around_.is_shared() ? link.turn : turn_toward(link.arm, pivot);
        const double slope = view(link.arm).total - start - (potential * turn);
        falls[static_cast<std::size_t>(link.arm)] = slope < 0;
        steepest = std::min(steepest, slope);
      }
    }
    // An acute face is nearly a paraboloid, and falls by less than half of that slope.
    if (!(steepest < 0 &&
          start + (steepest * (is_obtuse_ || !around_.is_rough() ? 1 : 0.5)) < bound_)) {
      return;
    }
    foot_.arms[0] = pivot;
    if constexpr (Rings<Dimension>::has_cubes) {
      for (const auto& link : arm(pivot).links) {
        if (falls[static_cast<std::size_t>(link.arm)]) {
          try_faces_on(link.arm, falls, best);
        }
      }
    } else {
      try_orthant(falls, best);
    }
  }

  /// Whether an end is known, and no better than the pivot. Both try a tie, and two fronts may each
  /// see the other ahead.
  bool follows(Index i, Index pivot) {
    const double rounding = tie * ends_[pivot].potential * ends_[pivot].length;
    return ends_.priced(i).total < infinity<double> &&
           (view(i).total >= view(pivot).total - rounding || cone_at(i) != cone_at(pivot));
  }

  /// The edge from the pivot to another arm, and in space the triangles on it.
  void try_faces_on(Index other, const Arms& falls, Arrival<Dimension>& best) {
    foot_.size = 2;
    foot_.arms[1] = other;
    try_face(FixedDimension<2>(), best);
    if constexpr (most_axes<Dimension> == 3) {
      around_.ring().for_each_next_corner(Foot<Dimension>(foot_), [&](Index third) {
        const bool is_tried = third < other && falls[static_cast<std::size_t>(third)];
        if (!is_tried && follows(third, foot_.arms[0])) {
          foot_.arms[2] = third;
          try_face(m_, best);
        }
      });
    }
  }

  /// On the axial ring: the better side of each axis, less those that turn out to lie downwind.
  void try_orthant(const Arms& falls, Arrival<Dimension>& best) {
    Index size = 1;
    for (Index i = 0; i < 2 * m_; i += 2) {
      const bool has_first = falls[static_cast<std::size_t>(i)];
      const bool has_second = falls[static_cast<std::size_t>(i + 1)];
      if (has_first || has_second) {
        const bool is_second = has_second && (!has_first || view(i + 1).total < view(i).total);
        foot_.arms[size++] = is_second ? i + 1 : i;
      }
    }
    const auto comes_first = [&](Index a, Index b) {
      return view(a).total - (ends_[a].potential * ends_[a].length) <
             view(b).total - (ends_[b].potential * ends_[b].length);
    };
    for (; size > 1 && !try_face(size, best); --size) {
      Index* const arms = foot_.arms.items.data();
      *std::max_element(arms + 1, arms + size, comes_first) = arms[size - 1];
    }
  }

  /// Finds the foot among the first corners of `foot_` as if the medium were uniform, and takes the
  /// true value there. Returns false if it lies outside.
  template <class Size>
  bool try_face(Size size, Arrival<Dimension>& best) {
    const Index pivot = foot_.arms[0];
    PerAxis<double, most_axes<Size> * most_axes<Size>> inverse;
    double potential = 0;
    for (Index i = 0; i < size; ++i) {
      const End& end = ends_[foot_.arms[i]];
      potential += end.potential;
      inverse[i * (size + 1)] = end.length * end.length;
      for (Index j = 0; j < i; ++j) {
        inverse[(i * size) + j] = inverse[(j * size) + i] =
            around_.product(arm(foot_.arms[i]).step, arm(foot_.arms[j]).step);
      }
    }
    const double unit = static_cast<double>(Index{size}) / potential;
    Cells<Size> starts;
    for (Index i = 0; i < size; ++i) {
      starts[i] = ((view(foot_.arms[i]).total - view(pivot).total) * unit) -
                  ends_[foot_.arms[i]].length + ends_[pivot].length;
    }
    const auto weigh = [&] {
      return weigh_corners(size, inverse.data(), starts, foot_.weights) > 0;
    };
    if (!invert_products(size, inverse) || !weigh() ||
        (!around_.is_rough() && front_.flatten_at(size, foot_, steady_cost_ * unit, starts) &&
         !weigh()) ||
        *std::min_element(foot_.weights.data(), foot_.weights.data() + size) <= 0) {
      return false;
    }
    foot_.size = size;
    aim_at(leading_corner());
    if (const double value = value_at_foot(size, best.value); value < best.value) {
      best = {value, front_.cone(), &around_.ring(), foot_, best.is_rough};
    }
    aim_at(pivot);
    return true;
  }

  /// Where the corners of the foot belong to several fronts, the one whose cone comes first.
  [[gnu::noinline]] Index leading_corner() {
    const std::span corners(foot_.arms.data(), static_cast<std::size_t>(foot_.size));
    Index best = corners[0];
    if (std::ranges::all_of(corners, [&](Index i) { return cone_at(i) == cone_at(best); })) {
      return best;
    }
    double earliest = infinity<double>;
    for (const Index i : corners) {
      aim_at(i);
      const double time =
          cone_at(i) < 0 ? ends_[i].total : front_.value_for(nodes_[ends_[i].node].mean_cost);
      best = time < earliest ? i : best;
      earliest = std::min(earliest, time);
    }
    return best;
  }

  /// It may be too low where it is no less than `limit`.
  template <class Size>
  double value_at_foot(Size size, double limit) {
    const Cells<Dimension> step = around_.step_from(foot_, size);
    typename Front<Dimension>::Face corners;
    double value = 0;
    double potential = 0;
    double at_foot = 0;
    for (Index i = 0; i < size; ++i) {
      const End& end = ends_[foot_.arms[i]];
      corners[i] = {nodes_[end.node].value, view(foot_.arms[i]).radius};
      const double cost =
          around_.is_shared() ? 0 : around_.cost_along(arm(foot_.arms[i]), end.node, step);
      value += foot_.weights[i] * (corners[i].value + cost);
      potential += foot_.weights[i] * end.potential;
      at_foot += foot_.weights[i] * nodes_[end.node].potential;
    }
    const double length = around_.is_shared() ? std::sqrt(around_.square(step)) : 0;
    value += around_.is_shared() ? potential * length : 0;
    if (!around_.is_rough()) {
      const auto link = [&](Index i, Index j) -> const auto& {
        return arm(foot_.arms[i]).link_to(foot_.arms[j]);
      };
      value -= around_.excess_of_arms(size, foot_, step, length, link) +
               front_.smooth_sag(size, foot_, corners, step, potential, link);
    } else if (has_sag_) {
      const double least = std::min({potential, at_foot, nodes_[around_.center()].potential});
      value -= front_.steady_cost(least, bound_) * front_.unit_sag(size, foot_, corners, step);
    }
    if (around_.is_rough() && !around_.is_shared() && value < limit) {
      value += slip();
    }
    return std::max(value, front_.floor());
  }

  /// Where one arm lies in a cliff and the next beside it, each would price the other's direction
  /// too low, and a front could slip through by going along. This takes back what the mixing of
  /// their norms gains, beyond what the mixing of their P does.
  [[nodiscard, gnu::noinline]] double slip() const {
    // Along one arm: what its own norms add to its step, less what they add to another's.
    const auto gain_along = [&](Index own, Index other) {
      const Index end = ends_[own].node;
      const auto excess = [&](const Cells<Dimension>& step) {
        return around_.mean_cost(arm(own), end, step) -
               (around_.mean_potential(arm(own), end) *
                state_.norms.length(around_.center(), step));
      };
      return excess(arm(own).step) - excess(arm(other).step);
    };
    double sum = 0;
    for (Index i = 1; i < foot_.size; ++i) {
      for (Index j = 0; j < i; ++j) {
        const double gain =
            gain_along(foot_.arms[i], foot_.arms[j]) + gain_along(foot_.arms[j], foot_.arms[i]);
        sum += gain > 0 ? foot_.weights[i] * foot_.weights[j] * gain : 0;
      }
    }
    return sum;
  }

  const MarchingState<Dimension>& state_;
  const MarchingNode* nodes_;
  Dimension m_;
  Neighborhood<Dimension>& around_;
  Front<Dimension>& front_;
  RingEnds<Dimension> ends_;
  PerAxis<View, most_arms> views_{};
  std::uint64_t stamp_ = 0;
  Foot<Dimension> foot_;
  // Of the ring at hand:
  bool is_obtuse_ = false;
  bool has_sag_ = true;
  /// The value before any of its faces was tried.
  double bound_ = 0;
  /// The τ for finding feet.
  double steady_cost_ = 0;
};

}  // namespace eikonal::detail::high_order
