#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/short_sort.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/spatial/detail/kd_tree.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>

namespace eikonal::detail {

/// Row u holds the nearest other points of point u, nearest first.
using NeighborTable = Matrix<Node>;

/// The k nearest to each point of those in a tree, whose row i is the point `number(i)`. Points
/// that follow one another are best close together: each search starts from the last.
template <class Number>
NeighborTable neighbors_in(const KdTree& tree, const Matrix<double>& points, Index k, int threads,
                           const Number& number) {
  NeighborTable table(points.rows(), k);
  parallel_for(points.rows(), 512, threads, [&](Range rows) {
    Buffer<Neighbor> found;
    double guess = infinity<double>;
    for (Index u = rows.begin; u < rows.end; ++u) {
      tree.nearest(&points(u, 0), 2 * k, found, guess);
      if (found.size() <= k) {
        tree.nearest(&points(u, 0), k + 1, found);
      }
      const auto key = [](Neighbor nearby) {
        return std::bit_cast<std::int32_t>(static_cast<float>(nearby.squared_distance));
      };
      short_sort(found, key, std::less());
      guess = (1.25 + (2 / static_cast<double>(k))) * found[k].squared_distance;
      // Among repeated points, u need not be first, nor there at all.
      for (Index i = 0, column = 0; column < k; ++i) {
        table(u, column) = static_cast<Node>(number(found[i].row));
        column += table(u, column) != u ? 1 : 0;
      }
    }
  });
  return table;
}

template <Real Scalar>
NeighborTable neighbors_by_tree(const Matrix<Scalar>& points, Index k, int threads) {
  return neighbors_in(KdTree(points), points, k, threads, std::identity());
}

/// Compares all pairs, by matrix products in `float`. Those only rule pairs out, with a bound on
/// their rounding; each pair that is left is measured directly, so the result is exact.
template <Real Scalar>
NeighborTable neighbors_by_products(const Matrix<Scalar>& points, Index k, int threads) {
  constexpr Index block = 512;
  const auto rough = points.template cast<float>().eval();
  const float safe = 1 - (2 * static_cast<float>(points.cols() + 8) * machine_epsilon<float>);
  const Eigen::ArrayXf floors =
      (points.rowwise().squaredNorm().array().template cast<float>() * safe) - 1e-30F;
  NeighborTable table(points.rows(), k);
  parallel_for(points.rows(), 256, threads, [&](Range rows) {
    Buffer<Buffer<Neighbor>> heaps(rows.size(), Buffer<Neighbor>(k, {infinity<double>, 0}));
    Matrix<float> products;
    // The rows' own block goes first, as it holds most of their neighbors.
    const Index blocks = divide_up(points.rows(), block);
    for (Index turn = 0; turn < blocks; ++turn) {
      const Index first = (turn + (rows.begin / block)) % blocks * block;
      const Index count = std::min(block, points.rows() - first);
      products.noalias() =
          rough.middleRows(rows.begin, rows.size()) * rough.middleRows(first, count).transpose();
      for (Index u = rows.begin; u < rows.end; ++u) {
        Buffer<Neighbor>& heap = heaps[u - rows.begin];
        for (Index v = first; v < first + count; ++v) {
          if (floors[u] + floors[v] - (2 * products(u - rows.begin, v - first)) >=
                  heap[0].squared_distance ||
              v == u || heap[0].squared_distance == 0) {
            continue;
          }
          if (const Neighbor exact{(points.row(u) - points.row(v)).squaredNorm(), v};
              exact < heap[0]) {
            std::pop_heap(heap.begin(), heap.end());
            heap[k - 1] = exact;
            std::push_heap(heap.begin(), heap.end());
          }
        }
      }
    }
    for (Index u = rows.begin; Buffer<Neighbor> & heap : heaps) {
      std::sort_heap(heap.begin(), heap.end());
      std::transform(heap.begin(), heap.end(), &table(u++, 0),
                     [](Neighbor nearby) { return static_cast<Node>(nearby.row); });
    }
  });
  return table;
}

/// The k nearest neighbors of each point, exactly. The points are those of `SortedPoints`, and
/// k is below their number.
template <Real Scalar>
NeighborTable nearest_neighbors(const Matrix<Scalar>& points, Index k, int threads) {
  if (k == 0) {
    return NeighborTable(points.rows(), 0);
  }
  // A tree visits most points anyway, unless there are many more of them than 2^dimension.
  const bool by_tree =
      static_cast<double>(points.cols()) <= std::max(6.0, std::log2(points.rows()) - 6);
  return by_tree ? neighbors_by_tree(points, k, threads)
                 : neighbors_by_products(points, k, threads);
}

}  // namespace eikonal::detail
