#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/grid/detail/high_order/rings/ring.hpp>

namespace eikonal::detail::high_order {

/// A way into a node.
template <class Dimension>
struct Arrival {
  const Ring<Dimension>* ring = nullptr;
  Foot<Dimension> foot{};
  /// Whether it is by the rules of rough ground.
  bool is_rough = false;
};

/// The best way into each center that has been found so far.
template <class Dimension>
class Arrivals {
 public:
  explicit Arrivals(bool is_rough) : is_rough_(is_rough) {}

  void clear() {
    value_ = infinity<double>;
    cone_ = -1;
    count_ = 0;
  }

  /// In some lanes, takes the foot with these weights on these arms.
  template <class Size>
  [[gnu::always_inline]] void take(const Mask& lanes, const Batch& value, const Batch& cone,
                                   const Ring<Dimension>& ring, Size size, const auto& arms,
                                   const auto& weights) {
    if (count_ == found_.size()) [[unlikely]] {
      found_.push_back({});
    }
    Found& found = found_[count_];
    found.ring = &ring;
    found.size = size;
    for (Index i = 0; i < size; ++i) {
      found.arms[i] = arms[i];
      found.weights[i] = weights[i];
    }
    value_ = select(lanes, value, value_);
    cone_ = select(lanes, cone, cone_);
    chosen_ = select(lanes, static_cast<double>(count_++), chosen_);
  }

  [[nodiscard]] bool is_rough() const { return is_rough_; }
  [[nodiscard]] const Batch& value() const { return value_; }
  [[nodiscard]] const Batch& cone() const { return cone_; }

  // The rest is for a lane with a finite value.

  [[nodiscard]] const Arm<Dimension>& first_arm(Index lane) const {
    return found_in(lane).ring->arms[found_in(lane).arms[0]];
  }

  /// The number of corners of its foot.
  [[nodiscard]] Index size(Index lane) const { return found_in(lane).size; }

  Arrival<Dimension> operator[](Index lane) const {
    const Found& found = found_in(lane);
    Arrival<Dimension> arrival{found.ring, {found.size, found.arms}, is_rough_};
    for (Index i = 0; i < found.size; ++i) {
      arrival.foot.weights[i] = found.weights[i][lane];
    }
    return arrival;
  }

 private:
  struct Found {
    const Ring<Dimension>* ring;
    Index size;
    Cells<Dimension, Index> arms;
    Steps<Dimension> weights;
  };

  [[nodiscard]] const Found& found_in(Index lane) const {
    return found_[static_cast<Index>(chosen_[lane])];
  }

  bool is_rough_;
  Batch value_{};
  Batch cone_{};
  /// The feet that any lane has taken, and the number of each lane's last.
  Buffer<Found> found_;
  Index count_ = 0;
  Batch chosen_{};
};

}  // namespace eikonal::detail::high_order
