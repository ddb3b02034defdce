#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>

#include <cmath>
#include <cstdint>

namespace eikonal::detail {

/// Brings WENO to rest. Its weights can keep a small wave going around a source or a corner for
/// ever. So a node that has turned back many times *settles*: it takes the monotone scheme, with
/// the potential at which that agrees with WENO, until a real wave comes by.
template <Real Scalar>
class Settling {
 public:
  explicit Settling(Index nodes) : nodes_(nodes, {}) {}

  /// P − ‖∇f‖ at node u, given the norm at both orders.
  [[nodiscard]] double rate(Index u, double potential, double high, double first) const {
    return nodes_[u].turns == enough ? nodes_[u].potential - first : potential - high;
  }

  /// Call it at the start of each step, with the arguments of `rate`, to count the node's turns.
  void watch(Index u, double potential, double high, double first) {
    History& node = nodes_[u];
    const double now = rate(u, potential, high, first);
    const bool is_calm = 4 * std::abs(now) < potential;
    if (node.turns == enough) {
      node.turns = is_calm ? enough : 0;
    } else if (is_calm && (now > 0) != node.rises) {
      node.rises = now > 0;
      node.potential = static_cast<Scalar>(potential * first / high);
      ++node.turns;
    }
  }

 private:
  /// The turns after which a node settles. The ripples behind a front die down long before.
  static constexpr std::uint8_t enough = 32;

  struct History {
    Scalar potential = 0;
    std::uint8_t turns = 0;
    bool rises = true;
  };

  Buffer<History> nodes_;
};

}  // namespace eikonal::detail
