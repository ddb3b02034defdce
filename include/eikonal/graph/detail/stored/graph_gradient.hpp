#pragma once

#include <eikonal/core/detail/containers/lists.hpp>
#include <eikonal/core/detail/machine/pack.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/graph/graph.hpp>

#include <algorithm>
#include <array>

namespace eikonal::detail {

/// maxᵥ w(u, v) (f(u) − f(v))₊ on stored edges, a block of consecutive nodes at a time.
template <Real Scalar>
class EIKONAL_PACK_ABI GraphGradient {
 public:
  GraphGradient(const GraphStorage<Scalar>& graph, int threads) : edges_(&graph.incoming()) {
    const Index nodes = graph.ordering.size();
    Buffer<Buffer<Node>> lists(divide_up(nodes, block_size()));
    parallel_for(lists.size(), 256, threads, [&](Range blocks) {
      for (Index block = blocks.begin; block < blocks.end; ++block) {
        lists[block] = blocks_read(block, nodes);
      }
    });
    reads_ = group_by_row(lists.size(), [&](const auto& add) {
      for (Index block = 0; block < lists.size(); ++block) {
        for (const Node other : lists[block]) {
          add(block, other);
        }
      }
    });
    entries_a_block_ = edges_->lists.offsets.back() / lists.size();
  }

  static constexpr Index block_size() { return 64; }

  /// For each block, the blocks whose values it reads, itself among them.
  [[nodiscard]] const Lists& reads() const { return reads_; }

  /// How many blocks make a task that is worth a thread.
  [[nodiscard]] Index grain() const {
    return divide_up(Index{1} << 16, entries_a_block_ + (8 * block_size()));
  }

  /// Stored edges need nothing computed ahead of a pass.
  void prepare(const Buffer<Scalar>& /*values*/, int /*threads*/) {}

  /// Writes the operator at the nodes of one block to `result`, which is indexed by node. No value
  /// that the block reads is below `floor`.
  void evaluate(Range nodes, const Buffer<Scalar>& values, Scalar floor, Scalar* result) const {
    for (Index u = nodes.begin; u < nodes.end; ++u) {
      result[u] = values[u] > floor ? row(edges_->lists.range(u), values[u], values.data()) : 0;
    }
  }

 private:
  [[nodiscard]] Scalar row(Range entries, Scalar value, const Scalar* values) const {
    using Packed = Pack<Scalar>;
    const Node* const neighbors = edges_->lists.items.data();
    const Scalar* const weights = edges_->weights.data();
    const auto slopes = [&](Index first) {
      const auto others = Packed::generate([&](int k) { return values[neighbors[first + k]]; });
      return Packed::load(weights + first) * (value - others);
    };
    const auto lane = Packed::generate([](int k) { return static_cast<Scalar>(k); });
    Packed steepest = Scalar{0};
    // Eight edges at a turn, the last turn masked: a row then has one branch that cannot be
    // predicted.
    Index first = entries.begin;
    for (; first + 8 < entries.end; first += 8) {
      prefetch_far(weights + first + Edges<Scalar>::lookahead);
      prefetch_far(neighbors + first + Edges<Scalar>::lookahead);
      for (Index k = 0; k < 8; k += Packed::size) {
        steepest = raised(steepest, slopes(first + k));
      }
    }
    prefetch_far(weights + first + Edges<Scalar>::lookahead);
    for (Index k = first; k < first + 8; k += Packed::size) {
      steepest = raised(steepest,
                        if_less(lane, static_cast<Scalar>(entries.end - k), slopes(k), Scalar{0}));
    }
    return steepest.largest();
  }

  [[nodiscard]] Buffer<Node> blocks_read(Index block, Index nodes) const {
    const Lists& lists = edges_->lists;
    const Index end = lists.offsets[std::min(nodes, (block + 1) * block_size())];
    Buffer<Node> found(1, static_cast<Node>(block));
    std::array<Node, 64> recent;  // Catches nearly all repeats, which spares the sort.
    recent.fill(-1);
    for (Index entry = lists.offsets[block * block_size()]; entry < end; ++entry) {
      const auto other = static_cast<Node>(lists.items[entry] / block_size());
      if (Node& slot = recent[static_cast<std::size_t>(other) % recent.size()]; slot != other) {
        slot = other;
        found.push_back(other);
      }
    }
    std::sort(found.begin(), found.end());
    found.resize(std::unique(found.begin(), found.end()) - found.begin());
    return found;
  }

  const Edges<Scalar>* edges_;
  Lists reads_;
  Index entries_a_block_ = 0;
};

template <Real Scalar>
GraphGradient<Scalar> make_gradient(const GraphStorage<Scalar>& graph, int threads) {
  return {graph, threads};
}

}  // namespace eikonal::detail
