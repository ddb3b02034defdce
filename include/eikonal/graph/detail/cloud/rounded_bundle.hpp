#pragma once

#include <eikonal/core/detail/machine/lanes.hpp>
#include <eikonal/graph/detail/cloud/kernel_search.hpp>
#include <eikonal/kernels/detail/steepness.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <utility>

#if defined(EIKONAL_HAS_LANES)

namespace eikonal::detail {

/// The points of a bundle in `float`, for testing whether an edge into a point may be steeper than
/// the point's `Hint`.
///
/// Positions are measured from the bundle's center, in kernel radii. Values become *depths* below
/// the bundle's highest value. So `float` is enough, and all rounding errs toward "may be steeper".
template <Real Scalar, NonIncreasing Profile, std::size_t axes>
class RoundedBundle {
 public:
  using Row = std::array<float, tile_size>;

  struct Box {
    std::array<float, axes> low;
    std::array<float, axes> high;
    /// The depth of the least value in the box.
    float depth;
  };

  /// `unit_weight` is J where g is 1.
  RoundedBundle(const Neighborhood<Scalar>& nearby, Range points, const Profile& kernel,
                double squared_reach, double unit_weight)
      : nearby_(nearby),
        points_(points),
        test_(kernel),
        to_radii_(1 / std::sqrt(squared_reach)),
        unit_weight_(unit_weight) {}

  /// Returns false if `float` cannot hold the places or the depths.
  bool choose_scales() {
    const Cell own{bundle_level, points_.begin / bundle_size};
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

  /// `slopes` are the slopes along the hints. Both arrays are indexed by point.
  [[gnu::always_inline]] void load_points(const Scalar* slopes, const Hint<Scalar>* hints) {
    const double to_slope = to_depth_ / unit_weight_ * (1 - 1e-5);
    for (std::size_t k = 0; k < size; ++k) {
      const Index u = std::min(points_.begin + static_cast<Index>(k), points_.end - 1);
      for (std::size_t axis = 0; axis < axes; ++axis) {
        places_[axis][k] =
            place(nearby_.tree.coordinate(u, static_cast<Index>(axis), Index{axes}), axis);
      }
      // Both are rounded down, and never to a subnormal number, which is slow.
      const double depth = (top_ - nearby_.values[u]) * to_depth_ * (1 - 0x1p-21);
      const double slope = std::min(slopes[u] * to_slope, 0x1p60);
      depths_[k] = static_cast<float>(depth < shallowest ? 0 : depth);
      slopes_[k] = static_cast<float>(slope < shallowest ? 0 : slope);
      hints_[k] = slopes[u] > 0 ? hints[u].from : INT32_MAX;
    }
    std::fill(depths_.begin() + points_.size(), depths_.end(), 2 * deepest);
  }

  /// Writes the positions and the depths of a tile's 8 points to `places[axis]` and `depths`.
  [[gnu::always_inline]] void load_tile(Index tile, const std::array<float*, axes>& places,
                                        float* depths) const {
    const Index first = tile * tile_size;
    for (std::size_t axis = 0; axis < axes; ++axis) {
      convert<false>(&nearby_.tree.coordinate(first, static_cast<Index>(axis), Index{axes}),
                     tile_size, center_[axis], to_radii_, places[axis]);
    }
    load_depths(&nearby_.values[first], nearby_.values.size() - first, depths);
  }

  /// Writes the depths of 8 values, of which only the first `count` may exist. They are rounded up,
  /// as they are for the far ends of edges. A value above the bundle's highest gets the depth 0.
  [[gnu::always_inline]] void load_depths(const Scalar* values, Index count, float* row) const {
    convert<true>(values, count, top_, to_depth_ * (1 + 0x1p-21), row);
  }

  [[nodiscard, gnu::always_inline]] float depth_of(Scalar value) const {
    const double depth = (top_ - value) * to_depth_;
    return depth > 0 ? static_cast<float>(depth * (1 + 0x1p-20)) + shallowest : 0;
  }

  [[gnu::always_inline]] void load_corners(const Scalar* corners, Box& box) const {
#pragma GCC unroll 3
    for (std::size_t axis = 0; axis < axes; ++axis) {
      box.low[axis] = place(corners[axis], axis);
      box.high[axis] = place(corners[axes + axis], axis);
    }
  }

  /// The depth that a point must exceed to have a steeper edge into any of these `count` points.
  [[nodiscard, gnu::always_inline]] float least_depth(std::size_t first, std::size_t count) const {
    float least = 4 * deepest;
    for (std::size_t k = first; k < first + count; ++k) {
      least = std::min(least, depths_[k] + test_.least_drop(slopes_[k]));
    }
    return least * (1 - 0x1p-21F);
  }

  /// `width` points of the bundle, one in each lane. A lane passes a test if `yes` is negative
  /// there.
  template <int width>
  class Group {
   public:
    using Floats = typename Lanes<width>::Floats;
    using Ints = typename Lanes<width>::Ints;

    [[gnu::always_inline]] Group(const RoundedBundle& all, std::size_t first)
        : test_(all.test_), slack_(all.slack_) {
      for (std::size_t axis = 0; axis < axes; ++axis) {
        std::memcpy(&places_[axis], &all.places_[axis][first], sizeof(Floats));
      }
      std::memcpy(&depth_, &all.depths_[first], sizeof(Floats));
      std::memcpy(&slope_, &all.slopes_[first], sizeof(Floats));
      std::memcpy(&hints, &all.hints_[first], sizeof(Ints));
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

    /// Tests the edges from the point at `places[axis][k]`, which has this depth.
    [[gnu::always_inline]] void may_gain_from(const auto& places, std::size_t k, float depth,
                                              Ints& yes) const {
      Floats square = Floats{} - slack_;
#pragma GCC unroll 3
      for (std::size_t axis = 0; axis < axes; ++axis) {
        const Floats step = places_[axis] - places[axis][k];
        square += step * step;
      }
      test_(square, depth - depth_, slope_, yes);
    }

    /// The far end of each hint, or INT32_MAX for none. A hint's own edge always passes the test.
    Ints hints;

   private:
    // NOLINTNEXTLINE(modernize-avoid-c-arrays): a template drops a vector's attributes.
    Floats places_[axes];
    Floats depth_;
    Floats slope_;
    SteepnessTest<Profile> test_;
    float slack_;
  };

 private:
  static constexpr std::size_t size = bundle_size;
  /// Depths lie between these two, so that their squares neither overflow nor vanish.
  static constexpr float deepest = 0x1p40F;
  static constexpr float shallowest = 0x1p-30F;

  [[nodiscard, gnu::always_inline]] float place(Scalar coordinate, std::size_t axis) const {
    return static_cast<float>((coordinate - center_[axis]) * to_radii_);
  }

  /// Writes (value − origin) × scale for 8 values, of which only the first `count` may exist. With
  /// `is_depth` it writes the opposite, and 0 for a value above the origin.
  template <bool is_depth>
  [[gnu::always_inline]] static void convert(const Scalar* values, Index count, double origin,
                                             double scale, float* row) {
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
      std::memcpy(row + k, &result, sizeof(result));
    }
  }

  const Neighborhood<Scalar>& nearby_;
  Range points_;
  SteepnessTest<Profile> test_;
  double to_radii_;
  double unit_weight_;

  std::array<double, axes> center_{};
  /// What rounding may add to a squared distance.
  float slack_ = 0;
  double top_ = 0;
  double to_depth_ = 0;

  std::array<std::array<float, size>, axes> places_;
  std::array<float, size> depths_;
  std::array<float, size> slopes_;
  std::array<Node, size> hints_;
};

}  // namespace eikonal::detail

#endif
