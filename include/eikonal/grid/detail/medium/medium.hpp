#pragma once

#include <eikonal/core/detail/local_norm.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/grid/detail/medium/crossing.hpp>
#include <eikonal/grid/detail/medium/roughness.hpp>
#include <eikonal/grid/detail/places.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <optional>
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

/// Calls a user's function, and checks its answer.
inline double checked_cost(const StepCost& step_cost, Index node, const Eigen::VectorXd& step) {
  const double cost = step_cost(node, step);
  if (!(cost >= 0)) {
    refuse("step_cost is ", cost, " at node ", node,
           "; it must be at least 0, or +infinity to bar a direction");
  }
  return cost;
}

/// The cost of a straight segment on a grid: its line integral, and the walls of its contacts.
///
/// Each node stands for its voxel, so an interface lies halfway between two nodes. Where the costs
/// are smooth they are interpolated instead, which changes the cost between two nodes only at
/// second order. Each thread needs its own.
template <Real Scalar>
class Medium {
 public:
  Medium(const std::vector<Axis>& axes, const Problem<Scalar>& problem,
         const std::optional<Anisotropy>& fields)
      : axes_(&axes),
        problem_(&problem),
        moving_(moving_coordinates(axes)),
        step_(axes.size()),
        is_uniform_(problem.potential.is_constant() && !problem.step_cost &&
                    !(fields && fields->varies())) {
    if (fields) {
      norm_ = norm_of_places(*fields, axes);
      norm_varies_ = fields->varies() || fields->has_drift();
    }
  }

  /// From one place to another. If a node is given as `stand_in`, obstacles cost what it does.
  double cost(const Eigen::VectorXd& from, const Eigen::VectorXd& to, Index stand_in = -1) {
    double sum = 0;
    for_each_share(from, to, stand_in, [&](Index u, double share) { sum += share * cost_at(u); });
    return sum;
  }

  /// Calls `visit(node, rate)` with parts of the derivative of that cost by P, and returns the
  /// cost. Both leave out what is infinite.
  template <class Visitor>
  double for_each_rate(const Eigen::VectorXd& from, const Eigen::VectorXd& to, Index stand_in,
                       const Visitor& visit) {
    double sum = 0;
    for_each_share(from, to, stand_in, [&](Index u, double share) {
      if (const double whole = cost_at(u); whole < infinity<double>) {
        sum += share * whole;
        visit(u, share * rate_at(u));
      }
    });
    return sum;
  }

  /// As `for_each_rate`, but it also differentiates the roughness, which blends the costs.
  template <class Visitor>
  void for_each_exact_rate(const Eigen::VectorXd& from, const Eigen::VectorXd& to, Index stand_in,
                           const Visitor& visit) {
    blends_.clear();
    keeps_blends_ = true;
    for_each_rate(from, to, stand_in, visit);
    keeps_blends_ = false;
    for (const Blend& blend : blends_) {
      const auto [a, b, c, d] = blend.row;
      const auto slopes = roughness_slopes(cost_at(a), cost_at(b), cost_at(c), cost_at(d));
      for (std::size_t k = 0; k < 4 && blend.gain != 0; ++k) {
        visit(blend.row[k], blend.gain * slopes[k] * rate_at(blend.row[k]));
      }
    }
  }

  /// The cost of a step between places in the medium of one node, and its derivative by P.
  double cost_at(Index node, const Eigen::VectorXd& step) {
    aim(step);
    return cost_at(node);
  }
  double rate_at(Index node, const Eigen::VectorXd& step) {
    aim(step);
    return rate_at(node);
  }

  /// The most `roughness` on any side of a node, for steps along that axis.
  double roughness_at(Index node) {
    double most = 0;
    for (Index k = 0; k < moving_.size() && !is_uniform_; ++k) {
      const Axis& along = axis(moving_[k].axis);
      aim(Eigen::VectorXd::Unit(step_.size(), moving_[k].axis));
      for (const Index side : {-1, 1}) {
        most = std::max(most, roughness_of(row_beside(along, node, along.index_of(node), side)));
      }
    }
    return most;
  }

 private:
  using Row = std::array<Index, 4>;

  /// In cells: a smaller offset from a row of nodes is rounding.
  static constexpr double on_line = 1e-9;

  /// For a piece that is partly interpolated: the derivative of its cost by the roughness of a row.
  struct Blend {
    Row row;
    double gain;
  };

  struct Share {
    Index node;
    double share;
  };

  /// Of a place from the node of its voxel, which has this index along the axis.
  struct Offset {
    double cells;
    const Axis* along;
    Index index;
  };

  [[nodiscard]] const Axis& axis(Index k) const { return (*axes_)[static_cast<std::size_t>(k)]; }
  [[nodiscard]] double potential(Index u) const { return problem_->potential[u]; }

  void aim(const Eigen::VectorXd& step) {
    step_ = step;
    length_ = -1;
    if (problem_->step_cost) {
      spaced_step_ = step;
      for (Index k = 0; k < step.size(); ++k) {
        spaced_step_[k] *= axis(k).spacing;
      }
    }
  }

  /// The cost of `step_` for P = 1, at a node that is no obstacle.
  double length_at(Index u) {
    if (problem_->step_cost) {
      return checked_cost(problem_->step_cost, u, spaced_step_);
    }
    if (norm_ && (norm_varies_ || length_ < 0)) {
      norm_->move_to(u, potential(u));
      length_ = norm_->length(step_);
    } else if (length_ < 0) {
      length_ = 0;
      for (const auto [k, spacing] : moving_) {
        length_ = std::hypot(length_, step_[k] * spacing);
      }
    }
    return length_;
  }

  double rate_at(Index u) {
    const double length = length_at(u);
    return norm_ && norm_varies_ ? norm_->rate(step_) : length;
  }

  double cost_at(Index u) {
    const double length = std::isinf(potential(u)) ? infinity<double> : length_at(u);
    return std::isinf(length) ? length : potential(u) * length;
  }

  /// Calls `visit(node, share)`, such that the segment costs Σ share × `cost_at(node)`.
  template <class Visitor>
  void for_each_share(const Eigen::VectorXd& from, const Eigen::VectorXd& to, Index stand_in,
                      const Visitor& visit) {
    aim(to - from);
    if (from == to) {
      return;
    }
    if (is_uniform_) {
      visit(node_near(*axes_, from), 1);
      return;
    }
    const auto open = [&](Index u) {
      return stand_in >= 0 && std::isinf(potential(u)) ? stand_in : u;
    };
    crossing_.follow(
        moving_.size(),
        [&](Index k) { return from[moving_[k].axis] - std::round(from[moving_[k].axis]); },
        [&](Index k) { return step_[moving_[k].axis]; });
    voxels_.clear();
    for (Index u = node_near(*axes_, from); const Crossing::Piece& piece : crossing_.pieces()) {
      for_each_axis(piece.axes, [&](Index k) { u = stepped(u, k); });
      voxels_.push_back(u);
      if (piece.share > 0 && open(u) != u) {
        visit(stand_in, piece.share);
      } else if (piece.share > 0) {
        spread(u, from, piece, visit);
      }
    }
    for (const Crossing::Contact& contact : crossing_.contacts()) {
      if (problem_->corners == Corners::closed && stand_in < 0) {
        const Index ends = costlier(voxels_[contact.from], voxels_[contact.to]);
        if (const Index wall = bottleneck(voxels_[contact.from], contact.axes, ends);
            wall != ends) {
          visit(wall, contact.share);
          visit(ends, -contact.share);
        }
      }
    }
  }

  /// The next node in the direction of the segment, along moving axis k.
  [[nodiscard]] Index stepped(Index u, Index k) const {
    const Axis& along = axis(moving_[k].axis);
    return along.neighbor(u, along.index_of(u), step_[moving_[k].axis] < 0 ? -1 : 1);
  }

  Index costlier(Index a, Index b) { return cost_at(b) > cost_at(a) ? b : a; }

  /// Among the paths from u that take one step along each of `axes`, finds the one whose costliest
  /// voxel is cheapest. Returns that voxel, or `worst` if `worst` is costlier.
  Index bottleneck(Index u, AxisSet axes, Index worst) {
    if (std::has_single_bit(axes)) {
      return worst;
    }
    Index best = -1;
    for_each_axis(axes, [&](Index k) {
      const Index v = stepped(u, k);
      if (best < 0 || (best != worst && cost_at(v) < cost_at(best))) {
        const Index found = bottleneck(v, axes ^ (AxisSet{1} << k), costlier(worst, v));
        best = best < 0 || cost_at(found) < cost_at(best) ? found : best;
      }
    });
    return best;
  }

  /// The nodes around the step from u to its neighbor on one side. `index` is u's along the axis.
  static Row row_beside(const Axis& along, Index u, Index index, Index side) {
    Row row = row_around(along, side < 0 ? index - 1 : index);
    for (Index& node : row) {
      node = u + ((node - index) * along.stride);
    }
    return row;
  }

  double roughness_of(const Row& row) {
    if (!norm_varies_ && !problem_->step_cost) {  // A common factor changes no roughness.
      return roughness(potential(row[0]), potential(row[1]), potential(row[2]), potential(row[3]));
    }
    return roughness(cost_at(row[0]), cost_at(row[1]), cost_at(row[2]), cost_at(row[3]));
  }

  /// Shares out a piece in the voxel of u among the corners of its simplex in Kuhn's triangulation,
  /// as far as the medium is smooth. The shares are positive in any dimension.
  template <class Visitor>
  void spread(Index u, const Eigen::VectorXd& from, const Crossing::Piece& piece,
              const Visitor& visit) {
    PerAxis<Offset> offsets;
    Index count = 0;
    for (const auto [k, spacing] : moving_) {
      const double middle = from[k] + ((piece.start + (piece.share / 2)) * step_[k]);
      const Index index = axis(k).index_of(u);
      const double offset = axis(k).shortest(middle - static_cast<double>(index));
      Index i = count++;
      for (; i > 0 && std::abs(offsets[i - 1].cells) < std::abs(offset); --i) {
        offsets[i] = offsets[i - 1];
      }
      offsets[i] = {offset, &axis(k), index};
    }
    // The corners are a chain of steps, the largest offset first.
    chain_.clear();
    chain_.push_back({u, 1});
    Index steps = 0;
    for (Index i = 0; i < count && std::abs(offsets[i].cells) > on_line; ++i) {
      const auto [offset, along, index] = offsets[i];
      Share& last = chain_[chain_.size() - 1];
      if (const Index next = along->neighbor(last.node, index, offset < 0 ? -1 : 1); next >= 0) {
        last.share -= std::abs(offset);
        chain_.push_back({next, std::abs(offset)});
        offsets[steps++] = offsets[i];
      }
    }
    // The edges at the two ends of the chain touch all corners of a cube, in whichever order it
    // runs.
    const Index first_blend = blends_.size();
    double smooth = 1;
    for (Index k = 0; k < (steps > 1 ? 2 * steps : steps) && smooth > 0; ++k) {
      const auto [offset, along, index] = offsets[k < steps ? k : k - steps];
      const Index side = offset < 0 ? -1 : 1;
      const Row row =
          k < steps ? row_beside(*along, u, index, side)
                    : row_beside(*along, chain_.back().node, along->shifted(index, side), -side);
      const double rough = roughness_of(row);
      smooth *= 1 - rough;
      if (keeps_blends_ && rough > 0 && rough < 1) {
        blends_.push_back({row, 1 / (1 - rough)});
      }
    }
    if (smooth < 1) {
      visit(u, (1 - smooth) * piece.share);
    }
    double gain = 0;
    for (const auto [v, share] : chain_) {
      if (smooth * share > 0) {
        visit(v, smooth * share * piece.share);
        gain += keeps_blends_ ? smooth * share * piece.share * (cost_at(u) - cost_at(v)) : 0;
      }
    }
    std::for_each(blends_.begin() + first_blend, blends_.end(),
                  [&](Blend& blend) { blend.gain *= gain; });
  }

  const std::vector<Axis>* axes_;
  const Problem<Scalar>* problem_;
  Buffer<LocalNorm::Coordinate> moving_;
  std::optional<LocalNorm> norm_;
  bool norm_varies_ = false;
  /// The segment at hand: in cells, and for a `StepCost` in the grid's coordinates.
  Eigen::VectorXd step_;
  Eigen::VectorXd spaced_step_;
  /// The last `length_at`, or −1.
  double length_ = -1;
  bool is_uniform_;
  Crossing crossing_;
  Buffer<Index> voxels_;
  Buffer<Share> chain_;
  bool keeps_blends_ = false;
  Buffer<Blend> blends_;
};

}  // namespace eikonal::detail
