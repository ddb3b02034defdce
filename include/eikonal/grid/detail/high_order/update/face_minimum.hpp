#pragma once

#include <eikonal/grid/detail/high_order/update/bends.hpp>
#include <eikonal/grid/detail/high_order/update/front.hpp>
#include <eikonal/grid/detail/high_order/update/ring_ends.hpp>

namespace eikonal::detail::high_order {

/// The Hopf–Lax formula on one face: the least of f(y) + cost(y → x) over its points y = Σ λᵢ yᵢ,
/// where
///
///     f(y) = Σ λᵢ f(yᵢ) − sag,    cost(y → x) = Σ λᵢ F̄ᵢ(x − y).
///
/// F̄ᵢ is the cost of a step, averaged along the arm from yᵢ. All weights are positive, so the value
/// is monotone and continuous in P, whatever P is like.
///
/// From a point source f is r τ, where r is the radius of its `Cone`, and the mean cost τ is smooth
/// (Fomel, Luo and Zhao). So f *sags* between the corners. In rough ground τ is taken for a
/// constant. In smooth ground it is interpolated, and bent by its `Bends`, which is of second
/// order. Without a cone, f itself is bent.
template <class Dimension, class Size>
class FaceMinimum {
 public:
  /// The front must be aimed, and the face's corners must be priced and seen (see `RingEnds`).
  /// `slope` is the τ that they were seen with.
  [[gnu::always_inline]] FaceMinimum(const Neighborhood<Dimension>& around,
                                     const Front<Dimension>& front, const RingEnds<Dimension>& ends,
                                     const Face<Dimension>& face, Size size, const Batch& slope,
                                     const FaceShape<Dimension>& shape)
      : around_(around),
        front_(front),
        face_(face),
        m_(around.dimension()),
        size_(size),
        slope_(slope),
        shape_(shape) {
    for (Index i = 0; i < size; ++i) {
      arms_[i] = &around.arm(face.arms[i]);
      ends_[i] = &ends[face.arms[i]];
      potential_ = i == 0 ? end(0).potential : potential_ + end(i).potential;
    }
    potential_ = potential_ * (1 / static_cast<double>(Index{size}));
  }

  /// The lanes in which the face may have an inner minimum below `bound`. For that the value must
  /// fall from each corner along some edge, and it falls by less than `reach` times that slope.
  [[nodiscard, gnu::always_inline]] Mask may_undercut(const Batch& bound,
                                                      const Batch& reach) const {
    Batch gentlest;
    Batch lowest;
    for (Index i = 0; i < size_; ++i) {
      const auto slope_to = [&](Index j) {
        return end(j).flat - end(i).flat - (potential_ * shape_.turns[(i * size_) + j]);
      };
      Batch steepest = slope_to((i + 1) % size_);
      for (Index j = 2; j < size_; ++j) {
        steepest = min(steepest, slope_to((i + j) % size_));
      }
      gentlest = i == 0 ? steepest : max(gentlest, steepest);
      const Batch floor = end(i).flat + (reach * steepest);
      lowest = i == 0 ? floor : min(lowest, floor);
    }
    return (gentlest < 0) & (lowest - most_skew(size_, ends_) < bound);
  }

  /// Finds the foot as if the medium were uniform, anywhere in the plane of the face. Returns the
  /// lanes that have one.
  ///
  /// The cone is replaced by its tangent plane at the center. If the ray `may_bend` away from the
  /// line from the source, the foot is found again, with the whole sag linearized at the first
  /// foot.
  [[gnu::always_inline]] Mask find_foot(bool may_bend, const Mask& wanted) {
    const Batch unit = 1 / potential_;
    Steps<Size> starts;
    for (Index i = 0; i < size_; ++i) {
      starts[i] = i == 0 ? 0 : ((end(i).flat - end(0).flat) * unit) - end(i).length + end(0).length;
    }
    weigh(starts);
    if (may_bend) {
      const Steps<Dimension> turn = front_.turn_before(step_);
      const Batch scale = read_bends(wanted) * unit;
      for (Index i = 0; i < size_; ++i) {
        starts[i] -= slope_ * unit * dot(m_, turn, arm(i).steps);
        for (Index j = 0; j < i; ++j) {
          const Batch bend = scale * bends_[face_.pair(i, j)];
          starts[i] -= weights_[j] * bend;
          starts[j] -= weights_[i] * bend;
        }
      }
      weigh(starts);
    }
    return is_bounded(length_) & shape_.is_regular;
  }

  // The rest is about that foot.

  /// The λᵢ.
  [[nodiscard]] const Steps<Size>& weights() const { return weights_; }

  /// The least λᵢ, which is negative if the foot is outside the face.
  [[nodiscard, gnu::always_inline]] Batch least_weight() const {
    Batch least = weights_[0];
    for (Index i = 1; i < size_; ++i) {
      least = min(least, weights_[i]);
    }
    return least;
  }

  /// ∇f at the center, if the ground is smooth.
  [[nodiscard, gnu::always_inline]] Steps<Dimension> gradient() const {
    Steps<Dimension> gradient = times(m_, around_.gram(), step_);
    const Batch unit = 1 / length_;
    for (Index k = 0; k < m_; ++k) {
      gradient[k] = around_.potential() * ((gradient[k] * unit) + around_.one_form()[k]);
    }
    return gradient;
  }

  /// The value by the rules of smooth ground. `has_exact_cone` says that τ is constant.
  [[nodiscard, gnu::always_inline]] Batch smooth_value(bool has_exact_cone,
                                                       const Mask& wanted) const {
    Batch value;
    if (around_.is_shared()) {
      const Batch potential = mean_of(&End::potential) - excess_of_arms(potentials(around_));
      value = mean_of(&End::value) + (potential * length_);
    } else {
      value = mean_of(&End::value) + FaceMinimum(*this).smooth_varying_cost(wanted);
    }
    return max(value - smooth_sag(has_exact_cone, wanted), front_.floor());
  }

  /// The value by the rules of rough ground. A result of `limit` or more may be too low. `time` is
  /// an upper bound on the front's arrival.
  [[nodiscard, gnu::always_inline]] Batch rough_value(const Batch& time, const Batch& limit,
                                                      const Mask& wanted) const {
    const Batch potential = mean_of(&End::potential);
    Batch at_foot = 0;
    for (Index i = 0; i < size_; ++i) {
      at_foot += weights_[i] * around_.read(arm(i).end, &MarchingNode::potential);
    }
    const Batch steady =
        front_.steady_cost(min(min(potential, at_foot), around_.potential()), time);
    const Batch sag = mean_of(&End::radius) - front_.radius_before(step_);
    Batch value = mean_of(&End::value) - ((steady * sag) & (0 < slope_));
    if (around_.is_shared()) {
      value += potential * length_;
    } else {
      value = FaceMinimum(*this).with_varying_costs(value, limit, wanted);
    }
    return max(value, front_.floor());
  }

 private:
  using End = typename RingEnds<Dimension>::End;

  /// The distance from the source, in steps, within which τ is not bent. The far rows lie three
  /// steps upstream, and mean nothing once they are past the source.
  static constexpr double least_room = 2.5;
  /// Where τ is this many times the local P, the front has crossed something slow, and τ is rougher
  /// than f. The cone fades out between half of this ratio and all of it.
  static constexpr double untrusted_from = 4;

  [[nodiscard]] const Arm<Dimension>& arm(Index i) const { return *arms_[i]; }
  [[nodiscard]] const End& end(Index i) const { return *ends_[i]; }

  [[gnu::always_inline]] void weigh(const Steps<Size>& starts) {
    length_ = shape_.weigh(size_, starts, weights_);
    for (Index k = 0; k < m_; ++k) {
      step_[k] = weights_[0] * arm(0).steps[k];
      for (Index i = 1; i < size_; ++i) {
        step_[k] += weights_[i] * arm(i).steps[k];
      }
    }
  }

  [[nodiscard, gnu::always_inline]] Batch mean_of(Batch End::* field) const {
    Batch mean = weights_[0] * (end(0).*field);
    for (Index i = 1; i < size_; ++i) {
      mean += weights_[i] * (end(i).*field);
    }
    return mean;
  }

  [[nodiscard]] Batch mean_cost(const auto& costs) const {
    Batch mean = 0;
    for (Index i = 0; i < size_; ++i) {
      mean += weights_[i] * costs.along(arm(i));
    }
    return mean;
  }

  /// Σ λᵢ λⱼ `term(pair)` over the links of the face.
  template <class Term>
  [[nodiscard, gnu::always_inline]] Batch over_links(const Term& term) const {
    Batch sum = 0;
    for (Index i = 1; i < size_; ++i) {
      for (Index j = 0; j < i; ++j) {
        sum += weights_[i] * weights_[j] * term(face_.pair(i, j));
      }
    }
    return sum;
  }

  /// By how much the mean over the arms exceeds the cost of the step itself, which runs between
  /// them.
  [[nodiscard, gnu::always_inline]] Batch excess_of_arms(const auto& costs) const {
    return (1.0 / 6) * over_links([&](Index k) {
             const auto& link = *face_.links[k];
             const Batch bend = (costs.price(link.across[0]) - costs.own()) +
                                (costs.price(link.across[1]) - costs.own());
             return select(is_bounded(bend), bend, 0);
           });
  }

  [[nodiscard]] Batch most_cost() const {
    return untrusted_from * front_.fit() * around_.potential();
  }
  [[nodiscard]] Mask has_cone() const { return (0 < front_.radius()) & (0 < most_cost()); }

  /// Reads the second differences of τ where there is a cone, and else those of f. Returns the
  /// factor that turns them into a sag of f.
  [[gnu::always_inline]] Batch read_bends(const Mask& wanted) {
    const Mask with_cone = has_cone();
    for (Index k = 0; k < face_.pair(size_, 0); ++k) {
      bends_[k] = 0;
      if (any(wanted & with_cone)) {
        bends_[k] = limited_bend(around_, *face_.links[k], &MarchingNode::mean_cost) & with_cone;
      }
      if (any(wanted - with_cone)) {
        bends_[k] = select(with_cone, bends_[k],
                           limited_bend(around_, *face_.links[k], &MarchingNode::value));
      }
    }
    return select(with_cone, bend_factor(front_.radius() - dot(m_, front_.normal(), step_)), 0.5);
  }

  /// The factor that turns second differences of τ into a sag of f, at a foot with this radius.
  [[nodiscard, gnu::always_inline]] Batch bend_factor(const Batch& radius) const {
    const Batch room = (front_.radius() / abs(front_.radius() - radius)) - least_room;
    return 0.5 * clamp(room, 0, 1) * radius;
  }

  [[nodiscard, gnu::always_inline]] Batch smooth_sag(bool has_exact_cone,
                                                     const Mask& wanted) const {
    const Batch most = most_cost();
    const Mask with_cone = has_cone();
    const Batch bend = has_exact_cone ? 0 : over_links([&](Index k) { return bends_[k]; });
    if (!any(with_cone & wanted)) {
      return 0.5 * bend;
    }
    const Batch radius = front_.radius_before(step_);
    Batch sag = has_exact_cone ? 0 : bend_factor(radius) * bend;
    Batch mean = 0;
    for (Index i = 0; i < size_; ++i) {
      const Batch rise = front_.rise_before(arm(i).steps, end(i).value);
      const Batch cost =
          select(0 < end(i).radius, max(rise / end(i).radius, 0), front_.source_potential());
      mean += weights_[i] * cost;
      sag += weights_[i] * min(cost, most) * (end(i).radius - radius);
    }
    const Mask is_trusted = with_cone & (mean + mean <= most);
    if (!any(wanted - is_trusted)) [[likely]] {
      return sag;
    }
    const Batch plain = 0.5 * over_links([&](Index k) {
                          return limited_bend(around_, *face_.links[k], &MarchingNode::value);
                        });
    const Batch trust = max(2 - (2 * mean / most), 0);
    return select(is_trusted, sag, select(with_cone, plain + (trust * (sag - plain)), plain));
  }

  // These two are called on a copy, so that the original can stay in registers.

  [[nodiscard, gnu::noinline]] Batch smooth_varying_cost(const Mask& wanted) const {
    const auto costs = step_costs(around_, step_, wanted);
    return mean_cost(costs) - excess_of_arms(costs);
  }

  [[nodiscard, gnu::noinline]] Batch with_varying_costs(const Batch& at_foot, const Batch& limit,
                                                        const Mask& wanted) const {
    const Batch value = at_foot + mean_cost(step_costs(around_, step_, wanted));
    return value + slip(wanted & (value < limit));
  }

  /// Where one arm lies in a cliff and the next beside it, each would price the other's direction
  /// too low, and a front could slip through the cliff by running along it. This correction is the
  /// cost that is lost by mixing the arms' norms, beyond what is lost by mixing their P.
  [[nodiscard, gnu::noinline]] Batch slip(const Mask& wanted) const {
    if (!any(wanted)) {
      return 0;
    }
    // What the norms along arm i add to the step of arm j.
    const auto excess = [&](Index i, Index j) {
      const Batch length = end(j).length + dot(m_, around_.one_form(), arm(j).steps);
      return step_costs(around_, arm(j).steps, wanted).mean(arm(i)) -
             (potentials(around_).mean(arm(i)) * length);
    };
    Steps<Size> own;
    Batch sum = 0;
    for (Index i = 0; i < size_; ++i) {
      own[i] = excess(i, i);
      for (Index j = 0; j < i; ++j) {
        const Batch gain = (own[i] - excess(i, j)) + (own[j] - excess(j, i));
        sum += select(wanted & (0 < gain), weights_[i] * weights_[j] * gain, 0);
      }
    }
    return sum;
  }

  const Neighborhood<Dimension>& around_;
  const Front<Dimension>& front_;
  const Face<Dimension>& face_;
  Dimension m_;
  Size size_;
  Cells<Size, const Arm<Dimension>*> arms_;
  Cells<Size, const End*> ends_;
  const Batch& slope_;
  const FaceShape<Dimension>& shape_;
  /// The mean P of the corners.
  Batch potential_;
  Steps<Size> weights_;
  /// By `Face::pair`, once a foot that may bend is found.
  PerAxis<Batch, most_axes<Size>*(most_axes<Size> - 1) / 2> bends_;
  /// From the foot to the center, and its length under the even part of the center's norm.
  Steps<Dimension> step_;
  Batch length_;
};

}  // namespace eikonal::detail::high_order
