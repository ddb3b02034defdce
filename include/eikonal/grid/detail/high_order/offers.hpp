#pragma once

#include <eikonal/grid/detail/high_order/update/hopf_lax.hpp>

#include <algorithm>
#include <cstdint>

namespace eikonal::detail::high_order {

/// What a known node tells another.
struct Offer {
  /// About when the front arrives there.
  double due;
  /// If that node is known already and later than this, it must be solved again.
  double doubtful_from;
  Node node;
  std::uint8_t facet;
};

/// Makes the offers of the node at the center of a neighborhood.
template <class Dimension>
class Offers {
 public:
  Offers(const MarchingState<Dimension>& state, Neighborhood<Dimension>& around,
         Buffer<Offer>& offers)
      : state_(state), nodes_(state.nodes.data()), around_(around), offers_(offers) {}

  /// In smooth ground, those of its tangent plane to the nearest nodes.
  void along_plane(const Estimate& own, const Cells<Dimension>& gradient) {
    const Ring<Dimension>& ring = around_.ring();
    const double margin = lead * state_.cheapest_step(around_.center());
    for (Index k = 0; k < 2 * state_.m; ++k) {
      const Arm<Dimension>& arm = ring.arms[ring.basis_arms[k]];
      const Index v = around_.node(arm.end);
      if (is_later(v, own.value + margin)) {
        const double rise = std::max(-dot(state_.m, gradient, arm.step), 0.0);
        offers_.push_back({own.value + rise, own.value + std::max(rise, margin) + margin,
                           static_cast<Node>(v), own.facet});
      }
    }
  }

  /// Elsewhere, the times along its arms. Long ones are needed only if it `is_late`, having come so
  /// far before its own offers that nodes at their ends may have missed it.
  void along_arms(const Estimate& own, bool is_late) {
    const Index u = around_.center();
    const Rings<Dimension>& rings = state_.rings;
    add(own, rings.inner(), Targets::all);
    if (&rings.fitted(u) != &rings.inner()) {
      add(own, rings.fitted(u), Targets::all);
    }
    // A strong function of a user's may bar all short arms.
    const bool needs_long = around_.is_custom() && state_.is_obtuse(u);
    if (!nodes_[u].is_smooth() && rings.outer() != nullptr && (needs_long || is_late)) {
      add(own, *rings.outer(), needs_long ? Targets::all : Targets::known);
    }
  }

  /// The times along its short arms, to the nodes that are still unknown.
  void to_unknown(const Estimate& own) { add(own, state_.rings.inner(), Targets::unknown); }

 private:
  enum class Targets : std::uint8_t { all, known, unknown };

  static constexpr double lead = HopfLax<Dimension>::lead;

  [[nodiscard]] bool is_later(Index v, double value) const {
    return nodes_[v].value > value && !nodes_[v].is_fixed();
  }

  void add(const Estimate& own, const Ring<Dimension>& ring, Targets targets) {
    const MarchingNode& node = nodes_[around_.center()];
    around_.enter(ring, !node.is_smooth());
    // The axial ring has right angles, so its ends need no lead.
    // A node that falls may have served any later one.
    const bool has_lead =
        !node.is_near_boundary() && Rings<Dimension>::has_cubes && node.is_unknown();
    const double least_lead = has_lead ? lead : 0;
    Index count = 0;
    for (Index i = 0; i < ring.arms.size(); ++i) {
      const Index v = around_.node(ring.arms[i].end);
      later_[count] = i;
      const Targets left_out =
          nodes_[v].value < infinity<double> ? Targets::unknown : Targets::known;
      count += static_cast<Index>(is_later(v, own.value) && targets != left_out);
    }
    for (Index k = 0; k < count; ++k) {
      const Arm<Dimension>& arm = ring.arms[later_[k]];
      const Index v = around_.node(arm.end);
      if (const double cost = around_.outward_cost(arm, v); cost < infinity<double>) {
        offers_.push_back(
            {own.value + cost, own.value + (least_lead * cost), static_cast<Node>(v), own.facet});
      }
    }
  }

  const MarchingState<Dimension>& state_;
  const MarchingNode* nodes_;
  Neighborhood<Dimension>& around_;
  Buffer<Offer>& offers_;
  PerAxis<Index, most_arms + 1> later_;
};

}  // namespace eikonal::detail::high_order
