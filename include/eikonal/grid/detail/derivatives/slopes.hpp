#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/grid/detail/directed/scheme.hpp>
#include <eikonal/grid/detail/runs.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

// The two first-order schemes, as `GridLinearization` reads them. At a reached node, `measure`
// returns the scheme's norm of ∇f and lists the *pulls*: the upwind neighbors, each with the
// derivative of that norm by the difference between the node and the neighbor.

namespace eikonal::detail {

/// Godunov's scheme.
template <Real Scalar>
class AxisSlopes {
 public:
  AxisSlopes(const GridProblem<Scalar>& problem, const Vector<Scalar>& f)
      : axes_(moving_axes(problem.axes)), f_(f) {
    for (const Axis& axis : axes_) {
      inverse_spacings_.push_back(1 / axis.spacing);
    }
  }

  /// Finds the neighbors upwind of all nodes, for a caller that needs most of them. It is the one
  /// part of a backward pass that threads can share.
  void keep_parents(int threads) {
    Buffer<Node> parents(f_.size() * dimension());
    for (Index k = 0; const Axis& axis : axes_) {
      // The nodes of a run have their neighbors at the same shifts, so the first one's index
      // serves.
      const auto sides_at = [&](Index index) {
        return std::array{axis.shifted(index, -1) - index, axis.shifted(index, 1) - index,
                          Index{index == 0 || index + 1 == axis.extent}};
      };
      for_each_run(axis, f_.size(), threads, sides_at, [&](Range run, const auto& /*sides*/) {
        const Index index = axis.index_of(run.begin);
        for (Index u = run.begin; u < run.end; ++u) {
          parents[(u * dimension()) + k] = static_cast<Node>(find_parent(u, axis, index));
        }
      });
      ++k;
    }
    parents_.swap(parents);
  }

  /// Returns the norm.
  double measure(Index u, Buffer<Partial>& pulls) const {
    double square = 0;
    for (Index k = 0; k < dimension(); ++k) {
      if (const Index lower = parent(u, k); lower >= 0) {
        const double slope = (double{f_[u]} - f_[lower]) * inverse_spacings_[k];
        square += slope * slope;
        pulls.push_back({lower, slope * inverse_spacings_[k]});
      }
    }
    const double norm = std::sqrt(square);
    for (const double scale = 1 / norm; Partial & pull : pulls) {
      pull.rate *= scale;
    }
    return norm;
  }

  /// The derivatives of Σ (fall / h)² = P², which need no root. Returns false if no neighbor is
  /// lower.
  bool explain(Index u, double potential, Dependence& dependence) const {
    double square = 0;
    double total = 0;
    for (Index k = 0; k < dimension(); ++k) {
      if (const Index lower = parent(u, k); lower >= 0) {
        const double fall = double{f_[u]} - f_[lower];
        const double pull = fall * inverse_spacings_[k] * inverse_spacings_[k];
        square += pull * fall;
        total += pull;
        dependence.values.push_back({lower, pull});
      }
    }
    if (dependence.values.empty()) {
      return false;
    }
    const double scale = 1 / total;
    for (Partial& parent : dependence.values) {
      parent.rate *= scale;
    }
    dependence.potentials.push_back({u, square * scale / potential});
    return true;
  }

  /// Visits the neighbors that `explain` would list. Returns whether there are any.
  template <class Visitor>
  [[nodiscard]] bool visit_parents(Index u, const Visitor& visit) const {
    bool has_any = false;
    for (Index k = 0; k < dimension(); ++k) {
      if (const Index lower = parent(u, k); lower >= 0) {
        visit(lower);
        has_any = true;
      }
    }
    return has_any;
  }

  /// ∂(P − norm) / ∂P at the node that was measured last.
  [[nodiscard]] static double gain(Index /*u*/) { return 1; }

  /// Calls `visit(v)` for the nodes in a stencil, if it has more than the neighbors along the axes.
  static void for_each_foot(Index /*u*/, const auto& /*visit*/) {}

 private:
  [[nodiscard]] Index dimension() const { return inverse_spacings_.size(); }

  /// The neighbor upwind along axis k, or −1.
  [[nodiscard]] Index parent(Index u, Index k) const {
    if (parents_.empty()) {
      const Axis& axis = axes_[static_cast<std::size_t>(k)];
      return find_parent(u, axis, axis.index_of(u));
    }
    return parents_[(u * dimension()) + k];
  }

  [[nodiscard]] Index find_parent(Index u, const Axis& axis, Index index) const {
    return lower_neighbor(axis, u, index, f_, [&](Index v) { return f_[v] < f_[u]; });
  }

  std::vector<Axis> axes_;
  Buffer<double> inverse_spacings_;
  const Vector<Scalar>& f_;
  Buffer<Node> parents_;
};

/// A `DirectedScheme`.
template <Real Scalar>
class DirectedSlopes {
 public:
  DirectedSlopes(const DirectedScheme& scheme, const Vector<Scalar>& f)
      : scheme_(scheme), f_(f), maker_(scheme.medium()) {}

  double measure(Index u, Buffer<Partial>& pulls) {
    const double potential = scheme_.medium().potential(u);
    scheme_.measure(u, f_.data(), potential, slope_);
    double norm = 0;
    for (const auto& pull : slope_.pulls()) {
      pulls.push_back({pull.node, pull.weight});
      norm += pull.weight *
              (double{f_[u]} - f_[pull.node] - (pull.sign * potential * pull.arm->one_form));
    }
    return norm;
  }

  /// With a drift the stencil itself depends on P, and smoothly enough for a central difference.
  double gain(Index u) {
    const double potential = scheme_.medium().potential(u);
    if (!scheme_.medium().fields().has_drift() || potential == 0) {
      return 1;
    }
    constexpr double relative_step = 1e-5;  // The cube root of the rounding, as usual.
    const double step =
        relative_step * potential * (1 - scheme_.medium().fields().drift_share(u, potential));
    return 1 - ((linear_norm(u, potential + step) - linear_norm(u, potential - step)) / (2 * step));
  }

  void for_each_foot(Index u, const auto& visit) const {
    for (const Arm& arm : scheme_.stencils()[u]) {
      visit(u + arm.steps[0]);
      visit(u + arm.steps[1]);
    }
  }

 private:
  /// The part of the linearized norm that depends on P, as if the node's P were `potential`.
  double linear_norm(Index u, double potential) {
    maker_.move_to(u, potential);
    const LocalNorm& local = maker_.norm();
    const Arm* const first_axial = scheme_.stencils()[u].data() + scheme_.stencils().terms();
    double sum = 0;
    PerAxis<double> heading{};
    for (const auto& pull : slope_.pulls()) {
      const Offset& offset = pull.arm->offset;
      sum -= pull.weight * pull.sign * potential * local.odd(offset);
      if (pull.arm < first_axial) {
        sum += slope_.norm / 2 * std::pow(pull.weight / pull.arm->weight, 2) *
               maker_.weight_along(offset);
      } else {
        heading[offset.first_axis] = pull.weight * pull.sign;
      }
    }
    return sum - (slope_.norm * local.even(heading));
  }

  DirectedScheme scheme_;
  const Vector<Scalar>& f_;
  StencilMaker maker_;
  DirectedScheme::Slope slope_;
};

}  // namespace eikonal::detail
