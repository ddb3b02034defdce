#pragma once

#include <eikonal/core/detail/containers/min_heap.hpp>
#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/graph/detail/cloud/cell_minima.hpp>
#include <eikonal/graph/detail/implicit_equation.hpp>
#include <eikonal/graph/kernel_cloud.hpp>

#include <algorithm>
#include <utility>

namespace eikonal::detail {

/// Settles an `ImplicitEquation` on a cloud by Dijkstra's method over blocks of points.
///
/// A block is queued with the lowest of its values that its neighbors have not seen. In each round,
/// all blocks near the lowest few take new values from those few, in parallel. Queueing single
/// points instead would visit every pair, and queue a point hundreds of times.
template <Real Scalar>
class CloudMarching {
 public:
  CloudMarching(const CloudStorage<Scalar>& cloud, const ImplicitEquation<Scalar>& equation,
                Buffer<Scalar>& values, Buffer<Node>& parents, int threads)
      : cloud_(cloud),
        equation_(equation),
        values_(values),
        parents_(parents),
        threads_(threads),
        minima_(cloud.tree),
        fresh_(values.size()),
        blocks_(cloud.nearby.lists.rows(), State{}) {
    parents_.resize(values.size());
    for (Index block = 0; block < blocks_.size(); ++block) {
      minima_.refresh(cloud.block(block), values);
    }
  }

  /// Queues the block of node u, so that the value of u is passed on.
  void start_from(Index u) { enqueue((u / tile_size) >> cloud_.nearby.level, values_[u]); }

  void run(Cutoff& cutoff) {
    while (select_sources(cutoff)) {
      parallel_for(targets_.size(), 4, threads_, [&](Range range) {
        Buffer<Node> sources;
        for (Index i = range.begin; i < range.end; ++i) {
          search(targets_[i], sources);
        }
      });
      for (const Node block : targets_) {
        commit(block);
      }
    }
  }

 private:
  static constexpr int blocks_a_round = 32;

  struct State {
    Scalar unseen = infinity<Scalar>;
    Index source_round = -1;
    Index target_round = -1;
  };

  void enqueue(Index block, Scalar value) {
    if (value < blocks_[block].unseen) {
      blocks_[block].unseen = value;
      waiting_.push({value, static_cast<Node>(block)});
    }
  }

  /// Returns false when there is nothing left to do.
  bool select_sources(Cutoff& cutoff) {
    ++round_;
    targets_.clear();
    for (int taken = 0; taken < blocks_a_round && !waiting_.empty();) {
      const Label<Scalar> label = waiting_.pop();
      State& source = blocks_[label.node];
      if (label.value != source.unseen) {
        continue;
      }
      if (taken++ == 0 && cutoff.is_passed(label.value, [&](Index u) { return values_[u]; })) {
        return false;
      }
      source.unseen = infinity<Scalar>;
      source.source_round = round_;
      for (const Node block : cloud_.nearby.lists[label.node]) {
        if (std::exchange(blocks_[block].target_round, round_) != round_) {
          targets_.push_back(block);
        }
      }
    }
    return !targets_.empty();
  }

  void search(Node block, Buffer<Node>& sources) {
    sources.clear();
    for (const Node other : cloud_.nearby.lists[block]) {
      if (blocks_[other].source_round == round_) {
        sources.push_back(other);
      }
    }

    cloud_.search->lower(cloud_.among(sources, values_, minima_),
                         cloud_.tree.points(cloud_.block(block)), equation_, fresh_.data(),
                         parents_.data());
  }

  void commit(Node block) {
    const Range points = cloud_.tree.points(cloud_.block(block));
    Scalar lowest = infinity<Scalar>;
    for (Index u = points.begin; u < points.end; ++u) {
      lowest = fresh_[u] < values_[u] ? std::min(lowest, fresh_[u]) : lowest;
      values_[u] = fresh_[u];
    }
    if (lowest < infinity<Scalar>) {
      minima_.refresh(cloud_.block(block), values_);
      enqueue(block, lowest);
    }
  }

  const CloudStorage<Scalar>& cloud_;
  ImplicitEquation<Scalar> equation_;
  Buffer<Scalar>& values_;
  Buffer<Node>& parents_;
  int threads_;
  CellMinima<Scalar> minima_;
  Buffer<Scalar> fresh_;
  Buffer<State> blocks_;
  MinHeap<Scalar> waiting_;
  Buffer<Node> targets_;
  Index round_ = 0;
};

// The two entry points of graph_marching.hpp. On a cloud, one order serves both.

template <Real Scalar>
void settle_from_sources(const CloudStorage<Scalar>& cloud,
                         const ImplicitEquation<Scalar>& equation, const Buffer<Node>& sources,
                         Cutoff& cutoff, Buffer<Scalar>& f, Buffer<Node>& parents, int threads) {
  CloudMarching<Scalar> marching(cloud, equation, f, parents, threads);
  std::ranges::for_each(sources, [&](Node u) { marching.start_from(u); });
  marching.run(cutoff);
}

template <Real Scalar>
void settle_everywhere(const CloudStorage<Scalar>& cloud, const ImplicitEquation<Scalar>& equation,
                       Buffer<Scalar>& f, int threads) {
  Cutoff never(infinity<double>, {});
  Buffer<Node> parents;
  CloudMarching<Scalar> marching(cloud, equation, f, parents, threads);
  for (Index u = 0; u < f.size(); ++u) {
    marching.start_from(u);
  }
  marching.run(never);
}

}  // namespace eikonal::detail
