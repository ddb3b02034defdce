#pragma once

#include <eikonal/core/detail/upstream_order.hpp>
#include <eikonal/grid/detail/high_order/update/hopf_lax.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace eikonal::detail::high_order {

/// Settles the nodes that depend on later ones, as under a strong metric among obstacles, by
/// Howard's policy iteration.
///
/// A node's *policy* is the ends and weights of its foot. A sweep solves the stale nodes again,
/// each after those of its policy. Then the values are brought in line with the new policies, which
/// is a linear problem, and far cheaper.
template <class Dimension>
class Relaxation {
 public:
  explicit Relaxation(MarchingState<Dimension>& state)
      : state_(state), nodes_(state.nodes.data()), update_(state), around_(state) {}

  /// `order` lists the known nodes. Those that are `waiting` are solved first, and are replaced by
  /// those that still wait. Returns the nodes that moved.
  Buffer<Node> run(const Buffer<Node>& order, Buffer<Node>& waiting) {
    if (marks_.empty()) {
      marks_ = Buffer<std::uint8_t>(state_.nodes.size(), 0);
      policies_.resize(state_.beyond);
    }
    for (const Node u : waiting) {
      marks_[u] |= is_stale;
    }
    moved_.clear();
    const auto is_marked = [&](Node u) { return (marks_[u] & is_stale) != 0; };
    const Node* first = order.end();
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
      const Node* const stale = std::find_if(order.begin(), order.end(), is_marked);
      if (stale == order.end()) {
        break;
      }
      first = std::min(first, stale);
      may_rise_ = sweep < free_sweeps;
      const UpstreamOrder upstream = sorted(first, order.end());
      if (sweep > 0) {
        follow_policies(upstream.nodes());
      }
      for (const Node u : upstream.nodes()) {
        if (is_marked(u)) {
          solve(u);
        }
      }
    }
    waiting.clear();
    for (const Node u : order) {
      if ((marks_[u] & is_waiting) != 0) {
        waiting.push_back(u);
      }
      marks_[u] &= has_policy;
    }
    return std::move(moved_);
  }

 private:
  static constexpr std::uint8_t is_stale = 1;
  static constexpr std::uint8_t has_policy = 2;
  static constexpr std::uint8_t has_moved = 4;
  static constexpr std::uint8_t is_waiting = 8;

  /// Second differences are not monotone, so values may rise too. After this many sweeps they may
  /// only fall, which ends any cycle.
  static constexpr int free_sweeps = 12;
  static constexpr int most_sweeps = 200;
  /// Passes over the policies for each sweep. Only where they form loops is more than one needed.
  static constexpr int most_passes = 40;
  /// Of a step's cost: a smaller move is not passed on. They are far below the error of the scheme
  /// in such ground. A homogeneous medium is solved to rounding.
  static constexpr double rough_tolerance = 1e-3;
  static constexpr double smooth_tolerance = 1e-6;

  struct Policy {
    PerAxis<Node, most_axes<Dimension>> ends;
    Cells<Dimension> weights;
    Index size;
    /// What the node adds to the mean of the ends.
    double rise;
    /// Its value when the nodes around it were last made stale.
    double announced;
    double tolerance;
  };

  [[nodiscard]] UpstreamOrder sorted(const Node* first, const Node* last) const {
    UpstreamOrder upstream(state_.beyond);
    std::for_each(first, last, [&](Node u) {
      upstream.add(u, [&](Index v, const auto& visit) {
        for (Index i = 0; (marks_[v] & has_policy) != 0 && i < policies_[v].size; ++i) {
          if (const Node end = policies_[v].ends[i]; (marks_[end] & ~has_policy) != 0) {
            visit(end);
          }
        }
      });
    });
    return upstream;
  }

  [[nodiscard]] double mean_of_ends(const Policy& policy) const {
    double mean = 0;
    for (Index i = 0; i < policy.size; ++i) {
      mean += policy.weights[i] * nodes_[policy.ends[i]].value;
    }
    return mean;
  }

  void solve(Index u) {
    MarchingNode& node = nodes_[u];
    const Estimate estimate = update_.solve(u);
    const double value = estimate.value;
    Policy& policy = policies_[u];
    if ((marks_[u] & has_policy) == 0) {
      policy.announced = node.value;
    }
    marks_[u] = (marks_[u] & has_moved) | has_policy |
                (value < infinity<double> && update_.awaits() ? is_waiting : 0);
    if (value < node.value || (may_rise_ && value < infinity<double>)) {
      node.take(estimate);
    }
    policy.size = 0;
    const Arrival<Dimension>& arrival = update_.main();
    if (update_.start() == nullptr && value < infinity<double>) {
      around_.move_to(u);
      around_.enter(*arrival.ring, false);
      policy.size = arrival.foot.size;
      policy.weights = arrival.foot.weights;
      for (Index i = 0; i < policy.size; ++i) {
        policy.ends[i] =
            static_cast<Node>(around_.node(arrival.ring->arms[arrival.foot.arms[i]].end));
      }
    }
    policy.rise = node.value - mean_of_ends(policy);
    const double tolerance = std::lerp(smooth_tolerance, rough_tolerance, node.roughness());
    policy.tolerance = ((state_.is_homogeneous ? 0 : tolerance) * state_.cheapest_step(u)) +
                       (64 * machine_epsilon<double> * std::abs(node.value));
    announce(u);
  }

  void follow_policies(const Buffer<Node>& order) {
    bool is_moving = may_rise_;
    for (int pass = 0; pass < most_passes && std::exchange(is_moving, false); ++pass) {
      for (const Node u : order) {
        if ((marks_[u] & has_policy) != 0) {
          const double value = mean_of_ends(policies_[u]) + policies_[u].rise;
          is_moving |= std::abs(value - nodes_[u].value) > policies_[u].tolerance;
          nodes_[u].value = value;
        }
      }
    }
    for (const Node u : order) {
      if ((marks_[u] & has_policy) != 0 && announce(u)) {
        marks_[u] |= is_stale;
      }
    }
  }

  /// If a node has moved, makes those around it stale.
  bool announce(Index u) {
    Policy& policy = policies_[u];
    if (!(std::abs(nodes_[u].value - policy.announced) > policy.tolerance)) {
      return false;
    }
    policy.announced = nodes_[u].value;
    if ((std::exchange(marks_[u], marks_[u] | has_moved) & has_moved) == 0) {
      moved_.push_back(static_cast<Node>(u));
    }
    around_.move_to(u);
    const auto mark_ends = [&](const Ring<Dimension>& ring) {
      around_.enter(ring, false);
      for (const Arm<Dimension>& arm : ring.arms) {
        const Index v = around_.node(arm.end);
        if (nodes_[v].value < infinity<double> && !nodes_[v].is_fixed()) {
          marks_[v] |= is_stale;
        }
      }
    };
    if (nodes_[u].is_smooth() && &state_.rings.fitted(u) == &state_.rings.inner()) {
      mark_ends(state_.rings.inner());
    } else {
      update_.for_each_rough_ring(u, mark_ends);
    }
    return true;
  }

  MarchingState<Dimension>& state_;
  MarchingNode* nodes_;
  HopfLax<Dimension> update_;
  Neighborhood<Dimension> around_;
  Buffer<std::uint8_t> marks_;
  Buffer<Policy> policies_;
  Buffer<Node> moved_;
  bool may_rise_ = true;
};

}  // namespace eikonal::detail::high_order
