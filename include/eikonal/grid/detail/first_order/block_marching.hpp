#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/min_heap.hpp>
#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/grid/detail/first_order/block_window.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <algorithm>
#include <array>
#include <vector>

namespace eikonal::detail {

/// The first-order solver in two and three dimensions: fast marching over blocks, with sweeps
/// inside each. It reaches the same Godunov solution as fast marching over nodes.
///
/// A block waits under the lowest value offered to it, so every value below the lowest waiting one
/// is final, and a block is visited a bounded number of times even in a maze. Blocks that do not
/// touch are visited in parallel, in batches that do not depend on the number of threads.
template <Real Scalar, int dimension>
class BlockMarching {
 public:
  /// `values` are +∞, and receive the solution.
  BlockMarching(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds,
                Vector<Scalar>& values, int threads)
      : values_(values), threads_(threads), fixed_(values.size(), 0) {
    std::array<Axis, 3> axes;
    std::ranges::copy(moving_axes(problem.axes), axes.end() - dimension);
    Index count = 1;
    for (std::size_t k = 3; k-- > 0;) {
      block_axes_[k] = {
          .extent = divide_up(axes[k].extent, side), .stride = count, .periodic = axes[k].periodic};
      count *= block_axes_[k].extent;
    }
    blocks_ = Buffer<State>(count, State{});
    windows_.assign(static_cast<std::size_t>(thread_count(threads)),
                    Window(axes, problem.data.potential, fixed_, values));

    for (const Seed& seed : seeds) {
      const auto value = static_cast<Scalar>(seed.value);
      values[seed.node] = seed.fixed ? value : std::min(values[seed.node], value);
      fixed_[seed.node] = seed.fixed ? 1 : 0;
      Index block = 0;
      for (std::size_t k = 0; k < 3; ++k) {
        block += axes[k].index_of(seed.node) / side * block_axes_[k].stride;
      }
      offer(block, values[seed.node], has_seeds, 0);
    }
  }

  void run(Cutoff& cutoff) {
    while (select_batch(cutoff)) {
      parallel_for(std::ssize(batch_), 1, threads_, [&](Range range, std::size_t worker) {
        Visit& visit = batch_[static_cast<std::size_t>(range.begin)];
        typename Window::Indices corner;
        for (Index k = 0; const Axis& axis : block_axes_) {
          corner[k++] = axis.index_of(visit.block) * side;
        }
        visit.outcome = windows_[worker].visit(corner, visit.faces);
      });
      for (const Visit& visit : batch_) {
        for (unsigned face = first_face; face < block_faces; ++face) {
          if (const Index next = across(visit.block, face); next >= 0) {
            offer(next, visit.outcome.offers[face], 1U << (face ^ 1U), visit.outcome.crossing_time);
          }
        }
      }
    }
  }

 private:
  using Window = BlockWindow<Scalar, dimension>;

  static constexpr Index side = Window::Block::side;
  static constexpr unsigned first_face = Window::first_face;
  static constexpr int candidates_a_batch = 64;
  /// In crossing times. Further ahead, more blocks run at once, but more are visited too early.
  static constexpr double lookahead = 2;

  struct State {
    double offered = infinity<double>;
    double crossing_time = 0;
    unsigned faces = 0;
    Index last_batch = -1;
  };

  struct Visit {
    Index block = 0;
    unsigned faces = 0;
    BlockOutcome outcome{};
  };

  [[nodiscard]] Index across(Index block, unsigned face) const {
    const Axis& axis = block_axes_[face / 2];
    return axis.neighbor(block, axis.index_of(block), face % 2 == 0 ? -1 : 1);
  }

  void offer(Index block, double value, unsigned faces, double crossing_time) {
    State& state = blocks_[block];
    state.faces |= value < infinity<double> ? faces : 0;
    if (value < state.offered) {
      state.offered = value;
      state.crossing_time = crossing_time;
      waiting_.push({value, static_cast<Node>(block)});
    }
  }

  /// Takes the earliest blocks, up to the time at which one of them might reach the next. A block
  /// that touches an earlier one waits for it. Returns false when there is nothing left to do.
  bool select_batch(Cutoff& cutoff) {
    batch_.clear();
    ++batch_number_;
    Buffer<Label<double>> deferred;
    double horizon = infinity<double>;
    for (int taken = 0;
         taken < candidates_a_batch && !waiting_.empty() && waiting_.top().value <= horizon;) {
      const Label<double> label = waiting_.pop();
      State& state = blocks_[label.node];
      if (label.value != state.offered) {
        continue;
      }
      if (taken++ == 0 &&
          cutoff.is_passed(label.value, [&](Index node) { return values_[node]; })) {
        return false;
      }
      horizon = std::min(horizon, label.value + (lookahead * state.crossing_time));
      bool touches = false;
      for (unsigned face = first_face; face < block_faces; ++face) {
        const Index next = across(label.node, face);
        touches = touches || (next >= 0 && blocks_[next].last_batch == batch_number_);
      }
      if (touches) {
        deferred.push_back(label);
      } else {
        batch_.push_back({.block = label.node, .faces = state.faces});
        state = {};
      }
      state.last_batch = batch_number_;
    }
    for (const Label<double> label : deferred) {
      waiting_.push(label);
    }
    return !batch_.empty();
  }

  Vector<Scalar>& values_;
  int threads_;
  Buffer<std::uint8_t> fixed_;
  std::array<Axis, 3> block_axes_;
  Buffer<State> blocks_;
  std::vector<Window> windows_;
  MinHeap<double> waiting_;
  std::vector<Visit> batch_;
  Index batch_number_ = 0;
};

}  // namespace eikonal::detail
