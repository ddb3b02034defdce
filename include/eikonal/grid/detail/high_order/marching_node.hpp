#pragma once

#include <eikonal/core/types.hpp>

#include <cstdint>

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

  /// How early the best ray from a corner is: see `CornerRays`.
  enum class Corner : std::uint8_t { none, nearly_first, first };

  Scalar value;
  Scalar potential;
  /// τ, the mean potential on the way from the point source.
  Scalar ratio;
  /// The `Factor` that the node has its value from, or −1 for any source that is not a point.
  Node front;
  State state;
  Corner corner;
  /// A bit for each side on which P jumps. Past eight axes they are shared, and more steps count.
  std::uint16_t jumps;

  void mark_jump(Index k, Index side) { jumps |= bit(k, side); }
  [[nodiscard]] bool jumps_toward(Index k, Index side) const { return (jumps & bit(k, side)) != 0; }

  /// Whether f may have a kink, or the tip of a fan, close by.
  [[nodiscard]] bool is_rough() const { return jumps != 0 || corner == Corner::first; }

 private:
  static std::uint16_t bit(Index k, Index side) {
    return static_cast<std::uint16_t>(1 << (((2 * k) + (side > 0 ? 1 : 0)) % 16));
  }
};

}  // namespace eikonal::detail
