#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/types.hpp>

#include <numeric>
#include <span>

namespace eikonal::detail {

/// One list of nodes for each row, stored end to end (compressed sparse rows).
struct Lists {
  Buffer<Index> offsets{1, 0};
  Buffer<Node> items;

  [[nodiscard]] Index rows() const { return offsets.size() - 1; }
  [[nodiscard]] Range range(Index row) const { return {offsets[row], offsets[row + 1]}; }
  std::span<const Node> operator[](Index row) const {
    return {items.data() + offsets[row], items.data() + offsets[row + 1]};
  }

  /// Turns `offsets[row + 1]`, holding the length of each row, into offsets.
  void accumulate_lengths() {
    offsets[0] = 0;
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  }
};

/// Groups pairs by row. `for_each_pair(add)` is called twice, and calls `add(row, item)` for the
/// same pairs each time.
template <class ForEachPair>
Lists group_by_row(Index rows, const ForEachPair& for_each_pair) {
  Lists lists{.offsets = Buffer<Index>(rows + 1, 0), .items = {}};
  for_each_pair([&](Index row, Index /*item*/) { ++lists.offsets[row + 1]; });
  lists.accumulate_lengths();
  lists.items.resize(lists.offsets.back());
  Buffer<Index> next = lists.offsets;
  for_each_pair([&](Index row, Index item) { lists.items[next[row]++] = static_cast<Node>(item); });
  return lists;
}

}  // namespace eikonal::detail
