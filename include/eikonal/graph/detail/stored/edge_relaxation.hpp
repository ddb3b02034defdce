#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/min_heap.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/graph/detail/implicit_equation.hpp>
#include <eikonal/graph/graph.hpp>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>

namespace eikonal::detail {

/// Passes values on along stored edges, lowering the nodes that they lead to.
///
/// The nodes are cut into a few parts, which threads work on without sharing anything. A node with
/// an edge into another part waits until they are done. The parts do not depend on the threads.
///
/// A `Schedule` is told of each step: `passing(u)` before the edges of u are relaxed, and
/// `lowered(v, parent)` after v has fallen. The latter returns whether v still has its turn to
/// come. If not, v is *late*, and `mend` relaxes its edges again.
template <Real Scalar>
class EdgeRelaxation {
 public:
  EdgeRelaxation(const GraphStorage<Scalar>& graph, const ImplicitEquation<Scalar>& equation,
                 Buffer<Scalar>& values, int threads)
      : graph_(graph),
        equation_(equation),
        values_(values),
        thresholds_(values.size()),
        threads_(thread_count(threads)),
        shift_(std::max(
            15, static_cast<int>(std::bit_width(static_cast<std::size_t>(values.size() - 1))) - 3)),
        parts_(part_of(values.size() - 1) + 1) {
    parallel_for_each(values.size(), threads,
                      [&](Index u) { thresholds_[u] = equation.threshold(u, values[u]); });
  }

  [[nodiscard]] Index parts() const { return parts_.size(); }
  [[nodiscard]] Index part_of(Index node) const { return node >> shift_; }

  /// Passes on `nodes_of(part)` for each part: about `count` nodes in all.
  template <class NodesOf, class Schedule>
  void pass_on(Index count, const NodesOf& nodes_of, Schedule& schedule) {
    const Index team = count < 256 ? 1 : std::min<Index>(threads_, parts());
    parallel_for(team, 1, threads_, [&](Range worker) {
      for (Index part = worker.begin; part < parts(); part += team) {
        for_each_fetched(nodes_of(part), [&](Node u) {
          const std::span<const Node> row = graph_.outgoing.lists[u];  // In increasing order.
          const bool inside =
              row.empty() || (part_of(row.front()) == part && part_of(row.back()) == part);
          inside ? relax(u, parts_[part].late, schedule) : parts_[part].border.push_back(u);
        });
      }
    });
    for (Part& part : parts_) {
      for_each_fetched(part.border, [&](Node u) { relax(u, late_, schedule); });
      part.border.clear();
      while (!part.late.empty()) {
        late_.push(part.late.pop());
      }
    }
  }

  /// Dijkstra's method on the late nodes. Returns how many it passed on.
  template <class Schedule>
  Index mend(Schedule& schedule) {
    Index count = 0;
    while (!late_.empty()) {
      if (const Label<Scalar> label = late_.pop(); label.value == values_[label.node]) {
        relax(label.node, late_, schedule);
        ++count;
      }
    }
    return count;
  }

 private:
  struct alignas(64) Part {
    Buffer<Node> border;
    MinHeap<Scalar> late;
  };

  /// Rows lie scattered, so their offsets are fetched first, and a little later their edges.
  template <class Visitor>
  void for_each_fetched(std::span<const Node> nodes, const Visitor& visit) const {
    const Edges<Scalar>& edges = graph_.outgoing;
    const auto fetch_offsets = [&](Node u) { prefetch(&edges.lists.offsets[u]); };
    const auto fetch_row = [&](Node u) {
      const Range row = edges.lists.range(u);
      for (Index entry = row.begin; entry < std::min(row.end, row.begin + 64) + 7; entry += 8) {
        prefetch_far(&edges.weights[entry]);
        prefetch_far(&edges.lists.items[entry]);
      }
    };
    constexpr std::size_t lead = 6;
    for (std::size_t i = 0; !nodes.empty() && i < nodes.size() + (2 * lead); ++i) {
      if (i < nodes.size()) {
        fetch_offsets(nodes[i]);
      }
      if (i >= lead && i - lead < nodes.size()) {
        fetch_row(nodes[i - lead]);
      }
      if (i >= 2 * lead) {
        visit(nodes[i - (2 * lead)]);
      }
    }
  }

  template <class Schedule>
  void relax(Node u, MinHeap<Scalar>& late, Schedule& schedule) {
    schedule.passing(u);
    const Node* const neighbors = graph_.outgoing.lists.items.data();
    const Scalar* const weights = graph_.outgoing.weights.data();
    const Range row = graph_.outgoing.lists.range(u);
    const Scalar from = values_[u];
    for (Index first = row.begin; first < row.end; first += 64) {
      // Few edges are steep and no one can tell which, so they are collected without a branch.
      std::uint64_t steep = 0;
      for (Index entry = std::min(row.end, first + 64) - 1; entry >= first; --entry) {
        const Node v = neighbors[entry];
        steep += steep +
                 static_cast<std::uint64_t>(weights[entry] * (values_[v] - from) > thresholds_[v]);
      }
      for (; steep != 0; steep &= steep - 1) {
        const Index entry = first + std::countr_zero(steep);
        const Node v = neighbors[entry];
        if (const Scalar value = equation_.value(v, from, graph_.link(entry)); value < values_[v]) {
          values_[v] = value;
          thresholds_[v] = equation_.threshold(v, value);
          if (!schedule.lowered(v, u)) {
            late.push({value, v});
          }
        }
      }
    }
  }

  const GraphStorage<Scalar>& graph_;
  ImplicitEquation<Scalar> equation_;
  Buffer<Scalar>& values_;
  Buffer<Scalar> thresholds_;
  int threads_;
  int shift_;
  Buffer<Part> parts_;
  MinHeap<Scalar> late_;
};

}  // namespace eikonal::detail
