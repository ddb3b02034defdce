#pragma once

#include <eikonal/grid/detail/sources.hpp>

#include <algorithm>
#include <unordered_map>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Finds the sources near a place. The problem must outlive this.
template <Real Scalar>
class SourceIndex {
 public:
  /// In cells.
  static constexpr double reach = 6;

  explicit SourceIndex(const GridProblem<Scalar>& problem)
      : problem_(problem), blocks_(blocks_of(problem.axes)) {
    for (Index source = 0; source < problem.sources.size(); ++source) {
      in_block_.emplace(node_near(blocks_, among_blocks(problem.place(source))), source);
    }
  }

  /// Calls `visit(source)` for all within `reach`, and some more.
  template <class Visitor>
  void for_each_near(const Eigen::VectorXd& place, const Visitor& visit) const {
    for_each_corner(blocks_, among_blocks(place), [&](Index block, double /*weight*/) {
      for (auto [entry, end] = in_block_.equal_range(block); entry != end; ++entry) {
        visit(entry->second);
      }
    });
  }

  [[nodiscard]] bool is_on_boundary(Index u) const {
    const auto [first, end] =
        in_block_.equal_range(node_near(blocks_, among_blocks(place_of(problem_.axes, u))));
    return std::any_of(first, end,
                       [&](const auto& entry) { return problem_.sources.node(entry.second) == u; });
  }

  /// Whether a source is a point source, or a node of Γ that lies alone.
  [[nodiscard]] bool is_point(Index source) const {
    const Index node = problem_.sources.node(source);
    return node < 0 || is_isolated(problem_.axes, node, [&](Index u) { return is_on_boundary(u); });
  }

 private:
  /// A coarser grid, whose cells are at least twice the reach. So the sources within reach of a
  /// place are nearest to the corners of its cell there.
  static std::vector<Axis> blocks_of(std::vector<Axis> axes) {
    for (Index stride = 1; Axis & axis : axes) {
      const Index cells = std::max<Index>(axis.extent / static_cast<Index>(2 * reach), 1);
      // An axis that is too short for two cells is not cut at all.
      axis.spacing = cells > 1 ? static_cast<double>(axis.extent) / static_cast<double>(cells)
                               : infinity<double>;
      axis.extent = axis.periodic || cells == 1 ? cells : cells + 1;
      axis.stride = std::exchange(stride, stride * axis.extent);
    }
    return axes;
  }

  [[nodiscard]] Eigen::VectorXd among_blocks(Eigen::VectorXd place) const {
    for (Index k = 0; const Axis& axis : blocks_) {
      place[k++] /= axis.spacing;
    }
    return place;
  }

  const GridProblem<Scalar>& problem_;
  std::vector<Axis> blocks_;
  /// The numbers of the sources, by their nearest node of the coarser grid.
  std::unordered_multimap<Index, Index> in_block_;
};

}  // namespace eikonal::detail
