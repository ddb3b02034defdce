#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/types.hpp>

#include <cstdint>

namespace eikonal::detail {

/// An order for a graph that has no coordinates: small clusters, each grown breadth first from a
/// node next to earlier ones. `for_each_neighbor(u, visit)` lists the edges. O(nodes + edges).
template <class ForEachNeighbor>
Buffer<Node> cluster_order(Index nodes, const ForEachNeighbor& for_each_neighbor) {
  constexpr Index cluster_size = 256;
  enum class State : std::uint8_t { unseen, waiting, placed };
  Buffer<State> state(nodes, State::unseen);
  Buffer<Node> order;
  Buffer<Node> waiting;

  const auto grow_cluster = [&](Index seed) {
    const Index full = order.size() + cluster_size;
    const auto offer = [&](Index v) {
      if (state[v] != State::placed && order.size() < full) {
        state[v] = State::placed;
        order.push_back(static_cast<Node>(v));
      } else if (state[v] == State::unseen) {
        state[v] = State::waiting;
        waiting.push_back(static_cast<Node>(v));
      }
    };
    Index next = order.size();
    for (offer(seed); next < order.size(); ++next) {
      for_each_neighbor(order[next], offer);
    }
  };

  Index next_waiting = 0;
  for (Index u = 0; u < nodes; ++u) {
    for (grow_cluster(u); next_waiting < waiting.size(); ++next_waiting) {
      grow_cluster(waiting[next_waiting]);
    }
  }
  return order;
}

}  // namespace eikonal::detail
