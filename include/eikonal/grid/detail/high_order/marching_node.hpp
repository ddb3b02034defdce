#pragma once

#include <eikonal/grid/detail/high_order/rings/arm.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace eikonal::detail::high_order {

/// What an update finds for a node.
struct Estimate {
  double value = infinity<double>;
  /// τ, the mean cost on the way from a point source. Otherwise NaN.
  double mean_cost = std::numeric_limits<double>::quiet_NaN();
  /// The number of that source's cone, or −1.
  Node cone = -1;
  /// Of its fitted ring: where to look first.
  std::uint8_t facet = no_facet;
};

/// All that high order keeps for a node, in one place in memory.
struct MarchingNode {
  enum class Role : std::uint8_t {
    open,
    /// It has a straight line from a source.
    seeded,
    /// A node of Γ that touches no other, and so is a point source.
    point,
    /// Any other node of Γ. No arm passes through it.
    boundary,
    obstacle
  };

  /// A roughness above all others, which the `boundary` has.
  static constexpr float boundary_roughness = 2;

  /// As in an `Estimate`. The value is +∞ until the node is known.
  double value;
  double mean_cost;
  double potential;
  /// Its place in the queue, or +∞.
  double due;
  Node cone;
  /// The most roughness of any voxel in its stencil, in units of 1 / `fully_rough`.
  std::uint16_t rough;
  std::uint8_t facet;
  Role role;

  static MarchingNode unknown(double potential, float roughness) {
    return {infinity<double>,
            Estimate{}.mean_cost,
            potential,
            infinity<double>,
            -1,
            static_cast<std::uint16_t>(roughness * fully_rough),
            no_facet,
            std::isinf(potential) ? Role::obstacle : Role::open};
  }

  void take(const Estimate& estimate) {
    value = estimate.value;
    mean_cost = estimate.mean_cost;
    cone = estimate.cone;
    facet = estimate.facet;
  }

  [[nodiscard]] double roughness() const { return std::min(rough / double{fully_rough}, 1.0); }
  [[nodiscard]] bool is_smooth() const { return rough == 0; }
  [[nodiscard]] bool is_near_boundary() const { return rough > fully_rough; }
  [[nodiscard]] bool is_fixed() const { return role >= Role::point; }
  [[nodiscard]] bool is_unknown() const { return value == infinity<double> && !is_fixed(); }

 private:
  static constexpr int fully_rough = 1 << 14;
};

}  // namespace eikonal::detail::high_order
