#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/short_sort.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/spatial/detail/kd_tree.hpp>
#include <eikonal/spatial/detail/likely_panels.hpp>
#include <eikonal/spatial/detail/rough_distances.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>

namespace eikonal::detail {

/// Row u holds the nearest other points of point u, nearest first.
using NeighborTable = Matrix<Node>;

/// How many consecutive rows make a task. The first search of a task has no guess of its radius,
/// and costs as much as several others.
inline constexpr Index rows_a_search = 512;

inline void sort_by_distance(Buffer<Neighbor>& found) {
  const auto key = [](Neighbor nearby) {
    return std::bit_cast<std::int32_t>(static_cast<float>(nearby.squared_distance));
  };
  short_sort(found, key, std::less());
}

/// The squared distance within which a point likely has k neighbors. `last` is the k-th neighbor of
/// a point beside it.
inline double next_guess(Neighbor last, Index k) {
  return (1.25 + (2 / static_cast<double>(k))) * last.squared_distance;
}

/// Some rows of `neighbors_in`.
template <class Number>
void fill_neighbors(const KdTree& tree, const Matrix<double>& points, Range rows,
                    const Number& number, NeighborTable& table) {
  const Index k = table.cols();
  Buffer<Neighbor> found;
  double guess = infinity<double>;
  for (Index u = rows.begin; u < rows.end; ++u) {
    tree.nearest(&points(u, 0), 2 * k, found, guess);
    if (found.size() <= k) {
      tree.nearest(&points(u, 0), k + 1, found);
    }
    sort_by_distance(found);
    guess = next_guess(found[k], k);
    // Among repeated points, u need not be first, nor there at all.
    for (Index i = 0, column = 0; column < k; ++i) {
      table(u, column) = static_cast<Node>(number(found[i].row));
      column += table(u, column) != u ? 1 : 0;
    }
  }
}

/// For each point, its k nearest among the points of a tree, whose row i is the point `number(i)`.
/// Consecutive points should be close together: each search guesses its radius from the last.
template <class Number>
NeighborTable neighbors_in(const KdTree& tree, const Matrix<double>& points, Index k,
                           const Execution& execution, const Number& number) {
  NeighborTable table(points.rows(), k);
  parallel_for(points.rows(), rows_a_search, execution,
               [&](Range rows) { fill_neighbors(tree, points, rows, number, table); });
  return table;
}

template <Real Scalar>
NeighborTable neighbors_by_tree(const Matrix<Scalar>& points, Index k, const Execution& execution,
                                const Periods& periods = {}) {
  return neighbors_in(KdTree(points, periods), points, k, execution, std::identity());
}

/// The k nearest so far to one point.
class NearestHeap {
 public:
  explicit NearestHeap(Index k) : heap_(k, {infinity<double>, 0}) {}

  /// Nothing can be nearer unless its squared distance is below this.
  [[nodiscard]] float limit() const {
    const double square = heap_[0].squared_distance;
    return square == 0 ? -infinity<float> : static_cast<float>(square * (1 + 1e-6));
  }

  void offer(Neighbor other) {
    if (other < heap_[0]) {
      std::pop_heap(heap_.begin(), heap_.end());
      heap_[heap_.size() - 1] = other;
      std::push_heap(heap_.begin(), heap_.end());
    }
  }

  void write(Node* row) {
    std::sort_heap(heap_.begin(), heap_.end());
    std::transform(heap_.begin(), heap_.end(), row,
                   [](Neighbor nearby) { return static_cast<Node>(nearby.row); });
  }

 private:
  Buffer<Neighbor> heap_;
};

/// Compares each run of rows with the panels that `panels_for(rows)` lists. `RoughDistances` only
/// rules pairs out; each that is left is measured directly.
template <Real Scalar, class PanelsFor>
NeighborTable neighbors_in_panels(const Matrix<Scalar>& points, Index k, const Execution& execution,
                                  const PanelsFor& panels_for) {
  using Rough = RoughDistances;
  const Rough rough(points);
  NeighborTable table(points.rows(), k);
  parallel_for(points.rows(), 16 * Rough::strip, execution, [&](Range rows) {
    Buffer<NearestHeap> heaps(rows.size(), NearestHeap(k));
    Buffer<float> limits(rows.size() + Rough::strip, infinity<float>);
    Rough::Patch patch;
    const auto measure = [&](Index u, Index first, std::size_t place) {
      float& limit = limits[u - rows.begin];
      for (std::uint32_t rest = patch.masks[place]; rest != 0; rest &= rest - 1) {
        const Index v = first + std::countr_zero(rest);
        if (patch.bounds[place][static_cast<std::size_t>(v - first)] < limit && v != u &&
            v < points.rows()) {
          heaps[u - rows.begin].offer({(points.row(u) - points.row(v)).squaredNorm(), v});
          limit = heaps[u - rows.begin].limit();
        }
      }
    };
    for (const Node panel : panels_for(rows)) {
      for (Index first = rows.begin; first < rows.end; first += Rough::strip) {
        rough.compare(first, &limits[first - rows.begin], panel, patch);
        for (Index u = first; u < std::min(first + Rough::strip, rows.end); ++u) {
          measure(u, panel * Rough::panel, static_cast<std::size_t>(u - first));
        }
      }
    }
    for (Index u = rows.begin; NearestHeap & heap : heaps) {
      heap.write(&table(u++, 0));
    }
  });
  return table;
}

/// Compares all pairs, so the result is exact.
template <Real Scalar>
NeighborTable neighbors_by_products(const Matrix<Scalar>& points, Index k,
                                    const Execution& execution) {
  return neighbors_in_panels(points, k, execution, [&](Range rows) {
    // The rows' own panels go first, as they hold many of their neighbors.
    Buffer<Node> panels(divide_up(points.rows(), RoughDistances::panel));
    for (Index turn = rows.begin / RoughDistances::panel; Node & panel : panels) {
      panel = static_cast<Node>(turn++ % panels.size());
    }
    return panels;
  });
}

/// Compares each point with about `candidates` likely others, and with more than k.
template <Real Scalar>
NeighborTable likely_neighbors(const Matrix<Scalar>& points, Index k, Index candidates,
                               const Execution& execution) {
  const LikelyPanels<Scalar> likely(points, RoughDistances::panel);
  Matrix<Scalar> sorted(points.rows(), points.cols());
  for (Index i = 0; i < sorted.rows(); ++i) {
    sorted.row(i) = points.row(likely.row(i));
  }
  const Index panels = divide_up(std::max(candidates, k + 96), RoughDistances::panel);
  const NeighborTable found = neighbors_in_panels(
      sorted, k, execution, [&](Range rows) { return likely.around(rows, panels); });
  NeighborTable table(points.rows(), k);
  for (Index i = 0; i < found.size(); ++i) {
    table(likely.row(i / k), i % k) = likely.row(found(i / k, i % k));
  }
  return table;
}

/// The k nearest neighbors of each point. The points are those of `SortedPoints`, and k is below
/// their number. It is exact, unless `candidates` limits a search that would compare all pairs.
template <Real Scalar>
NeighborTable nearest_neighbors(const Matrix<Scalar>& points, Index k, const Execution& execution,
                                Index candidates = 0, const Periods& periods = {}) {
  if (k == 0) {
    return NeighborTable(points.rows(), 0);
  }
  // A tree visits most points anyway, unless there are many more of them than 2^dimension. Only a
  // tree knows a torus.
  const bool by_tree = periods.any() || static_cast<double>(points.cols()) <=
                                            std::max(6.0, std::log2(points.rows()) - 6);
  if (by_tree) {
    return neighbors_by_tree(points, k, execution, periods);
  }
  return candidates > 0 && candidates < points.rows()
             ? likely_neighbors(points, k, candidates, execution)
             : neighbors_by_products(points, k, execution);
}

}  // namespace eikonal::detail
