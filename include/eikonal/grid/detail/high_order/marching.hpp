#pragma once

#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/grid/detail/high_order/offers.hpp>
#include <eikonal/grid/detail/high_order/relaxation.hpp>
#include <eikonal/grid/detail/high_order/round_queue.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <memory>
#include <numbers>
#include <numeric>
#include <span>

namespace eikonal::detail::high_order {

/// Solves the `HopfLax` update at all nodes, in about the order of their values.
///
/// A known node makes `Offers` to its neighbors. The ends that a node needs come before it by a
/// lead, so it is released that long before its best offer. A round's nodes are solved side by
/// side, from the values of earlier rounds alone, so neither ties nor threads matter. A node that
/// turns out to come well before a known one opens that again. What is left is for a `Relaxation`.
template <class Dimension>
class Marching {
 public:
  /// The state has its sources.
  Marching(MarchingState<Dimension>& state, int threads)
      : state_(state),
        nodes_(state.nodes.data()),
        threads_(threads),
        origin_(earliest_start()),
        queue_(origin_, lead * typical_step() / 2),
        relaxation_(state) {
    for (int worker = 0; worker < thread_count(threads); ++worker) {
      updates_.push_back(std::make_unique<HopfLax<Dimension>>(state));
    }
    for (const Node u : state.started) {
      enqueue(u, state.starts.at(u).seed.value);
    }
  }

  /// Returns the nodes in the order in which they became known, or fell.
  Buffer<Node> run(Cutoff& cutoff, const Meter& meter) {
    const auto value = [&](Index u) { return nodes_[u].value; };
    const auto is_live = [&](const Entry& entry) { return entry.due == nodes_[entry.node].due; };
    while (!cutoff.is_passed(final_below_, value)) {
      const double due = queue_.take(round_, is_live);
      if (!round_.empty()) {
        latest_due_ = std::max(latest_due_, due);
        solve_round();
        meter.reach(std::min(known_.size(), state_.beyond), state_.beyond);
      }
      // The stages do not depend on the cut-off, so neither do the values.
      if (has_waiting_ && (round_.empty() || known_.size() >= next_stage_)) {
        final_below_ = std::max(final_below_, std::min(due, relax()) - lag_);
      } else if (round_.empty()) {
        break;
      } else if (!has_waiting_) {
        final_below_ = std::max(final_below_, due - lag_);
      }
    }
    return std::move(known_);
  }

 private:
  using Entry = RoundQueue::Entry;

  static constexpr double lead = HopfLax<Dimension>::lead;
  /// Of a step's cost: a known node that falls by less stays as it is.
  static constexpr double negligible_fall = 1e-9;
  /// Offers are rounded to so many parts of a step's cost, which spares the queue most that are
  /// nearly alike. It is no fraction, or rounding errors would decide in a uniform medium.
  static constexpr double offer_parts = 4 * std::numbers::pi;
  static constexpr Index nodes_a_task = 32;
  /// A smaller round fits the cache anyway.
  static constexpr Index least_bins = 32;
  /// A relaxation follows once so many nodes are known, and then whenever they have grown by an
  /// eighth.
  static constexpr Index first_stage = 1000;

  /// What a part of a round has found.
  struct alignas(64) Task {
    PerAxis<Estimate, nodes_a_task> estimates;
    Buffer<Offer> offers;
    Buffer<Node> waiting;
    double lag = 0;
  };

  [[nodiscard]] double earliest_start() const {
    double earliest = state_.starts.empty() ? 0 : infinity<double>;
    for (const auto& [u, start] : state_.starts) {
      earliest = std::min(earliest, start.seed.value);
    }
    return earliest;
  }

  [[nodiscard]] double typical_step() const {
    constexpr Index samples = 101;
    Buffer<double> sample;
    for (Index u = 0; u < state_.beyond; u += 1 + (state_.beyond / samples)) {
      if (const double cost = state_.cheapest_step(u); std::isnormal(cost)) {
        sample.push_back(cost);
      }
    }
    std::ranges::sort(sample);
    return sample.empty() ? 1 : sample[sample.size() / 2];
  }

  void enqueue(Node u, double due) {
    nodes_[u].due = due;
    constexpr double largest = std::numeric_limits<float>::max();
    // Offers in smooth ground are good to a tenth of a step, so rounds can be longer there.
    const double share = nodes_[u].is_smooth() ? std::max(lead, state_.least_lead(u) - 0.1) : lead;
    queue_.push({due, static_cast<float>(std::min(share * state_.cheapest_step(u), largest)), u});
  }

  /// Sorts a large round roughly by the nodes' numbers, so that neighbors in it share their memory.
  void group_round() {
    const auto bins =
        static_cast<Index>(std::bit_floor(static_cast<std::size_t>(round_.size()) / 2));
    if (bins < least_bins) {
      return;
    }
    const auto shift = std::bit_width(static_cast<std::size_t>(state_.beyond / bins));
    Buffer<Node> starts(bins + 1, 0);
    for (const Entry& entry : round_) {
      ++starts[(entry.node >> shift) + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    grouped_.resize(round_.size());
    for (const Entry& entry : round_) {
      grouped_[starts[entry.node >> shift]++] = entry;
    }
    round_.swap(grouped_);
  }

  void solve_round() {
    group_round();
    const Index count = divide_up(round_.size(), nodes_a_task);
    tasks_.resize(std::max(count, tasks_.size()));
    parallel_for(round_.size(), nodes_a_task, count > 1 ? threads_ : 1,
                 [&](Range range, std::size_t worker) {
                   solve_part(range, *updates_[static_cast<Index>(worker)],
                              tasks_[range.begin / nodes_a_task]);
                 });
    for (Index k = 0; k < round_.size(); ++k) {
      MarchingNode& node = nodes_[round_[k].node];
      node.due = infinity<double>;
      if (const Estimate& estimate = tasks_[k / nodes_a_task].estimates[k % nodes_a_task];
          estimate.value < node.value) {
        known_.push_back(round_[k].node);
        node.take(estimate);
      }
    }
    for (Task& task : std::span(tasks_.begin(), tasks_.begin() + count)) {
      pass_on(task.offers);
      std::for_each(task.waiting.begin(), task.waiting.end(),
                    [&](Node u) { waiting_.push_back(u); });
      has_waiting_ = has_waiting_ || !task.waiting.empty();
      lag_ = std::max(lag_, task.lag);
    }
  }

  /// Asks for the neighbors of a node whose turn comes soon. Those ahead of the front are far off
  /// in memory.
  void fetch_around(Index u) const {
    for (const Line<Dimension>& line : state_.rings.inner().lines) {
      prefetch(nodes_ + std::clamp<Index>(u + line.end, 0, state_.beyond));
    }
  }

  void solve_part(Range range, HopfLax<Dimension>& update, Task& task) const {
    task.offers.clear();
    task.waiting.clear();
    Offers<Dimension> offers(state_, update.neighborhood(), task.offers);
    for (Index k = range.begin; k < range.end; ++k) {
      fetch_around(round_[std::min(k + 2, round_.size() - 1)].node);
      const Node u = round_[k].node;
      const MarchingNode& node = nodes_[u];
      Estimate& estimate = task.estimates[k - range.begin];
      task.lag = std::max(task.lag, state_.costliest_step(u));
      if (node.is_fixed()) [[unlikely]] {
        estimate = {};
        update.neighborhood().move_to(u);
        offers.along_arms({node.value}, false);
        continue;
      }
      estimate = update.solve(u);
      const double step = state_.cheapest_step(u);
      if (!(estimate.value + (negligible_fall * step) < node.value)) [[unlikely]] {
        estimate = {};
      } else if (update.gradient() != nullptr && node.value == infinity<double>) {
        offers.along_plane(estimate, *update.gradient());
      } else {
        if (update.awaits()) {
          task.waiting.push_back(u);
        }
        offers.along_arms(estimate, node.value < infinity<double> ||
                                        estimate.value + (lead * step) < latest_due_);
      }
    }
  }

  void pass_on(const Buffer<Offer>& offers) {
    for (const Offer& offer : offers) {
      MarchingNode& node = nodes_[offer.node];
      if (node.value < infinity<double>) {
        if (node.value > offer.doubtful_from && node.due == infinity<double>) {
          enqueue(offer.node, std::min(node.value, offer.due));
        }
      } else if (offer.due < node.due) {
        const double part = state_.cheapest_step(offer.node) / offer_parts;
        const double parts = (offer.due - origin_) / part;
        constexpr double most_parts = 0x1p52;
        const double due = parts < most_parts
                               ? origin_ + (part * static_cast<double>(static_cast<Index>(parts)))
                               : offer.due;
        if (due < node.due) {
          enqueue(offer.node, due);
          node.facet = offer.facet;
        }
      }
    }
  }

  /// Returns the least value that has moved.
  double relax() {
    double lowest = infinity<double>;
    Neighborhood<Dimension>& around = updates_[0]->neighborhood();
    Buffer<Offer> made;
    Offers<Dimension> offers(state_, around, made);
    for (const Node u : relaxation_.run(known_, waiting_)) {
      lowest = std::min(lowest, nodes_[u].value);
      around.move_to(u);
      offers.to_unknown({.value = nodes_[u].value, .facet = nodes_[u].facet});
    }
    pass_on(made);
    queue_.rewind();
    has_waiting_ = false;
    next_stage_ = known_.size() + (known_.size() / 8) + first_stage;
    return lowest;
  }

  MarchingState<Dimension>& state_;
  MarchingNode* nodes_;
  int threads_;
  Buffer<std::unique_ptr<HopfLax<Dimension>>> updates_;
  double origin_;
  RoundQueue queue_;
  Buffer<Entry> round_;
  Buffer<Entry> grouped_;
  Buffer<Task> tasks_;
  /// The latest time at which the first node of a round was due.
  double latest_due_ = -infinity<double>;
  /// No node comes earlier than its offers by more than this, the costliest step so far.
  double lag_ = 0;
  double final_below_ = -infinity<double>;

  Relaxation<Dimension> relaxation_;
  /// In the order in which they became so, or fell.
  Buffer<Node> known_;
  Buffer<Node> waiting_;
  /// Whether any has joined them since the last relaxation.
  bool has_waiting_ = false;
  Index next_stage_ = first_stage;
};

}  // namespace eikonal::detail::high_order
