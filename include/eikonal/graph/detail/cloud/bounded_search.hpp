#pragma once

#include <eikonal/core/detail/machine/dimension.hpp>
#include <eikonal/core/detail/machine/pack.hpp>
#include <eikonal/graph/detail/cloud/kernel_search.hpp>
#include <eikonal/graph/detail/cloud/screening.hpp>
#include <eikonal/graph/detail/kernel_points.hpp>
#include <eikonal/kernels/detail/envelope.hpp>
#include <eikonal/spatial/detail/bit_positions.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <span>
#include <utility>

namespace eikonal::detail {

/// Finds the edges into a point that are steeper than a given slope, by branch and bound. A cell's
/// bound is the largest J that its box allows, times the drop to its least value.
///
/// Cells are tested for a pack of points at once, and in batches, to avoid unpredictable branches.
/// Each point that is left is then compared with a whole tile at once.
template <Real Scalar, Kernel Profile>
class EIKONAL_PACK_ABI BoundedSearch final : public KernelSearch<Scalar> {
 public:
  BoundedSearch(const Profile& kernel, const Reach<Scalar>& reach)
      : weight_(kernel, reach),
        ceiling_(envelope_of(kernel), reach),
        squared_reach_(reach.squared_outer) {}

  void gradient(const Neighborhood<Scalar>& nearby, Range points,
                std::span<const CandidateTile> candidates, Hint<Scalar>* hints,
                Scalar* result) const override {
    const auto steeper = [hints](Index u, Index v, Scalar weight, Scalar from, Scalar& value,
                                 Scalar& slope) {
      slope = weight * (value - from);
      hints[u] = {static_cast<Node>(v), weight};
    };
    for (Index u = points.begin; u < points.end; ++u) {
      const Scalar slope = hints[u].weight * (nearby.values[u] - nearby.values[hints[u].from]);
      result[u] = slope > 0 ? slope : 0;
    }
    with_dimension(nearby.tree.dimension(), [&](auto axes) {
      if (!settle_doubts(nearby, points, candidates, hints, result, axes, steeper)) {
        search_all(nearby, points, hints, result, axes, steeper);
      }
    });
  }

  [[nodiscard]] bool screens(const TileTree<Scalar>& tree) const override {
    return NonIncreasing<Profile> && !tree.is_periodic() &&
           (tree.dimension() == 2 || tree.dimension() == 3);
  }

  [[nodiscard]] Scalar weight(const TileTree<Scalar>& tree, Index u, Index v) const override {
    const Index first = v / Packed::size * Packed::size;
    return weight_(tree.squared_distances(first, u, tree.dimension()))
        .lanes()[static_cast<std::size_t>(v - first)];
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
  using Column = Eigen::Array<Scalar, Packed::size, 1>;

  static constexpr std::size_t batch = 32;

  /// A pack of points, with the values and the slopes that they have so far.
  struct Group {
    Index first;
    Index end;
    Column values = Column::Constant(-infinity<Scalar>);
    Column slopes = Column::Zero();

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

  /// Calls `steeper` if the edge from v is steeper than the slope of u so far.
  template <class Steeper>
  void try_edge(const Neighborhood<Scalar>& nearby, Index u, Index v, Scalar& value, Scalar& slope,
                auto axes, const Steeper& steeper) const {
    const Index lane = v % Packed::size;
    const Scalar weight =
        edges(nearby, u, v - lane, axes).second.lanes()[static_cast<std::size_t>(lane)];
    if (weight * (value - nearby.values[v]) > slope && nearby.allows(v, u)) {
      steeper(u, v, weight, nearby.values[v], value, slope);
    }
  }

  /// The same for each edge from a tile.
  template <class Steeper>
  void search_tile(const Neighborhood<Scalar>& nearby, Index u, Index tile, Scalar& value,
                   Scalar& slope, auto axes, const Steeper& steeper) const {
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

  /// Raises `slopes` from those of the hints, by searching only what a screening leaves
  /// in doubt. Returns false if there is no screening for this case, or it gives up.
  template <class Axes, class Steeper>
  bool settle_doubts([[maybe_unused]] const Neighborhood<Scalar>& nearby,
                     [[maybe_unused]] Range points,
                     [[maybe_unused]] std::span<const CandidateTile> candidates,
                     [[maybe_unused]] const Hint<Scalar>* hints, [[maybe_unused]] Scalar* slopes,
                     [[maybe_unused]] Axes axes, [[maybe_unused]] const Steeper& steeper) const {
#if defined(EIKONAL_HAS_LANES)
    if constexpr (NonIncreasing<Profile> && !std::integral<Axes>) {
      if (!screens(nearby.tree)) {
        return false;
      }
      // A `Screening` is too large for the stack of a thread.
      const auto screening = std::make_unique<Screening<Scalar, Profile, Axes::value>>(
          nearby, points, weight_.profile(), squared_reach_, weight_.factor());
      if (screening->screen(slopes, hints, candidates)) {
        for (const auto [some, from] : screening->doubts()) {
          for (std::uint64_t rest = some; rest != 0; rest &= rest - 1) {
            const Index u = points.begin + std::countr_zero(rest);
            Scalar value = nearby.values[u];
            if (candidates.empty()) {
              search_tile(nearby, u, from / tile_size, value, slopes[u], axes, steeper);
            } else {
              try_edge(nearby, u, from, value, slopes[u], axes, steeper);
            }
          }
        }
        return true;
      }
    }
#endif
    return false;
  }

  template <class Steeper>
  void search_all(const Neighborhood<Scalar>& nearby, Range points, const Hint<Scalar>* hints,
                  Scalar* slopes, auto axes, const Steeper& steeper) const {
    for (Index first = points.begin; first < points.end; first += Packed::size) {
      Group group(nearby, first, points.end);
      for (Index u = first; u < group.end; ++u) {
        group.slopes[u - first] = slopes[u];
        search_tile(nearby, u, hints[u].from / tile_size, group.values[u - first],
                    group.slopes[u - first], axes, steeper);
      }
      descend(nearby, group, nearby.level, nearby.blocks, axes, steeper);
      std::copy_n(group.slopes.data(), group.end - first, slopes + first);
    }
  }

  /// The points of the group into which an edge from `cell` may be steep, one bit each.
  [[nodiscard]] unsigned steep_lanes(const Neighborhood<Scalar>& nearby, const Group& group,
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
        return steep_lanes(nearby, group, {level, cell}, axes);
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
        const Index lane = pair & (tile_size - 1);
        search_tile(nearby, group.first + lane, pair / tile_size, group.values[lane],
                    group.slopes[lane], axes, steeper);
      }
    }
  }

  PairWeight<Scalar, Profile> weight_;
  PairWeight<Scalar, decltype(envelope_of(std::declval<Profile>()))> ceiling_;
  Scalar squared_reach_;
};

template <Real Scalar, Kernel Profile>
std::unique_ptr<const KernelSearch<Scalar>> make_search(const Profile& kernel,
                                                        const Reach<Scalar>& reach) {
  return std::make_unique<BoundedSearch<Scalar, Profile>>(kernel, reach);
}

/// Writes `prefix` before each `make_search` that the compiled library has. Those for other kernels
/// are compiled where they are used.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are keywords and types.
#define EIKONAL_SEARCHES(prefix, Scalar)                                          \
  prefix decltype(make_search<Scalar, Indicator>) make_search<Scalar, Indicator>; \
  prefix decltype(make_search<Scalar, Tent>) make_search<Scalar, Tent>;           \
  prefix decltype(make_search<Scalar, Gaussian>) make_search<Scalar, Gaussian>;   \
  prefix decltype(make_search<Scalar, InverseDistance>) make_search<Scalar, InverseDistance>
// NOLINTEND(bugprone-macro-parentheses)

#if defined(EIKONAL_COMPILED)
EIKONAL_SEARCHES(extern template, float);
EIKONAL_SEARCHES(extern template, double);
#endif

}  // namespace eikonal::detail
