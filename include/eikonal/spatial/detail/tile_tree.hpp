#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lists.hpp>
#include <eikonal/core/detail/containers/ordering.hpp>
#include <eikonal/core/detail/machine/pack.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/spatial/detail/periods.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

inline constexpr Index tile_size = 8;

/// A cell of a `TileTree`: the `tile_size << level` consecutive points with the given index.
struct Cell {
  int level;
  Index index;
};

/// The cells of one level of a `TileTree`, each with the list of those within reach of it.
struct NearBlocks {
  int level = 0;
  Lists lists;
};

/// Points in spatial order, in tiles stored axis by axis for SIMD, under a binary tree of boxes.
///
/// Members that take `axes` want the dimension from `with_dimension`. The last tile is filled up
/// with copies of the last point.
template <Real Scalar>
class TileTree {
 public:
  /// Coordinates are stored multiplied by `scale`. On a torus, the points lie within one period.
  TileTree(const Matrix<Scalar>& points, const Ordering& ordering, double scale, int threads,
           const Periods& periods = {})
      : size_(points.rows()),
        dimension_(points.cols()),
        tiles_(divide_up(size_, tile_size)),
        periods_(periods.in_unit(1 / scale)) {
    for (Index axis = 0; axis < dimension_ && periods.any(); ++axis) {
      wraps_.push_back(static_cast<Scalar>(periods_[axis]));
    }
    coordinates_.resize(tiles_ * tile_size * dimension_);
    parallel_for_each(tiles_ * tile_size, threads, [&](Index u) {
      const Index row = ordering.caller_index(std::min(u, size_ - 1));
      for (Index axis = 0; axis < dimension_; ++axis) {
        coordinates_[offset(u, axis, dimension_)] = static_cast<Scalar>(points(row, axis) * scale);
      }
    });
    level_offsets_.push_back(0);
    do {
      level_offsets_.push_back(level_offsets_.back() + cells(levels()));
    } while (cells(levels() - 1) > 1);
    fit_boxes(threads);
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Index dimension() const { return dimension_; }
  [[nodiscard]] const Periods& periods() const { return periods_; }
  [[nodiscard]] bool is_periodic() const { return !wraps_.empty(); }
  [[nodiscard]] int levels() const { return static_cast<int>(level_offsets_.size()) - 1; }
  [[nodiscard]] Cell root() const { return {levels() - 1, 0}; }
  [[nodiscard]] Index cells(int level) const { return ((tiles_ - 1) >> level) + 1; }

  /// Numbers the cells of all levels, from 0 to `slot(root())`.
  [[nodiscard]] Index slot(Cell cell) const { return level_offsets_[cell.level] + cell.index; }

  [[nodiscard]] Range points(Cell cell) const {
    const Index width = tile_size << cell.level;
    return {cell.index * width, std::min(size_, (cell.index + 1) * width)};
  }

  /// The indices of the one or two cells on the level below.
  [[nodiscard]] Range children(Cell cell) const {
    return {2 * cell.index, std::min(cells(cell.level - 1), (2 * cell.index) + 2)};
  }

  [[nodiscard]] const Scalar* low(Cell cell) const { return &boxes_[2 * slot(cell) * dimension_]; }
  [[nodiscard]] const Scalar* high(Cell cell) const { return low(cell) + dimension_; }

  /// A coordinate of point u, followed in memory by those of the rest of its tile.
  [[nodiscard]] const Scalar& coordinate(Index u, Index axis, auto axes) const {
    return coordinates_[offset(u, axis, axes)];
  }

  [[nodiscard]] double distance(Index u, Index v) const {
    double sum = 0;
    for (Index axis = 0; axis < dimension_; ++axis) {
      sum += std::pow(periods_.shortest(
                          coordinate(u, axis, dimension_) - coordinate(v, axis, dimension_), axis),
                      2);
    }
    return std::sqrt(sum);
  }

  /// Steps along an axis; on a torus, their lengths the shorter way round.
  [[nodiscard]] Pack<Scalar> shortest(Pack<Scalar> steps, Index axis) const {
    if (is_periodic()) [[unlikely]] {
      const Pack<Scalar> lengths = max(steps, Pack<Scalar>(Scalar{0}) - steps);
      return min(lengths, Pack<Scalar>(wraps_[axis]) - lengths);
    }
    return steps;
  }

  /// Squared distances from the pack of points that starts at u to point v.
  [[nodiscard]] Pack<Scalar> squared_distances(Index u, Index v, auto axes) const {
    Pack<Scalar> sum = Scalar{0};
    for (Index axis = 0; axis < axes; ++axis) {
      const auto d = shortest(
          Pack<Scalar>::load(&coordinate(u, axis, axes)) - coordinate(v, axis, axes), axis);
      sum = axis == 0 ? d * d : sum + (d * d);
    }
    return sum;
  }

  /// Squared distances from the pack of points that starts at u to the box of a cell.
  [[nodiscard]] Pack<Scalar> squared_gaps(Index u, Cell cell, auto axes) const {
    const Scalar* const box = &boxes_[2 * slot(cell) * axes];
    Pack<Scalar> sum = Scalar{0};
    for (Index axis = 0; axis < axes; ++axis) {
      const auto x = Pack<Scalar>::load(&coordinate(u, axis, axes));
      auto d = x - min(max(x, box[axis]), box[axes + axis]);
      if (is_periodic()) [[unlikely]] {
        const auto farthest = max(x - box[axis], Pack<Scalar>(box[axes + axis]) - x);
        d = min(shortest(d, axis), Pack<Scalar>(wraps_[axis]) - farthest);
      }
      sum = axis == 0 ? d * d : sum + (d * d);
    }
    return sum;
  }

  /// The squared distance between the boxes of two cells.
  [[nodiscard]] Scalar squared_gap(Cell a, Cell b, auto axes) const {
    Scalar sum = 0;
    for (Index axis = 0; axis < axes; ++axis) {
      Scalar gap = std::max(low(a)[axis], low(b)[axis]) - std::min(high(a)[axis], high(b)[axis]);
      if (is_periodic()) [[unlikely]] {
        gap = std::min(gap, wraps_[axis] - std::max(high(a)[axis] - low(b)[axis],
                                                    high(b)[axis] - low(a)[axis]));
      }
      const Scalar positive = (gap + std::abs(gap)) / 2;  // Compilers branch on max(gap, 0).
      sum += positive * positive;
    }
    return sum;
  }

  /// Calls `visit(tile)` for the tiles under `cell` that `enter(Cell)` admits at every level.
  template <class Enter, class Visit>
  void descend(Cell cell, const Enter& enter, const Visit& visit) const {
    if (!enter(cell)) {
      return;
    }
    if (cell.level == 0) {
      visit(cell.index);
      return;
    }
    const Range below = children(cell);
    for (Index child = below.begin; child < below.end; ++child) {
      descend({cell.level - 1, child}, enter, visit);
    }
  }

 private:
  static Index offset(Index u, Index axis, Index axes) {
    const Index lane = u & (tile_size - 1);
    return ((u - lane) * axes) + (axis * tile_size) + lane;
  }

  void fit_boxes(int threads) {
    boxes_.resize(2 * level_offsets_.back() * dimension_);
    for (int level = 0; level < levels(); ++level) {
      parallel_for_each(cells(level), threads, [&](Index index) { fit_box({level, index}); });
    }
  }

  void fit_box(Cell cell) {
    Scalar* const box = &boxes_[2 * slot(cell) * dimension_];
    for (Index axis = 0; axis < dimension_; ++axis) {
      if (cell.level == 0) {
        const Scalar* const tile = &coordinate(cell.index * tile_size, axis, dimension_);
        box[axis] = *std::min_element(tile, tile + tile_size);
        box[dimension_ + axis] = *std::max_element(tile, tile + tile_size);
      } else {
        const Cell first{cell.level - 1, children(cell).begin};
        const Cell last{cell.level - 1, children(cell).end - 1};
        box[axis] = std::min(low(first)[axis], low(last)[axis]);
        box[dimension_ + axis] = std::max(high(first)[axis], high(last)[axis]);
      }
    }
  }

  Index size_;
  Index dimension_;
  Index tiles_;
  Periods periods_;
  /// The periods again, by axis; empty if there are none.
  Buffer<Scalar> wraps_;
  Buffer<Scalar> coordinates_;
  Buffer<Index> level_offsets_;
  Buffer<Scalar> boxes_;
};

}  // namespace eikonal::detail
