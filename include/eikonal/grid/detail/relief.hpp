#pragma once

#include <eikonal/core/detail/anisotropy.hpp>
#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/field.hpp>
#include <eikonal/grid/detail/axis.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

namespace eikonal::detail {

/// The slopes of the heights z along an axis, on the two sides of a node. If one is missing, the
/// other stands in for it.
template <Real Scalar>
std::array<double, 2> slopes_beside(const Axis& axis, const Field<Scalar>& z, Index u) {
  std::array<double, 2> both{};
  std::size_t count = 0;
  for (const Index side : {-1, 1}) {
    if (const Index v = axis.neighbor(u, axis.index_of(u), side); v >= 0 && std::isfinite(z[v])) {
      both[1] = both[count++] = static_cast<double>(side) * (double{z[v]} - z[u]) / axis.spacing;
    }
  }
  return both;
}

/// What heights z add to a flat metric: ∇z ∇zᵀ where they are smooth.
///
/// A cliff is a staircase of nodes, and a front would slip through it along their level directions.
/// So where the slopes on a node's two sides disagree, it has no oblique level direction, and a
/// step onto it from the side pays for the slope that it gains.
template <Real Scalar>
class Relief {
 public:
  Relief(const std::vector<Axis>& axes, const Field<Scalar>& heights, const Anisotropy& flat)
      : axes_(axes), z_(heights), flat_(flat), slopes_(std::ssize(axes)) {}

  /// Writes the metric at a node, row by row.
  void write_metric(Index u, double* metric) {
    const Index m = slopes_.size();
    double kinks = 0;
    double total = 1;
    for (Index i = 0; i < m; ++i) {
      slopes_[i] = slopes(u, i);
      const double unit = std::sqrt(flat_.metric(u, i, i));
      kinks += std::abs(slopes_[i][0] - slopes_[i][1]) / unit;
      total += steepness(slopes_[i]) / unit;
    }
    const double roughness = std::clamp((2 * kinks / total) - 1, 0.0, 1.0);
    for (Index i = 0; i < m; ++i) {
      double own = std::pow(steepness(slopes_[i]), 2);
      for (Index j = 0; j < m; ++j) {
        metric[(i * m) + j] =
            flat_.metric(u, i, j) + ((1 - roughness) * mean(slopes_[i]) * mean(slopes_[j]));
        own += j != i && roughness > 0 ? roughness * std::pow(rise_from_side(u, i, j), 2) : 0;
      }
      metric[i * (m + 1)] = flat_.metric(u, i, i) + own;
    }
    for (Index i = 0; i < m && roughness > 0; ++i) {
      for (Index j = 0; j < i; ++j) {
        add_stair(u, i, j, roughness, metric);
      }
    }
  }

 private:
  using Slopes = std::array<double, 2>;

  static double mean(const Slopes& both) { return (both[0] + both[1]) / 2; }
  /// The way over a crest is not flat, though the mean slope is.
  static double steepness(const Slopes& both) {
    return (std::abs(both[0]) + std::abs(both[1])) / 2;
  }

  [[nodiscard]] const Axis& axis(Index k) const { return axes_[static_cast<std::size_t>(k)]; }

  /// The neighbor on one side, or −1 if it has no height.
  [[nodiscard]] Index beside(Index u, Index k, Index side) const {
    const Index v = axis(k).neighbor(u, axis(k).index_of(u), side);
    return v >= 0 && std::isfinite(z_[v]) ? v : -1;
  }

  [[nodiscard]] Slopes slopes(Index u, Index k) const { return slopes_beside(axis(k), z_, u); }

  /// The height that the slope along axis j gains in a step along axis i, as a slope along i.
  [[nodiscard]] double rise_from_side(Index u, Index i, Index j) const {
    double least = steepness(slopes_[j]);
    for (const Index side : {-1, 1}) {
      if (const Index v = beside(u, i, side); v >= 0) {
        least = std::min(least, steepness(slopes(v, j)));
      }
    }
    return (steepness(slopes_[j]) - least) * axis(j).spacing / axis(i).spacing;
  }

  /// At the corner of a stair, the cliff is only half as thick along the axes as across. A cost
  /// along its level direction makes up for that.
  void add_stair(Index u, Index i, Index j, double roughness, double* metric) const {
    const Index m = slopes_.size();
    const double along_i = 2 * roughness * steepness(slopes_[i]) * rise_from_side(u, i, j);
    const double along_j = 2 * roughness * steepness(slopes_[j]) * rise_from_side(u, j, i);
    const double mixed =
        std::copysign(std::sqrt(along_i * along_j), mean(slopes_[i]) * mean(slopes_[j]));
    const double share =
        std::abs(mean(slopes_[i]) * mean(slopes_[j])) /
        std::max(steepness(slopes_[i]) * steepness(slopes_[j]), std::numeric_limits<double>::min());
    metric[i * (m + 1)] += share * along_i;
    metric[j * (m + 1)] += share * along_j;
    metric[(i * m) + j] -= share * mixed;
    metric[(j * m) + i] -= share * mixed;
  }

  const std::vector<Axis>& axes_;
  const Field<Scalar>& z_;
  const Anisotropy& flat_;
  /// The slopes at the current node, for each axis.
  Buffer<Slopes> slopes_;
};

}  // namespace eikonal::detail
