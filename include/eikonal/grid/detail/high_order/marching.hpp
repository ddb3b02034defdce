#pragma once

#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/grid/detail/high_order/frontier.hpp>
#include <eikonal/grid/detail/high_order/history.hpp>
#include <eikonal/grid/detail/high_order/partition.hpp>
#include <eikonal/grid/detail/high_order/relaxation.hpp>

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>

namespace eikonal::detail::high_order {

/// Solves the `HopfLax` update at all nodes, in about the order of their values.
///
/// A known node makes `Offers` to its neighbors, which wait in a `Frontier`. A round's nodes are
/// solved side by side, from the values of earlier rounds alone, so neither ties nor threads
/// matter. A known node is solved again if a neighbor turns out to be well earlier than it. Nodes
/// that depend on later ones are left to a `Relaxation`.
template <class Dimension>
class Marching {
 public:
  /// `Seeding` must have put the sources into the state.
  Marching(MarchingState<Dimension>& state, int threads)
      : state_(state),
        nodes_(state.nodes.data()),
        partition_(state, threads),
        threads_(partition_.size() > 1 ? threads : 1),
        relaxation_(state, updates_),
        history_(state.beyond) {
    for (int worker = 0; worker < thread_count(threads_); ++worker) {
      updates_.push_back(std::make_unique<HopfLax<Dimension>>(state));
    }
    const double step = typical_step();
    for (Index part = 0; part < partition_.size(); ++part) {
      parts_.push_back(std::make_unique<Frontier<Dimension>>(state, step));
    }
    for (const Node u : state.started) {
      parts_[partition_.part_of(u)]->enqueue(u, state.starts.at(u).seed.value);
    }
    pass_on({});
  }

  History run(Cutoff& cutoff, const Meter& meter) {
    const auto value = [&](Index u) { return nodes_[u].value; };
    while (!cutoff.is_passed(final_below_, value)) {
      double due = infinity<double>;
      for (const auto& part : parts_) {
        due = std::min(due, part->first_due());
      }
      const bool is_over = due == infinity<double>;
      if (!is_over) {
        solve_round(due);
        meter.reach(std::min(history_.size(), state_.beyond), state_.beyond);
      }
      // The stages do not depend on the cut-off, so neither do the values.
      if (has_waiting_ && (is_over || history_.size() >= next_stage_)) {
        final_below_ = std::max(final_below_, std::min(due, relax()) - lag_);
      } else if (is_over) {
        break;
      } else if (!has_waiting_) {
        final_below_ = std::max(final_below_, due - lag_);
      }
    }
    return std::move(history_);
  }

 private:
  static constexpr double lead = HopfLax<Dimension>::lead;
  /// A known node that would fall by less than this share of a step's cost stays as it is. A
  /// homogeneous medium is solved to rounding.
  static constexpr double negligible_fall = 1e-9;
  /// A round is cut into about this many tasks for each thread, so that the threads end together.
  static constexpr Index tasks_a_thread = 4;
  /// A smaller round is solved sooner than it is handed to other threads.
  static constexpr Index least_shared_round = 8 * Batch::size;
  /// The first relaxation runs once `first_stage` nodes are known, and the next whenever their
  /// number has grown by a further 1 / `stage_growth`. So all relaxations together cost a few times
  /// the last, and a cut-off wastes little.
  static constexpr Index first_stage = 1000;
  static constexpr Index stage_growth = 8;

  /// Some nodes of a round, all of one part, and what solving them has found.
  struct alignas(64) Task {
    std::span<const Node> nodes;
    Index part = 0;
    /// The nodes that have become known, or have fallen.
    Buffer<Node> solved;
    Buffer<Estimate> estimates;
    Buffer<Node> waiting;
    /// By the part that they go to.
    Buffer<Buffer<Offer>> offers;
    double lag = 0;
  };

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

  void solve_round(double due) {
    latest_due_ = std::max(latest_due_, due);
    const auto for_each = [&](Index count, const auto& body) {
      parallel_for(count, 1, round_size_ < least_shared_round ? 1 : threads_,
                   [&](Range one, std::size_t worker) { body(one.begin, worker); });
    };
    for_each(parts_.size(),
             [&](Index part, std::size_t /*worker*/) { parts_[part]->release(due); });
    const std::span<Task> tasks = cut_into_tasks();
    for_each(std::ssize(tasks), [&](Index k, std::size_t worker) {
      solve_task(tasks_[k], *updates_[static_cast<Index>(worker)]);
    });
    for_each(parts_.size(), [&](Index part, std::size_t /*worker*/) { commit(part, tasks); });
    for (const Task& task : tasks) {
      history_.append(task.solved);
      std::for_each(task.waiting.begin(), task.waiting.end(),
                    [&](Node u) { waiting_.push_back(u); });
      has_waiting_ = has_waiting_ || !task.waiting.empty();
      lag_ = std::max(lag_, task.lag);
    }
    history_.end_round();
  }

  std::span<Task> cut_into_tasks() {
    round_size_ = 0;
    for (const auto& part : parts_) {
      round_size_ += part->round().size();
    }
    const Index pieces = threads_ == 1 ? 1 : tasks_a_thread * updates_.size();
    const Index size = std::max(least_shared_round / 2,
                                Batch::size * divide_up(round_size_, Batch::size * pieces));
    Index count = 0;
    for (Index part = 0; part < parts_.size(); ++part) {
      const Buffer<Node>& round = parts_[part]->round();
      for (Index first = 0; first < round.size(); first += size) {
        tasks_.resize(std::max(count + 1, tasks_.size()));
        tasks_[count].nodes = {round.begin() + first,
                               round.begin() + std::min(first + size, round.size())};
        tasks_[count++].part = part;
      }
    }
    return {tasks_.begin(), tasks_.begin() + count};
  }

  void solve_task(Task& task, HopfLax<Dimension>& update) const {
    task.solved.clear();
    task.estimates.clear();
    task.waiting.clear();
    task.offers.resize(parts_.size());
    std::for_each(task.offers.begin(), task.offers.end(), [](auto& each) { each.clear(); });
    task.lag = 0;
    Offers<Dimension> offers(state_, partition_, update.neighborhood(), task.offers);
    for (std::span<const Node> rest = task.nodes; !rest.empty();) {
      const std::span<const Node> batch = state_.first_batch(rest);
      rest = rest.subspan(batch.size());
      for (const Node u : batch) {
        task.lag = std::max(task.lag, state_.costliest_step(u));
      }
      fetch_ahead(rest);
      if (nodes_[batch[0]].is_fixed()) [[unlikely]] {
        update.neighborhood().move_to(batch);
        offers.from_sources();
      } else {
        solve_batch(batch, update, offers, task);
      }
    }
  }

  /// Prefetches the stencils of the next batch, which are far apart in memory, and the nodes of the
  /// batch after it, whose facets say where their stencils are.
  void fetch_ahead(std::span<const Node> rest) const {
    const Ring<Dimension>& ring = state_.rings.inner();
    for (std::size_t k = 0; k < Batch::size && k < rest.size(); ++k) {
      prefetch(nodes_ + rest[std::min(k + (2 * Batch::size), rest.size() - 1)]);
      const MarchingNode& node = nodes_[rest[k]];
      if (node.facet() < ring.facets && !node.is_near_edge()) {
        for (const Index shift : ring.faces[node.facet()].footprint) {
          prefetch(&node + shift);
        }
      }
    }
  }

  void solve_batch(std::span<const Node> nodes, HopfLax<Dimension>& update,
                   Offers<Dimension>& offers, Task& task) const {
    update.solve(nodes);
    const Neighborhood<Dimension>& around = update.neighborhood();
    const Batch before = around.read(around.centers(), &MarchingNode::value);
    const Batch step = around.cheapest_step();
    const Batch negligible =
        state_.is_homogeneous ? rounding_share * abs(update.values()) : negligible_fall * step;
    const Mask falls = update.values() + negligible < before;
    falls.for_each([&](Index lane) {
      task.solved.push_back(nodes[static_cast<std::size_t>(lane)]);
      task.estimates.push_back(update.estimate(lane));
    });
    const Mask is_flat = (falls & update.has_gradient()) - is_bounded(before);
    if (any(is_flat)) {
      offers.along_planes(is_flat, update.values(), update.gradient(), update.facets());
    }
    if (const Mask rest = falls - is_flat; any(rest)) {
      rest.for_each([&](Index lane) {
        if (update.awaits(lane)) {
          task.waiting.push_back(nodes[static_cast<std::size_t>(lane)]);
        }
      });
      const Mask is_late = is_bounded(before) | (update.values() + (lead * step) < latest_due_);
      offers.along_arms(rest, update.values(), is_late, update.facets());
    }
  }

  /// Gives the nodes of a part their values, and then their offers.
  void commit(Index part, std::span<const Task> tasks) {
    for (const Task& task : tasks) {
      for (Index k = 0; task.part == part && k < task.solved.size(); ++k) {
        prefetch(nodes_ + task.solved[std::min(k + fetched_ahead, task.solved.size() - 1)]);
        nodes_[task.solved[k]].take(task.estimates[k]);
      }
    }
    for (const Task& task : tasks) {
      parts_[part]->receive(task.offers[part]);
    }
    parts_[part]->queue_accepted();
  }

  void pass_on(Task task) {
    task.offers.resize(parts_.size());
    for (Index part = 0; part < parts_.size(); ++part) {
      commit(part, {&task, 1});
      parts_[part]->rewind();
    }
  }

  /// Returns the least value that has moved.
  double relax() {
    double lowest = infinity<double>;
    Neighborhood<Dimension>& around = updates_[0]->neighborhood();
    Task task;
    task.offers.resize(parts_.size());
    Offers<Dimension> offers(state_, partition_, around, task.offers);
    for (const Node u : relaxation_.run(history_, waiting_)) {
      lowest = std::min(lowest, nodes_[u].value);
      around.move_to({&u, 1});
      offers.to_unknown();
    }
    pass_on(std::move(task));
    has_waiting_ = false;
    next_stage_ = history_.size() + (history_.size() / stage_growth) + first_stage;
    return lowest;
  }

  MarchingState<Dimension>& state_;
  MarchingNode* nodes_;
  Partition<Dimension> partition_;
  int threads_;
  Buffer<std::unique_ptr<HopfLax<Dimension>>> updates_;
  Buffer<std::unique_ptr<Frontier<Dimension>>> parts_;
  Buffer<Task> tasks_;
  /// The number of nodes in the last round.
  Index round_size_ = 0;
  /// The latest time at which the first node of a round was due.
  double latest_due_ = -infinity<double>;
  /// No node comes earlier than its offers by more than this, the costliest step so far.
  double lag_ = 0;
  double final_below_ = -infinity<double>;

  Relaxation<Dimension> relaxation_;
  History history_;
  Buffer<Node> waiting_;
  /// Whether any node has joined `waiting_` since the last relaxation.
  bool has_waiting_ = false;
  Index next_stage_ = first_stage;
};

}  // namespace eikonal::detail::high_order
