#pragma once

#include <eikonal/graph/detail/cloud/rounded_bundle.hpp>
#include <eikonal/spatial/detail/bit_positions.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>

#if defined(EIKONAL_HAS_LANES)

namespace eikonal::detail {

/// Finds, in `float`, the edges into the points of a bundle that may be steeper than each point's
/// `Hint`. These *doubts* are then checked exactly. Usually there are none, since the steepest edge
/// seldom changes from one time step to the next.
///
/// Each lane holds one point. The points are tested against the bundle's candidates, if it keeps
/// any; or else against the boxes of bundles, then those of tiles, and then the points that are
/// left.
template <Real Scalar, NonIncreasing Profile, std::size_t axes>
class Screening {
 public:
  /// Points that may have a steeper edge, as bits counted from the bundle's first point. `from` is
  /// the far end of the edge; or, if there are no candidates, the first point of a tile to search.
  struct Doubt {
    std::uint64_t points;
    Node from;
  };

  /// `unit_weight` is J where g is 1.
  Screening(const Neighborhood<Scalar>& nearby, Range points, const Profile& kernel,
            double squared_reach, double unit_weight)
      : nearby_(nearby),
        points_(points),
        own_(nearby, points, kernel, squared_reach, unit_weight) {}

  /// `slopes` are the slopes along the hints. Both arrays are indexed by point. Returns false if
  /// screening does not apply here, or leaves so many doubts that a full search is cheaper.
  bool screen(const Scalar* slopes, const Hint<Scalar>* hints,
              std::span<const CandidateTile> candidates) {
    const int width = lane_count();
    if (width == 0 || nearby_.level < bundle_level ||
        (candidates.empty() &&
         nearby_.blocks.size() << (nearby_.level - bundle_level) > most_bundles) ||
        !own_.choose_scales()) {
      return false;
    }
    slopes_ = slopes;
    hints_ = hints;
    candidates_ = candidates;
    run_on_lanes(width, *this);
    return has_room();
  }

  [[nodiscard]] std::span<const Doubt> doubts() const { return {doubts_.data(), doubt_count_}; }

  template <int width>
  [[gnu::always_inline]] void run() {
    own_.load_points(slopes_, hints_);
    candidates_.empty() ? load_bundles() : load_candidates();
    for (std::size_t first = 0; std::cmp_less(first, points_.size()) && has_room();
         first += width) {
      const Group<width> group(own_, first);
      candidates_.empty() ? screen_by_boxes<width>(group, first)
                          : screen_candidates<width>(group, first);
    }
  }

 private:
  using Own = RoundedBundle<Scalar, Profile, axes>;
  using Box = typename Own::Box;
  using Row = typename Own::Row;
  template <int width>
  using Group = typename Own::template Group<width>;

  static constexpr std::size_t most_bundles = 128;
  static constexpr std::size_t most_tiles = most_bundles << bundle_level;
  static constexpr std::size_t most_listed = most_candidate_tiles * tile_size;
  static constexpr std::size_t most_doubts = 12 * bundle_size;

  /// What is under a box is loaded when it is first needed.
  struct Bundle {
    Box box;
    Node number;
    bool is_loaded;
  };

  struct Tile {
    Box box;
    Node number;
    bool is_loaded;
    std::array<Row, axes> places;
    Row depths;
  };

  [[nodiscard]] bool has_room() const { return std::max(doubt_count_, searches_) <= most_doubts; }

  [[gnu::always_inline]] void load_candidates() {
    near_ = {};
    for (std::size_t at = 0; const CandidateTile& candidate : candidates_) {
      for (std::size_t own = 0; own < near_.size(); ++own) {
        near_[own][at / tile_size / 64] |= std::uint64_t{candidate.masks[own] != 0}
                                           << (at / tile_size % 64);
      }
      std::array<float*, axes> places;
      for (std::size_t axis = 0; axis < axes; ++axis) {
        places[axis] = &listed_places_[axis][at];
      }
      own_.load_tile(candidate.tile, places, &listed_depths_[at]);
      append_positions(0xff, candidate.tile * tile_size, &listed_nodes_[at]);
      at += tile_size;
    }
  }

  template <int width>
  [[gnu::always_inline]] void screen_candidates(const Group<width>& group, std::size_t first) {
    using Half = Lanes<4>;
    const float least = own_.least_depth(first, width);
    Node* end = open_.data();
    const std::size_t one = first / tile_size;
    const std::size_t other = (first + width - 1) / tile_size;
    for (std::size_t word = 0; word < near_[one].size(); ++word) {
      for (std::uint64_t rest = near_[one][word] | near_[other][word]; rest != 0;
           rest &= rest - 1) {
        const std::size_t i = (64 * word) + static_cast<std::size_t>(std::countr_zero(rest));
        Half::Floats low;
        Half::Floats high;
        std::memcpy(&low, &listed_depths_[i * tile_size], sizeof(low));
        std::memcpy(&high, &listed_depths_[(i * tile_size) + 4], sizeof(high));
        const unsigned is_deep = sign_bits(reinterpret_cast<Half::Ints>(least - low)) |
                                 (sign_bits(reinterpret_cast<Half::Ints>(least - high)) << 4U);
        end = append_positions(is_deep & (candidates_[i].masks[one] | candidates_[i].masks[other]),
                               static_cast<Index>(i) * tile_size, end);
      }
    }
    std::size_t count = doubt_count_;
    for (const Node open : std::span(open_.data(), end)) {
      const auto k = static_cast<std::size_t>(open);
      typename Group<width>::Ints yes;
      group.may_gain_from(listed_places_, k, listed_depths_[k], yes);
      const std::uint64_t lanes = sign_bits(yes & -(group.hints ^ listed_nodes_[k]));
      doubts_[count] = {lanes << first, listed_nodes_[k]};
      count += lanes != 0 ? 1 : 0;
    }
    doubt_count_ = count;
  }

  template <int width>
  [[gnu::always_inline]] void screen_by_boxes(const Group<width>& group, std::size_t first) {
    using Ints = typename Group<width>::Ints;
    const std::size_t count = find_tiles<width>(group, find_bundles<width>(group));
    const Ints hint_tiles = group.hints >> std::countr_zero(std::size_t{tile_size});
    for (std::size_t i = 0; i < count && has_room(); ++i) {
      const Tile& tile = loaded_tile(static_cast<std::size_t>(open_[i]));
      // The hint's own edge always passes, so its tile is allowed one pass, and other tiles none.
      Ints allowed = -(((hint_tiles ^ tile.number) - 1) >> 31);
#pragma GCC unroll 8
      for (std::size_t k = 0; k < tile_size; ++k) {
        Ints yes;
        group.may_gain_from(tile.places, k, tile.depths[k], yes);
        allowed += yes >> 31;
      }
      if (const std::uint64_t lanes = sign_bits(allowed); lanes != 0) {
        doubts_[doubt_count_++] = {lanes << first, static_cast<Node>(tile.number * tile_size)};
        searches_ += static_cast<std::size_t>(std::popcount(lanes));
      }
    }
  }

  template <int width>
  [[gnu::always_inline]] std::size_t find_bundles(const Group<width>& group) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < bundle_count_; ++i) {
      open_bundles_[count] = static_cast<std::uint16_t>(i);
      count += group.may_gain_from(bundles_[i].box) ? 1U : 0U;
    }
    return count;
  }

  template <int width>
  [[gnu::always_inline]] std::size_t find_tiles(const Group<width>& group, std::size_t bundles) {
    Node* end = open_.data();
    for (std::size_t k = 0; k < bundles; ++k) {
      const std::size_t first = std::size_t{open_bundles_[k]} << bundle_level;
      if (!std::exchange(bundles_[open_bundles_[k]].is_loaded, true)) {
        load_tile_boxes(Index{bundles_[open_bundles_[k]].number} << bundle_level, first);
      }
      unsigned open = 0;
      for (std::size_t i = first + (1U << bundle_level); i-- > first;) {
        open += open + (group.may_gain_from(tiles_[i].box) ? 1U : 0U);
      }
      end = append_positions(open, static_cast<Index>(first), end);
    }
    return static_cast<std::size_t>(end - open_.data());
  }

  [[gnu::always_inline]] void load_bundles() {
    const int spread = nearby_.level - bundle_level;
    for (const Index block : nearby_.blocks) {
      const Index end = std::min((block + 1) << spread, nearby_.tree.cells(bundle_level));
      for (Index number = block << spread; number < end; ++number) {
        Bundle& bundle = bundles_[bundle_count_++];
        own_.load_corners(nearby_.tree.low({bundle_level, number}), bundle.box);
        bundle.box.depth = own_.depth_of(nearby_.minima[{bundle_level, number}]);
        bundle.number = static_cast<Node>(number);
        bundle.is_loaded = false;
      }
    }
  }

  /// Loads the boxes of a bundle's tiles. Tiles past the tree's last get depth 0, and pass no test.
  [[gnu::always_inline]] void load_tile_boxes(Index number, std::size_t first) {
    const Index count = nearby_.tree.cells(0) - number;
    const Scalar* const corners = nearby_.tree.low({0, number});
    Row depths;
    own_.load_depths(&nearby_.minima[{0, number}], count, depths.data());
    for (Index k = 0; k < tile_size; ++k) {
      Tile& tile = tiles_[first + static_cast<std::size_t>(k)];
      own_.load_corners(corners + (2 * Index{axes} * std::min(k, count - 1)), tile.box);
      tile.box.depth = depths[static_cast<std::size_t>(k)];
      tile.number = static_cast<Node>(number + k);
      tile.is_loaded = false;
    }
  }

  [[gnu::always_inline]] const Tile& loaded_tile(std::size_t i) {
    Tile& tile = tiles_[i];
    if (!std::exchange(tile.is_loaded, true)) {
      std::array<float*, axes> places;
      for (std::size_t axis = 0; axis < axes; ++axis) {
        places[axis] = tile.places[axis].data();
      }
      own_.load_tile(tile.number, places, tile.depths.data());
    }
    return tile;
  }

  const Neighborhood<Scalar>& nearby_;
  Range points_;
  Own own_;
  const Scalar* slopes_ = nullptr;
  const Hint<Scalar>* hints_ = nullptr;
  std::span<const CandidateTile> candidates_;
  std::size_t bundle_count_ = 0;
  std::size_t doubt_count_ = 0;
  /// How many searches of one tile for one point the doubts will take.
  std::size_t searches_ = 0;

  // These are large, and are set only as far as they are used.
  std::array<std::array<float, most_listed>, axes> listed_places_;
  std::array<float, most_listed> listed_depths_;
  std::array<Node, most_listed> listed_nodes_;
  /// For each tile of the bundle, which of the candidate tiles are near.
  std::array<std::array<std::uint64_t, most_candidate_tiles / 64>, bundle_size / tile_size> near_;
  std::array<Bundle, most_bundles> bundles_;
  std::array<Tile, most_tiles> tiles_;
  std::array<std::uint16_t, most_bundles> open_bundles_;
  /// The tiles, or the candidates, that a group has yet to test.
  std::array<Node, std::max(most_tiles, most_listed)> open_;
  std::array<Doubt, most_doubts + 1 + most_listed> doubts_;
};

}  // namespace eikonal::detail

#endif
