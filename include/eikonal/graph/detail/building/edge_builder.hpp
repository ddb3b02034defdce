#pragma once

#include <eikonal/core/detail/machine/dimension.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/graph/detail/building/memory_limit.hpp>
#include <eikonal/graph/detail/building/pair_search.hpp>
#include <eikonal/graph/detail/edges.hpp>
#include <eikonal/graph/detail/kernel_points.hpp>
#include <eikonal/spatial/detail/near_blocks.hpp>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <span>
#include <utility>

namespace eikonal::detail {

/// Finds all pairs within reach, then writes them as rows. Between the two passes the pairs are
/// bit masks, so that the edges are allocated once, at their exact size.
template <Real Scalar>
class EIKONAL_PACK_ABI EdgeBuilder {
 public:
  EdgeBuilder(const KernelPoints<Scalar>& points, std::uint64_t memory_limit, int threads)
      : tree_(points.tree),
        reach_(points.reach),
        limit_{memory_limit, points.tree.size()},
        threads_(threads) {}

  Edges<Scalar> build(const KernelWeights<Scalar>& weigh) {
    find_all_pairs();
    edges_.lists.accumulate_lengths();
    edges_.allocate();
    parallel_for(tree_.cells(0), tiles_a_task, threads_, [&](Range tiles) {
      const Buffer<TilePairs> found = std::move(found_[tiles.begin / tiles_a_task]);
      Buffer<Node> neighbors;
      for (const TilePairs* first = found.begin(); first != found.end();) {
        const Index tile = first->tile;
        const auto* last =
            std::find_if(first, found.end(), [&](auto& p) { return p.tile != tile; });
        const Range rows = tree_.points({0, tile});
        for (Index u = rows.begin; u < rows.end; ++u) {
          list_neighbors(u, {first, last}, neighbors);
          with_dimension(tree_.dimension(), [&](auto axes) { write_row(u, neighbors, axes); });
        }
        weigh({&edges_.weights[edges_.lists.offsets[rows.begin]],
               &edges_.weights[edges_.lists.offsets[rows.end]]});
        first = last;
      }
    });
    return std::move(edges_);
  }

 private:
  static constexpr Index tiles_a_task = 256;

  void require_room(double edges) const {
    limit_.require(edges, "epsilon", reach_.epsilon,
                   "; or use kernel_cloud, which stores no edges");
  }

  void find_all_pairs() {
    const auto size = static_cast<double>(tree_.size());
    const double estimate =
        limit_.admits(size * size) ? 0 : estimate_pairs(tree_, reach_.squared_outer);
    if (!limit_.admits(estimate / 2)) {  // Nearer the limit, the exact count decides.
      require_room(estimate);
    }
    const NearBlocks nearby = find_near_blocks(tree_, reach_.squared_outer, threads_);
    edges_.lists.offsets = Buffer<Index>(tree_.size() + 1, 0);
    found_ = Buffer<Buffer<TilePairs>>(divide_up(tree_.cells(0), tiles_a_task));
    std::atomic<Index> total = 0;
    parallel_for(tree_.cells(0), tiles_a_task, threads_, [&](Range tiles) {
      Buffer<TilePairs> found;
      Index count = 0;
      for (Index tile = tiles.begin; tile < tiles.end; ++tile) {
        for (const Node block : nearby.lists[tile >> nearby.level]) {
          count += find_pairs(tree_, tile, {nearby.level, block}, reach_.squared_outer, found);
        }
      }
      if (const auto so_far = static_cast<double>(total += count); !limit_.admits(so_far)) {
        require_room(std::max(estimate, so_far));
      }
      count_rows(found);
      found_[tiles.begin / tiles_a_task] = std::move(found);
    });
  }

  void count_rows(const Buffer<TilePairs>& found) {
    for (const TilePairs& pairs : found) {
      const Range rows = tree_.points({0, pairs.tile});
      for (Index u = rows.begin; u < rows.end; ++u) {
        edges_.lists.offsets[u + 1] += bit_positions[pairs.row(u - rows.begin)].count;
      }
    }
  }

  /// Writes the neighbors of u, padded with u itself to a whole number of packs.
  void list_neighbors(Index u, std::span<const TilePairs> found, Buffer<Node>& neighbors) const {
    neighbors.resize(edges_.lists.range(u).size() + tile_size);
    Node* next = neighbors.data();
    for (const TilePairs& pairs : found) {
      next = append_positions(pairs.row(u % tile_size), pairs.other * tile_size, next);
    }
    std::fill_n(next, tile_size, static_cast<Node>(u));
  }

  /// Writes the row of u, with squared distances in place of the weights.
  void write_row(Index u, const Buffer<Node>& neighbors, auto axes) {
    const Range row = edges_.lists.range(u);
    std::copy_n(neighbors.data(), row.size(), &edges_.lists.items[row.begin]);
    for (Index k = 0; k < row.size(); k += Pack<Scalar>::size) {
      Pack<Scalar> squared = Scalar{0};
      for (Index axis = 0; axis < axes; ++axis) {
        const auto others = Pack<Scalar>::generate(
            [&](int lane) { return tree_.coordinate(neighbors[k + lane], axis, axes); });
        const auto d = tree_.shortest(others - tree_.coordinate(u, axis, axes), axis);
        squared = squared + (d * d);
      }

      if (k + Pack<Scalar>::size <= row.size()) {
        squared.store(&edges_.weights[row.begin + k]);
      } else {
        std::copy_n(squared.lanes().data(), row.size() - k, &edges_.weights[row.begin + k]);
      }
    }
  }

  const TileTree<Scalar>& tree_;
  Reach<Scalar> reach_;
  MemoryLimit<Scalar> limit_;
  int threads_;
  Buffer<Buffer<TilePairs>> found_;
  Edges<Scalar> edges_;
};

}  // namespace eikonal::detail
