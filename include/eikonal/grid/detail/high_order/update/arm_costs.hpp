#pragma once

#include <eikonal/grid/detail/high_order/update/neighborhood.hpp>

#include <algorithm>
#include <array>

namespace eikonal::detail::high_order {

/// The cost of a step, averaged over the voxels along an arm. It is what a `Medium` gives, but from
/// the arm's precomputed shares. The step need not be the arm's own. `Price` gives its cost in one
/// voxel.
template <class Dimension, class Price>
class ArmCosts {
 public:
  using Place = Relative<Dimension>;

  /// `price(place)` is the cost in the voxels there, and `own` is that at the centers.
  ArmCosts(const Neighborhood<Dimension>& around, const Batch& own, const Price& price)
      : around_(around), own_(own), price_(price) {}

  /// The whole cost: the mean, and the walls.
  [[nodiscard]] Batch along(const Arm<Dimension>& arm) const { return mean(arm) + walls(arm); }

  /// The cost without the walls at the arm's contacts (see `Crossing`).
  [[nodiscard, gnu::always_inline]] Batch mean(const Arm<Dimension>& arm) const {
    const Batch at_end = price_(arm.end);
    Batch sum = arm.end_share * (own_ + at_end);
    if (takes_opposite(arm)) {
      const Batch bend = (at_end - own_) + (price_(arm.opposite) - own_);
      sum -= select(is_bounded(bend), gregory * bend, 0);
    }
    for (const auto& [place, share] : arm.voxels) {
      sum += share * price_(place);
    }
    if (around_.is_near_boundary()) [[unlikely]] {
      return select(crosses_boundary(around_, arm), infinity<double>, sum);
    }
    return sum;
  }

  /// What the walls at the arm's contacts add. In smooth ground there are none.
  [[nodiscard, gnu::always_inline]] Batch walls(const Arm<Dimension>& arm) const {
    Batch sum = 0;
    if (!around_.is_rough()) {
      return sum;
    }
    for (const auto& contact : arm.contacts) {
      const Batch ends = max(price(contact.ends[0]), price(contact.ends[1]));
      Batch wall = infinity<double>;
      for (const auto& way : contact.ways) {
        wall = min(wall, costliest_on(way, contact, arm));
        if (most_axes<Dimension> > 2 && !any(ends < wall)) {
          break;
        }
      }
      if (any(ends < wall)) [[unlikely]] {
        sum += select(ends < wall, contact.share * (wall - ends), 0);
      }
    }
    return sum;
  }

  /// Calls `visit(node, share)`, such that in one lane the cost `along` an arm is the sum of the
  /// shares times the prices at those nodes. It must be finite.
  template <class Visitor>
  void for_each_share(const Arm<Dimension>& arm, Index lane, const Visitor& visit) const {
    double rest = 1;
    const auto add = [&](const Place& place, double share) {
      rest -= share;
      visit(around_.node(place, lane), share);
    };
    add(arm.end, arm.end_share);
    if (takes_opposite(arm) && is_bounded(price(arm.opposite))[lane]) {
      add(arm.end, -gregory);
      add(arm.opposite, -gregory);
    }
    for (const auto& [place, share] : arm.voxels) {
      add(place, share);
    }
    const auto costlier = [&](const std::array<Place, 2>& two) -> const Place& {
      return two[price(two[0])[lane] < price(two[1])[lane] ? 1 : 0];
    };
    for (const auto& contact : arm.contacts) {
      const auto& way =
          *std::min_element(contact.ways.begin(), contact.ways.end(), [&](auto& a, auto& b) {
            return costliest_on(a, contact, arm)[lane] < costliest_on(b, contact, arm)[lane];
          });
      if (around_.is_rough() &&
          (price(costlier(contact.ends)) < costliest_on(way, contact, arm))[lane]) {
        add(costlier(way), contact.share);
        add(costlier(contact.ends), -contact.share);
      }
    }
    visit(around_.center(lane), rest);
  }

  [[nodiscard, gnu::always_inline]] Batch price(const Place& place) const { return price_(place); }
  [[nodiscard]] const Batch& own() const { return own_; }

 private:
  /// Between neighbors in smooth ground, the trapezoid rule gets Gregory's correction: this share
  /// of the second difference at the center.
  static constexpr double gregory = 1.0 / 12;

  [[nodiscard]] bool takes_opposite(const Arm<Dimension>& arm) const {
    return !around_.is_rough() && arm.voxels.empty();
  }

  /// The highest price on one way around a contact. An arm may not slip between two nodes of Γ,
  /// unless it ends at a third.
  [[nodiscard, gnu::always_inline]] Batch costliest_on(const std::array<Place, 2>& way,
                                                       const auto& contact,
                                                       const Arm<Dimension>& arm) const {
    Batch cost = price_(way[0]);
    if (most_axes<Dimension> > 2 && contact.ways.size() > 2) {
      cost = max(cost, price_(way[1]));
    }
    if (around_.is_near_boundary()) [[unlikely]] {
      const Mask is_barred = (on_boundary(around_, way[0]) | on_boundary(around_, way[1])) -
                             on_boundary(around_, arm.end);
      return select(is_barred, infinity<double>, cost);
    }
    return cost;
  }

  const Neighborhood<Dimension>& around_;
  Batch own_;
  Price price_;
};

template <class Dimension>
[[gnu::noinline]] Mask on_boundary(const Neighborhood<Dimension>& around,
                                   const Relative<Dimension>& place) {
  const auto nodes = around.at(place);
  return Mask::where([&](Index lane) { return nodes[lane]->role == MarchingNode::Role::boundary; });
}

template <class Dimension>
[[gnu::noinline]] Mask crosses_boundary(const Neighborhood<Dimension>& around,
                                        const Arm<Dimension>& arm) {
  Mask crosses(false);
  for (const auto& voxel : arm.voxels) {
    crosses = crosses | on_boundary(around, voxel.place);
  }
  return crosses;
}

template <class Dimension>
struct PotentialAt {
  typename Neighborhood<Dimension>::Reader read;

  [[gnu::always_inline]] Batch operator()(const Relative<Dimension>& place) const {
    return read(place, &MarchingNode::potential);
  }
};

/// The `ArmCosts` of P itself. Under a shared norm, a step costs these times its length.
template <class Dimension>
[[gnu::always_inline]] inline auto potentials(const Neighborhood<Dimension>& around) {
  return ArmCosts(around, around.potential(), PotentialAt<Dimension>{around.reader()});
}

template <class Dimension>
[[gnu::noinline]] Batch wall_potential(const Neighborhood<Dimension>& around,
                                       const Arm<Dimension>& arm) {
  return potentials(around).walls(arm);
}

/// The `ArmCosts` of a step, in the `wanted` lanes. The arguments must outlive the result.
template <class Dimension>
auto step_costs(const Neighborhood<Dimension>& around, const Steps<Dimension>& step,
                const Mask& wanted) {
  const auto price = [&](const Relative<Dimension>& place) {
    return around.cost_at(around.at(place), step, wanted);
  };
  return ArmCosts(around, around.cost_at(around.centers(), step, wanted), price);
}

}  // namespace eikonal::detail::high_order
