#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/min_heap.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace eikonal::detail {

/// Labels in buckets of equal width, handed out a whole bucket at a time, lowest first.
///
/// The present page of 64 buckets is an array, and later pages wait in a radix heap, so that empty
/// buckets cost nothing however many they are.
template <Real Scalar>
class BucketQueue {
 public:
  /// No value is below `origin`.
  BucketQueue(double origin, double width) : origin_(origin), scale_(1 / width) {}

  [[nodiscard]] std::uint64_t bucket(Scalar value) const {
    return static_cast<std::uint64_t>(
        static_cast<std::int64_t>(std::min(0x1p62, (value - origin_) * scale_)));
  }

  /// The lowest value in the queue, or +∞.
  [[nodiscard]] Scalar lowest() const {
    return page_.occupied != 0 ? page_.first().lowest : later_.first().lowest;
  }

  [[nodiscard]] bool empty() const { return page_.occupied == 0 && later_.occupied == 0; }

  /// The label must not lie below the last bucket that was popped.
  void push(Label<Scalar> label) {
    const std::uint64_t number = bucket(label.value);
    const std::uint64_t difference = (number / 64) ^ page_number_;
    difference == 0 ? page_.add(number % 64, label)
                    : later_.add(static_cast<std::size_t>(std::bit_width(difference)), label);
  }

  /// Appends to `batch` the nodes of the lowest bucket, except those lowered since they were
  /// pushed.
  void pop(Buffer<Node>& batch, const Buffer<Scalar>& values) {
    if (page_.occupied == 0) {
      page_number_ = bucket(lowest()) / 64;
      later_.take_first(taken_);
      for (const Label<Scalar> label : taken_) {
        push(label);
      }
    }
    page_.take_first(taken_);
    Index kept = batch.size();
    batch.resize(kept + taken_.size());
    for (const Label<Scalar> label : taken_) {
      batch[kept] = label.node;
      kept += static_cast<Index>(label.value == values[label.node]);
    }
    batch.resize(kept);
  }

 private:
  struct Bin {
    Buffer<Label<Scalar>> labels;
    Scalar lowest = infinity<Scalar>;
  };

  struct Bins {
    /// The last bin is always empty. `first` returns it when no bin is occupied.
    std::array<Bin, 65> bins;
    std::uint64_t occupied = 0;

    [[nodiscard]] std::size_t first_index() const {
      return static_cast<std::size_t>(std::countr_zero(occupied));
    }
    [[nodiscard]] const Bin& first() const { return bins[first_index()]; }

    void add(std::size_t index, Label<Scalar> label) {
      bins[index].labels.push_back(label);
      bins[index].lowest = std::min(bins[index].lowest, label.value);
      occupied |= std::uint64_t{1} << index;
    }

    void take_first(Buffer<Label<Scalar>>& labels) {
      labels.clear();
      labels.swap(bins[first_index()].labels);
      bins[first_index()].lowest = infinity<Scalar>;
      occupied &= occupied - 1;
    }
  };

  double origin_;
  double scale_;

  std::uint64_t page_number_ = 0;
  Bins page_;
  /// Bin k holds the pages whose highest bit of difference from the present one is bit k − 1.
  Bins later_;
  Buffer<Label<Scalar>> taken_;
};

}  // namespace eikonal::detail
