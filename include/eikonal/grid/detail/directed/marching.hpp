#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/ordered_queue.hpp>
#include <eikonal/core/detail/machine/meter.hpp>
#include <eikonal/core/detail/upstream_order.hpp>
#include <eikonal/grid/detail/directed/scheme.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace eikonal::detail {

/// Solves a `DirectedScheme`: fast marching, with mending.
///
/// Selling's scheme is causal, so one pass in order of value solves it. With a drift or
/// orthants a node may also depend on a later one. A node that falls after its turn gets a few
/// more, and then waits for the next round. If many wait, a sweep along the characteristics goes
/// first, which acts like a step of Newton's method. Values only fall.
class DirectedMarching {
 public:
  DirectedMarching(const DirectedScheme& scheme, const std::vector<Seed>& seeds)
      : scheme_(scheme),
        ground_(scheme.ground()),
        values_(ground_.size(), infinity<double>),
        turns_(ground_.size(), 0) {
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
  /// As a share of a value: a smaller fall is none.
  static constexpr double rounding = 1e-14;
  static constexpr std::uint8_t most_turns = 4;
  static constexpr std::uint8_t is_waiting = 255;

  /// Returns whether the node fell.
  bool lower(Index v, Index changed = -1) {
    if (scheme_.stencils()[v].empty()) {
      return false;
    }
    const double value = scheme_.solve(v, values_.data(), changed);
    if (!(value + (rounding * std::max(value - floor_, std::abs(value))) < values_[v])) {
      return false;
    }
    values_[v] = value;
    return true;
  }

  /// A small part of the time to cross a typical cell.
  [[nodiscard]] double bucket_width() const {
    Buffer<double> sample;
    for (Index u = 0; u < values_.size(); u += 1 + (values_.size() / 101)) {
      double rate = 0;
      for (const Arm& arm : scheme_.stencils()[u]) {
        rate += std::sqrt(arm.weight);
      }
      if (std::isnormal(ground_.potential(u) / rate)) {
        sample.push_back(ground_.potential(u) / rate);
      }
    }
    std::sort(sample.begin(), sample.end());
    return sample.empty() ? 1 : sample[sample.size() / 2] / 128;
  }

  void march(const Meter& meter) {
    OrderedQueue<double> queue(floor_, width_);
    for (const Node u : waiting_) {
      queue.push({values_[u], u});
    }
    waiting_.clear();
    Buffer<Node> visited;
    const auto is_live = [&](Label<double> label) { return label.value == values_[label.node]; };
    const auto expect = [&](Label<double> label) { prefetch(&values_[label.node]); };
    while (queue.advance(is_live, expect)) {
      const Label<double> label = queue.pop();
      if (!is_live(label)) {
        continue;
      }
      if (turns_[label.node] == 0) {
        visited.push_back(label.node);
        meter.reach(visited.size(), values_.size());
      }
      turns_[label.node] = static_cast<std::uint8_t>(std::min(turns_[label.node] + 1, +most_turns));
      scheme_.stencils().for_each_dependent(label.node, [&](Index v) {
        if ((values_[v] > label.value || scheme_.looks_ahead(v)) && lower(v, label.node)) {
          if (turns_[v] < most_turns) {
            queue.push({values_[v], static_cast<Node>(v)});
          } else if (std::exchange(turns_[v], is_waiting) != is_waiting) {
            waiting_.push_back(static_cast<Node>(v));
          }
        }
      });
    }
    for (const Node u : visited) {
      turns_[u] = 0;
    }
  }

  void sweep() {
    UpstreamOrder order(values_.size());
    DirectedScheme::Slope slope;
    for (Index u = 0; u < values_.size(); ++u) {
      order.add(u, [&](Index v, const auto& visit) {
        if (values_[v] < infinity<double>) {
          scheme_.measure(v, values_.data(), ground_.potential(v), slope);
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
  const Ground& ground_;
  Buffer<double> values_;
  /// How often each node has had its turn in this round.
  Buffer<std::uint8_t> turns_;
  /// The nodes whose dependents have not yet seen their values.
  Buffer<Node> waiting_;
  double floor_ = infinity<double>;
  double width_ = bucket_width();
};

}  // namespace eikonal::detail
