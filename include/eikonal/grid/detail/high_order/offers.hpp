#pragma once

#include <eikonal/grid/detail/high_order/partition.hpp>
#include <eikonal/grid/detail/high_order/update/hopf_lax.hpp>

#include <cstdint>

namespace eikonal::detail::high_order {

/// What a known node tells another.
struct Offer {
  /// About when the front arrives there.
  double due;
  /// If the receiving node is already known with a value above this, it must be solved again.
  double doubtful_from;
  Node node;
  std::uint8_t facet;
};

/// Makes the offers from the centers of a neighborhood to the nodes around them. An offer is kept
/// only if it is below the bid of an unknown node, or casts doubt on a known one.
template <class Dimension>
class Offers {
 public:
  using Facets = Batch::Each<std::uint8_t>;

  /// There is a list of `offers` for each part.
  Offers(const MarchingState<Dimension>& state, const Partition<Dimension>& partition,
         Neighborhood<Dimension>& around, Buffer<Buffer<Offer>>& offers)
      : state_(state), partition_(partition), around_(around), offers_(offers) {}

  /// In smooth ground, offers the nearest nodes the values of each center's tangent plane.
  void along_planes(const Mask& lanes, const Batch& values, const Steps<Dimension>& gradient,
                    const Facets& facets) {
    const Ring<Dimension>& ring = state_.rings.fitted(around_.center(0));
    around_.enter(ring, true);
    const Batch margin = lead * around_.cheapest_step();
    for (Index k = 0; k < 2 * state_.m; ++k) {
      const Arm<Dimension>& arm = ring.arms[ring.basis_arms[k]];
      const Batch at_end = around_.read(arm.end, &MarchingNode::value);
      if (const Mask later = lanes & (values + margin < at_end); any(later)) {
        const Targets targets(around_.at(arm.end), at_end, state_.origin);
        const Batch rise = max(0 - dot(state_.m, gradient, arm.steps), 0);
        const Batch doubtful_from = values + max(rise, margin) + margin;
        add(later & targets.heed(values + rise, doubtful_from), targets, values + rise,
            doubtful_from, facets);
      }
    }
  }

  /// Elsewhere, offers the times along the arms. The outer ring is needed only where a center
  /// `is_late`: its value is so far below the front that nodes on that ring may have been solved
  /// without it.
  void along_arms(const Mask& lanes, const Batch& values, const Mask& is_late,
                  const Facets& facets) {
    const Rings<Dimension>& rings = state_.rings;
    const auto& centers = around_.centers();
    // The axial ring has right angles, so its ends need no lead. A node that falls may have served
    // any later one.
    const Batch leads = Batch::generate([&](Index lane) {
      const MarchingNode& node = *centers[lane];
      return has_cubes<Dimension> && !node.is_near_boundary() && node.is_unknown() ? lead : 0;
    });
    along(rings.inner(), lanes, lanes, values, leads, facets);
    if (const Ring<Dimension>& fitted = rings.fitted(around_.center(0));
        &fitted != &rings.inner()) {
      along(fitted, lanes, lanes, values, leads, facets);
    }
    if (rings.outer() == nullptr || !(any(lanes & is_late) || around_.is_custom())) {
      return;
    }
    // A strong function of a user's may bar all short arms.
    const Mask needs_long = lanes & Mask::where([&](Index lane) {
                              return around_.is_custom() && state_.is_obtuse(around_.center(lane));
                            });
    const Mask is_rough = Mask::where([&](Index lane) { return !centers[lane]->is_smooth(); });
    if (const Mask to_known = (lanes & is_late & is_rough) | needs_long; any(to_known)) {
      along(*rings.outer(), needs_long, to_known, values, leads, facets);
    }
  }

  /// Calls `along_arms` for centers on Γ.
  void from_sources() { along_arms(around_.used(), present_values(), Mask(false), no_facets()); }

  /// Offers the times along the inner ring's arms, only to nodes that are still unknown.
  void to_unknown() {
    along(state_.rings.inner(), around_.used(), Mask(false), present_values(), 0, no_facets());
  }

 private:
  static constexpr double lead = HopfLax<Dimension>::lead;

  /// The ends of an arm.
  struct Targets {
    typename Neighborhood<Dimension>::Nodes nodes;
    Mask is_known;
    /// What an offer must beat: the value of a known end, and the bid of any other.
    Batch mark;
    double origin;

    [[gnu::always_inline]] Targets(const typename Neighborhood<Dimension>::Nodes& ends,
                                   const Batch& values, double earliest)
        : nodes(ends), is_known(is_bounded(values)), origin(earliest) {
      mark = select(is_known, values,
                    Batch::generate([&](Index lane) -> double { return ends[lane]->bid(); }));
    }

    /// Where an offer counts.
    [[nodiscard, gnu::always_inline]] Mask heed(const Batch& due,
                                                const Batch& doubtful_from) const {
      return select(is_known, doubtful_from, due - origin) < mark;
    }
  };

  [[nodiscard]] Batch present_values() const {
    return around_.read(around_.centers(), &MarchingNode::value);
  }

  static Facets no_facets() {
    Facets facets;
    facets.items.fill(no_facet);
    return facets;
  }

  /// Offers the times along one ring. The masks say which lanes make offers to unknown nodes, and
  /// which to known ones.
  [[gnu::noinline]] void along(const Ring<Dimension>& ring, const Mask& to_unknown,
                               const Mask& to_known, const Batch& values, const Batch& leads,
                               const Facets& facets) {
    around_.enter(ring, true);
    const auto costs = potentials(around_);
    for (const Arm<Dimension>& arm : ring.arms) {
      const Batch at_end = around_.read(arm.end, &MarchingNode::value);
      const Mask is_known = is_bounded(at_end);
      const Mask later = (to_unknown - is_known) | (to_known & is_known & (values < at_end));
      if (!any(later)) {
        continue;
      }
      // Most offers do not count even at a bound on their cost.
      const Targets targets(around_.at(arm.end), at_end, state_.origin);
      const auto counts = [&](const Batch& cost) {
        return later & is_bounded(cost) & targets.heed(values + cost, values + (leads * cost));
      };
      const Batch potential = costs.mean(arm);
      Batch cost = select(is_bounded(potential), arm.length * potential, potential);
      Mask lanes = counts(cost);
      if (any(lanes) && !(around_.is_shared() && arm.contacts.empty())) {
        cost = around_.is_shared() ? cost + (arm.length * wall_potential(around_, arm))
                                   : outward_cost(arm, lanes);
        lanes = lanes & counts(cost);
      }
      add(lanes, targets, values + cost, values + (leads * cost), facets);
    }
  }

  /// The cost of an arm the other way, from the center to its end.
  [[nodiscard, gnu::noinline]] Batch outward_cost(const Arm<Dimension>& arm, Mask wanted) const {
    Steps<Dimension> step;
    for (Index k = 0; k < state_.m; ++k) {
      step[k] = -arm.step[k];
    }
    return step_costs(around_, step, wanted).along(arm);
  }

  [[gnu::always_inline]] void add(const Mask& lanes, const Targets& targets, const Batch& due,
                                  const Batch& doubtful_from, const Facets& facets) {
    const Batch::Each<double> dues = due.lanes();
    const Batch::Each<double> doubts = doubtful_from.lanes();
    lanes.for_each([&](Index lane) {
      const Index v = around_.number(targets.nodes[lane]);
      offers_[partition_.part_of(v)].push_back(
          {dues[lane], doubts[lane], static_cast<Node>(v), facets[lane]});
    });
  }

  const MarchingState<Dimension>& state_;
  const Partition<Dimension>& partition_;
  Neighborhood<Dimension>& around_;
  Buffer<Buffer<Offer>>& offers_;
};

}  // namespace eikonal::detail::high_order
