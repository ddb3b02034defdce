#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/indexed_heap.hpp>
#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/detail/marching.hpp>
#include <eikonal/graph/graph.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace eikonal::detail {

/// Solves Σᵥ (w(u, v) (f(u) − f(v))₊)ᵖ = P(u)ᵖ on stored edges by fast marching, node by node.
///
/// It keeps track of what it touches, so that a run, and undoing it, cost only that much.
template <Real Scalar>
class NodeMarching {
 public:
  /// `potential` is by node, and must outlive this.
  NodeMarching(const GraphStorage<Scalar>& graph, const Buffer<Scalar>& potential)
      : graph_(&graph),
        potential_(potential.data()),
        states_(potential.size(), State{}),
        trial_(potential.size()) {}

  [[nodiscard]] Scalar value(Index u) const { return states_[u].value; }
  /// The neighbor with the steepest edge into u, or −1.
  [[nodiscard]] Node parent(Index u) const { return states_[u].parent; }
  /// The nodes that the last run settled, in order.
  [[nodiscard]] const Buffer<Node>& settled() const { return settled_; }

  void clear() {
    for (const Node u : touched_) {
      states_[u] = {};
    }
    touched_.clear();
    trial_.clear();
  }

  /// Starts u at `value`. Another source may still lower u, unless its potential is infinite. For p
  /// = ∞ this may follow a run, and the next run then lowers the nodes that are nearer to u.
  void add_source(Node u, Scalar value) {
    touched_.push_back(u);
    states_[u] = {.value = value};
    trial_.offer({value, u});
  }

  void run(double p, Cutoff& cutoff) {
    settled_.clear();
    const auto accept = [&](Label<Scalar> label) {
      states_[label.node].is_known = true;
      return label.value;
    };
    const auto advance = [&](Label<Scalar> label) {
      const auto [from, u] = label;
      settled_.push_back(u);
      const Range row = graph_->outgoing.lists.range(u);
      for (Index entry = row.begin; entry < row.end; ++entry) {
        const Node v = graph_->outgoing.lists.items[entry];
        if (from < value(v) && graph_->outgoing.weights[entry] > 0 &&
            potential_[v] < infinity<Scalar>) {
          update(v, u, graph_->link(entry), p);
        }
      }
    };
    march(trial_, cutoff, accept, advance, [&](Index v) { return value(v); });
  }

 private:
  struct State {
    Scalar value = infinity<Scalar>;
    Scalar parent_weight = 0;
    /// For p = 1 and 2: the sum of wᵖ over the known neighbors, and the mean and the sum of squared
    /// deviations of their values under those weights.
    double total = 0;
    double mean = 0;
    double spread = 0;
    Node parent = -1;

    bool is_known = false;
  };

  void update(Node v, Node u, Link<Scalar> link, double p) {
    State& state = states_[v];
    if (state.value == infinity<Scalar>) {
      touched_.push_back(v);
    }
    const Scalar from = value(u);
    Scalar fresh = from;
    if (std::isinf(p) || std::isinf(link.weight)) {
      fresh += link.cost(potential_[v]);
    } else if (p == 1 || p == 2) {
      fresh = std::max(
          from, static_cast<Scalar>(solve_closed(state, from, link.weight, potential_[v], p == 2)));
    } else {
      fresh = std::max(from, static_cast<Scalar>(solve_by_newton(
                                 v, std::min(from + link.cost(potential_[v]), state.value), p)));
    }
    if (fresh < state.value) {
      if (state.parent < 0 ||
          !(link.weight * (fresh - from) < state.parent_weight * (fresh - value(state.parent))) ||
          std::isinf(p)) {
        state.parent = u;
        state.parent_weight = link.weight;
      }
      state.value = fresh;

      trial_.offer({fresh, v});
    }
  }

  /// Adds a neighbor to the sums, and solves for p = 1 or 2. Neighbors become known in increasing
  /// order, so no earlier one has to be taken out again.
  static double solve_closed(State& state, double from, double weight, double potential,
                             bool squared) {
    weight *= squared ? weight : 1;
    const double deviation = from - state.mean;
    const double before = std::exchange(state.total, state.total + weight);
    const double inverse = 1 / state.total;
    state.mean = before == 0 ? from : state.mean + (deviation * weight * inverse);
    if (!squared) {
      return state.mean + (potential * inverse);
    }
    state.spread += deviation * deviation * (weight * inverse) * before;
    return state.mean + std::sqrt(std::max((potential * potential) - state.spread, 0.0) * inverse);
  }

  /// The p-norm of the slopes is convex in f(v), so Newton's method falls to the root from above.
  [[nodiscard]] double solve_by_newton(Node v, double x, double p) const {
    const Edges<Scalar>& edges = graph_->incoming();
    const Range row = edges.lists.range(v);
    for (int round = 0; round < 64; ++round) {
      double sum = 0;
      double derivative = 0;
      for (Index entry = row.begin; entry < row.end; ++entry) {
        const State& other = states_[edges.lists.items[entry]];
        if (other.is_known && other.value < x && edges.weights[entry] < infinity<Scalar>) {
          const double term =
              std::pow(std::min(edges.weights[entry] * (x - other.value) / potential_[v], 1.0), p);
          sum += term;
          derivative += term / (x - other.value);
        }
      }
      const double next = x - ((1 - std::pow(sum, -1 / p)) * sum / derivative);
      if (!(next < x)) {
        break;
      }
      x = next;
    }
    return x;
  }

  const GraphStorage<Scalar>* graph_;
  const Scalar* potential_;
  Buffer<State> states_;
  Buffer<Node> touched_;
  Buffer<Node> settled_;
  IndexedHeap<Scalar> trial_;
};

}  // namespace eikonal::detail
