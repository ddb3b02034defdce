#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/min_heap.hpp>

#include <algorithm>
#include <cstdint>
#include <utility>

namespace eikonal::detail {

/// Labels in exact order of value, for a front that moves on steadily.
///
/// The next stretch of values is a ring of narrow buckets, and only the lowest bucket is a heap,
/// so that heap stays shallow. Labels beyond the ring wait in a second heap. With a badly chosen
/// width it is as fast as a plain heap.
template <Real Scalar>
class OrderedQueue {
 public:
  OrderedQueue(double origin, double width) : origin_(origin), scale_(1 / width) {}

  void push(Label<Scalar> label) {
    const Index number = bucket(label.value);
    if (number <= current_) {
      near_.push(label);
    } else if (number < current_ + ring_size) {
      Buffer<Label<Scalar>>& labels = ring_[number % ring_size];
      if (labels.empty() && !spares_.empty()) {
        labels.swap(spares_[spares_.size() - 1]);
        spares_.pop_back();
      }
      labels.push_back(label);
      ++in_ring_;
    } else {
      far_.push(label);
    }
  }

  /// Makes `top` and `pop` ready, or returns false if nothing is left. `is_live(label)` is asked of
  /// each label shortly before its turn, and may drop it. Most labels are shown to `expect` before
  /// that.
  template <class IsLive, class Expect>
  bool advance(const IsLive& is_live, const Expect& expect) {
    return !near_.empty() || refill(is_live, expect);
  }

  [[nodiscard]] const Label<Scalar>& top() const { return near_.top(); }
  Label<Scalar> pop() { return near_.pop(); }

 private:
  static constexpr Index ring_size = 2048;

  template <class IsLive, class Expect>
  bool refill(const IsLive& is_live, const Expect& expect) {
    while (near_.empty() && (in_ring_ > 0 || !far_.empty())) {
      current_ = in_ring_ > 0 ? current_ + 1 : bucket(far_.top().value);
      Buffer<Label<Scalar>> labels = std::move(ring_[current_ % ring_size]);
      in_ring_ -= labels.size();
      while (!far_.empty() && bucket(far_.top().value) <= current_) {
        near_.push(far_.pop());
      }
      for (const Label<Scalar> label : ring_[(current_ + 1) % ring_size]) {
        expect(label);
      }
      for (const Label<Scalar> label : labels) {
        if (is_live(label)) {
          near_.push(label);
        }
      }
      if (!labels.empty()) {
        labels.clear();
        spares_.push_back(std::move(labels));
      }
    }
    return !near_.empty();
  }

  [[nodiscard]] Index bucket(Scalar value) const {
    return static_cast<Index>(std::clamp((value - origin_) * scale_, 0.0, 0x1p62));
  }

  double origin_;
  double scale_;
  Index current_ = 0;
  Index in_ring_ = 0;
  MinHeap<Scalar> near_;
  Buffer<Buffer<Label<Scalar>>> ring_{ring_size};
  /// The memory of emptied buckets. The whole ring's would not stay in cache.
  Buffer<Buffer<Label<Scalar>>> spares_;
  MinHeap<Scalar> far_;
};

}  // namespace eikonal::detail
