#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/lanes.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

namespace eikonal::detail {

/// Lower bounds on the squared distances between points in many dimensions, by matrix products in
/// `float` with an allowance for their rounding.
class RoughDistances {
 public:
  /// The points are stored in panels of this many, axis by axis.
  static constexpr Index panel = 32;
  /// How many points are compared with a panel at once.
  static constexpr Index strip = 6;

  /// The bounds from some points to those of one panel.
  struct Patch {
    std::array<std::array<float, panel>, strip> bounds;
    /// For each point, a bit for each bound that is under its limit.
    std::array<std::uint32_t, strip> masks;
  };

  template <Real Scalar>
  explicit RoughDistances(const Matrix<Scalar>& points)
      : axes_(points.cols()),
        panels_(divide_up(points.rows() + strip, panel) * panel * axes_, 0),
        floors_(panels_.size() / axes_, 1e30F) {
    const double safe = 1 - (2 * static_cast<double>(axes_ + 8) * machine_epsilon<float>);
    for (Index u = 0; u < points.rows(); ++u) {
      double square = 0;
      for (Index axis = 0; axis < axes_; ++axis) {
        square += double{points(u, axis)} * points(u, axis);
        panels_[place(u) + (axis * panel)] = static_cast<float>(points(u, axis));
      }
      floors_[u] = static_cast<float>(square * safe) - 1e-30F;
    }
  }

  /// Bounds the distances from the `strip` points that start at `first` to the panel `number`.
  /// `limits` has a squared distance for each of those points.
  void compare(Index first, const float* limits, Index number, Patch& patch) const {
    Comparison comparison{*this, first, limits, number * panel, patch};
    if (const int width = lane_count(); width > 0) {
      run_on_lanes(width, comparison);
    } else {
      comparison.run_without_lanes();
    }
  }

 private:
  [[nodiscard]] Index place(Index u) const { return (u / panel * panel * axes_) + (u % panel); }

  struct Comparison {
    const RoughDistances& all;
    Index first;
    const float* limits;
    Index other;
    Patch& patch;

    void run_without_lanes() {
      for (std::size_t i = 0; i < strip; ++i) {
        const Index u = first + static_cast<Index>(i);
        std::array<float, panel> sums{};
        for (Index axis = 0; axis < all.axes_; ++axis) {
          const float own = all.panels_[all.place(u) + (axis * panel)];
          const float* const others = &all.panels_[all.place(other) + (axis * panel)];
          std::transform(sums.begin(), sums.end(), others, sums.begin(),
                         [own](float sum, float x) { return sum + (own * x); });
        }
        std::transform(sums.begin(), sums.end(), &all.floors_[other], patch.bounds[i].begin(),
                       [&](float sum, float floor) { return all.floors_[u] + floor - (2 * sum); });
        patch.masks[i] = ~0U;
      }
    }

#if defined(EIKONAL_HAS_LANES)
    template <int width>
    [[gnu::always_inline]] void run() {
      using Floats = typename Lanes<width>::Floats;
      std::array<const float*, strip> own;
      for (std::size_t i = 0; i < strip; ++i) {
        own[i] = &all.panels_[all.place(first + static_cast<Index>(i))];
      }
      patch.masks = {};
      for (Index part = 0; part < panel; part += 2 * width) {
        // NOLINTNEXTLINE(modernize-avoid-c-arrays): a template drops a vector's attributes.
        Floats sums[2 * strip] = {};
        const float* const others = &all.panels_[all.place(other + part)];
        for (Index at = 0; at < all.axes_ * panel; at += panel) {
          Floats left;
          Floats right;
          std::memcpy(&left, others + at, sizeof(left));
          std::memcpy(&right, others + at + width, sizeof(right));
#pragma GCC unroll 6
          for (std::size_t i = 0; i < strip; ++i) {
            sums[2 * i] += left * own[i][at];
            sums[(2 * i) + 1] += right * own[i][at];
          }
        }
#pragma GCC unroll 12
        for (std::size_t k = 0; k < 2 * strip; ++k) {
          const Index column = part + (static_cast<Index>(k % 2) * width);
          Floats bounds;
          std::memcpy(&bounds, &all.floors_[other + column], sizeof(bounds));
          bounds += all.floors_[first + static_cast<Index>(k / 2)] - (2 * sums[k]);
          std::memcpy(patch.bounds[k / 2].data() + column, &bounds, sizeof(bounds));
          patch.masks[k / 2] |=
              sign_bits(reinterpret_cast<typename Lanes<width>::Ints>(bounds - limits[k / 2]))
              << column;
        }
      }
    }
#endif
  };

  Index axes_;
  Buffer<float> panels_;
  /// Just under each point's squared norm.
  Buffer<float> floors_;
};

}  // namespace eikonal::detail
