#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/grid/detail/axis.hpp>
#include <eikonal/grid/detail/high_order/marching_state.hpp>
#include <eikonal/grid/detail/voxel_walk.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace eikonal::detail {

/// Straight rays from the corners of *walls*: obstacles, and the slower side of any jump.
///
/// A corner is a source too. The front fans out from it, and differences are poor near the tip of
/// that fan. So a node remembers the corner that it is seen from, and offers it to its neighbors,
/// as in Theta* (Nash, Daniel, Koenig and Felner). The time along a ray is that of a real path, so
/// it bounds f from above in any medium and any dimension, and is f where the medium is uniform.
template <Real Scalar, class Dimension>
class CornerRays {
 public:
  struct Ray {
    double value = infinity<double>;
    Index corner = -1;
  };

  CornerRays(MarchingState<Scalar>& state, Dimension dimension)
      : axes_(state.axes.data()),
        dimension_(dimension),
        nodes_(state.nodes),
        known_(state.known),
        corners_(state.corners) {}

  /// Whether `earliest` keeps within `room` nodes along axis k. It looks at walls beside the node
  /// or a ray, and at their neighbors.
  [[nodiscard]] bool keeps_within(const auto& at, Index k, Index room) const {
    const auto spare = static_cast<double>(room - 3);
    if (spare >= reach) {
      return true;
    }
    bool fits = spare >= 0 || nodes_[at.node].jumps == 0;
    for (Index other = 0; other < dimension_; ++other) {
      for (const Index side : {-1, 1}) {
        if (const Index v = at.neighbor(other, side); nodes_[v].corner != Entry::Corner::none) {
          const auto steps = static_cast<double>(axes_[k].index_of(corners_[v]) - at.indices[k]);
          fits = fits && std::abs(axes_[k].shortest(steps)) <= spare;
        }
      }
    }
    return fits;
  }

  /// The earliest ray to a node that arrives before `limit`, or none. Those tried come from the
  /// corners of its known `neighbors`, and from around the walls in their way or beside the node.
  Ray earliest(const auto& at, const auto& neighbors, double limit) {
    best_ = {.value = limit};
    tried_.clear();
    walls_.clear();
    for (const Index v : neighbors) {
      if (nodes_[v].corner != Entry::Corner::none) {
        attempt(at, corners_[v]);
      }
    }
    for (Index k = 0; k < dimension_; ++k) {
      for (const Index side : {-1, 1}) {
        if (const Index v = at.neighbor(k, side); is_wall(at.node, at.node, {k, side, v})) {
          walls_.push_back(v);
        }
      }
    }
    // Walls that these attempts meet in turn are not followed up.
    met_.swap(walls_);
    for (const Index wall : met_) {
      for (Index k = 0; k < dimension_; ++k) {
        const Index index = axes_[k].index_of(wall);
        for (const Index side : {-1, 1}) {
          const Index v = axes_[k].neighbor(wall, index, side);
          if (v >= 0 && known_[v] != 0 && nodes_[v].potential < nodes_[wall].potential) {
            attempt(at, v);
          }
        }
      }
    }
    corners_[at.node] = static_cast<Node>(best_.corner);
    return best_;
  }

 private:
  using Entry = MarchingNode<Scalar>;
  using Step = typename VoxelWalk<Dimension>::Step;

  /// In nodes along any axis. Further out, the fan is wide enough for differences.
  static constexpr double reach = 24;

  /// Whether a ray to `end` may not take this step back from the voxel of `from`.
  [[nodiscard]] bool is_wall(Index end, Index from, Step step) const {
    return nodes_[from].jumps_toward(step.axis, step.side) &&
           nodes_[step.node].potential > nodes_[end].potential;
  }

  void attempt(const auto& at, Index corner) {
    if (std::find(tried_.begin(), tried_.end(), corner) != tried_.end()) {
      return;
    }
    tried_.push_back(corner);
    const double time = travel_time(at, corner);
    // Of several corners in a line, the first stays.
    if (nodes_[corner].value + (time * (1 + 1e-9)) < best_.value) {
      best_ = {nodes_[corner].value + time, corner};
    }
  }

  /// +∞ if a wall or Γ is in the way. A ray may graze a wall, but not pass between two that touch.
  /// As it is symmetric about its middle, the sum over its voxels is exact for a linear P.
  double travel_time(const auto& at, Index corner) {
    VoxelWalk<Dimension> walk(axes_, dimension_, at.node);
    double square = 0;
    for (Index k = 0; k < dimension_; ++k) {
      const Axis& axis = axes_[k];
      const double steps =
          axis.shortest(static_cast<double>(axis.index_of(corner) - at.indices[k]));
      if (std::abs(steps) > reach) {
        return infinity<double>;
      }
      walk.aim(k, at.indices[k], 0, steps);
      square += steps * steps * axis.spacing * axis.spacing;
    }
    const auto is_barred = [&](Step step) {
      return is_wall(at.node, walk.node(), step) ||
             (nodes_[step.node].state == Entry::State::fixed && step.node != corner);
    };
    double mean = 0;
    for (double entry = 0;;) {
      const double exit = walk.exit();
      mean += (exit - entry) * nodes_[walk.node()].potential;
      if (exit == 1) {
        return mean * std::sqrt(square);
      }
      const Step step = walk.way_out(exit, is_barred);
      if (is_barred(step)) {
        walls_.push_back(step.node);
        return infinity<double>;
      }
      walk.take(step);
      entry = exit;
    }
  }

  const Axis* axes_;
  Dimension dimension_;
  const Buffer<Entry>& nodes_;
  const Buffer<std::uint8_t>& known_;
  Buffer<Node>& corners_;
  Buffer<Index> tried_;
  Buffer<Index> walls_;
  Buffer<Index> met_;
  Ray best_;
};

}  // namespace eikonal::detail
