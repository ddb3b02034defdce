#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <span>
#include <utility>

namespace eikonal::detail::high_order {

/// The nodes of a march, in the order of the rounds in which they became known, or fell.
class History {
 public:
  /// Reserves room for about this many nodes.
  explicit History(Index nodes) : nodes_(nodes + (nodes / 16)) { nodes_.clear(); }

  [[nodiscard]] Index size() const { return nodes_.size(); }

  void append(const Buffer<Node>& nodes) {
    nodes_.resize(size() + nodes.size());
    std::copy_backward(nodes.begin(), nodes.end(), nodes_.end());
  }

  void end_round() { rounds_.push_back({size(), false}); }

  [[nodiscard]] Index rounds() const { return rounds_.size(); }

  [[nodiscard]] std::span<const Node> round(Index number) const {
    return {nodes_.begin() + start(number), nodes_.begin() + rounds_[number].end};
  }

  /// The nodes of the rounds from `first` on. Each round is sorted by node number, since the order
  /// in which its nodes came depends on the threads.
  std::span<const Node> from_round(Index first) {
    for (Index number = first; number < rounds(); ++number) {
      if (!std::exchange(rounds_[number].is_sorted, true)) {
        std::sort(nodes_.begin() + start(number), nodes_.begin() + rounds_[number].end);
      }
    }
    return {nodes_.begin() + start(first), nodes_.end()};
  }

  /// The first round with a node for which `holds` is true, or else `rounds()`.
  template <class Predicate>
  [[nodiscard]] Index first_round_with(const Predicate& holds) const {
    const Index place = std::find_if(nodes_.begin(), nodes_.end(), holds) - nodes_.begin();
    const auto is_before = [&](const Round& each) { return each.end <= place; };
    return std::partition_point(rounds_.begin(), rounds_.end(), is_before) - rounds_.begin();
  }

  /// The nodes that were appended after the first `count`.
  [[nodiscard]] std::span<const Node> after(Index count) const {
    return {nodes_.begin() + count, nodes_.end()};
  }

  /// For each of the grid's `nodes`, the number of its last round, or −1.
  [[nodiscard]] Buffer<Index> last_rounds(Index nodes) const {
    Buffer<Index> numbers(nodes, -1);
    for (Index number = 0, k = 0; number < rounds_.size(); ++number) {
      for (; k < rounds_[number].end; ++k) {
        numbers[nodes_[k]] = number;
      }
    }
    return numbers;
  }

 private:
  struct Round {
    Index end;
    bool is_sorted;
  };

  [[nodiscard]] Index start(Index number) const {
    return number == 0 ? 0 : rounds_[number - 1].end;
  }

  Buffer<Node> nodes_;
  Buffer<Round> rounds_;
};

}  // namespace eikonal::detail::high_order
