#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/grid/detail/axis.hpp>
#include <eikonal/grid/detail/godunov.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

namespace eikonal::detail {

/// Gauss–Seidel sweeps on a block of nodes in a frame of neighbors, small enough to stay in cache.
///
/// A node is updated only while it is marked, and a node that falls marks its higher neighbors. In
/// a smooth medium, one sweep in the direction of the front therefore updates each node once.
/// Indices are (layer, row, column); a block of a plane has one layer.
template <Real Scalar, int dimension>
class SweepBlock {
 public:
  using Indices = Eigen::Array<Index, 3, 1>;

  static constexpr Index side = dimension == 2 ? 32 : 8;
  static constexpr Index row_stride = side + 2;
  static constexpr Index layer_stride = dimension == 2 ? 0 : row_stride * row_stride;

  explicit SweepBlock(const std::array<Axis, 3>& axes)
      : plane_(axes[1].spacing, axes[2].spacing),
        space_(axes[0].spacing, axes[1].spacing, axes[2].spacing) {}

  /// Each index runs from −1, in the frame, to `side`.
  Scalar& value(const Indices& at) { return values_[offset(at)]; }
  /// +∞ keeps a node as it is.
  Scalar& potential(const Indices& at) { return potentials_[offset(at)]; }

  void mark(const Indices& at) { marks_[row_number(at[0], at[1])] |= bit(at[2]); }

  /// Sweeps until no node of the first `extent` is marked. Bit k of `directions` makes the first
  /// sweep run backward along axis k.
  void relax(const Indices& extent, unsigned directions) {
    // A Gray code turns one axis at a time, and so runs through all directions.
    const auto turn = [](unsigned n) {
      return ((n ^ (n >> 1U)) % (1U << dimension)) << (3 - dimension);
    };
    for (unsigned sweeps = 0; sweep(extent, directions ^ turn(sweeps)); ++sweeps) {
    }
    std::ranges::fill(marks_, 0);
  }

 private:
  using Marks = std::uint64_t;

  static constexpr Index rows = dimension == 2 ? row_stride : row_stride * row_stride;

  static Marks bit(Index column) { return Marks{2} << column; }
  static Index row_number(Index layer, Index row) {
    return (dimension == 2 ? 0 : (layer + 1) * row_stride) + row + 1;
  }
  static Index offset(const Indices& at) {
    return (row_number(at[0], at[1]) * row_stride) + at[2] + 1;
  }

  /// Returns whether any node was marked.
  bool sweep(const Indices& extent, unsigned order) {
    const Marks inside = bit(extent[2]) - bit(0);
    bool any = false;
    for (Index i = 0; i < extent[0]; ++i) {
      const Index layer = (order & 1U) != 0 ? extent[0] - 1 - i : i;
      for (Index j = 0; j < extent[1]; ++j) {
        const Index row = row_number(layer, (order & 2U) != 0 ? extent[1] - 1 - j : j);
        if ((marks_[row] & inside) != 0) {
          any = true;
          (order & 4U) != 0 ? sweep_row<-1>(row, inside) : sweep_row<1>(row, inside);
        }
      }
    }
    return any;
  }

  template <int step>
  void sweep_row(Index row, Marks inside) {
    Scalar* const f = &values_[row * row_stride];
    const Scalar* const p = &potentials_[row * row_stride];
    Marks ahead = marks_[row] & inside;
    Marks behind = 0;
    std::array<Marks, 4> across{};
    int k = step > 0 ? std::countr_zero(ahead) : 63 - std::countl_zero(ahead);
    // The node just left is carried in a register: each update waits for it.
    for (Scalar last = f[k - step]; (ahead & inside) != 0; k += step) {
      const Scalar beside = std::min(std::exchange(last, f[k]), f[k + step]);
      const Marks here = Marks{1} << k;
      if ((ahead & here) == 0) {
        continue;
      }
      ahead ^= here;
      const auto fresh = static_cast<Scalar>(update(f + k, beside, p[k]));
      if (fresh < f[k]) {
        last = f[k] = fresh;
        const auto if_higher = [&](Index away) { return static_cast<Marks>(f[k + away] > fresh); };
        ahead |= if_higher(step) << (k + step);
        behind |= if_higher(-step) << (k - step);
        across[0] |= if_higher(-row_stride) << k;
        across[1] |= if_higher(row_stride) << k;
        if constexpr (dimension == 3) {
          across[2] |= if_higher(-layer_stride) << k;
          across[3] |= if_higher(layer_stride) << k;
        }
      }
    }
    marks_[row] = behind;
    marks_[row - 1] |= across[0];
    marks_[row + 1] |= across[1];
    if constexpr (dimension == 3) {
      marks_[row - row_stride] |= across[2];
      marks_[row + row_stride] |= across[3];
    }
  }

  [[nodiscard]] double update(const Scalar* f, Scalar beside, Scalar p) const {
    const auto lower = [f](Index stride) -> double { return std::min(f[-stride], f[stride]); };
    if constexpr (dimension == 2) {
      return plane_(lower(row_stride), beside, p);
    } else {
      return space_(lower(layer_stride), lower(row_stride), beside, p);
    }
  }

  PlaneUpdate plane_;
  SpaceUpdate space_;
  Buffer<Scalar> values_{rows * row_stride};
  Buffer<Scalar> potentials_{rows * row_stride};
  Buffer<Marks> marks_{rows, 0};
};

}  // namespace eikonal::detail
