#pragma once

#include <eikonal/core/detail/containers/lists.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/spatial/detail/kd_tree.hpp>
#include <eikonal/spatial/detail/tile_tree.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <optional>
#include <utility>

namespace eikonal::detail {

/// The lists for one level, from one radius query a block; nothing if they pass `budget` entries.
template <Real Scalar>
std::optional<Lists> near_block_lists(const TileTree<Scalar>& tree, int level, Scalar squared_reach,
                                      Index budget, int threads) {
  const Index blocks = tree.cells(level);
  const Index axes = tree.dimension();
  Matrix<double> centers(blocks, axes);
  Buffer<double> radii(blocks);
  for (Index block = 0; block < blocks; ++block) {
    const Scalar* const low = tree.low({level, block});
    const Scalar* const high = tree.high({level, block});
    double diagonal = 0;
    double rounding = 0;  // Of the center.
    for (Index axis = 0; axis < axes; ++axis) {
      centers(block, axis) = (double{low[axis]} + high[axis]) / 2;
      diagonal += std::pow(double{high[axis]} - low[axis], 2);
      rounding += machine_epsilon<double> * std::abs(centers(block, axis));
    }
    radii[block] = (std::sqrt(diagonal) / 2) + rounding;
  }
  const KdTree index(std::move(centers), tree.periods());

  // Of two blocks, the larger finds the smaller, so one huge block widens only its own query.
  Buffer<Buffer<Node>> smaller(blocks);
  std::atomic<Index> entries = 0;
  parallel_for(blocks, 256, threads, [&](Range range) {
    for (Index block = range.begin; block < range.end && entries <= budget; ++block) {
      const double radius = 1.0001 * (std::sqrt(double{squared_reach}) + (2 * radii[block]));
      index.search(index.point(block), radius * radius, [&](Index other, double /*squared*/) {
        if (std::pair(radii[other], other) < std::pair(radii[block], block) &&
            tree.squared_gap({level, block}, {level, other}, axes) < squared_reach) {
          smaller[block].push_back(static_cast<Node>(other));
        }
      });
      entries += 2 * smaller[block].size();
    }
  });
  if (entries > budget) {
    return std::nullopt;
  }

  const Lists unsorted = group_by_row(blocks, [&](const auto& add) {
    for (Index block = 0; block < blocks; ++block) {
      add(block, block);
      for (const Node other : smaller[block]) {
        add(block, other);
        add(other, block);
      }
    }
  });
  // The lists are symmetric, so their transpose is the same lists, sorted.
  Lists lists = unsorted;
  Buffer<Index> next = lists.offsets;
  for (Node block = 0; block < blocks; ++block) {
    for (const Node other : unsorted[block]) {
      lists.items[next[other]++] = block;
    }
  }
  return lists;
}

/// The smallest blocks, from 64 points up, whose lists take O(n) memory however wide the reach.
template <Real Scalar>
NearBlocks find_near_blocks(const TileTree<Scalar>& tree, Scalar squared_reach, int threads) {
  const Index budget = 4096 + (tree.size() / 2);
  for (int level = std::min(3, tree.levels() - 1);; ++level) {
    if (auto lists = near_block_lists(tree, level, squared_reach, budget, threads)) {
      return {level, std::move(*lists)};
    }
  }
}

}  // namespace eikonal::detail
