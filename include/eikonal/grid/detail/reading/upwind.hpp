#pragma once

#include <eikonal/core/detail/upstream_order.hpp>
#include <eikonal/grid/detail/directed/scheme.hpp>
#include <eikonal/grid/detail/neighbors.hpp>

#include <algorithm>
#include <vector>

namespace eikonal::detail {

/// A neighbor that a node takes its value from, and its part in that.
struct Parent {
  Index node = 0;
  double share = 0;
};

/// Tells `follow_characteristics` who takes its value from whom under Godunov's scheme.
template <Real Scalar>
class AxisUpwind {
 public:
  AxisUpwind(const std::vector<Axis>& axes, const Vector<Scalar>& f) : axes_(axes), f_(f) {}

  template <class Visitor>
  void for_each_neighbor(Index u, const Visitor& visit) const {
    detail::for_each_neighbor(axes_, u, visit);
  }

  /// The scheme is causal, so nothing upstream is still open.
  template <class IsOpen, class Settle>
  void catch_up(Index u, const IsOpen& /*is_open*/, const Settle& settle) const {
    settle(u);
  }

  /// Adds the known upwind neighbors of u, weighted as in ∇f · ∇g = 0.
  template <class IsKnown>
  void find_parents(Index u, const IsKnown& is_known, std::vector<Parent>& parents) const {
    for (const Axis& axis : axes_) {
      if (const Index lower = lower_neighbor(axis, u, axis.index_of(u), f_, is_known); lower >= 0) {
        parents.push_back(
            {lower, std::max<double>(f_[u] - f_[lower], 0) / axis.spacing / axis.spacing});
      }
    }
  }

 private:
  const std::vector<Axis>& axes_;
  const Vector<Scalar>& f_;
};

/// Tells `follow_characteristics` who takes its value from whom under a `DirectedScheme`.
template <Real Scalar>
class DirectedUpwind {
 public:
  DirectedUpwind(const DirectedScheme& scheme, const Scalar* f)
      : scheme_(scheme), f_(f), order_(scheme.medium().size()) {}

  template <class Visitor>
  void for_each_neighbor(Index u, const Visitor& visit) const {
    scheme_.stencils().for_each_dependent(u, visit);
  }

  /// Calls `settle(v)` for the nodes upstream of u that are still open, and then for u.
  template <class IsOpen, class Settle>
  void catch_up(Index u, const IsOpen& is_open, const Settle& settle) {
    const Index listed = order_.nodes().size();
    order_.add(u, [&](Index v, const auto& visit) {
      if (is_open(v)) {
        for (const auto& pull : pulls(v)) {
          visit(pull.node);
        }
      }
    });
    std::for_each(order_.nodes().begin() + listed, order_.nodes().end(), settle);
    settle(u);
  }

  /// Where f is flat, all known neighbors count alike.
  template <class IsKnown>
  void find_parents(Index u, const IsKnown& is_known, std::vector<Parent>& parents) {
    for (const auto& pull : pulls(u)) {
      if (is_known(pull.node)) {
        parents.push_back({pull.node, pull.weight});
      }
    }
    if (parents.empty()) {
      for_each_neighbor(u, [&](Index v) {
        if (is_known(v)) {
          parents.push_back({v, 0});
        }
      });
    }
  }

 private:
  auto pulls(Index u) {
    scheme_.measure(u, f_, scheme_.medium().potential(u), slope_);
    return slope_.pulls();
  }

  const DirectedScheme& scheme_;
  const Scalar* f_;
  UpstreamOrder order_;
  DirectedScheme::Slope slope_;
};

}  // namespace eikonal::detail
