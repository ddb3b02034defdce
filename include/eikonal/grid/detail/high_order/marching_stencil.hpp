#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/grid/detail/axis.hpp>
#include <eikonal/grid/detail/godunov.hpp>
#include <eikonal/grid/detail/high_order/cursor.hpp>
#include <eikonal/grid/detail/high_order/marching_node.hpp>
#include <eikonal/grid/detail/high_order/refraction.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

namespace eikonal::detail {

/// The second-order value that a front gives a node, from its known neighbors.
///
/// Differences are one-sided, and are taken of τ, which is smooth at a point source where f is not
/// (Fomel, Luo and Zhao; Treister and Haber). Within two nodes of a jump of P they are of first
/// order: wider ones are not monotone, and would carry a wave along the interface that outruns the
/// medium. Across a jump they are refracted.
template <Real Scalar, class Dimension>
class MarchingStencil {
 public:
  struct Result {
    double value;
    double distance;  ///< To the point source, if there is one.
  };

  MarchingStencil(const std::vector<Axis>& axes, Dimension dimension,
                  const Buffer<MarchingNode<Scalar>>& nodes, const Buffer<std::uint8_t>& known,
                  double least_potential)
      : axes_(axes.data()),
        dimension_(dimension),
        nodes_(nodes),
        known_(known),
        least_potential_(least_potential) {
    for (Index k = 0; k < dimension_; ++k) {
      rates_[k] = unit_ / axes_[k].spacing;
      steps_[k] = 1 / rates_[k];
    }
  }

  /// Some neighbor is known and belongs to `front`, whose point source is `factor`, or null.
  template <bool interior>
  Result operator()(const Cursor<interior>& at, Node front, const Factor* factor) {
    const Entry& node = nodes_[at.node];
    const Index lowest = find_sides(at, front);
    const Entry& base = *side(lowest).adjacent;

    double rise = std::numeric_limits<double>::quiet_NaN();
    // Where τ is far above P, the front has met something slow, and τ is rougher than f.
    if (factor != nullptr && measure_offsets(at.indices, *factor) &&
        base.ratio <= 4 * node.potential && node.potential > 0) {
      rise = solve_factored(at, base, base.value - factor->value);
    }
    const double longest = axes_[lowest].spacing * std::max(node.potential, base.potential);
    const auto is_plausible = [&] { return rise >= 0 && rise <= 1.5 * longest; };
    if (!is_plausible()) {
      rise = solve_plain(node, base.value, true);
    }
    if (!is_plausible()) {
      rise = solve_plain(node, base.value, false);
    }
    if (factor == nullptr) {
      return {base.value + rise, 0};
    }
    const double length = radius_ * unit_;
    return {std::max(base.value + rise, factor->value + (least_potential_ * length)), length};
  }

  /// A cheap value for a node beside a jump, from its known neighbors of any front.
  double estimate(const auto& at) {
    const Entry& node = nodes_[at.node];
    double base = infinity<double>;
    for (Index k = 0; k < dimension_; ++k) {
      choose_side(at, k, [&](Index v) { return known_[v] != 0 ? &nodes_[v] : nullptr; });
      base = side(k).adjacent == nullptr ? base : std::min<double>(base, side(k).adjacent->value);
    }
    if (node.potential == 0) {
      return base + solve_free(base);
    }
    refracted_.clear();
    for (Index k = 0; k < dimension_; ++k) {
      if (const Entry* adjacent = side(k).adjacent) {
        refracted_.add(first_difference(k, base), double{adjacent->potential} / node.potential);
      }
    }
    return base + refracted_.estimate(node.potential * unit_);
  }

  /// From a node with these indices to a point source.
  double distance(const Index* indices, const Factor& factor) {
    measure_offsets(indices, factor);
    return radius_ * unit_;
  }

 private:
  using Entry = MarchingNode<Scalar>;

  /// The upwind side of one axis.
  struct Side {
    const Entry* adjacent;  ///< Null if the axis has none.
    const Entry* further;   ///< Null if a second-order difference cannot be trusted.
    int direction;
    bool rough;  ///< Whether that is for a jump or a corner.
  };

  Side& side(Index k) { return sides_[static_cast<std::size_t>(k)]; }

  [[nodiscard]] const Entry* known(Index node, Node front) const {
    return known_[node] != 0 && nodes_[node].front == front ? &nodes_[node] : nullptr;
  }

  /// Takes the side from which the front comes sooner, of those for which `find` has a node.
  void choose_side(const auto& at, Index k, const auto& find) {
    // The side is computed, as a branch on it could not be predicted.
    const int likely = 1 - (2 * known_[at.neighbor(k, -1)]);
    side(k) = {find(at.neighbor(k, likely)), nullptr, likely, false};
    const auto arrival = [&](const Entry& from) {
      return from.value + (nodes_[at.node].jumps != 0 ? from.potential * axes_[k].spacing / 2 : 0);
    };
    const Entry* other = find(at.neighbor(k, -likely));
    if (other != nullptr &&
        (side(k).adjacent == nullptr || arrival(*other) < arrival(*side(k).adjacent))) {
      side(k) = {other, nullptr, -likely, false};
    }
  }

  /// Returns the axis with the lowest neighbor.
  Index find_sides(const auto& at, Node front) {
    Index lowest = -1;
    for (Index k = 0; k < dimension_; ++k) {
      choose_side(at, k, [&](Index v) { return known(v, front); });
      if (const Entry* adjacent = side(k).adjacent) {
        const Entry* further = known(at.neighbor(k, 2 * side(k).direction), front);
        side(k).rough = nodes_[at.node].jumps != 0 || adjacent->is_rough() ||
                        (further != nullptr && further->jumps != 0);
        // Beyond Γ lies another side of the source, so no stencil reaches across it.
        if (further != nullptr && further->value <= adjacent->value &&
            adjacent->state != Entry::State::fixed && !side(k).rough) {
          side(k).further = further;
        }
        lowest = lowest < 0 || adjacent->value < side(lowest).adjacent->value ? k : lowest;
      }
    }
    return lowest;
  }

  /// Returns false next to the far side of a periodic axis, where the distance has a kink.
  bool measure_offsets(const Index* at, const Factor& factor) {
    bool regular = true;
    double square = 0;
    for (Index k = 0; k < dimension_; ++k) {
      const double offset = axes_[k].shortest(static_cast<double>(at[k]) - factor.place[k]);
      regular = regular && (!axes_[k].periodic ||
                            2 * std::abs(offset) + 4 < static_cast<double>(axes_[k].extent));
      offsets_[k] = offset * steps_[k];
      square += offsets_[k] * offsets_[k];
    }
    radius_ = std::sqrt(square);
    return regular;
  }

  /// Terms are functions of the rise of f over `base`.
  UpwindTerm first_difference(Index k, double base) {
    return {rates_[k], rates_[k] * (side(k).adjacent->value - base)};
  }

  /// The rise at a node with P = 0, which pays only for its neighbor's half of an edge.
  double solve_free(double base) {
    double rise = infinity<double>;
    for (Index k = 0; k < dimension_; ++k) {
      if (const Entry* adjacent = side(k).adjacent) {
        rise =
            std::min(rise, adjacent->value - base + (adjacent->potential * axes_[k].spacing / 2));
      }
    }
    return rise;
  }

  /// Takes up the difference along a rough side. Short of a jump, it is charged the edge's mean P.
  void add_rough(const Entry& node, Index k, UpwindTerm term) {
    const double ratio = double{side(k).adjacent->potential} / node.potential;
    const bool jumps = node.jumps_toward(k, side(k).direction);
    const double weight = jumps ? 1 : 2 / (1 + ratio);
    refracted_.add({weight * term.slope, weight * term.offset}, jumps ? ratio : 1);
  }

  /// The rise of f over `base`, from differences of f.
  double solve_plain(const Entry& node, double base, bool second_order) {
    if (node.potential == 0) {
      return solve_free(base);
    }
    refracted_.clear();
    for (Index k = 0; k < dimension_; ++k) {
      const auto& [adjacent, further, direction, rough] = side(k);
      if (rough) {
        add_rough(node, k, first_difference(k, base));
      } else if (second_order && further != nullptr) {
        const double behind = (2 * (adjacent->value - base)) - ((further->value - base) / 2);
        refracted_.add({1.5 * rates_[k], rates_[k] * behind}, 1);
      } else if (adjacent != nullptr) {
        refracted_.add(first_difference(k, base), 1);
      }
    }
    const double cost = node.potential * unit_;
    return node.jumps == 0 ? refracted_.estimate(cost) : refracted_.solve(cost);
  }

  /// The rise of f over `base`, which lies `height` above the source, from ∂f = τ ∂r + r ∂τ.
  /// NaN if there is none.
  double solve_factored(const auto& at, const Entry& base, double height) {
    const Entry& node = nodes_[at.node];
    const double curvature = 1 / radius_;
    const double cost = node.potential * unit_;
    UpwindSums sums;
    double borrowed = 0;
    bool any_rough = false;
    refracted_.clear();
    for (Index k = 0; k < dimension_; ++k) {
      const auto& [adjacent, further, direction, rough] = side(k);
      if (adjacent == nullptr) {
        const double derivative = borrowed_derivative(at, base, k, curvature);
        borrowed += derivative * derivative;
      } else if (rough) {
        add_rough(node, k, curved_difference(at, k, base.value));
        any_rough = true;
      } else {
        const double slope = (rates_[k] * (further != nullptr ? 1.5 : 1)) -
                             (direction * offsets_[k] * curvature * curvature);
        const double behind =
            further != nullptr ? (2.0 * adjacent->ratio) - (further->ratio / 2.0) : adjacent->ratio;
        const UpwindTerm term{slope, (rates_[k] * radius_ * unit_ * behind) - (slope * height)};
        sums.add(term);
        refracted_.add(term, 1);
      }
    }
    if (any_rough) {
      return refracted_.solve(std::sqrt((cost * cost) - borrowed));
    }
    sums.offsets += borrowed;
    return sums.root(cost);
  }

  /// The first difference of f, with what it misses of a sphere about the source, unless the front
  /// has turned away from that sphere. A difference of τ would be far off where it has.
  UpwindTerm curved_difference(const auto& at, Index k, double base) {
    const Entry& node = nodes_[at.node];
    const Entry& adjacent = *side(k).adjacent;
    const Entry* further = known(at.neighbor(k, 2 * side(k).direction), adjacent.front);
    const bool turned =
        adjacent.corner == Entry::Corner::first ||
        (further != nullptr && !adjacent.jumps_toward(k, side(k).direction) &&
         4 * radius_ * rates_[k] * std::abs(adjacent.ratio - further->ratio) > adjacent.potential);
    UpwindTerm term = first_difference(k, base);
    if (!turned) {
      const double step = side(k).direction * steps_[k];
      const double before =
          std::sqrt(std::abs((radius_ * radius_) + (step * ((2 * offsets_[k]) + step))));
      const double missed =
          -(side(k).direction * offsets_[k] / radius_) - ((radius_ - before) * rates_[k]);
      term.offset -=
          missed * unit_ * std::min({adjacent.ratio, adjacent.potential, node.potential});
    }
    return term;
  }

  /// |∂f| along an axis with no node behind, as in a valley of f. Near the source that matters, so
  /// ∂τ is borrowed from the row of `base`. That row may have a kink, as under a head wave, so the
  /// result is held to the fall on its upwind side, and what a sphere would add to that.
  [[nodiscard]] double borrowed_derivative(const auto& at, const Entry& base, Index k,
                                           double curvature) const {
    const auto beside = [&](int direction) {
      return base.jumps_toward(k, direction) ? at.beyond
                                             : at.beside(&base - nodes_.data(), k, direction);
    };
    double rise = 0;
    double run = 0;
    for (const int direction : {-1, 1}) {
      if (const Entry* next = known(beside(direction), base.front)) {
        rise += direction * (double{next->ratio} - base.ratio);
        run += steps_[k];
      }
    }
    const double derivative =
        unit_ * ((base.ratio * offsets_[k] * curvature) + (run > 0 ? radius_ * rise / run : 0));
    const int upwind = derivative > 0 ? -1 : 1;
    const Entry& node = nodes_[at.node];
    if (node.jumps_toward(k, upwind) || at.neighbor(k, upwind) == at.beyond) {
      return 0;
    }
    const Index next = beside(upwind);
    const double fall =
        known_[next] != 0 ? std::max<double>(base.value - nodes_[next].value, 0) : 0;
    // A sphere adds at most a half; the rest is room for a ray that bends.
    return std::min(std::abs(derivative),
                    (fall * rates_[k]) + (0.6 * node.potential * axes_[k].spacing * curvature));
  }

  const Axis* axes_;
  /// Lengths are in units of the first spacing.
  double unit_ = axes_[0].spacing;
  Dimension dimension_;
  const Buffer<Entry>& nodes_;
  const Buffer<std::uint8_t>& known_;
  double least_potential_;
  PerAxis<double> steps_;
  PerAxis<double> rates_;
  /// From the point source to the node, and the length of that.
  PerAxis<double> offsets_;
  double radius_ = 0;
  std::array<Side, max_axes> sides_{};
  RefractedEquation refracted_;
};

}  // namespace eikonal::detail
