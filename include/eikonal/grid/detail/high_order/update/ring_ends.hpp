#pragma once

#include <eikonal/grid/detail/high_order/update/arm_costs.hpp>
#include <eikonal/grid/detail/high_order/update/front.hpp>

#include <cstdint>
#include <span>
#include <utility>

namespace eikonal::detail::high_order {

/// What the arms of a ring offer the centers. Most are far from the best, so each first gets a
/// lower bound from P alone, and is *priced* in full only on demand.
template <class Dimension>
class RingEnds {
 public:
  struct End {
    /// f at the end of the arm.
    Batch value;
    /// `value` plus the cost of the arm; +∞ if the end is unknown or the arm is barred.
    Batch total;
    /// The arm's cost, divided by what it would cost at the center for P = 1.
    Batch potential;
    /// The arm's length under the even part of the center's norm.
    Batch length;
    /// Until this is set, `total`, `potential` and `length` are lower bounds.
    bool is_priced;
    /// `total` and `potential` before pricing, for an end that `bound_all` has found known.
    struct {
      Batch total;
      Batch potential;
    } bounds;
    /// The radius of the cone at the end. `see` sets this and `flat`, and the end is then *seen*.
    Batch radius;
    /// The total, if the cone were flattened to its tangent plane at the center.
    Batch flat;
  };

  explicit RingEnds(const Neighborhood<Dimension>& around) : around_(around) {}

  /// Bounds the arms of the ring that the neighborhood has entered, for the `wanted` lanes. In the
  /// others no end counts as known.
  [[gnu::flatten]] void bound_all(const Mask& wanted) {
    const auto read = around_.reader();
    const Arm<Dimension>* const arms = around_.ring().arms.data();
    const Batch unwanted = select(wanted, -infinity<double>, infinity<double>);
    Index count = 0;
    for (Index i = 0, size = around_.ring().arms.size(); i < size; ++i) {
      const Batch value = max(read(arms[i].end, &MarchingNode::value), unwanted);
      ends_[i].value = ends_[i].total = value;
      known_[count] = static_cast<std::uint8_t>(i);
      count += static_cast<Index>(any(is_bounded(value)));
    }
    count_ = count;
    const auto costs = potentials(around_);
    Batch least = infinity<double>;
    Batch cheapest = infinity<double>;
    for (const std::uint8_t i : known()) {
      End& end = ends_[i];
      bound(costs, arms[i], end);
      end.bounds = {end.total, end.potential};
      least = min(least, end.total);
      cheapest = min(cheapest, select(is_bounded(end.total), end.potential, cheapest));
    }
    least_ = least;
    cheapest_ = cheapest;
  }

  /// Prices one arm alone.
  [[gnu::always_inline]] const End& look_at(Index i) {
    End& end = ends_[i];
    end.value = around_.read(around_.arm(i).end, &MarchingNode::value);
    bound(potentials(around_), around_.arm(i), end);
    return priced(i);
  }

  /// The arms whose ends are known in any lane.
  [[nodiscard]] std::span<const std::uint8_t> known() const {
    return {known_.data(), static_cast<std::size_t>(count_)};
  }

  /// The least bounds on a total, and on the P of an open arm.
  [[nodiscard]] const Batch& least() const { return least_; }
  [[nodiscard]] const Batch& cheapest() const { return cheapest_; }

  const End& operator[](Index i) const { return ends_[i]; }

  /// The end of one of the `known` arms, priced in full.
  [[gnu::always_inline]] const End& priced(Index i) {
    End& end = ends_[i];
    if (!std::exchange(end.is_priced, true)) {
      around_.is_shared() ? add_walls(around_.arm(i), end) : price(around_.arm(i), end);
    }
    return end;
  }

  /// Sets `radius` and `flat` of a priced end, for a front whose τ is `slope`.
  [[gnu::always_inline]] void see(Index i, const Front<Dimension>& front, const Batch& slope) {
    const Steps<Dimension>& step = around_.arm(i).steps;
    End& end = ends_[i];
    end.radius = front.radius_before(step);
    end.flat = end.total - (slope * front.bulge(step, end.radius));
  }

  /// The shape of a face whose corners are priced, in the `wanted` lanes. Valid until the next
  /// call.
  template <class Size>
  [[gnu::always_inline]] const FaceShape<Dimension>& shape_of(const Face<Dimension>& face,
                                                              Size size, const Mask& wanted) {
    return has_cubes<Dimension> && around_.is_shared() ? face.shape : measure(face, size, wanted);
  }

 private:
  template <class Size>
  [[gnu::noinline]] const FaceShape<Dimension>& measure(const Face<Dimension>& face, Size size,
                                                        Mask wanted) {
    shape_.measure(size, [&](Index i, Index j) {
      const Batch& first = ends_[face.arms[i]].length;
      const Batch& second = ends_[face.arms[j]].length;
      return i == j ? first * first
                    : around_.product(around_.arm(face.arms[i]).steps, first,
                                      around_.arm(face.arms[j]).steps, second, wanted);
    });
    return shape_;
  }

  [[gnu::always_inline]] void bound(const auto& costs, const Arm<Dimension>& arm, End& end) const {
    end.potential = costs.mean(arm);
    if (around_.is_shared()) {
      end.length = arm.length;
      end.total = end.value + (end.potential * end.length);
    } else {
      // Gregory's correction has negative weights, so in smooth ground the only safe bound is 0.
      end.length = around_.is_rough() ? arm.length : 0;
      end.total = end.value +
                  select(is_bounded(end.potential), end.potential * end.length, infinity<double>);
    }
    end.is_priced = around_.is_shared() && (!around_.is_rough() || arm.contacts.empty());
  }

  void add_walls(const Arm<Dimension>& arm, End& end) const {
    const Batch wall = wall_potential(around_, arm);
    end.potential += wall;
    end.total += wall * end.length;
  }

  [[gnu::noinline]] void price(const Arm<Dimension>& arm, End& end) const {
    const Mask is_open = is_bounded(end.total) & around_.used();
    const Batch cost = step_costs(around_, arm.steps, is_open).along(arm);
    end.length = around_.even_length(arm.steps, is_open);
    end.potential = cost / (end.length + dot(m_, around_.one_form(), arm.steps));
    end.total = select(is_open, end.value + cost, infinity<double>);
  }

  const Neighborhood<Dimension>& around_;
  Dimension m_ = around_.dimension();
  PerAxis<End, most_arms<Dimension>> ends_{};
  PerAxis<std::uint8_t, most_arms<Dimension> + 1> known_{};
  Index count_ = 0;
  Batch least_{};
  Batch cheapest_{};
  FaceShape<Dimension> shape_{};
};

/// A face is searched as if P were the same along all its arms. This bounds by how much their
/// differences lower its value: it is the largest covariance of P and length over its corners.
template <class Size>
[[gnu::always_inline]] inline Batch most_skew(Size size, const auto& corners) {
  Batch skew = 0;
  for (Index i = 1; i < size; ++i) {
    for (Index j = 0; j < i; ++j) {
      skew += max((corners[i]->potential - corners[j]->potential) *
                      (corners[i]->length - corners[j]->length),
                  0);
    }
  }
  return 0.25 * skew;
}

}  // namespace eikonal::detail::high_order
