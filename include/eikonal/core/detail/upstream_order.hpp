#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/types.hpp>

#include <cstdint>

namespace eikonal::detail {

/// Lists nodes so that each comes after those that it takes its value from, by a depth-first
/// search. The order of the values would not do: under a drift a node may depend on a later one.
/// A cycle is cut anywhere.
class UpstreamOrder {
 public:
  explicit UpstreamOrder(Index nodes) : seen_(nodes, 0), order_(nodes) {
    order_.clear();  // It keeps the room.
  }

  /// Appends a node and all that is upstream of it, less what is listed already.
  /// `for_each_parent(u, visit)` calls `visit(v)` for each parent.
  template <class ForEachParent>
  void add(Index node, const ForEachParent& for_each_parent) {
    if (seen_[node] != 0) {
      return;
    }
    pending_.push_back(static_cast<Node>(node));
    while (!pending_.empty()) {
      const Node u = pending_.back();
      pending_.pop_back();
      if (u < 0) {
        order_.push_back(~u);
      } else if (seen_[u] == 0) {
        seen_[u] = 1;
        pending_.push_back(~u);
        for_each_parent(Index{u}, [&](Index v) {
          if (seen_[v] == 0) {
            pending_.push_back(static_cast<Node>(v));
          }
        });
      }
    }
  }

  [[nodiscard]] const Buffer<Node>& nodes() const { return order_; }

 private:
  Buffer<std::uint8_t> seen_;
  /// The stack of the search. It holds ~u for a node u whose parents are being listed.
  Buffer<Node> pending_;
  Buffer<Node> order_;
};

}  // namespace eikonal::detail
