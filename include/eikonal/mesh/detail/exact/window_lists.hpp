#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lazy_array.hpp>
#include <eikonal/mesh/detail/exact/window.hpp>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>

namespace eikonal::detail {

/// The windows that wait to enter a face, by side.
///
/// Only the sides on the front have any, so the arrays are reused. They come in sizes that double,
/// and a list gets the smallest that holds it. If any array would do, each would grow to the
/// longest list: among slivers, a list of thousands leaves one window behind at each of thousands
/// of sides.
class WindowLists {
 public:
  explicit WindowLists(Index sides) : array_of_(sides, -1) {}

  /// How many windows there is room for. It never falls.
  [[nodiscard]] Index capacity() const { return capacity_; }

  /// Lengthens the list of a side, and returns the first of its new places.
  Window* extend(Node side, Index count) {
    Node& array = array_of_.at(side);
    const Index before = array < 0 ? 0 : arrays_[array].size();
    const Index rank = rank_of(before + count);
    if (array < 0) {
      array = spare_array(rank);
    } else if (rank > rank_of(before)) {
      const Node small = std::exchange(array, spare_array(rank));
      arrays_[array].resize(before);
      std::copy_n(arrays_[small].data(), before, arrays_[array].data());
      spare_[rank_of(before)].push_back(small);
    }
    arrays_[array].resize(before + count);
    return &arrays_[array][before];
  }

  /// Removes a list, which must not be empty, and calls `use(windows)`. That may shorten it, and
  /// extend any list.
  template <class Use>
  void take(Node side, const Use& use) {
    const Node array = std::exchange(array_of_.written(side), -1);
    Buffer<Window> windows = std::move(arrays_[array]);
    const Index rank = rank_of(windows.size());
    use(windows);
    arrays_[array].swap(windows);
    spare_[rank].push_back(array);
  }

 private:
  /// An array of rank r has room for 2ʳ times this many windows. Smaller arrays would cost more in
  /// copying than they save.
  static constexpr Index least_size = 8;

  static Index rank_of(Index size) {
    return static_cast<Index>(std::bit_width(static_cast<std::uint64_t>(size - 1) / least_size));
  }

  Node spare_array(Index rank) {
    if (rank >= spare_.size() || spare_[rank].empty()) {
      spare_.resize(std::max(spare_.size(), rank + 1));
      arrays_.push_back(Buffer<Window>(least_size << rank));
      capacity_ += least_size << rank;
      return static_cast<Node>(arrays_.size() - 1);
    }
    const Node array = spare_[rank].back();
    spare_[rank].pop_back();
    return array;
  }

  /// By side, or −1.
  LazyArray<Node> array_of_;
  Buffer<Buffer<Window>> arrays_;
  /// By rank.
  Buffer<Buffer<Node>> spare_;
  Index capacity_ = 0;
};

}  // namespace eikonal::detail
