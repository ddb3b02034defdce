#pragma once

#include <eikonal/core/buffer.hpp>
#include <eikonal/grid/axis.hpp>
#include <eikonal/grid/cursor.hpp>
#include <eikonal/grid/godunov.hpp>
#include <eikonal/grid/roughness.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

namespace eikonal::detail {

/// A point source, whose singularity is factored out: f = value + τ · (distance r to it).
struct Factor {
  /// In fractional indices along the moving axes.
  Eigen::VectorXd place;
  double value = 0;
};

/// All that fast marching keeps for a node, in one place in memory.
template <Real Scalar>
struct MarchingNode {
  enum class State : std::uint8_t { open, seed, fixed };

  Scalar value;
  Scalar potential;
  /// τ, the mean potential on the way from the point source.
  Scalar ratio;
  /// The `Factor` that the node has its value from, or −1 for any source that is not a point.
  Node front;
  State state;
};

/// The second-order value that a front gives a node, from its known neighbors.
///
/// Differences are one-sided, and are taken of τ, which is smooth at a point source where f is not
/// (Fomel, Luo and Zhao; Treister and Haber). Both refinements are given up, node by node, where
/// the medium is too rough for them, down to Godunov's first-order value.
template <Real Scalar, class Dimension>
class MarchingStencil {
 public:
  struct Result {
    double value;
    double ratio;
  };

  MarchingStencil(const std::vector<Axis>& axes, Dimension dimension,
                  const Buffer<MarchingNode<Scalar>>& nodes, const Buffer<std::uint8_t>& known,
                  double least_potential)
      : axes_(axes.data()),
        dimension_(dimension),
        nodes_(nodes),
        known_(known),
        least_potential_(least_potential) {
    for (Index k = 0; k < dimension_; ++k) {
      rates_[k] = axes_[0].spacing / axes_[k].spacing;
      steps_[k] = 1 / rates_[k];
    }
  }

  /// Some neighbor is known and belongs to `front`, whose point source is `factor`, or null.
  template <bool interior>
  Result operator()(const Cursor<interior>& at, Node front, const Factor* factor) {
    const double potential = nodes_[at.node].potential;
    const double cost = potential * axes_[0].spacing;  // Lengths are in units of this spacing.
    const Index lowest = find_sides(at, front);
    const Entry& base = *side(lowest).near;

    double radius = 0;
    double rise = std::numeric_limits<double>::quiet_NaN();
    // Where τ is far above P, the front has met something slow, and τ is rougher than f.
    if (factor != nullptr && measure_offsets(at.indices, *factor, radius) &&
        base.ratio <= 4 * potential) {
      rise = solve_factored(at, base, base.value - factor->value, radius, cost);
    }
    const double longest = axes_[lowest].spacing * std::max<double>(potential, base.potential);
    const auto is_plausible = [&] { return rise >= -longest / 2 && rise <= 1.5 * longest; };
    if (!is_plausible()) {
      rise = solve_plain(base.value, cost, true);
    }
    if (!is_plausible()) {
      rise = solve_plain(base.value, cost, false);
    }
    if (factor == nullptr) {
      return {base.value + rise, 0};
    }
    const double length = radius * axes_[0].spacing;
    const double value = std::max(base.value + rise, factor->value + (least_potential_ * length));
    return {value, (value - factor->value) * (1 / length)};
  }

 private:
  using Entry = MarchingNode<Scalar>;

  /// The upwind side of one axis.
  struct Side {
    const Entry* near;  ///< Null if the axis has none.
    const Entry* far;   ///< Null if a second-order difference cannot be trusted.
    int direction;
  };

  Side& side(Index k) { return sides_[static_cast<std::size_t>(k)]; }

  [[nodiscard]] const Entry* known(Index node, Node front) const {
    return known_[node] != 0 && nodes_[node].front == front ? &nodes_[node] : nullptr;
  }

  static bool is_smooth(const Entry& a, const Entry& b) {
    return is_smooth_step(a.potential, b.potential);
  }

  /// Returns the axis with the lowest neighbor.
  Index find_sides(const auto& at, Node front) {
    Index lowest = -1;
    for (Index k = 0; k < dimension_; ++k) {
      // The side is computed, as a branch on it could not be predicted.
      const int likely = 1 - (2 * known_[at.neighbor(k, -1)]);
      side(k) = {known(at.neighbor(k, likely), front), nullptr, likely};
      const Entry* other = known(at.neighbor(k, -likely), front);
      if (other != nullptr && (side(k).near == nullptr || other->value < side(k).near->value)) {
        side(k) = {other, nullptr, -likely};
      }
      if (const Entry* near = side(k).near) {
        // Beyond Γ lies another side of the source, so no stencil reaches across it.
        const Entry* far = known(at.neighbor(k, 2 * side(k).direction), front);
        if (far != nullptr && far->value <= near->value && near->state != Entry::State::fixed &&
            is_smooth(nodes_[at.node], *near) && is_smooth(*near, *far)) {
          side(k).far = far;
        }
        lowest = lowest < 0 || near->value < side(lowest).near->value ? k : lowest;
      }
    }
    return lowest;
  }

  /// Returns false next to the far side of a periodic axis, where the distance has a kink.
  bool measure_offsets(const Index* at, const Factor& factor, double& radius) {
    bool regular = true;
    for (Index k = 0; k < dimension_; ++k) {
      const double offset = axes_[k].shortest(static_cast<double>(at[k]) - factor.place[k]);
      regular = regular && (!axes_[k].periodic ||
                            2 * std::abs(offset) + 4 < static_cast<double>(axes_[k].extent));
      offsets_[k] = offset * steps_[k];
      radius += offsets_[k] * offsets_[k];
    }
    radius = std::sqrt(radius);
    return regular;
  }

  /// The rise of f over `base`, from differences of f.
  double solve_plain(double base, double cost, bool second_order) {
    std::size_t count = 0;
    for (Index k = 0; k < dimension_; ++k) {
      if (const auto& [near, far, direction] = side(k); near != nullptr) {
        const bool second = second_order && far != nullptr;
        const double behind =
            second ? (2 * (near->value - base)) - ((far->value - base) / 2) : near->value - base;
        terms_[count++] = {rates_[k] * (second ? 1.5 : 1), rates_[k] * behind};
      }
    }
    return solve_upwind(std::span(terms_).first(count), cost);
  }

  /// The rise of f over `base`, which lies `height` above the source, from ∂f = τ ∂r + r ∂τ.
  /// NaN if there is none.
  double solve_factored(const auto& at, const Entry& base, double height, double radius,
                        double cost) {
    const double curvature = 1 / radius;
    const double length = radius * axes_[0].spacing;
    UpwindSums sums;
    for (Index k = 0; k < dimension_; ++k) {
      const double outward = offsets_[k] * curvature;  // ∂r
      if (const auto& [near, far, direction] = side(k); near != nullptr) {
        const double slope =
            (rates_[k] * (far != nullptr ? 1.5 : 1)) - (direction * outward * curvature);
        const double behind =
            far != nullptr ? (2.0 * near->ratio) - (far->ratio / 2.0) : near->ratio;
        sums.add({slope, (rates_[k] * length * behind) - (slope * height)});
      } else {
        // Along a valley of f the front has no node behind it on this axis, yet moves along it.
        // Near the source that matters, so ∂τ is borrowed from the row of `base`.
        const double derivative =
            (base.ratio * axes_[0].spacing * outward) + (length * borrowed_slope(at, base, k));
        const Index upwind = at.neighbor(k, derivative > 0 ? -1 : 1);
        if (is_smooth(nodes_[at.node], nodes_[upwind])) {
          sums.add({0, derivative});
        }
      }
    }
    return sums.root(cost);
  }

  /// ∂τ along axis k at a known node, from whichever of its neighbors are known.
  [[nodiscard]] double borrowed_slope(const auto& at, const Entry& center, Index k) const {
    double rise = 0;
    double run = 0;
    for (const int direction : {-1, 1}) {
      const Entry* next = known(at.beside(&center - nodes_.data(), k, direction), center.front);
      if (next != nullptr && is_smooth(center, *next)) {
        rise += direction * (double{next->ratio} - center.ratio);
        run += steps_[k];
      }
    }
    return run > 0 ? rise / run : 0;
  }

  const Axis* axes_;
  Dimension dimension_;
  const Buffer<Entry>& nodes_;
  const Buffer<std::uint8_t>& known_;
  double least_potential_;
  Eigen::Array<double, max_axes, 1> steps_;
  Eigen::Array<double, max_axes, 1> rates_;
  Eigen::Array<double, max_axes, 1> offsets_;
  std::array<Side, max_axes> sides_{};
  std::array<UpwindTerm, max_axes> terms_{};
};

}  // namespace eikonal::detail
