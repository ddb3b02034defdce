#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/ordered_queue.hpp>
#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/grid/detail/high_order/marcher.hpp>

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Sethian's fast marching method, in any dimension and at either order: nodes become known in
/// order of their first-order values.
///
/// At high order a large grid is cut into *slabs*, which march side by side for one *round*: too
/// short a time for a front to cross a cell. A slab puts off the nodes that touch another, and then
/// all that come after a node that was put off. One thread takes those at the end of the round. So
/// each node still follows its earlier neighbors. The slabs do not depend on the threads.
template <Real Scalar, class Dimension>
class FastMarching {
 public:
  FastMarching(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds,
               Dimension dimension, Order order, int threads)
      : state_(problem, seeds, order, threads), threads_(threads) {
    double origin = seeds.empty() ? 0 : infinity<double>;
    for (const Seed& seed : seeds) {
      origin = std::min(origin, seed.value);
    }
    const double cell = typical_crossing_time();
    const double front = static_cast<double>(problem.nodes) /
                         static_cast<double>(extremes(state_.axes, &Axis::extent).second);
    const Index count = choose_slabs(front / cell);
    // The buckets are the narrower, the more of the front a queue holds.
    const auto add_queue = [&](double share) {
      return std::make_unique<Front>(state_, dimension, origin,
                                     cell / std::min(share * front / 16, 512.0));
    };
    rest_ = add_queue(count == 0 ? 1 : 0.1);
    for (Index k = 0; k < count; ++k) {
      slabs_.push_back(add_queue(3 / static_cast<double>(count)));
    }
    for (const Seed& seed : seeds) {
      if (const auto value = static_cast<Scalar>(seed.value);
          value == state_.nodes[seed.node].value) {
        offer({value, static_cast<Node>(seed.node)});
      }
    }
  }

  void run(Cutoff& cutoff, Vector<Scalar>& values) {
    while (march_rest(cutoff) && start_round()) {
      // A short round is not worth waking the threads for.
      parallel_for(busy_.size(), 1, std::exchange(last_count_, 0) < 64 ? 1 : threads_,
                   [&](Range turn) { march_slab(busy_[turn.begin]); });
      for (const Index k : busy_) {
        last_count_ += slabs_[k]->count;
        bound_.include(slabs_[k]->marcher.bound);
        for (const Label<Scalar> label : slabs_[k]->put_off) {
          rest_->trial.push(label);
        }
        slabs_[k]->put_off.clear();
      }
    }
    parallel_for_each(values.size(), threads_, [&](Index u) { values[u] = state_.nodes[u].value; });
  }

 private:
  /// A part of the front, with all that one thread needs to move it.
  struct alignas(64) Front {
    Front(MarchingState<Scalar>& state, Dimension dimension, double origin, double width)
        : marcher(state, dimension), trial(origin, width) {}

    Marcher<Scalar, Dimension> marcher;
    OrderedQueue<Scalar> trial;
    Buffer<Label<Scalar>> put_off;
    /// Of the nodes that it took in its last round.
    Index count = 0;
  };

  [[nodiscard]] double typical_crossing_time() const {
    Buffer<Scalar> sample(1, 1);
    for (Index u = 0; u < state_.beyond; u += 1 + (state_.beyond / 101)) {
      if (std::isnormal(state_.nodes[u].potential)) {
        sample.push_back(state_.nodes[u].potential);
      }
    }
    std::ranges::sort(sample);
    return extremes(state_.axes, &Axis::spacing).second * sample[sample.size() / 2];
  }

  /// Returns their number, which is 0 unless a round would hold many nodes at this rate.
  Index choose_slabs(double nodes_per_time) {
    round_ = state_.least_potential * extremes(state_.axes, &Axis::spacing).first / 2;
    const Index least_thickness = state_.axes.size() > 2 ? 24 : 96;
    for (const Axis& axis : state_.axes) {
      if (const Index count = std::min<Index>(axis.extent / least_thickness, 8);
          count > 1 && state_.is_high_order && nodes_per_time * round_ > 64) {
        thickness_ = divide_up(axis.extent, count);
        return count;
      }
      ++cut_;
    }
    return 0;
  }

  [[nodiscard]] const Axis& cut_axis() const { return state_.axes[static_cast<std::size_t>(cut_)]; }

  void offer(Label<Scalar> label) {
    (slabs_.empty() || label.value <= horizon_
         ? rest_
         : slabs_[cut_axis().index_of(label.node) / thickness_])
        ->trial.push(label);
  }

  /// Whether a label is left. If so, it is on top.
  bool advance(Front& front) {
    return front.trial.advance(
        [&](Label<Scalar> label) {
          const bool is_live = state_.is_live(label);
          if (is_live) {
            front.marcher.fetch_around(label.node);
          }
          return is_live;
        },
        [&](Label<Scalar> label) {
          prefetch(&state_.nodes[label.node]);
          prefetch(&state_.known[label.node]);
        });
  }

  /// Returns false if nothing is left.
  bool start_round() {
    horizon_ = infinity<double>;
    for (const auto& slab : slabs_) {
      horizon_ = advance(*slab) ? std::min(horizon_, slab->trial.top().value + round_) : horizon_;
    }
    bound_.include(rest_->marcher.bound);
    rest_->marcher.bound = bound_;
    busy_.clear();
    for (Index k = 0; k < slabs_.size(); ++k) {
      if (advance(*slabs_[k]) && slabs_[k]->trial.top().value <= horizon_) {
        slabs_[k]->marcher.bound = bound_;
        busy_.push_back(k);
      }
    }
    // The threads end together if the slabs with the most to do go first.
    std::sort(busy_.begin(), busy_.end(),
              [&](Index a, Index b) { return slabs_[a]->count > slabs_[b]->count; });
    return !busy_.empty();
  }

  void march_slab(Index k) {
    Front& slab = *slabs_[k];
    const Axis& axis = cut_axis();
    const Index outside = axis.periodic ? 0 : axis.extent;
    const Range own{k == 0 ? -outside : k * thickness_,
                    k + 1 == slabs_.size() ? axis.extent + outside : (k + 1) * thickness_};
    slab.count = 0;
    Index deepest = -1;  // Of the nodes that were put off.
    while (advance(slab) && slab.trial.top().value <= horizon_) {
      const Label<Scalar> label = slab.trial.pop();
      if (!state_.is_live(label)) {
        continue;
      }
      slab.marcher.move_to(label.node);
      const Index index = slab.marcher.index(cut_);
      const Index room = std::min(index - own.begin, own.end - 1 - index);
      if (!slab.marcher.keeps_within(label.node, cut_, room) ||
          (room <= deepest + 1 && slab.marcher.is_out_of_turn(label.node))) {
        slab.put_off.push_back(label);
        deepest = std::max(deepest, room);
        continue;
      }
      for (const Label<Scalar> lowered : slab.marcher.accept(label.node)) {
        slab.trial.push(lowered);
      }
      ++slab.count;
    }
  }

  /// Takes what the slabs put off; with no slabs, all. Returns false at the cut-off.
  bool march_rest(Cutoff& cutoff) {
    Marcher<Scalar, Dimension>& marcher = rest_->marcher;
    while (!cutoff.is_passed(marcher.bound.floor, [&](Index u) { return state_.nodes[u].value; })) {
      if (!advance(*rest_)) {
        return true;
      }
      if (const Label<Scalar> label = rest_->trial.pop(); state_.is_live(label)) {
        marcher.move_to(label.node);
        for (const Label<Scalar> lowered : marcher.accept(label.node)) {
          offer(lowered);
        }
      }
    }
    return false;
  }

  MarchingState<Scalar> state_;
  int threads_;
  /// The axis that is cut, into slabs of this many nodes.
  Index cut_ = 0;
  Index thickness_ = 1;
  /// The length of a round, and the value at which this one ends.
  double round_ = 0;
  double horizon_ = -infinity<double>;
  Buffer<std::unique_ptr<Front>> slabs_;
  std::unique_ptr<Front> rest_;
  /// The slabs that have work in this round.
  Buffer<Index> busy_;
  Index last_count_ = 0;
  MarchingBound<Scalar> bound_;
};

}  // namespace eikonal::detail
