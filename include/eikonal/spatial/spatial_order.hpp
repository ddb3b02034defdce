#pragma once

#include <eikonal/core/buffer.hpp>
#include <eikonal/core/parallel.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <bit>

namespace eikonal::detail {

/// Sorts points into the leaf order of a balanced kd-tree whose splits fall on powers of two.
/// Every aligned run of 2ᵏ points, from `leaf_size` up, is then one cell of the tree.
template <Real Scalar>
class SpatialSorter {
 public:
  SpatialSorter(const Matrix<Scalar>& points, Index leaf_size)
      : points_(points), leaf_size_(leaf_size), items_(points.rows()) {}

  /// The rows of the points, in spatial order.
  Buffer<Node> sort(int threads) {
    const Index count = items_.size();
    parallel_for_each(count, threads, [&](Index i) { items_[i].row = static_cast<Node>(i); });

    // Large cells are split level by level, which spreads them over the threads.
    auto cell = static_cast<Index>(std::bit_ceil(static_cast<std::size_t>(count)));
    for (; cell > task_size; cell /= 2) {
      parallel_for(count, cell, threads, [&](Range range) { split(range, cell / 2); });
    }
    parallel_for(count, cell, threads, [&](Range range) { sort_cell(range, cell); });

    Buffer<Node> rows(count);
    parallel_for_each(count, threads, [&](Index i) { rows[i] = items_[i].row; });
    return rows;
  }

 private:
  static constexpr Index task_size = Index{1} << 14;

  struct Item {
    Scalar key;
    Node row;
  };

  void sort_cell(Range range, Index cell) {
    for (; cell > leaf_size_; cell /= 2) {
      for (Index begin = range.begin; begin < range.end; begin += cell) {
        split({begin, std::min(begin + cell, range.end)}, cell / 2);
      }
    }
  }

  /// Moves the `half` points that are lowest along the widest axis to the front of the range.
  void split(Range range, Index half) {
    if (range.size() <= half) {
      return;
    }
    const Index axis = widest_axis(range);
    for (Index i = range.begin; i < range.end; ++i) {
      items_[i].key = points_(items_[i].row, axis);
    }
    Item* const first = &items_[range.begin];
    std::nth_element(first, first + half, first + range.size(),
                     [](const Item& a, const Item& b) { return a.key < b.key; });
  }

  /// Judged from a sample: a poor choice costs speed, never correctness.
  [[nodiscard]] Index widest_axis(Range range) const {
    const Index stride = std::max<Index>(1, range.size() / 32);
    Index widest = 0;
    Scalar widest_extent = 0;
    for (Index axis = 0; axis < points_.cols(); ++axis) {
      Scalar low = infinity<Scalar>;
      Scalar high = -infinity<Scalar>;
      for (Index i = range.begin; i < range.end; i += stride) {
        low = std::min(low, points_(items_[i].row, axis));
        high = std::max(high, points_(items_[i].row, axis));
      }
      if (high - low > widest_extent) {
        widest_extent = high - low;
        widest = axis;
      }
    }
    return widest;
  }

  const Matrix<Scalar>& points_;
  Index leaf_size_;
  Buffer<Item> items_;
};

}  // namespace eikonal::detail
