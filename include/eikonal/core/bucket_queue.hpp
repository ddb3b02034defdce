#pragma once

#include <eikonal/core/buffer.hpp>
#include <eikonal/core/min_heap.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

namespace eikonal::detail {

/// Labels in buckets of equal width, handed out a whole bucket at a time, lowest first.
///
/// It is a radix heap on the bucket numbers, so empty buckets cost nothing however many they are.
/// No label may be pushed below the bucket that was popped last.
template <Real Scalar>
class BucketQueue {
 public:
  /// The first bucket starts at `origin`.
  BucketQueue(double origin, double width) : origin_(origin), scale_(1 / width) {}

  [[nodiscard]] bool empty() const { return occupied_ == 0; }

  [[nodiscard]] bool is_in_current_bucket(Scalar value) const { return bucket(value) == current_; }

  void push(Label<Scalar> label) {
    const auto bin = static_cast<unsigned>(std::bit_width(bucket(label.value) ^ current_));
    bins_[bin].push_back(label);
    occupied_ |= std::uint64_t{1} << bin;
  }

  /// Replaces `batch` with the lowest bucket, less the labels whose node has a lower value by now.
  /// That may leave none.
  void pop(Buffer<Label<Scalar>>& batch, const Buffer<Scalar>& values) {
    const auto bin = static_cast<unsigned>(std::countr_zero(occupied_));
    occupied_ &= occupied_ - 1;
    batch.clear();
    std::swap(batch, bins_[bin]);
    Index kept = 0;
    Scalar lowest = infinity<Scalar>;
    for (const Label<Scalar> label : batch) {
      batch[kept] = label;
      kept += static_cast<Index>(label.value == values[label.node]);
      lowest = std::min(lowest, label.value);
    }
    batch.resize(kept);
    current_ = bucket(lowest);

    kept = 0;
    for (const Label<Scalar> label : batch) {
      if (is_in_current_bucket(label.value)) {
        batch[kept++] = label;
      } else {
        push(label);
      }
    }
    batch.resize(kept);
  }

 private:
  [[nodiscard]] std::uint64_t bucket(Scalar value) const {
    return static_cast<std::uint64_t>(
        static_cast<std::int64_t>(std::min(0x1p62, (value - origin_) * scale_)));
  }

  double origin_;
  double scale_;
  std::uint64_t current_ = 0;
  std::uint64_t occupied_ = 0;
  /// Bin k holds the buckets whose highest bit of difference from the current one is bit k − 1.
  std::array<Buffer<Label<Scalar>>, 64> bins_;
};

}  // namespace eikonal::detail
