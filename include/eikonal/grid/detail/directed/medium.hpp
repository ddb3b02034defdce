#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/local_norm.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/grid/detail/sources.hpp>
#include <eikonal/grid/detail/voxel_walk.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace eikonal::detail {

/// A node's index along each moving axis.
using GridIndices = PerAxis<Index>;

/// The medium of a grid with a metric or a drift. It tells which long steps are allowed: they may
/// not cross a *break*, which is an obstacle, a jump of the medium, or Γ. All coordinates are
/// indices along the moving axes.
class DirectedMedium {
 public:
  template <Real Scalar>
  DirectedMedium(const GridProblem<Scalar>& problem, const Anisotropy& fields,
                 const std::vector<Seed>& seeds, int threads)
      : axes_(moving_axes(problem.axes)),
        fields_(fields),
        coordinates_(moving_coordinates(problem.axes)),
        potential_(problem.nodes),
        marks_(problem.nodes, 0),
        clearance_(problem.nodes, 255) {
    parallel_for_each(size(), threads, [&](Index u) { potential_[u] = problem.data.potential[u]; });
    is_homogeneous_ = !fields_.varies() &&
                      std::equal(potential_.begin() + 1, potential_.end(), potential_.begin());
    if (!is_homogeneous_) {
      parallel_for(size(), 1 << 14, threads, [&](Range nodes) { mark_jumps(nodes); });
    }
    for (const Seed& seed : seeds) {
      marks_[seed.node] |= seed.fixed ? on_boundary : std::uint8_t{0};
    }
    if (std::any_of(marks_.begin(), marks_.end(), [](std::uint8_t marks) { return marks != 0; })) {
      measure_clearance();
    }
  }

  [[nodiscard]] Index size() const { return potential_.size(); }
  [[nodiscard]] Index dimension() const { return coordinates_.size(); }
  [[nodiscard]] const std::vector<Axis>& axes() const { return axes_; }
  [[nodiscard]] const Axis& axis(Index k) const { return axes_[static_cast<std::size_t>(k)]; }
  [[nodiscard]] const Anisotropy& fields() const { return fields_; }
  [[nodiscard]] double potential(Index u) const { return potential_[is_homogeneous_ ? 0 : u]; }
  [[nodiscard]] bool is_obstacle(Index u) const { return std::isinf(potential(u)); }
  [[nodiscard]] bool is_boundary(Index u) const { return (marks_[u] & on_boundary) != 0; }
  /// Whether all nodes have the same `LocalNorm`.
  [[nodiscard]] bool is_uniform() const {
    return is_homogeneous_ || (!fields_.varies() && !fields_.has_drift());
  }
  [[nodiscard]] LocalNorm norm() const { return {fields_, coordinates_}; }
  /// The grid's own number of a moving axis.
  [[nodiscard]] Index given_axis(Index k) const { return coordinates_[k].axis; }

  void find(Index u, GridIndices& at) const {
    for (Index k = 0; k < dimension(); ++k) {
      at[k] = axis(k).index_of(u);
    }
  }

  /// Calls `visit(u, indices)` for each node of a range.
  template <class Visitor>
  void for_each(Range nodes, const Visitor& visit) const {
    GridIndices at;
    find(nodes.begin, at);
    for (Index u = nodes.begin; u < nodes.end; ++u) {
      visit(u, at);
      for (Index k = dimension() - 1; ++at[k] == axis(k).extent && k > 0; --k) {
        at[k] = 0;
      }
    }
  }

  /// The node at `times` an offset from u, or −1 outside the grid.
  [[nodiscard]] Index shifted(Index u, const GridIndices& at, const auto& offset,
                              Index times) const {
    for (Index k = 0; k < dimension() && u >= 0; ++k) {
      u = axis(k).neighbor(u, at[k], times * offset[k]);
    }
    return u;
  }

  /// Whether no break lies within `steps` steps of u along the axes.
  [[nodiscard]] bool is_open_around(Index u, Index steps) const { return steps < clearance_[u]; }

  /// Whether the line from u along `step(k)`, which stays in the grid, crosses no break. It may
  /// graze one, and may end on Γ.
  template <class Step>
  [[nodiscard]] bool is_clear(Index u, const GridIndices& at, const Step& step) const {
    VoxelWalk walk(axes_.data(), dimension(), u);
    for (Index k = 0; k < dimension(); ++k) {
      walk.aim(k, at[k], step(k));
    }
    const auto rank = [&](VoxelWalk::Step next) {
      if ((marks_[walk.node()] & jump_bit(next.axis, next.side)) != 0) {
        return 2;
      }
      return is_boundary(next.node) ? 1 : 0;
    };
    while (walk.exit() < 1) {
      const auto next = walk.way_out(walk.exit(), rank);
      if (rank(next) == 2 || (walk.node() != u && is_boundary(walk.node()))) {
        return false;
      }
      walk.take(next);
    }
    return true;
  }

 private:
  static constexpr std::uint8_t on_boundary = 128;

  /// Past three axes the bits are shared, and more steps count as jumps.
  static std::uint8_t jump_bit(Index k, Index side) {
    return static_cast<std::uint8_t>(1 << ((2 * (k % 3)) + (side > 0 ? 1 : 0)));
  }

  void mark_jumps(Range nodes) {
    const Index m = fields_.axes();
    Buffer<double> dual(m * m);
    Buffer<double> change(m * m);
    for_each(nodes, [&](Index u, const GridIndices& at) {
      if (fields_.metric_varies() && !is_obstacle(u)) {
        for (Index k = 0; k < m * m; ++k) {
          dual[k] = fields_.metric(u, k / m, k % m);
        }
        invert_positive(dual.data(), m);
      }
      for (Index k = 0; k < dimension(); ++k) {
        for (const Index side : {-1, 1}) {
          const Index v = axis(k).neighbor(u, at[k], side);
          if (v >= 0 && (is_obstacle(u) || potential_jumps(u, v) || drift_jumps(u, v) ||
                         metric_jumps(u, v, dual, change))) {
            marks_[u] |= jump_bit(k, side);
          }
        }
      }
    });
  }

  [[nodiscard]] bool potential_jumps(Index u, Index v) const {
    return std::max(potential_[u], potential_[v]) > 1.5 * std::min(potential_[u], potential_[v]);
  }

  /// Whether the speed against the drift changes by more than a third from u to v.
  [[nodiscard]] bool drift_jumps(Index u, Index v) const {
    const auto change = [&](Index k) { return fields_.drift(v, k) - fields_.drift(u, k); };
    return fields_.drift_varies() && 3 * potential_[u] * fields_.length(u, change) >
                                         1 - fields_.drift_share(u, potential_[u]);
  }

  /// Judges by the eigenvalues of M(u)⁻¹ M(v) − I, which bound the change of any direction's cost.
  bool metric_jumps(Index u, Index v, const Buffer<double>& dual, Buffer<double>& change) const {
    if (!fields_.metric_varies()) {
      return false;
    }
    const Index m = fields_.axes();
    for (Index i = 0; i < m; ++i) {
      for (Index j = 0; j < m; ++j) {
        double sum = 0;
        for (Index k = 0; k < m; ++k) {
          sum += dual[(i * m) + k] * (fields_.metric(v, k, j) - fields_.metric(u, k, j));
        }
        change[(i * m) + j] = sum;
      }
    }
    double squares = 0;
    for (Index i = 0; i < m; ++i) {
      for (Index j = 0; j < m; ++j) {
        squares += change[(i * m) + j] * change[(j * m) + i];
      }
    }
    return squares > 0.6;
  }

  /// The number of steps along axes to the nearest marked node, one axis at a time.
  void measure_clearance() {
    std::transform(marks_.begin(), marks_.end(), clearance_.begin(),
                   [](std::uint8_t marks) { return marks == 0 ? 255 : 0; });
    for (const Axis& along : axes_) {
      const Index steps = (along.periodic ? 2 * along.extent : along.extent) - 1;
      for (Index first = 0; first < size(); first += along.extent * along.stride) {
        for (const Index side : {1, -1}) {
          for (Index step = 0, index = side > 0 ? 0 : along.extent - 1; step < steps; ++step) {
            const std::uint8_t* const from = &clearance_[first + (index * along.stride)];
            index = along.shifted(index, side);
            std::uint8_t* const to = &clearance_[first + (index * along.stride)];
            std::transform(from, from + along.stride, to, to, [](int behind, int own) {
              return static_cast<std::uint8_t>(std::min(behind + 1, own));
            });
          }
        }
      }
    }
  }

  std::vector<Axis> axes_;
  const Anisotropy& fields_;
  Buffer<LocalNorm::Coordinate> coordinates_;
  Buffer<double> potential_;
  bool is_homogeneous_ = false;
  /// A bit for each side on which the medium jumps, and one for Γ.
  Buffer<std::uint8_t> marks_;
  Buffer<std::uint8_t> clearance_;
};

}  // namespace eikonal::detail
