#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/points/detail/fit/node_fit.hpp>
#include <eikonal/points/detail/point_medium.hpp>

#include <algorithm>
#include <utility>

namespace eikonal::detail {

/// The effect of making one node known: its fit, and its offers. It can be computed before the
/// node's turn. Each step has cache lines of its own, as threads write steps side by side.
struct alignas(64) PointStep {
  struct Onward {
    Node node;
    double cost;
  };

  bool is_ready = false;
  FittedFront fit;
  /// The edges that may lower an offer. Offers only fall, so no others will.
  Buffer<Onward> onward;
  /// The nodes that the step found unknown, and would have used if they had been known.
  Buffer<Node> awaited;

  /// Whether the step is still what the node would get now. A known node never changes, and an
  /// offer changes only when a neighbor becomes known.
  [[nodiscard]] bool holds(const MarchedNodes& nodes) const {
    return is_ready &&
           std::none_of(awaited.begin(), awaited.end(), [&](Node v) { return nodes.is_known(v); });
  }
};

/// Works out steps, and changes nothing in the march. Each thread needs its own.
template <Real Scalar>
class alignas(64) PointStepper {
 public:
  /// The manifold and the nodes must outlive this.
  PointStepper(const PointManifold<Scalar>& manifold, PointMedium<Scalar> medium,
               const MarchedNodes& nodes)
      : manifold_(manifold),
        medium_(std::move(medium)),
        nodes_(nodes),
        fit_(manifold, medium_, nodes, edges_) {}

  // `fit_` refers to other members.
  PointStepper(const PointStepper&) = delete;
  PointStepper(PointStepper&&) = delete;
  PointStepper& operator=(const PointStepper&) = delete;
  PointStepper& operator=(PointStepper&&) = delete;
  ~PointStepper() = default;

  /// Computes the step of u, unless an unknown neighbor has a lower offer. That neighbor would
  /// become known first, and so make the step invalid.
  void prepare(Index u, PointStep& step) {
    manifold_.choose_before(u, [&](Index v) { return !nodes_.is_known(v); }, edges_);
    step.is_ready = std::none_of(edges_.begin(), edges_.end(), [&](const Adjacent& edge) {
      return nodes_.offers[edge.node] < nodes_.offers[u];
    });
    if (!step.is_ready) {
      return;
    }
    for (const Adjacent& edge : edges_) {
      prefetch(&manifold_.point(edge.node));
    }
    step.fit = nodes_.parents[u] < 0 ? FittedFront{nodes_.fronts[u]} : fit_.at(u);
    step.awaited.resize(edges_.size());
    std::transform(edges_.begin(), edges_.end(), step.awaited.begin(),
                   [](const Adjacent& edge) { return static_cast<Node>(edge.node); });
    find_onward(u, step.fit.front.value, step.onward);
  }

 private:
  [[gnu::flatten]] void find_onward(Index u, double value, Buffer<PointStep::Onward>& onward) {
    manifold_.choose_after(u, [&](Index v) { return nodes_.is_open(v); }, edges_);
    // The mean of P at the two ends is a lower bound, which rules out most edges cheaply.
    const double potential = medium_.potential(u);
    onward.resize(edges_.size());
    PointStep::Onward* next = onward.data();
    for (const auto [v, weight] : edges_) {
      const double length = manifold_.length(u, v, weight);
      const double ends = (potential + medium_.potential(v)) / 2;
      next->node = static_cast<Node>(v);
      next->cost = length;
      next += Index{value + (length * ends) < nodes_.offers[v]};
    }
    onward.resize(next - onward.data());
    for (auto& [v, cost] : onward) {
      cost *= medium_.mean(u, v);
    }
  }

  const PointManifold<Scalar>& manifold_;
  PointMedium<Scalar> medium_;
  const MarchedNodes& nodes_;
  Buffer<Adjacent> edges_;
  NodeFit<Scalar> fit_;
};

}  // namespace eikonal::detail
