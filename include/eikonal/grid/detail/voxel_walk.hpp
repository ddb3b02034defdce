#pragma once

#include <eikonal/grid/detail/axis.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

/// Follows a segment through the voxels that it meets (Amanatides and Woo). A node's *voxel* is
/// the places nearest to it. The parameter t runs from 0 to 1 along the segment.
class VoxelWalk {
 public:
  /// A move into the next voxel.
  struct Step {
    Index axis;
    Index side;
    Index node;
  };

  /// `aim` must follow for each axis.
  VoxelWalk(const Axis* axes, Index dimension, Index node)
      : axes_(axes), dimension_(dimension), node_(node) {}

  /// Along axis k, the segment starts at the first node's `index`, and moves by `steps`.
  void aim(Index k, Index index, double steps) {
    indices_[k] = index;
    sides_[k] = steps < 0 ? -1 : 1;
    periods_[k] = 1 / std::abs(steps);
    borders_[k] = steps == 0 ? infinity<double> : 0.5 * periods_[k];
  }

  [[nodiscard]] Index node() const { return node_; }

  /// The t at which the segment leaves this voxel, or 1 if it ends here.
  [[nodiscard]] double exit() const {
    double t = 1;
    for (Index k = 0; k < dimension_; ++k) {
      t = std::min(t, borders_[k]);
    }
    return t;
  }

  /// The way out, at t = `exit()` < 1. Through an edge or a corner there are several, and this is
  /// the one with the least `rank(step)`.
  template <class Rank>
  [[nodiscard]] Step way_out(double t, const Rank& rank) const {
    Step best{-1, 0, 0};
    for (Index k = 0; k < dimension_; ++k) {
      if (borders_[k] <= t + 1e-9 && borders_[k] < 1) {
        const Step step{k, sides_[k], axes_[k].neighbor(node_, indices_[k], sides_[k])};
        best = best.axis < 0 || rank(step) < rank(best) ? step : best;
      }
    }
    return best;
  }

  void take(Step step) {
    node_ = step.node;
    indices_[step.axis] = axes_[step.axis].shifted(indices_[step.axis], step.side);
    borders_[step.axis] += periods_[step.axis];
  }

 private:
  const Axis* axes_;
  Index dimension_;
  Index node_;
  PerAxis<Index> indices_;
  PerAxis<Index> sides_;
  PerAxis<double> periods_;
  /// The t at which the next border is crossed.
  PerAxis<double> borders_;
};

}  // namespace eikonal::detail
