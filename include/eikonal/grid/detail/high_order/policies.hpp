#pragma once

#include <eikonal/grid/detail/high_order/update/hopf_lax.hpp>

#include <span>

namespace eikonal::detail::high_order {

/// The *policy* of each node that a `Relaxation` has solved: the ends and weights of its foot.
template <class Dimension>
class Policies {
 public:
  struct Part {
    Node end;
    double weight;
  };

  Policies() = default;
  explicit Policies(const MarchingState<Dimension>& state)
      : nodes_(state.nodes.data()), m_(state.m), parts_(state.beyond * m_), rises_(state.beyond) {}

  /// Takes the foot that an update has found in one lane. Threads may do so for different nodes.
  void take(HopfLax<Dimension>& update, Index lane) {
    Neighborhood<Dimension>& around = update.neighborhood();
    const Index u = around.center(lane);
    Index size = 0;
    if (update.start(lane) == nullptr && update.values()[lane] < infinity<double>) {
      const Arrival<Dimension> arrival = update.main(lane)[lane];
      around.enter(*arrival.ring, true);
      for (; size < arrival.foot.size; ++size) {
        parts_[(u * m_) + size] = {
            static_cast<Node>(around.node(around.arm(arrival.foot.arms[size]).end, lane)),
            arrival.foot.weights[size]};
      }
    }
    for (; size < m_; ++size) {
      parts_[(u * m_) + size] = {size == 0 ? -1 : parts_[u * m_].end, 0};
    }
  }

  /// Makes a node's policy give its present value.
  void calibrate(Index u) { rises_[u] = nodes_[u].value - mean_of_ends(u); }

  /// The value that a node's policy gives it, from the present values of its ends.
  [[nodiscard]] double value(Index u) const { return mean_of_ends(u) + rises_[u]; }

  /// An end may be listed twice.
  [[nodiscard]] std::span<const Part> parts(Index u) const {
    return {&parts_[u * m_], parts_[u * m_].end < 0 ? 0 : static_cast<std::size_t>(Index{m_})};
  }

 private:
  [[nodiscard]] double mean_of_ends(Index u) const {
    const Part* const own = &parts_[u * m_];
    if (own[0].end < 0) {
      return 0;
    }
    const double first = nodes_[own[0].end].value;
    double excess = 0;
    for (Index i = 1; i < m_; ++i) {
      excess += own[i].weight * (nodes_[own[i].end].value - first);
    }
    return first + excess;
  }

  const MarchingNode* nodes_ = nullptr;
  Dimension m_{};
  Buffer<Part> parts_;
  /// What each node adds to the mean of its ends.
  Buffer<double> rises_;
};

}  // namespace eikonal::detail::high_order
