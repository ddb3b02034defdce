#pragma once

#include <eikonal/core/detail/containers/bucket_queue.hpp>
#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/meter.hpp>
#include <eikonal/core/detail/upstream_order.hpp>
#include <eikonal/grid/detail/directed/scheme.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Solves a `DirectedScheme` by fast marching, in which a node may be corrected later.
///
/// A *round* takes the nodes of one bucket of values, and updates all that depend on them.
/// Selling's scheme is causal, so a node seldom falls after its *turn* in a round. With a drift or
/// orthants a node may depend on a later one. It then gets up to `most_turns`, and after that waits
/// for the next march. If many nodes wait, a sweep along the characteristics goes first, which acts
/// like a step of Newton's method. Values only fall.
class DirectedMarching {
 public:
  DirectedMarching(const DirectedScheme& scheme, const std::vector<Seed>& seeds)
      : scheme_(scheme),
        medium_(scheme.medium()),
        values_(medium_.size(), infinity<double>),
        states_(medium_.size()) {
    for (Index u = 0; u < states_.size(); ++u) {
      states_[u] = {0, scheme.stencils()[u].empty() ? std::uint16_t{1} : std::uint16_t{0}};
    }
    for (const Seed& seed : seeds) {
      values_[seed.node] = seed.fixed ? seed.value : std::min(seed.value, values_[seed.node]);
      floor_ = std::min(floor_, seed.value);
      waiting_.push_back(static_cast<Node>(seed.node));
    }
  }

  Buffer<double> run(const Meter& meter = {}) {
    for (bool first = true; !waiting_.empty(); first = false) {
      if (!first && waiting_.size() > values_.size() / 16) {
        sweep();
      }
      march(meter);
    }
    return std::move(values_);
  }

 private:
  /// A fall by less than this share of a value is ignored.
  static constexpr double rounding = 1e-14;
  /// More turns slow down a drift near the front's own speed, and fewer a cluttered medium.
  static constexpr int most_turns = 20;
  static constexpr int is_waiting = 255;

  /// Its fields are not `char`s, since the compiler assumes that those alias everything.
  struct State {
    /// How often the node has been passed on in this march.
    std::uint16_t turns : 8;
    /// Whether to keep the node out of `dependents_`: it has no stencil, or is listed already.
    std::uint16_t is_barred : 1;
  };

  /// Returns whether the node fell.
  bool lower(Node v, double value) {
    if (!(value + (rounding * std::max(value - floor_, std::abs(value))) < values_[v])) {
      return false;
    }
    values_[v] = value;
    return true;
  }

  /// Lowers a node to the value that its neighbors give it. Returns whether it fell.
  bool lower(Node v) {
    bool falls = false;
    if (states_[v].is_barred == 0) {
      scheme_.solve({&v, 1}, values_.data(), [&](Node, double value) { falls = lower(v, value); });
    }
    return falls;
  }

  /// About the time that the front takes along an arm, where it is among the fastest. A bucket that
  /// is too wide costs far more than one that is too narrow.
  [[nodiscard]] double bucket_width() const {
    Buffer<double> sample;
    for (Index u = 0; u < values_.size(); u += 1 + (values_.size() / 101)) {
      double rate = 0;
      for (const Arm& arm : scheme_.stencils()[u]) {
        rate += std::sqrt(arm.weight);
      }
      if (std::isnormal(medium_.potential(u) / rate)) {
        sample.push_back(medium_.potential(u) / rate);
      }
    }
    std::sort(sample.begin(), sample.end());
    return sample.empty() ? 1 : sample[sample.size() / 16];
  }

  void march(const Meter& meter) {
    BucketQueue<double> queue(floor_, width_);
    for (const Node u : waiting_) {
      queue.push({values_[u], u});
    }
    waiting_.clear();
    Buffer<Node> visited;
    for (std::uint64_t bucket = 0; !round_.empty() || !queue.empty();) {
      if (round_.empty()) {
        bucket = queue.bucket(queue.lowest());
        queue.pop(round_, values_);
        meter.reach(visited.size(), values_.size());
      }
      for (const Node u : round_) {
        if (states_[u].turns == 0) {
          visited.push_back(u);
        }
        if (states_[u].turns < most_turns) {
          ++states_[u].turns;
        }
      }
      scheme_.solve(take_dependents(), values_.data(), [&](Node v, double value) {
        states_[v].is_barred = 0;
        if (!lower(v, value) || states_[v].turns == is_waiting) {
          return;
        }
        if (states_[v].turns >= most_turns) {
          states_[v].turns = is_waiting;
          waiting_.push_back(v);
        } else if (queue.bucket(value) > bucket) {
          queue.push({value, v});
        } else {
          round_.push_back(v);
        }
      });
    }
    for (const Node u : visited) {
      states_[u].turns = 0;
    }
  }

  /// Empties the round, and lists once each node that depends on one of its nodes.
  std::span<const Node> take_dependents() {
    scheme_.list_affected(round_, values_.data(), dependents_);
    round_.clear();
    Node* kept = dependents_.data();
    for (const Node v : dependents_) {
      *kept = v;
      kept += 1 - states_[v].is_barred;
      states_[v].is_barred = 1;
    }
    return {dependents_.data(), kept};
  }

  void sweep() {
    UpstreamOrder order(values_.size());
    DirectedScheme::Slope slope;
    for (Index u = 0; u < values_.size(); ++u) {
      order.add(u, [&](Index v, const auto& visit) {
        if (values_[v] < infinity<double>) {
          scheme_.measure(v, values_.data(), medium_.potential(v), slope);
          for (const auto& pull : slope.pulls()) {
            visit(pull.node);
          }
        }
      });
    }
    Buffer<std::uint8_t> is_stale(values_.size(), 0);
    const auto tell_dependents = [&](Index u) {
      scheme_.stencils().for_each_dependent(u, [&](Index v) { is_stale[v] = 1; });
    };
    std::for_each(waiting_.begin(), waiting_.end(), tell_dependents);
    waiting_.clear();
    for (const Node u : order.nodes()) {
      if (std::exchange(is_stale[u], 0) != 0 && lower(u)) {
        tell_dependents(u);
      }
    }
    for (const Node u : order.nodes()) {
      if (is_stale[u] != 0 && lower(u)) {
        waiting_.push_back(u);
      }
    }
  }

  const DirectedScheme& scheme_;
  const DirectedMedium& medium_;
  Buffer<double> values_;
  Buffer<State> states_;
  Buffer<Node> round_;
  Buffer<Node> dependents_;
  /// The nodes whose dependents have not yet seen their values.
  Buffer<Node> waiting_;
  double floor_ = infinity<double>;
  double width_ = bucket_width();
};

}  // namespace eikonal::detail
