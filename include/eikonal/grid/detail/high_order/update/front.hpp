#pragma once

#include <eikonal/grid/detail/high_order/update/neighborhood.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace eikonal::detail::high_order {

/// The `Cone` of one source for each center, as that center sees it. A lane may have none: its
/// radius is then 0 everywhere.
template <class Dimension>
class Front {
 public:
  Front(const MarchingState<Dimension>& state, const Neighborhood<Dimension>& around)
      : state_(state),
        around_(around),
        m_(state.m),
        wraps_(std::ranges::any_of(state.axes, &Axis::periodic)) {
    read_cones(-1);
  }

  /// Call it when the neighborhood has moved.
  void forget() { is_aimed_ = false; }

  /// Whether all known nodes have the same cone, with no copies across a periodic axis. Then one
  /// aim serves a center for good.
  [[nodiscard]] bool is_single() const { return state_.has_one_front && !wraps_; }

  /// The numbers of the cones of the nodes at a place. They mean nothing for unknown nodes.
  [[nodiscard]] Batch cones_at(const Relative<Dimension>& place) const {
    if (state_.has_one_front) {
      return state_.cones.empty() ? -1 : 0;
    }
    const auto nodes = around_.at(place);
    return Batch::generate([&](Index lane) -> double { return nodes[lane]->cone(); });
  }

  /// In the `wanted` lanes, takes the cones with these numbers, or none for −1. Across a periodic
  /// axis, it is the copy that is nearest to the start of the given step.
  [[gnu::always_inline]] void aim(const Batch& numbers, const Steps<Dimension>& step,
                                  const Mask& wanted) {
    const bool is_new = any(wanted - equal(numbers, numbers_));
    if (is_new) {
      read_cones(select(wanted, numbers, numbers_));
    }
    if (is_new || !is_aimed_ || wraps_) {
      locate(step);
    }
  }

  /// It changes whenever the aim does.
  [[nodiscard]] Index stamp() const { return stamp_; }
  [[nodiscard]] const Batch& cones() const { return numbers_; }
  /// The cone's radius r at the centers.
  [[nodiscard]] const Batch& radius() const { return radius_; }
  /// The gradient of r at the centers.
  [[nodiscard]] const Steps<Dimension>& normal() const { return normal_; }
  /// See `Cone::fit_to`.
  [[nodiscard]] const Batch& fit() const { return fit_; }
  /// A lower bound on the value of any path from the source.
  [[nodiscard]] const Batch& floor() const { return floor_; }
  /// P at the source.
  [[nodiscard]] const Batch& source_potential() const { return potential_; }

  /// τ at the centers if they have these values; NaN without a cone.
  [[nodiscard]] Batch mean_cost(const Batch& value) const {
    const Batch at_tip =
        select(numbers_ < 0, std::numeric_limits<double>::quiet_NaN(), around_.potential());
    return select(0 < radius_, (value - base_) * inverse_radius_, at_tip);
  }

  /// The inverse of `mean_cost`: the values at the centers for this τ.
  [[nodiscard]] Batch value_for(const Batch& cost) const { return base_ + (cost * radius_); }

  /// r τ at the start of a step to the center, where f has this value.
  [[nodiscard]] Batch rise_before(const Steps<Dimension>& step, const Batch& value) const {
    return value - base_ + dot(m_, tilt_, step);
  }

  /// The radius r at the start of a step to the center.
  [[nodiscard, gnu::always_inline]] Batch radius_before(const Steps<Dimension>& step) const {
    Steps<Dimension> start;
    for (Index k = 0; k < m_; ++k) {
      start[k] = offset_[k] - step[k];
    }
    return sqrt(square_under(m_, gram_.data(), start));
  }

  /// How far the `radius` at the start of a step lies above the tangent plane of r at the center.
  [[nodiscard, gnu::always_inline]] Batch bulge(const Steps<Dimension>& step,
                                                const Batch& radius) const {
    return radius - radius_ + dot(m_, normal_, step);
  }

  /// The gradient of the radius at the start of a step, less that at the center.
  [[nodiscard, gnu::always_inline]] Steps<Dimension> turn_before(
      const Steps<Dimension>& step) const {
    Steps<Dimension> start;
    for (Index k = 0; k < m_; ++k) {
      start[k] = offset_[k] - step[k];
    }
    Steps<Dimension> turn = times(m_, gram_.data(), start);
    const Batch radius = sqrt(dot(m_, turn, start));
    const Batch inverse = 1 / radius;
    for (Index k = 0; k < m_; ++k) {
      turn[k] = select(0 < radius, (turn[k] * inverse) - normal_[k], 0);
    }
    return turn;
  }

  /// A safe τ for the cone's sag, where P is as given and the front arrives by `time`. It is capped
  /// by that P, since a steeper cone would make loops of negative cost. It is capped by P at the
  /// source too, since slow ground on the way does not make a front more curved.
  [[nodiscard, gnu::always_inline]] Batch steady_cost(const Batch& potential,
                                                      const Batch& time) const {
    const Batch so_far = (time - base_) * inverse_radius_;
    return select(0 < radius_, max(min(min(fit_ * potential, potential_), so_far), 0), 0);
  }

 private:
  [[gnu::noinline]] void read_cones(const Batch& numbers) {
    numbers_ = numbers;
    for (Index lane = 0; lane < Batch::size; ++lane) {
      cones_[lane] = numbers[lane] < 0 ? &none_ : &state_.cones[static_cast<Index>(numbers[lane])];
    }
    const auto read = [&](const auto& field) {
      return Batch::generate([&](Index lane) { return field(*cones_[lane]); });
    };
    for (Index k = 0; k < m_; ++k) {
      tip_[k] = read([&](const Cone<Dimension>& cone) { return cone.tip[k]; });
      tilt_[k] = read([&](const Cone<Dimension>& cone) { return cone.tilt[k]; });
    }
    for (Index k = 0; k < m_ * m_; ++k) {
      gram_[k] = read([&](const Cone<Dimension>& cone) { return cone.gram[k]; });
    }
    value_ = read([](const Cone<Dimension>& cone) { return cone.value; });
    potential_ = read([](const Cone<Dimension>& cone) { return cone.potential; });
    least_cost_ = read([](const Cone<Dimension>& cone) { return cone.least_cost; });
    is_aimed_ = false;
  }

  void locate(const Steps<Dimension>& step) {
    Mask is_same(is_aimed_);
    for (Index k = 0; k < m_; ++k) {
      Batch offset = around_.position()[k] - tip_[k];
      if (wraps_ && state_.axis(k).periodic) [[unlikely]] {
        const auto period = static_cast<double>(state_.axis(k).extent);
        const Batch turns = (offset - step[k]) / period;
        offset -= period * Batch::generate([&](Index lane) { return std::round(turns[lane]); });
        is_same = is_same & equal(offset, offset_[k]);
      }
      offset_[k] = offset;
    }
    if (is_aimed_ && !any(Mask(true) - is_same)) {
      return;
    }
    ++stamp_;
    normal_ = times(m_, gram_.data(), offset_);
    radius_ = sqrt(dot(m_, normal_, offset_));
    inverse_radius_ = select(0 < radius_, 1 / radius_, 0);
    for (Index k = 0; k < m_; ++k) {
      normal_[k] = normal_[k] * inverse_radius_;
    }
    base_ = value_ + dot(m_, tilt_, offset_);
    floor_ = select(numbers_ < 0, -infinity<double>, value_ + (least_cost_ * radius_));
    if (!std::exchange(is_aimed_, true) && !around_.is_shared()) {
      fit_ = Batch::generate([&](Index lane) {
        return cones_[lane]->fit_to(m_, state_.norms.gram(around_.center(lane)));
      });
    }
  }

  const MarchingState<Dimension>& state_;
  const Neighborhood<Dimension>& around_;
  Dimension m_;
  bool wraps_;
  bool is_aimed_ = false;
  Index stamp_ = 0;
  Cone<Dimension> none_{{}, 0, Buffer<double>(m_* m_, 0), Buffer<double>(m_* m_, 0), {}, 0, 0};
  Batch::Each<const Cone<Dimension>*> cones_{};
  // The numbers and the fields of those cones:
  Batch numbers_{};
  Steps<Dimension> tip_{};
  Steps<Dimension> tilt_{};
  Square<Dimension, Batch> gram_{};
  Batch value_{};
  Batch potential_{};
  Batch least_cost_{};
  /// From the tip to the center.
  Steps<Dimension> offset_{};
  /// The gradient of the radius.
  Steps<Dimension> normal_{};
  Batch radius_{};
  Batch inverse_radius_{};
  /// The cone's value at the center, less r τ.
  Batch base_{};
  Batch fit_ = 1;
  Batch floor_{};
};

}  // namespace eikonal::detail::high_order
