#pragma once

#include <eikonal/grid/detail/high_order/offers.hpp>
#include <eikonal/grid/detail/high_order/round_queue.hpp>

#include <algorithm>
#include <bit>
#include <limits>
#include <numbers>
#include <numeric>

namespace eikonal::detail::high_order {

/// A loop over scattered nodes prefetches each this many iterations before it needs it.
inline constexpr Index fetched_ahead = 24;

/// The nodes of one part of a grid that wait to be solved. What it releases does not depend on the
/// order in which offers come, and so not on how the grid is parted.
///
/// The neighbors that a node needs are reached earlier than it by a *lead* (`HopfLax::lead`), so
/// the node is released that long before its best offer is due.
template <class Dimension>
class alignas(64) Frontier {
 public:
  Frontier(MarchingState<Dimension>& state, double typical_step)
      : state_(state), nodes_(state.nodes.data()), queue_(state.origin, lead * typical_step / 2) {}

  /// Call `queue_accepted` after a round's last offer.
  void receive(const Buffer<Offer>& offers) {
    for (Index k = 0; k < offers.size(); ++k) {
      prefetch(nodes_ + offers[std::min(k + fetched_ahead, offers.size() - 1)].node);
      receive(offers[k]);
    }
  }

  void queue_accepted() {
    for (Index k = 0; k < accepted_.size(); ++k) {
      prefetch(nodes_ + accepted_[std::min(k + fetched_ahead, accepted_.size() - 1)].node);
      if (const Accepted& offer = accepted_[k]; offer.bid == nodes_[offer.node].bid()) {
        enqueue(offer.node, offer.due);
      }
    }
    accepted_.clear();
    first_due_ = queue_.first_due();
  }

  void enqueue(Node u, double due) {
    nodes_[u].set_queued(true);
    const double share =
        nodes_[u].is_smooth() ? std::max(lead, state_.least_lead(u) - smooth_offer_error) : lead;
    queue_.push(u, due,
                std::min(share * state_.cheapest_step(u), std::numeric_limits<double>::max()));
  }

  /// See `RoundQueue`.
  void rewind() { queue_.rewind(); }
  [[nodiscard]] double first_due() const { return first_due_; }

  /// Fills `round()` with the nodes that are released by `time`. Nodes that can share a batch
  /// follow one another in it.
  void release(double time) {
    queue_.release(time, released_);
    group_by_memory();
    round_.resize(released_.size());
    Index count = 0;
    for (Index first = 0; first < released_.size(); first += block_size) {
      count += group_by_kind(first, std::min(first + block_size, released_.size()), count);
    }
    round_.resize(count);
  }

  [[nodiscard]] const Buffer<Node>& round() const { return round_; }

 private:
  static constexpr double lead = HopfLax<Dimension>::lead;
  /// How far off an offer in smooth ground may be, as a share of a step's cost.
  static constexpr double smooth_offer_error = 0.1;
  /// An offer that gains less than this share of a step's cost is not worth queuing. The share is
  /// irrational, so that a uniform medium has no ties for rounding to decide.
  static constexpr double least_gain = std::numbers::inv_pi / 4;
  /// This many nodes of a round fit the cache with their stencils, in any order.
  static constexpr Index block_size = 512;
  /// Smooth, mixed and rough.
  static constexpr Index grounds = 3;
  /// The number of facets of a square or a cube, plus one for `no_facet`.
  static constexpr Index facet_kinds =
      1 + (most_axes<Dimension> == 2 ? 8 : 48 * has_cubes<Dimension>);

  struct Accepted {
    double due;
    float bid;
    Node node;
  };

  void receive(const Offer& offer) {
    MarchingNode& node = nodes_[offer.node];
    if (node.value < infinity<double>) {
      if (node.value > offer.doubtful_from && !node.is_fixed()) {
        enqueue(offer.node, std::min(node.value, offer.due));
      }
    } else if (const float bid = bid_after(offer); bid <= node.bid()) {
      node.set_facet(bid < node.bid() ? offer.facet : std::min(offer.facet, node.facet()));
      node.set_bid(bid);
      accepted_.push_back({offer.due, bid, offer.node});
    }
  }

  /// The node's bid once it accepts an offer. It is rounded up, so that `float` rejects no offer.
  [[nodiscard]] float bid_after(const Offer& offer) const {
    const double bid = offer.due - state_.origin - (least_gain * state_.cheapest_step(offer.node));
    const double raised =
        bid + (std::abs(bid) * machine_epsilon<float>)+std::numeric_limits<float>::min();
    return raised < std::numeric_limits<float>::max()
               ? static_cast<float>(std::max<double>(raised, std::numeric_limits<float>::lowest()))
               : infinity<float>;
  }

  /// Sorts a large round roughly by the nodes' numbers, so that neighbors in it share their memory.
  void group_by_memory() {
    if (released_.size() <= block_size) {
      return;
    }
    const auto bins =
        static_cast<Index>(std::bit_floor(static_cast<std::size_t>(released_.size()) / 2));
    const auto shift = std::bit_width(static_cast<std::size_t>(state_.beyond / bins));
    starts_.resize(bins + 1);
    std::fill(starts_.begin(), starts_.end(), 0);
    for (const Node u : released_) {
      ++starts_[(u >> shift) + 1];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    round_.resize(released_.size());
    for (const Node u : released_) {
      round_[starts_[u >> shift]++] = u;
    }
    released_.swap(round_);
  }

  /// Copies the released nodes in [first, last) that are still queued into the round at `to`,
  /// sorted by roughness, nearness to an edge and facet. Returns their number.
  Index group_by_kind(Index first, Index last, Index to) {
    PerAxis<std::int16_t, block_size> kinds;
    PerAxis<std::int16_t, (((2 * grounds) + 1) * facet_kinds) + 1> starts{};
    Index count = 0;
    for (Index k = first; k < last; ++k) {
      prefetch(nodes_ + released_[std::min(k + fetched_ahead, released_.size() - 1)]);
      const Node u = released_[k];
      MarchingNode& node = nodes_[u];
      if (node.is_queued()) {
        node.set_queued(false);
        // Any offer from the other nodes of this round may cast doubt on its value, so none is
        // barred.
        if (node.is_unknown()) {
          node.set_bid(infinity<float>);
        }
        const Index ground = node.is_fixed() ? 2 * grounds
                                             : int{!node.is_smooth()} + int{node.is_rough()} +
                                                   (node.is_near_edge() ? grounds : 0);
        const Index kind = (ground * facet_kinds) + std::min<Index>(node.facet(), facet_kinds - 1);
        ++starts[kind + 1];
        kinds[count] = static_cast<std::int16_t>(kind);
        released_[first + count++] = u;
      }
    }
    std::partial_sum(starts.items.begin(), starts.items.end(), starts.items.begin());
    for (Index k = 0; k < count; ++k) {
      round_[to + starts[kinds[k]]++] = released_[first + k];
    }
    return count;
  }

  const MarchingState<Dimension>& state_;
  MarchingNode* nodes_;
  RoundQueue queue_;
  double first_due_ = infinity<double>;
  Buffer<Accepted> accepted_;
  Buffer<Node> released_;
  Buffer<Node> starts_;
  Buffer<Node> round_;
};

}  // namespace eikonal::detail::high_order
