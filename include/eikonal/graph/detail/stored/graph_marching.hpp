#pragma once

#include <eikonal/core/detail/containers/bucket_queue.hpp>
#include <eikonal/core/detail/containers/lists.hpp>
#include <eikonal/core/detail/containers/min_heap.hpp>
#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/graph/detail/stored/edge_relaxation.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>

// Two orders in which to settle an `ImplicitEquation` on stored edges. Both pass on nodes in large
// batches, which lets rows be fetched ahead and threads share the work. Where a batch lowers a node
// that has had its turn, Dijkstra's method mends that, so any batches give the exact solution.

namespace eikonal::detail {

/// The second percentile of the costs of the edges, from a sample.
template <Real Scalar>
double bucket_width(const GraphStorage<Scalar>& graph, const Scalar* potential) {
  const Lists& rows = graph.outgoing.lists;
  Buffer<Scalar> costs;
  for (Index entry = 0; entry < rows.offsets.back(); entry += 7 + (rows.offsets.back() / 4096)) {
    if (const Scalar cost = graph.link(entry).cost(potential[rows.items[entry]]);
        std::isnormal(cost)) {
      costs.push_back(cost);
    }
  }
  if (costs.empty()) {
    return 1;
  }
  Scalar* const low = &costs[costs.size() / 50];
  std::nth_element(costs.begin(), low, costs.end());
  return *low;
}

/// Gives each node its turn in a bucket of values that is narrower than nearly every edge's cost,
/// so that the nodes of a bucket seldom lower one another. None is passed on more than twice.
template <Real Scalar>
class BucketSchedule {
 public:
  BucketSchedule(EdgeRelaxation<Scalar>& edges, const BucketQueue<Scalar>& empty,
                 const Buffer<Scalar>& values, Buffer<Node>& parents)
      : edges_(edges), values_(values), parents_(parents), parts_(edges.parts(), Part{empty, {}}) {}

  static void passing(Node /*u*/) {}

  bool lowered(Node v, Node parent) {
    if (!parents_.empty()) {
      parents_[v] = parent;
    }
    BucketQueue<Scalar>& queue = parts_[edges_.part_of(v)].queue;
    const bool in_time = queue.bucket(values_[v]) >= next_bucket_;
    if (in_time) {
      queue.push({values_[v], v});
    }
    return in_time;
  }

  /// No value below this will change.
  [[nodiscard]] Scalar front() const {
    Scalar lowest = infinity<Scalar>;
    for (const Part& part : parts_) {
      lowest = std::min(lowest, part.queue.lowest());
    }
    return lowest;
  }

  /// Settles the next `span_` buckets as one batch. The span grows while batches are small, and is
  /// halved when many nodes are late.
  void settle_next() {
    next_bucket_ = parts_[0].queue.bucket(front()) + span_;
    const auto nodes_of = [&](Index index) -> std::span<const Node> {
      auto& [queue, batch] = parts_[index];
      for (batch.clear(); !queue.empty() && queue.bucket(queue.lowest()) < next_bucket_;) {
        queue.pop(batch, values_);
      }
      return batch;
    };
    edges_.pass_on(last_count_, nodes_of, *this);
    last_count_ = 0;
    for (const Part& part : parts_) {
      last_count_ += part.batch.size();
    }
    const Index late = edges_.mend(*this);
    if (32 * late > last_count_) {
      span_ -= span_ / 2;
    } else if (last_count_ < 1024) {
      span_ = std::min(span_ + 1 + (span_ / 8), std::uint64_t{1} << 60U);
    }
  }

 private:
  struct alignas(64) Part {
    BucketQueue<Scalar> queue;
    Buffer<Node> batch;
  };

  EdgeRelaxation<Scalar>& edges_;
  const Buffer<Scalar>& values_;
  Buffer<Node>& parents_;
  Buffer<Part> parts_;
  std::uint64_t next_bucket_ = 0;
  std::uint64_t span_ = 1;
  Index last_count_ = 0;
};

/// Settles an equation that `f` already satisfies, except along the edges out of `sources`.
/// `parents`, unless empty, receives for each lowered node the node that gave it its value.
template <Real Scalar>
void settle_from_sources(const GraphStorage<Scalar>& graph,
                         const ImplicitEquation<Scalar>& equation, const Buffer<Node>& sources,
                         Cutoff& cutoff, Buffer<Scalar>& f, Buffer<Node>& parents, int threads) {
  EdgeRelaxation<Scalar> edges(graph, equation, f, threads);
  BucketSchedule<Scalar> schedule(
      edges, {*std::min_element(f.begin(), f.end()), bucket_width(graph, equation.potential)}, f,
      parents);
  for (const Node u : sources) {
    schedule.lowered(u, -1);
  }
  while (schedule.front() < infinity<Scalar> &&
         !cutoff.is_passed(schedule.front(), [&](Index u) { return f[u]; })) {
    schedule.settle_next();
  }
}

/// The nodes in batches of about `size`, by increasing value; within a batch, in memory order.
template <Real Scalar>
Lists batches_by_value(const Buffer<Scalar>& values, Index size, int threads) {
  const auto count =
      static_cast<Index>(std::bit_ceil(static_cast<std::size_t>(divide_up(values.size(), size))));
  const Index oversampling = 4;
  Buffer<Scalar> bounds(count * oversampling);
  for (Index i = 0; i < bounds.size(); ++i) {
    bounds[i] = values[i * values.size() / bounds.size()];
  }
  std::sort(bounds.begin(), bounds.end());
  for (Index i = 0; i < count; ++i) {
    bounds[i] = bounds[i * oversampling];
  }
  Buffer<Node> batch(values.size());
  parallel_for_each(values.size(), threads, [&](Index u) {
    Index below = 0;
    for (Index step = count / 2; step > 0; step /= 2) {
      below += bounds[below + step] < values[u] ? step : 0;
    }
    batch[u] = static_cast<Node>(below);
  });
  return group_by_row(count, [&](const auto& add) {
    for (Index u = 0; u < values.size(); ++u) {
      add(batch[u], u);
    }
  });
}

/// A step of backward Euler, from the values f_old + Δt P. Their order is nearly the solution's.
template <Real Scalar>
void settle_everywhere(const GraphStorage<Scalar>& graph, const ImplicitEquation<Scalar>& equation,
                       Buffer<Scalar>& f, int threads) {
  EdgeRelaxation<Scalar> edges(graph, equation, f, threads);
  // About as many nodes as a front holds in a plane.
  const Lists batches = batches_by_value(f, static_cast<Index>(std::sqrt(f.size())), threads);
  struct {
    Buffer<std::uint8_t> passed;
    void passing(Node u) { passed[u] = 1; }
    [[nodiscard]] bool lowered(Node v, Node /*parent*/) const { return passed[v] == 0; }
  } schedule{{f.size(), 0}};

  // Mending at once keeps a wrong value from spreading. If the order was so bad that the same
  // nodes are mended again and again, mending once at the end bounds the work.
  Index mended = 0;
  for (Index batch = 0; batch < batches.rows(); ++batch) {
    const std::span<const Node> nodes = batches[batch];
    const auto nodes_of = [&](Index part) -> std::span<const Node> {
      const auto start = [&](Index of) {
        return std::partition_point(nodes.begin(), nodes.end(),
                                    [&](Node u) { return edges.part_of(u) < of; });
      };
      return {start(part), start(part + 1)};
    };
    edges.pass_on(std::ssize(nodes), nodes_of, schedule);
    mended += mended < f.size() ? edges.mend(schedule) : 0;
  }
  edges.mend(schedule);
}

}  // namespace eikonal::detail
