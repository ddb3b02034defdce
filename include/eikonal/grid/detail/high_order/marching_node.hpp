#pragma once

#include <eikonal/grid/detail/high_order/rings/arm.hpp>

#include <algorithm>
#include <bit>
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
  /// The facet of the node's fitted ring on which to look first for its foot.
  std::uint8_t facet = no_facet;
};

/// All that high order keeps for a node, in half a cache line.
class MarchingNode {
 public:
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

  /// Roughness in fixed point, with `fully_rough` for 1. A `boundary` node has more than any other.
  using Roughness = std::int16_t;
  static constexpr Roughness fully_rough = 1 << 14;
  static constexpr Roughness boundary_roughness = fully_rough + 1;

  MarchingNode() = default;

  /// An unknown node.
  MarchingNode(double own_potential, Roughness roughness, bool is_near_edge)
      : value(infinity<double>),
        mean_cost(Estimate{}.mean_cost),
        potential(own_potential),
        role(std::isinf(own_potential) ? Role::obstacle : Role::open),
        facet_(no_facet),
        is_queued_(0),
        is_near_edge_(is_near_edge ? 1 : 0),
        roughness_(roughness),
        cone_or_bid_(std::bit_cast<Node>(role == Role::open ? infinity<float> : -infinity<float>)) {
  }

  /// As in an `Estimate`. The value is +∞ until the node is known.
  double value;
  double mean_cost;
  double potential;
  Role role;

  void take(const Estimate& estimate) {
    value = estimate.value;
    mean_cost = estimate.mean_cost;
    cone_or_bid_ = estimate.cone;
    set_facet(estimate.facet);
  }

  /// The number of the node's cone, or −1. Only a known node has one.
  [[nodiscard]] Node cone() const { return cone_or_bid_; }

  /// The time that an offer must beat to be worth queuing, counted from the earliest source. Only
  /// an unknown node has one.
  [[nodiscard]] float bid() const { return std::bit_cast<float>(cone_or_bid_); }
  void set_bid(float bid) { cone_or_bid_ = std::bit_cast<Node>(bid); }

  [[nodiscard]] std::uint8_t facet() const { return facet_; }
  void set_facet(std::uint8_t facet) { facet_ = facet & no_facet; }
  [[nodiscard]] bool is_queued() const { return is_queued_ != 0; }
  void set_queued(bool is_queued) { is_queued_ = is_queued ? 1 : 0; }
  /// Such nodes are slower to solve, and so are those that share a batch with one.
  [[nodiscard]] bool is_near_edge() const { return is_near_edge_ != 0; }

  /// The greatest roughness of any voxel in the node's stencil, from 0 to 1.
  [[nodiscard]] double roughness() const {
    return std::min(roughness_, fully_rough) / double{fully_rough};
  }
  [[nodiscard]] bool is_smooth() const { return roughness_ == 0; }
  [[nodiscard]] bool is_rough() const { return roughness_ >= fully_rough; }
  [[nodiscard]] bool is_near_boundary() const { return roughness_ > fully_rough; }
  [[nodiscard]] bool is_fixed() const { return role >= Role::point; }
  [[nodiscard]] bool is_unknown() const { return value == infinity<double> && !is_fixed(); }

 private:
  std::uint8_t facet_ : 6;
  std::uint8_t is_queued_ : 1;
  std::uint8_t is_near_edge_ : 1;
  Roughness roughness_;
  Node cone_or_bid_;
};

}  // namespace eikonal::detail::high_order
