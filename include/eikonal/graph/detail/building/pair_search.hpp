#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/dimension.hpp>
#include <eikonal/core/detail/machine/pack.hpp>
#include <eikonal/spatial/detail/bit_positions.hpp>
#include <eikonal/spatial/detail/tile_tree.hpp>

#include <algorithm>
#include <bit>
#include <cstdint>

namespace eikonal::detail {

/// The pairs within reach between a tile and one other: bit j of byte i joins point i of the
/// first to point j of the other.
struct TilePairs {
  Index tile = 0;
  Index other = 0;
  std::uint64_t bits = 0;

  [[nodiscard]] unsigned row(Index i) const { return static_cast<std::uint8_t>(bits >> (8 * i)); }
};

/// Compares all points of two tiles.
template <Real Scalar>
EIKONAL_PACK_ABI TilePairs compare_tiles(const TileTree<Scalar>& tree, Index tile, Index other,
                                         Scalar squared_reach, auto axes) {
  TilePairs pairs{.tile = tile, .other = other};
  const Range rows = tree.points({0, tile});
  for (Index u = rows.begin; u < rows.end; ++u) {
    for (Index first = 0; first < tile_size; first += Pack<Scalar>::size) {
      const auto squared = tree.squared_distances((other * tile_size) + first, u, axes);
      pairs.bits |= std::uint64_t{lanes_less(squared, squared_reach)}
                    << ((8 * (u - rows.begin)) + first);
    }
  }
  pairs.bits &= 0x0101'0101'0101'0101ULL * ((1U << tree.points({0, other}).size()) - 1);
  if (tile == other) {
    pairs.bits &= ~0x8040'2010'0804'0201ULL;  // Points repeat, so one is left out by its index.
  }
  return pairs;
}

/// Appends the pairs between `tile` and the tiles under `cell`, and returns how many they are.
template <Real Scalar>
Index find_pairs(const TileTree<Scalar>& tree, Index tile, Cell cell, Scalar squared_reach,
                 Buffer<TilePairs>& found) {
  Index count = 0;
  with_dimension(tree.dimension(), [&](auto axes) {
    tree.descend(
        cell, [&](Cell other) { return tree.squared_gap({0, tile}, other, axes) < squared_reach; },
        [&](Index other) {
          const TilePairs pairs = compare_tiles(tree, tile, other, squared_reach, axes);
          if (pairs.bits != 0) {
            found.push_back(pairs);
            count += std::popcount(pairs.bits);
          }
        });
  });
  return count;
}

/// The number of ordered pairs within reach, estimated from at most 64 tiles.
template <Real Scalar>
double estimate_pairs(const TileTree<Scalar>& tree, Scalar squared_reach) {
  const Index samples = std::min<Index>(tree.cells(0), 64);
  Buffer<TilePairs> found;
  Index pairs = 0;
  Index points = 0;
  for (Index sample = 0; sample < samples; ++sample) {
    // The offsets vary so that the sample does not fall in the same corner of each cell.
    const Index stride = tree.cells(0) / samples;
    const Index tile = (sample * tree.cells(0) / samples) + (sample * 7919 % stride);
    pairs += find_pairs(tree, tile, tree.root(), squared_reach, found);
    points += tree.points({0, tile}).size();
    found.clear();
  }
  return static_cast<double>(pairs) * static_cast<double>(tree.size()) /
         static_cast<double>(points);
}

}  // namespace eikonal::detail
