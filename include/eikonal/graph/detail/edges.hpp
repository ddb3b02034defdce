#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lists.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>

namespace eikonal::detail {

/// Weighted edges by row. An entry of weight 0 is no edge.
template <Real Scalar>
struct Edges {
  /// How many entries ahead a pass over the rows asks for memory; sooner than the processor would.
  static constexpr Index lookahead = 512;
  /// Entries past the last row, so that such a pass may run beyond the end of any row.
  static constexpr Index padding = lookahead + 8;

  Lists lists;
  Buffer<Scalar> weights;

  /// Makes room for the entries that `lists.offsets` counts.
  void allocate() {
    const Index count = lists.offsets.back();
    lists.items.resize(count + padding);
    weights.resize(count + padding);
    std::fill_n(&lists.items[count], padding, 0);
    std::fill_n(&weights[count], padding, Scalar{0});
  }

  /// Calls `visit(row, column, entry)` for each edge.
  template <class Visitor>
  void for_each(const Visitor& visit) const {
    for (Index row = 0; row < lists.rows(); ++row) {
      for (Index entry = lists.offsets[row]; entry < lists.offsets[row + 1]; ++entry) {
        if (weights[entry] > 0) {
          visit(row, Index{lists.items[entry]}, entry);
        }
      }
    }
  }

  /// The same edges by column, each list in increasing order.
  [[nodiscard]] Edges transposed() const {
    Edges result;
    result.lists.offsets = Buffer<Index>(lists.rows() + 1, 0);
    for_each([&](Index, Index column, Index) { ++result.lists.offsets[column + 1]; });
    result.lists.accumulate_lengths();
    result.allocate();
    Buffer<Index> next = result.lists.offsets;
    for_each([&](Index row, Index column, Index entry) {
      result.lists.items[next[column]] = static_cast<Node>(row);
      result.weights[next[column]++] = weights[entry];
    });
    return result;
  }
};

/// An edge as the front crosses it.
template <Real Scalar>
struct Link {
  Scalar weight = 0;
  const Scalar* length = nullptr;  ///< The caller's own, since 1 / (1 / 49) is not 49.

  /// P / w.
  [[nodiscard]] Scalar cost(Scalar potential) const {
    return length != nullptr ? potential * *length : potential / weight;
  }
};

}  // namespace eikonal::detail
