#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>

namespace eikonal::detail {

/// Sorts points into the leaf order of a balanced kd-tree whose splits fall on powers of two.
/// Every aligned run of 2ᵏ points, from `leaf_size` up, is then one cell of the tree.
template <Real Scalar>
class SpatialSorter {
 public:
  SpatialSorter(const Matrix<Scalar>& points, Index leaf_size)
      : points_(points), leaf_size_(leaf_size), items_(points.rows()) {
    for (Node row = 0; row < items_.size(); ++row) {
      items_[row].row = row;
    }
  }

  /// The rows of the points, in spatial order.
  Buffer<Node> sort(int threads) {
    const Index count = items_.size();
    // Large cells are split level by level, which spreads them over the threads.
    auto cell = static_cast<Index>(std::bit_ceil(static_cast<std::size_t>(count)));
    for (; cell > task_size; cell /= 2) {
      parallel_for(count, cell, threads, [&](Range range) { split(range, cell / 2); });
    }
    Buffer<Node> rows(count);
    parallel_for(count, cell, threads, [&](Range range) { sort_cell(range, cell, rows); });
    return rows;
  }

 private:
  static constexpr Index task_size = Index{1} << 15;

  struct Item {
    Scalar key;
    Node row;
  };

  /// Works on a copy of the cell's points, which unlike the scattered originals stays in cache.
  void sort_cell(Range range, Index cell, Buffer<Node>& rows) const {
    Matrix<Scalar> own(range.size(), points_.cols());
    for (Index i = 0; i < own.rows(); ++i) {
      for (Index axis = 0; axis < own.cols(); ++axis) {
        own(i, axis) = points_(items_[range.begin + i].row, axis);
      }
    }
    SpatialSorter inner(own, leaf_size_);
    for (; cell > leaf_size_; cell /= 2) {
      for (Index begin = 0; begin < own.rows(); begin += cell) {
        inner.split({begin, std::min(begin + cell, own.rows())}, cell / 2);
      }
    }
    for (Index i = 0; i < own.rows(); ++i) {
      rows[range.begin + i] = items_[range.begin + inner.items_[i].row].row;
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
    select(range, range.begin + half);
  }

  /// `std::nth_element`, with partitions that do not branch on the keys.
  void select(Range range, Index middle) {
    Item* const items = items_.data();
    for (int rounds = 0; range.size() > 2 && rounds < 48; ++rounds) {
      const Scalar a = items[range.begin].key;
      const Scalar b = items[range.begin + (range.size() / 2)].key;
      const Scalar pivot = std::clamp(items[range.end - 1].key, std::min(a, b), std::max(a, b));
      Index cut = partition(range, [pivot](Scalar key) { return key < pivot; });
      if (cut == range.begin) {  // The pivot is the least key, and perhaps the only one.
        cut = partition(range, [pivot](Scalar key) { return key <= pivot; });
        if (cut >= middle) {
          return;
        }
      }
      if (cut == middle) {
        return;
      }
      (cut < middle ? range.begin : range.end) = cut;
    }
    std::nth_element(items + range.begin, items + middle, items + range.end,
                     [](const Item& a, const Item& b) { return a.key < b.key; });
  }

  template <class Predicate>
  Index partition(Range range, const Predicate& goes_first) {
    Item* const items = items_.data();
    Index cut = range.begin;
    for (Index first = range.begin; first < range.end; first += 64) {
      std::uint64_t chosen = 0;
      for (Index i = std::min(range.end, first + 64) - 1; i >= first; --i) {
        chosen += chosen + static_cast<std::uint64_t>(goes_first(items[i].key));
      }
      for (; chosen != 0; chosen &= chosen - 1) {
        std::swap(items[cut++], items[first + std::countr_zero(chosen)]);
      }
    }
    return cut;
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
