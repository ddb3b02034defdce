#pragma once

#include <eikonal/core/detail/upstream_order.hpp>
#include <eikonal/grid/detail/high_order/history.hpp>
#include <eikonal/grid/detail/high_order/policies.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

namespace eikonal::detail::high_order {

/// The share of a value by which it may move through rounding alone.
inline constexpr double rounding_share = 64 * machine_epsilon<double>;

/// Settles the nodes that depend on later ones, as under a strong metric among obstacles, by
/// Howard's policy iteration.
///
/// A sweep solves the stale nodes again, round by round as the march did. Then the values are
/// brought in line with the new `Policies`, which is a linear problem, and far cheaper.
template <class Dimension>
class Relaxation {
 public:
  /// There is an update for each thread.
  Relaxation(MarchingState<Dimension>& state,
             const Buffer<std::unique_ptr<HopfLax<Dimension>>>& updates)
      : state_(state), nodes_(state.nodes.data()), updates_(updates) {}

  /// Relaxes the known nodes, starting from those in `waiting`. On return, `waiting` holds the
  /// nodes that still await an unknown neighbor. Returns the nodes whose values moved.
  Buffer<Node> run(History& history, Buffer<Node>& waiting) {
    if (marks_.empty()) {
      marks_ = Buffer<std::uint8_t>(state_.nodes.size(), 0);
      announced_.resize(state_.beyond);
      policies_ = Policies(state_);
    }
    // Nodes that the march has solved since the last run may have another policy by now.
    for (const Node u : history.after(std::exchange(seen_, history.size()))) {
      marks_[u] = 0;
    }
    for (const Node u : waiting) {
      marks_[u] |= is_stale;
    }
    moved_.clear();
    Index first = history.rounds();
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
      const Index stale = history.first_round_with([&](Node u) { return has(u, is_stale); });
      if (stale == history.rounds()) {
        break;
      }
      first = std::min(first, stale);
      may_rise_ = sweep < free_sweeps || state_.has_exact_cones;
      if (sweep > 0) {
        follow_policies(sorted(history.from_round(first)).nodes());
      }
      for (Index number = first; number < history.rounds(); ++number) {
        solve(history.round(number));
      }
    }
    waiting.clear();
    for (const Node u : history.from_round(first)) {
      if (has(u, is_waiting)) {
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
  /// only fall, which ends any cycle. Exact cones need no second differences.
  static constexpr int free_sweeps = 12;
  static constexpr int most_sweeps = 200;
  /// Passes over the policies for each sweep. Only where they form loops is more than one needed.
  static constexpr int most_passes = 40;
  /// A move by less than these shares of a step's cost is not passed on. Each is far below the
  /// scheme's error in its kind of ground. A homogeneous medium is solved to rounding.
  static constexpr double rough_tolerance = 1e-3;
  static constexpr double smooth_tolerance = 1e-6;
  static constexpr Index nodes_a_task = 2 * Batch::size;

  struct Outcome {
    Estimate estimate;
    bool awaits;
  };

  [[nodiscard]] bool has(Index u, std::uint8_t mark) const { return (marks_[u] & mark) != 0; }

  /// Calls `visit(v)` for the ends of a node's policy, if it has one.
  void for_each_end(Index u, const auto& visit) const {
    if (has(u, has_policy)) {
      for (const auto& part : policies_.parts(u)) {
        visit(part.end);
      }
    }
  }

  [[nodiscard]] UpstreamOrder sorted(std::span<const Node> order) const {
    UpstreamOrder upstream(state_.beyond);
    for (const Node u : order) {
      upstream.add(u, [&](Index v, const auto& visit) {
        for_each_end(v, [&](Node end) {
          if ((marks_[end] & ~has_policy) != 0) {
            visit(end);
          }
        });
      });
    }
    return upstream;
  }

  /// Solves the stale nodes of a round again.
  void solve(std::span<const Node> round) {
    stale_.clear();
    for (const Node u : round) {
      if (has(u, is_stale)) {
        stale_.push_back(u);
      }
    }
    outcomes_.resize(stale_.size());
    parallel_for(
        stale_.size(), nodes_a_task, static_cast<int>(updates_.size()),
        [&](Range range, std::size_t worker) {
          HopfLax<Dimension>& update = *updates_[static_cast<Index>(worker)];
          for (Index k = range.begin; k < range.end;) {
            const auto batch = state_.first_batch({stale_.begin() + k, stale_.begin() + range.end});
            update.solve(batch);
            for (Index lane = 0; lane < std::ssize(batch); ++lane) {
              const Estimate estimate = update.estimate(lane);
              outcomes_[k++] = {estimate, estimate.value < infinity<double> && update.awaits(lane)};
              policies_.take(update, lane);
            }
          }
        });
    for (Index k = 0; const Node u : stale_) {
      const auto& [estimate, awaits] = outcomes_[k++];
      announced_[u] = has(u, has_policy) ? announced_[u] : nodes_[u].value;
      marks_[u] = (marks_[u] & has_moved) | has_policy | (awaits ? is_waiting : 0);
      if (estimate.value < nodes_[u].value || (may_rise_ && estimate.value < infinity<double>)) {
        nodes_[u].take(estimate);
      }
    }
    for (const Node u : stale_) {
      policies_.calibrate(u);
      announce(u);
    }
  }

  [[nodiscard]] double tolerance(Index u) const {
    const MarchingNode& node = nodes_[u];
    const double share =
        smooth_tolerance + ((rough_tolerance - smooth_tolerance) * node.roughness());
    return ((state_.is_homogeneous ? 0 : share) * state_.cheapest_step(u)) +
           (rounding_share * std::abs(node.value));
  }

  void follow_policies(const Buffer<Node>& order) {
    bool is_moving = may_rise_;
    for (int pass = 0; pass < most_passes && std::exchange(is_moving, false); ++pass) {
      for (const Node u : order) {
        if (has(u, has_policy)) {
          const double value = policies_.value(u);
          is_moving = is_moving || std::abs(value - nodes_[u].value) > tolerance(u);
          nodes_[u].value = value;
        }
      }
    }
    for (const Node u : order) {
      if (has(u, has_policy) && announce(u)) {
        marks_[u] |= is_stale;
      }
    }
  }

  void for_each_known_end(Index u, const Ring<Dimension>& ring, const auto& visit) const {
    const WholeCells<Dimension> indices = state_.indices_of(u);
    for (const Arm<Dimension>& arm : ring.arms) {
      const Index v = state_.node_at(indices, arm.end.offset);
      if (nodes_[v].value < infinity<double> && !nodes_[v].is_fixed()) {
        visit(v);
      }
    }
  }

  /// If a node has moved, makes those around it stale.
  bool announce(Index u) {
    if (!(std::abs(nodes_[u].value - announced_[u]) > tolerance(u))) {
      return false;
    }
    announced_[u] = nodes_[u].value;
    if ((std::exchange(marks_[u], marks_[u] | has_moved) & has_moved) == 0) {
      moved_.push_back(static_cast<Node>(u));
    }
    const auto mark_ends = [&](const Ring<Dimension>& ring) {
      for_each_known_end(u, ring, [&](Index v) { marks_[v] |= is_stale; });
    };
    if (nodes_[u].is_smooth() && &state_.rings.fitted(u) == &state_.rings.inner()) {
      mark_ends(state_.rings.inner());
    } else {
      state_.rings.for_each_rough(u, mark_ends);
    }
    return true;
  }

  MarchingState<Dimension>& state_;
  MarchingNode* nodes_;
  const Buffer<std::unique_ptr<HopfLax<Dimension>>>& updates_;
  Buffer<std::uint8_t> marks_;
  Policies<Dimension> policies_;
  /// The value of each node with a policy when those around it were last made stale.
  Buffer<double> announced_;
  Buffer<Node> stale_;
  Buffer<Outcome> outcomes_;
  Buffer<Node> moved_;
  /// The size of the history at the last run.
  Index seen_ = 0;
  bool may_rise_ = true;
};

}  // namespace eikonal::detail::high_order
