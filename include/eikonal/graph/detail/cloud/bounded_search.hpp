#pragma once

#include <eikonal/core/detail/machine/dimension.hpp>
#include <eikonal/core/detail/machine/pack.hpp>
#include <eikonal/graph/detail/cloud/kernel_search.hpp>
#include <eikonal/graph/detail/kernel_points.hpp>
#include <eikonal/kernels/detail/envelope.hpp>
#include <eikonal/spatial/detail/bit_positions.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <span>

namespace eikonal::detail {

/// Finds the edges into a point that are steeper than a slope, by branch and bound: a cell is
/// dropped if even the largest J that its box allows, times the drop to its least value, is not.
///
/// Cells are tested for a pack of points at once, and many at a time without a branch, which could
/// not be predicted. Each point that is left is then compared with a whole tile at once.
template <Real Scalar, Kernel Profile>
class BoundedSearch final : public KernelSearch<Scalar> {
 public:
  BoundedSearch(const Profile& kernel, const Reach<Scalar>& reach)
      : weight_(kernel, reach),
        ceiling_(envelope_of(kernel), reach),
        squared_reach_(reach.squared_outer) {}

  void gradient(const Neighborhood<Scalar>& nearby, Range points, Node* hints,
                Scalar* result) const override {
    const auto steeper = [hints](Index u, Index v, Scalar weight, Scalar from, Scalar& value,
                                 Scalar& slope) {
      slope = weight * (value - from);
      hints[u] = static_cast<Node>(v / tile_size);
    };
    with_dimension(nearby.tree.dimension(), [&](auto axes) {
      for (Index first = points.begin; first < points.end; first += Packed::size) {
        Group group(nearby, first, points.end);
        for (Index u = first; u < group.end; ++u) {
          search_tile(nearby, group, u, hints[u], axes, steeper);
        }
        descend(nearby, group, nearby.level, nearby.blocks, axes, steeper);
        std::copy_n(group.slopes.data(), group.end - first, result + first);
      }
    });
  }

  void lower(const Neighborhood<Scalar>& nearby, Range points,
             const ImplicitEquation<Scalar>& equation, Scalar* result,
             Node* parents) const override {
    const auto steeper = [&](Index u, Index v, Scalar weight, Scalar from, Scalar& value,
                             Scalar& slope) {
      if (const Scalar offer = equation.value(u, from, {weight}); offer < value) {
        value = offer;
        slope = equation.threshold(u, offer);
        parents[u] = static_cast<Node>(v);
      }
    };
    with_dimension(nearby.tree.dimension(), [&](auto axes) {
      for (Index first = points.begin; first < points.end; first += Packed::size) {
        Group group(nearby, first, points.end);
        for (Index u = first; u < group.end; ++u) {
          group.slopes[u - first] = equation.threshold(u, nearby.values[u]);
        }
        descend(nearby, group, nearby.level, nearby.blocks, axes, steeper);
        std::copy_n(group.values.data(), group.end - first, result + first);
      }
    });
  }

 private:
  using Packed = Pack<Scalar>;
  using Lanes = Eigen::Array<Scalar, Packed::size, 1>;

  static constexpr std::size_t batch = 32;

  /// A pack of points, with the values and the slopes that they have so far.
  struct Group {
    Index first;
    Index end;
    Lanes values = Lanes::Constant(-infinity<Scalar>);
    Lanes slopes = Lanes::Zero();

    Group(const Neighborhood<Scalar>& nearby, Index begin, Index limit)
        : first(begin), end(std::min(limit, begin + Packed::size)) {
      std::copy_n(&nearby.values[first], end - first, values.data());
    }
  };

  /// The values of the pack of points that starts at `first`, and their weights to u.
  [[nodiscard]] std::pair<Packed, Packed> edges(const Neighborhood<Scalar>& nearby, Index u,
                                                Index first, auto axes) const {
    const Packed squared = nearby.tree.squared_distances(first, u, axes);
    const Packed weights = if_less(squared, squared_reach_, weight_(squared), Scalar{0});
    if (first + Packed::size <= nearby.values.size()) [[likely]] {
      return {Packed::load(&nearby.values[first]), weights};
    }
    return {Packed::generate([&](int k) {
              return first + k < nearby.values.size() ? nearby.values[first + k] : infinity<Scalar>;
            }),
            weights};
  }

  /// Calls `steeper` for each edge from `tile` that is steeper than the slope of u so far.
  template <class Steeper>
  void search_tile(const Neighborhood<Scalar>& nearby, Group& group, Index u, Index tile, auto axes,
                   const Steeper& steeper) const {
    Scalar& value = group.values[u - group.first];
    Scalar& slope = group.slopes[u - group.first];
    for (Index first = tile * tile_size; first < (tile + 1) * tile_size; first += Packed::size) {
      const auto [from, weights] = edges(nearby, u, first, axes);
      const Packed slopes = raised(Scalar{0}, weights * (value - from));
      for (unsigned steep = lanes_less(slope, slopes); steep != 0;) {
        // The steepest goes first, which usually leaves no other.
        const unsigned steepest = steep & ~lanes_less(slopes, slopes.largest());
        const auto k = static_cast<unsigned>(std::countr_zero(steepest != 0 ? steepest : steep));
        if (nearby.allows(first + k, u)) {
          steeper(u, first + k, weights.lanes()[k], nearby.values[first + k], value, slope);
        }
        steep &= ~(1U << k) & lanes_less(slope, weights * (value - from));
      }
    }
  }

  /// The points of the group into which an edge from `cell` may be steep, one bit each.
  [[nodiscard]] unsigned candidates(const Neighborhood<Scalar>& nearby, const Group& group,
                                    Cell cell, auto axes) const {
    const Packed gap = nearby.tree.squared_gaps(group.first, cell, axes);
    const Packed bound =
        ceiling_.at_most(gap) * (Packed::load(group.values.data()) - nearby.minima[cell]);
    return lanes_less(Packed::load(group.slopes.data()), bound) & ~lanes_less(squared_reach_, gap);
  }

  /// Searches `cells`, two levels at a step. Each batch gains from what those before it found.
  template <class Steeper>
  void descend(const Neighborhood<Scalar>& nearby, Group& group, int level,
               std::span<const Node> cells, auto axes, const Steeper& steeper) const {
    const int below = std::max(level - 2, 0);
    const Index fan = Index{1} << (level - below);
    for (; !cells.empty(); cells = cells.subspan(std::min(batch, cells.size()))) {
      const auto some = cells.first(std::min(batch, cells.size()));
      std::array<unsigned, batch> masks;
      std::ranges::transform(some, masks.begin(), [&](Node cell) {
        return candidates(nearby, group, {level, cell}, axes);
      });
      std::array<Node, tile_size * batch> found;
      Node* end = found.data();
      for (std::size_t i = 0; i < some.size(); ++i) {
        const Node cell = some[i];
        const unsigned lanes = masks[i];
        if (level == 0) {
          end = append_positions(lanes, cell * tile_size, end);  // A tile and a lane in one number.
        } else {
          std::iota(end, end + 4, static_cast<Node>(cell * fan));
          end += static_cast<Index>(lanes != 0) *
                 std::min(fan, nearby.tree.cells(below) - (cell * fan));
        }
      }
      if (level > 0) {
        descend(nearby, group, below, {found.data(), end}, axes, steeper);
        continue;
      }
      for (const Index pair : std::span(found.data(), end)) {
        search_tile(nearby, group, group.first + (pair & (tile_size - 1)), pair / tile_size, axes,
                    steeper);
      }
    }
  }

  PairWeight<Scalar, Profile> weight_;
  PairWeight<Scalar, decltype(envelope_of(std::declval<Profile>()))> ceiling_;
  Scalar squared_reach_;
};

}  // namespace eikonal::detail
