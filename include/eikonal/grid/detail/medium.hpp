#pragma once

#include <eikonal/core/detail/local_norm.hpp>
#include <eikonal/core/field.hpp>
#include <eikonal/grid/detail/axis.hpp>
#include <eikonal/grid/detail/places.hpp>
#include <eikonal/grid/detail/voxel_walk.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// The `moving_axes`, with a cell as the unit of each.
inline Buffer<LocalNorm::Coordinate> moving_coordinates(const std::vector<Axis>& axes) {
  Buffer<LocalNorm::Coordinate> coordinates;
  for (Index k = 0; const Axis& axis : axes) {
    if (axis.extent > 1) {
      coordinates.push_back({k, axis.spacing});
    }
    ++k;
  }
  return coordinates.empty() ? Buffer<LocalNorm::Coordinate>(1, {0, 1}) : coordinates;
}

/// A `LocalNorm` for steps between places.
inline LocalNorm norm_of_places(const Anisotropy& fields, const std::vector<Axis>& axes) {
  Buffer<LocalNorm::Coordinate> coordinates;
  for (const Axis& axis : axes) {
    coordinates.push_back({coordinates.size(), axis.spacing});
  }
  return {fields, coordinates};
}

/// What lies between the nodes of a grid. Where P is smooth, they are samples of it. Where it
/// jumps, each stands for its voxel, so an interface lies halfway between two nodes.
template <Real Scalar>
class Medium {
 public:
  /// A straight path.
  struct Passage {
    double cost = 0;
    /// The largest P of the voxels that it enters or touches.
    double worst = 0;
  };

  /// With `fields`, each thread needs its own.
  Medium(const std::vector<Axis>& axes, const Field<Scalar>& potential,
         const std::optional<Anisotropy>& fields = {})
      : axes_(axes), potential_(potential) {
    if (fields) {
      norm_ = norm_of_places(*fields, axes);
    }
  }

  /// Whether P jumps between a node with the given index and its neighbor on one side: by a factor
  /// over 2, or by over 1% and unlike the steps before and after.
  [[nodiscard]] bool jumps(const Axis& axis, Index node, Index index, Index side) const {
    const auto along = [&](Index steps) { return at(axis.neighbor(node, index, steps * side)); };
    const double a = along(0);
    const double b = along(1);
    if (axis.shifted(index, side) < 0 || !differ(a, b)) {
      return false;
    }
    if (std::max(a, b) > 2 * std::min(a, b)) {
      return true;
    }
    // One step stands in for the other at an edge or an obstacle. With neither, the test fails.
    const double before = std::isinf(along(-1)) ? along(2) - b : a - along(-1);
    const double after = std::isinf(along(2)) ? before : along(2) - b;
    return std::abs(b - a - ((before + after) / 2)) >
           0.4 * std::max(std::abs(before), std::abs(after));
  }

  /// Whether P jumps between a node and any neighbor.
  [[nodiscard]] bool jumps_at(Index node) const {
    return std::any_of(axes_.begin(), axes_.end(), [&](const Axis& axis) {
      const Index index = axis.index_of(node);
      return jumps(axis, node, index, -1) || jumps(axis, node, index, 1);
    });
  }

  /// Calls `visit(u, v)` for each jump along an axis, where v comes after u.
  template <class Visitor>
  void for_each_jump(const Axis& axis, const Visitor& visit) const {
    const Vector<Scalar>& values = potential_.values();
    for (Index u = 0; u < values.size() && !potential_.is_constant();) {
      for (Index index = 0; index < axis.extent; ++index) {
        const Index next = axis.shifted(index, 1);
        const Index step = next < 0 ? 0 : (next - index) * axis.stride;
        for (const Index end = u + axis.stride; u < end; ++u) {
          if (differ(values[u], values[u + step]) && jumps(axis, u, index, 1)) {
            visit(u, u + step);
          }
        }
      }
    }
  }

  /// The segment from one place to another. An obstacle's voxel counts with the potential
  /// `obstacle`.
  [[nodiscard]] Passage passage(const Eigen::VectorXd& from, const Eigen::VectorXd& to,
                                double obstacle = infinity<double>) const {
    Passage result;
    for_each_voxel(from, to, [&](Index node, double length, double /*gain*/, const auto& place) {
      const double own = at(node);
      result.worst = std::max(result.worst, own);
      if (length > 0) {
        double value = own;
        if (std::isfinite(own) && !potential_.is_constant()) {
          for_each_share(node, place,
                         [&](Index next, double share) { value += share * (at(next) - own); });
        }
        result.cost += length * (std::isinf(own) ? obstacle : std::max(value, 0.0));
      }
    });
    return result;
  }

  /// Calls `visit(node, rate)` with parts of the derivative of that cost by P. Returns the cost of
  /// the open voxels.
  template <class Visitor>
  double for_each_rate(const Eigen::VectorXd& from, const Eigen::VectorXd& to,
                       const Visitor& visit) const {
    double cost = 0;
    for_each_voxel(from, to, [&](Index node, double length, double gain, const auto& place) {
      const auto add = [&](Index u, double share) {
        cost += std::isinf(at(u)) ? 0 : share * length * at(u);
        visit(u, share * length * gain);
      };
      double rest = 1;
      if (std::isfinite(at(node))) {
        for_each_share(node, place, [&](Index next, double share) {
          add(next, share);
          rest -= share;
        });
      }
      add(node, rest);
    });
    return cost;
  }

 private:
  /// Calls `visit(node, length, gain, place)` for each voxel that a segment enters or touches. Its
  /// cost there is P × length, with the derivative gain × length, and its middle is at `place(k)`.
  template <class Visitor>
  void for_each_voxel(const Eigen::VectorXd& from, const Eigen::VectorXd& to,
                      const Visitor& visit) const {
    const std::vector<Axis> moving = moving_axes(axes_);
    VoxelWalk<> walk(moving.data(), std::ssize(moving), node_near(axes_, from));
    walk.aim(0, 0, 0, 0);  // For a grid of one node.
    double length = 0;
    for (Index k = 0, m = 0; const Axis& axis : axes_) {
      if (axis.extent > 1) {
        walk.aim(m++, axis.index_of(walk.node()), from[k] - std::round(from[k]), to[k] - from[k]);
        length = std::hypot(length, (to[k] - from[k]) * axis.spacing);
      }
      ++k;
    }
    double gain = 1;
    for (double entry = 0;;) {
      const double exit = walk.exit();
      const double middle = (entry + exit) / 2;
      if (norm_ && std::isfinite(at(walk.node())) && length > 0) {
        norm_->move_to(walk.node(), at(walk.node()));
        length = norm_->length(to - from);
        gain = norm_->rate(to - from) / length;
      }
      visit(walk.node(), (exit - entry) * length, gain,
            [&](Index k) { return from[k] + (middle * (to[k] - from[k])); });
      if (exit == 1) {
        return;
      }
      walk.take(walk.way_out(exit, [&](const auto& step) { return -at(step.node); }));
      entry = exit;
    }
  }

  static bool differ(double a, double b) { return std::abs(b - a) > 0.01 * std::min(a, b); }

  /// +∞ past an edge.
  [[nodiscard]] double at(Index node) const {
    return node < 0 ? infinity<double> : potential_[node];
  }

  /// In the voxel of an open node, P is linear on each simplex of Kuhn's triangulation, up to any
  /// jump. Calls `visit(other, share)` for the other nodes that have a share in it at `place(k)`.
  /// The shares are positive in any dimension, and leave the node itself at least half.
  template <class Place, class Visitor>
  void for_each_share(Index node, const Place& place, const Visitor& visit) const {
    PerAxis<std::pair<double, const Axis*>> offsets;
    Index count = 0;
    for (Index k = 0; const Axis& axis : axes_) {
      const double offset = axis.shortest(place(k++) - static_cast<double>(axis.index_of(node)));
      if (axis.extent > 1 && offset != 0) {
        Index i = count++;
        for (; i > 0 && std::abs(offsets[i - 1].first) < std::abs(offset); --i) {
          offsets[i] = offsets[i - 1];
        }
        offsets[i] = {offset, &axis};
      }
    }
    // The corners of the simplex are a chain of steps, the largest offset first.
    Index corner = node;
    double share = 0;
    for (Index i = 0; i < count; ++i) {
      const auto [offset, axis] = offsets[i];
      const Index index = axis->index_of(corner);
      const Index side = offset < 0 ? -1 : 1;
      if (const Index next = axis->neighbor(corner, index, side);
          next >= 0 && !jumps(*axis, corner, index, side)) {
        if (corner != node) {
          visit(corner, share - std::abs(offset));
        }
        corner = next;
        share = std::abs(offset);
      }
    }
    if (corner != node) {
      visit(corner, share);
    }
  }

  const std::vector<Axis>& axes_;
  const Field<Scalar>& potential_;
  mutable std::optional<LocalNorm> norm_;
};

}  // namespace eikonal::detail
