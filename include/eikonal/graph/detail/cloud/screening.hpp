#pragma once

#include <eikonal/core/detail/machine/lanes.hpp>
#include <eikonal/graph/detail/cloud/kernel_search.hpp>
#include <eikonal/kernels/detail/steepness.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <span>
#include <utility>

#if defined(EIKONAL_HAS_LANES)

namespace eikonal::detail {

/// Finds, in `float`, the tiles that may hold an edge into some points that is steeper than their
/// hint's. Usually there are none, since the steepest edge seldom changes from one step to the
/// next.
///
/// The points are in the lanes. Places count from their center, and values down from the highest of
/// them, so that `float` is enough; all rounding errs toward doubt. Bundles of 8 tiles are tested
/// first, then tiles, then points, each in a loop with no branch.
template <Real Scalar, NonIncreasing Profile, std::size_t axes>
class Screening {
 public:
  static constexpr int bundle_level = 3;
  static constexpr std::size_t most_points = tile_size << bundle_level;
  static constexpr std::size_t most_bundles = 128;

  /// A point, and a tile to search for it.
  struct Doubt {
    Node point;
    Node tile;
  };

  /// `points` are one bundle's. `unit_weight` is J where g is 1.
  Screening(const Neighborhood<Scalar>& nearby, Range points, const Profile& kernel,
            double squared_reach, double unit_weight)
      : nearby_(nearby),
        points_(points),
        test_(kernel),
        to_radii_(1 / std::sqrt(squared_reach)),
        unit_weight_(unit_weight) {}

  /// `slopes` are those of the hints. Both are indexed by point. Returns false if it cannot tell,
  /// or has more doubts than a search would cost.
  bool screen(const Scalar* slopes, const Hint<Scalar>* hints) {
    const int width = lane_count();
    if (width == 0 || nearby_.level < bundle_level ||
        nearby_.blocks.size() << (nearby_.level - bundle_level) > most_bundles ||
        !choose_scales()) {
      return false;
    }
    slopes_ = slopes;
    hints_ = hints;
    run_on_lanes(width, *this);
    return doubt_count_ <= most_doubts;
  }

  [[nodiscard]] std::span<const Doubt> doubts() const { return {doubts_.data(), doubt_count_}; }

  template <int width>
  [[gnu::always_inline]] void run() {
    load_points();
    load_bundles();
    for (std::size_t first = 0; std::cmp_less(first, points_.size()) && doubt_count_ <= most_doubts;
         first += width) {
      const Group<width> group(*this, first);
      std::size_t count = 0;
      for (std::size_t i = 0; i < bundle_count_; ++i) {
        open_bundles_[count] = static_cast<std::uint16_t>(i);
        count += group.may_gain_from(bundles_[i].box) ? 1U : 0U;
      }
      const std::size_t tiles = find_tiles(group, count);
      for (std::size_t k = 0; k < tiles && doubt_count_ <= most_doubts; ++k) {
        const Tile& tile = loaded_tile(open_tiles_[k]);
        for (unsigned rest = group.doubts_in(tile); rest != 0; rest &= rest - 1) {
          doubts_[doubt_count_++] = {
              static_cast<Node>(points_.begin + static_cast<Index>(first) + std::countr_zero(rest)),
              tile.number};
        }
      }
    }
  }

 private:
  static constexpr std::size_t most_doubts = 12 * most_points;
  /// Depths lie between these two, so that their squares neither overflow nor vanish.
  static constexpr float deepest = 0x1p40F;
  static constexpr float shallowest = 0x1p-30F;

  using Row = std::array<float, tile_size>;

  struct Box {
    std::array<float, axes> low;
    std::array<float, axes> high;
    /// Of its least value.
    float depth;
  };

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

  /// As many of the points as there are lanes.
  template <int width>
  class Group {
   public:
    using Floats = typename Lanes<width>::Floats;
    using Ints = typename Lanes<width>::Ints;

    [[gnu::always_inline]] Group(const Screening& all, std::size_t first)
        : test_(all.test_), slack_(all.slack_) {
      for (std::size_t axis = 0; axis < axes; ++axis) {
        std::memcpy(&places_[axis], &all.places_[axis][first], sizeof(Floats));
      }
      std::memcpy(&depth_, &all.depths_[first], sizeof(Floats));
      std::memcpy(&slope_, &all.scaled_slopes_[first], sizeof(Floats));
      std::memcpy(&hint_, &all.hint_tiles_[first], sizeof(Ints));
    }

    [[nodiscard, gnu::always_inline]] bool may_gain_from(const Box& box) const {
      Floats square = Floats{} - slack_;
#pragma GCC unroll 3
      for (std::size_t axis = 0; axis < axes; ++axis) {
        const auto below = reinterpret_cast<Ints>(places_[axis] - box.low[axis]);
        const auto above = reinterpret_cast<Ints>(box.high[axis] - places_[axis]);
        const auto gap =
            reinterpret_cast<Floats>((below & (below >> 31)) | (above & (above >> 31)));
        square += gap * gap;
      }
      Ints yes;
      test_(square, box.depth - depth_, slope_, yes);
      return sign_bits(yes) != 0;
    }

    /// A hint passes its own test, so a lane has a doubt if more edges pass than that.
    [[nodiscard, gnu::always_inline]] unsigned doubts_in(const Tile& tile) const {
      Ints allowed = -(((hint_ ^ tile.number) - 1) >> 31);
#pragma GCC unroll 8
      for (std::size_t k = 0; k < tile_size; ++k) {
        Floats square = Floats{} - slack_;
#pragma GCC unroll 3
        for (std::size_t axis = 0; axis < axes; ++axis) {
          const Floats step = places_[axis] - tile.places[axis][k];
          square += step * step;
        }
        Ints yes;
        test_(square, tile.depths[k] - depth_, slope_, yes);
        allowed += yes >> 31;
      }
      return sign_bits(allowed);
    }

   private:
    // NOLINTNEXTLINE(modernize-avoid-c-arrays): a template drops a vector's attributes.
    Floats places_[axes];
    Floats depth_;
    Floats slope_;
    Ints hint_;
    SteepnessTest<Profile> test_;
    float slack_;
  };

  template <int width>
  [[gnu::always_inline]] std::size_t find_tiles(const Group<width>& group, std::size_t bundles) {
    std::size_t count = 0;
    for (std::size_t k = 0; k < bundles; ++k) {
      const std::size_t first = std::size_t{open_bundles_[k]} << bundle_level;
      if (!std::exchange(bundles_[open_bundles_[k]].is_loaded, true)) {
        load_tile_boxes(Index{bundles_[open_bundles_[k]].number} << bundle_level, first);
      }
      for (std::size_t i = first; i < first + (1U << bundle_level); ++i) {
        open_tiles_[count] = static_cast<std::uint16_t>(i);
        count += group.may_gain_from(tiles_[i].box) ? 1U : 0U;
      }
    }
    return count;
  }

  bool choose_scales() {
    const Cell own{bundle_level, points_.begin / static_cast<Index>(most_points)};
    double widest = 0;
    for (std::size_t axis = 0; axis < axes; ++axis) {
      const double half = (double{nearby_.tree.high(own)[axis]} - nearby_.tree.low(own)[axis]) / 2;
      center_[axis] = nearby_.tree.low(own)[axis] + half;
      widest = std::max(widest, half * to_radii_);
    }
    slack_ = static_cast<float>(2e-6 * (widest + 7));

    top_ = *std::max_element(&nearby_.values[points_.begin], nearby_.values.data() + points_.end);
    double least = top_;
    for (const Node block : nearby_.blocks) {
      least = std::min<double>(least, nearby_.minima[{nearby_.level, block}]);
    }
    to_depth_ = deepest / (top_ - least);
    // Near underflow, the exact slopes have too few digits for the margins here.
    constexpr double smallest = std::numeric_limits<Scalar>::min() * 0x1p70;
    return widest < 1000 && std::isnormal(to_depth_) && std::isnormal(to_depth_ / unit_weight_) &&
           (top_ - least) * std::min(unit_weight_, 1.0) > smallest;
  }

  [[nodiscard, gnu::always_inline]] float place(Scalar coordinate, std::size_t axis) const {
    return static_cast<float>((coordinate - center_[axis]) * to_radii_);
  }

  /// (value − origin) × scale for a row of 8, of which there may be only the first `count`. A depth
  /// is the opposite of that, and 0 above the origin.
  template <bool is_depth>
  [[gnu::always_inline]] static void convert(const Scalar* values, Index count, double origin,
                                             double scale, Row& row) {
    using Given [[gnu::vector_size(4 * sizeof(Scalar))]] = Scalar;
    using Wide [[gnu::vector_size(4 * sizeof(double))]] = double;
    std::array<Scalar, tile_size> padded;
    if (count < tile_size) [[unlikely]] {
      padded.fill(infinity<Scalar>);
      std::copy_n(std::exchange(values, padded.data()), count, padded.data());
    }
#pragma GCC unroll 2
    for (std::size_t k = 0; k < tile_size; k += 4) {
      Given given;
      std::memcpy(&given, values + k, sizeof(given));
      const auto narrow = __builtin_convertvector(
          (__builtin_convertvector(given, Wide) - origin) * scale, Lanes<4>::Floats);
      const auto bits = reinterpret_cast<Lanes<4>::Ints>(narrow);
      const auto result =
          is_depth ? reinterpret_cast<Lanes<4>::Ints>(shallowest - narrow) & (bits >> 31) : bits;
      std::memcpy(&row[k], &result, sizeof(result));
    }
  }

  /// Rounded up, for the far end of an edge. No edge comes from above the top.
  [[gnu::always_inline]] void load_depths(const Scalar* values, Index count, Row& row) const {
    convert<true>(values, count, top_, to_depth_ * (1 + 0x1p-21), row);
  }

  [[gnu::always_inline]] void load_box(const Scalar* corners, Box& box) const {
#pragma GCC unroll 3
    for (std::size_t axis = 0; axis < axes; ++axis) {
      box.low[axis] = place(corners[axis], axis);
      box.high[axis] = place(corners[axes + axis], axis);
    }
  }

  [[gnu::always_inline]] void load_points() {
    const double to_slope = to_depth_ / unit_weight_ * (1 - 1e-5);
    for (std::size_t k = 0; k < most_points; ++k) {
      const Index u = std::min(points_.begin + static_cast<Index>(k), points_.end - 1);
      for (std::size_t axis = 0; axis < axes; ++axis) {
        places_[axis][k] =
            place(nearby_.tree.coordinate(u, static_cast<Index>(axis), Index{axes}), axis);
      }
      // Both are rounded down, and never to a subnormal number, which is slow.
      const double depth = (top_ - nearby_.values[u]) * to_depth_ * (1 - 0x1p-21);
      const double slope = std::min(slopes_[u] * to_slope, 0x1p60);
      depths_[k] = static_cast<float>(depth < shallowest ? 0 : depth);
      scaled_slopes_[k] = static_cast<float>(slope < shallowest ? 0 : slope);
      hint_tiles_[k] = slopes_[u] > 0 ? hints_[u].from / static_cast<Node>(tile_size) : INT32_MAX;
    }
    std::fill(depths_.begin() + points_.size(), depths_.end(), 2 * deepest);
  }

  [[gnu::always_inline]] void load_bundles() {
    const int spread = nearby_.level - bundle_level;
    for (const Index block : nearby_.blocks) {
      const Index end = std::min((block + 1) << spread, nearby_.tree.cells(bundle_level));
      for (Index number = block << spread; number < end; ++number) {
        Bundle& bundle = bundles_[bundle_count_++];
        load_box(nearby_.tree.low({bundle_level, number}), bundle.box);
        const double depth = (top_ - nearby_.minima[{bundle_level, number}]) * to_depth_;
        bundle.box.depth = depth > 0 ? static_cast<float>(depth * (1 + 0x1p-20)) + shallowest : 0;
        bundle.number = static_cast<Node>(number);
        bundle.is_loaded = false;
      }
    }
  }

  /// Those beyond the last get a depth of 0, and so pass no test.
  [[gnu::always_inline]] void load_tile_boxes(Index number, std::size_t first) {
    const Index count = nearby_.tree.cells(0) - number;
    const Scalar* const corners = nearby_.tree.low({0, number});
    Row depths;
    load_depths(&nearby_.minima[{0, number}], count, depths);
    for (Index k = 0; k < tile_size; ++k) {
      Tile& tile = tiles_[first + static_cast<std::size_t>(k)];
      load_box(corners + (2 * Index{axes} * std::min(k, count - 1)), tile.box);
      tile.box.depth = depths[static_cast<std::size_t>(k)];
      tile.number = static_cast<Node>(number + k);
      tile.is_loaded = false;
    }
  }

  [[gnu::always_inline]] const Tile& loaded_tile(std::size_t i) {
    Tile& tile = tiles_[i];
    if (!std::exchange(tile.is_loaded, true)) {
      const Index first = tile.number * tile_size;
      for (std::size_t axis = 0; axis < axes; ++axis) {
        convert<false>(&nearby_.tree.coordinate(first, static_cast<Index>(axis), Index{axes}),
                       tile_size, center_[axis], to_radii_, tile.places[axis]);
      }
      load_depths(&nearby_.values[first], nearby_.values.size() - first, tile.depths);
    }
    return tile;
  }

  const Neighborhood<Scalar>& nearby_;
  Range points_;
  SteepnessTest<Profile> test_;
  double to_radii_;
  double unit_weight_;
  const Scalar* slopes_ = nullptr;
  const Hint<Scalar>* hints_ = nullptr;

  std::array<double, axes> center_{};
  /// What rounding may add to a squared distance.
  float slack_ = 0;
  double top_ = 0;
  double to_depth_ = 0;

  // These are large, and are set only as far as they are used.
  std::array<std::array<float, most_points>, axes> places_;
  std::array<float, most_points> depths_;
  std::array<float, most_points> scaled_slopes_;
  std::array<Node, most_points> hint_tiles_;
  std::array<Bundle, most_bundles> bundles_;
  std::array<Tile, most_bundles << bundle_level> tiles_;
  std::array<std::uint16_t, most_bundles> open_bundles_;
  std::array<std::uint16_t, most_bundles << bundle_level> open_tiles_;
  std::array<Doubt, most_doubts + 16> doubts_;
  std::size_t bundle_count_ = 0;
  std::size_t doubt_count_ = 0;
};

}  // namespace eikonal::detail

#endif
