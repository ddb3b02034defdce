#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/dimension.hpp>
#include <eikonal/spatial/detail/tile_tree.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace eikonal::detail {

/// A *bundle* is a cell of the `TileTree` on this level: 8 tiles, or 64 points.
inline constexpr int bundle_level = 3;
inline constexpr Index bundle_size = tile_size << bundle_level;

/// The points of one tile that are within reach of a bundle, which are its *candidates*.
struct CandidateTile {
  Node tile;
  /// Bit j of mask i tells that point j of this tile is within reach of the bundle's tile i.
  std::array<std::uint8_t, std::size_t{1} << bundle_level> masks;
};

/// The most candidate tiles that a bundle keeps. They take 24 bytes for each of its points.
inline constexpr Index most_candidate_tiles = 128;
/// The most candidates for each tile of a bundle, on average. With more, testing boxes is faster.
inline constexpr Index most_candidates = 160;

/// The candidates of a bundle, or none if they are too many. Where a kernel's ball holds few
/// points, the boxes that it touches hold ten times as many, so it pays to remember the near ones.
template <Real Scalar>
Buffer<CandidateTile> find_candidates(const TileTree<Scalar>& tree, Index bundle,
                                      const NearBlocks& nearby, Scalar squared_reach) {
  const Index first = bundle << bundle_level;
  const Index end = std::min(first + (Index{1} << bundle_level), tree.cells(0));
  Buffer<CandidateTile> found;
  Index count = 0;
  const auto has_room = [&] {
    return found.size() <= most_candidate_tiles && count <= most_candidates * (end - first);
  };
  with_dimension(tree.dimension(), [&](auto axes) {
    const auto is_near = [&](Cell cell) {
      return has_room() && tree.squared_gap({bundle_level, bundle}, cell, axes) < squared_reach;
    };
    const auto reached_by = [&](Index own, Index other) {
      unsigned mask = 0;
      for (Index lane = 0; lane < tile_size; lane += Pack<Scalar>::size) {
        Pack<Scalar> least = squared_reach;
        for (Index u = own * tile_size; u < (own + 1) * tile_size; ++u) {
          least = min(least, tree.squared_distances((other * tile_size) + lane, u, axes));
        }
        mask |= lanes_less(least, squared_reach) << lane;
      }
      return static_cast<std::uint8_t>(mask);
    };
    const auto add = [&](Index other) {
      CandidateTile next{static_cast<Node>(other), {}};
      for (Index own = first; own < end; ++own) {
        if (tree.squared_gap({0, own}, {0, other}, axes) < squared_reach) {
          next.masks[static_cast<std::size_t>(own - first)] = reached_by(own, other);
        }
      }
      if (const auto all = std::bit_cast<std::uint64_t>(next.masks); all != 0) {
        found.push_back(next);
        count += std::popcount(all);
      }
    };
    for (const Node block : nearby.lists[bundle >> (nearby.level - bundle_level)]) {
      tree.descend({nearby.level, block}, is_near, add);
    }
  });
  // A copy has no spare capacity.
  return has_room() ? Buffer<CandidateTile>(found) : Buffer<CandidateTile>();
}

}  // namespace eikonal::detail
