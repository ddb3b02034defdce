#pragma once

#include <eikonal/analysis/continuum_problem.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal {

/// Options of `distance_problem`: P = potential + potential_slope · d, and ψ = initial_slope · d.
struct DistanceProblemOptions {
  double potential = 1;        ///< P on Γ.
  double potential_slope = 0;  ///< The growth of P per unit of distance.
  double initial_slope = 0;    ///< The growth of ψ per unit of distance.
};

/// The problem whose data grow with the distance d to Γ, and its exact solution, in any
/// shape whose boundary is part of Γ.
///
/// The best path runs straight to Γ. With r = (d − t)₊ that gives f = ∫ᵣᵈ P + ψ(r): by default
/// min(t, d). Throws `InvalidArgument` unless all options are finite and at least 0; the solution
/// does so for a distance that is negative.
/// @param distance d as a function of position, such as `Region::boundary_distance()`.
/// @usual{options}
inline ContinuumProblem distance_problem(const SpaceFunction& distance,
                                         const DistanceProblemOptions& options = {}) {
  const auto [base, growth, ramp] = options;
  if (!distance || !std::isfinite(base + growth + ramp) || std::min({base, growth, ramp}) < 0) {
    detail::refuse("potential, potential_slope and initial_slope are ", base, ", ", growth, " and ",
                   ramp, "; they must be finite and at least 0, with a distance function");
  }
  return {.potential =
              [=](const Eigen::VectorXd& x) {
                return options.potential + (options.potential_slope * distance(x));
              },
          .initial = [=](const Eigen::VectorXd& x) { return options.initial_slope * distance(x); },
          .solution =
              [=](const Eigen::VectorXd& x, double t) {
                const double d = distance(x);
                // A point of `float` may be rounded to just outside.
                if (d < -1e-6 * detail::magnitude(x)) {
                  detail::refuse("the distance is ", d,
                                 "; it must be at least 0, as Region::boundary_distance is");
                }
                const double r = std::max(d - t, 0.0);
                return ((d - r) * (options.potential + (options.potential_slope * (d + r) / 2))) +
                       (options.initial_slope * r);
              }};
}

namespace detail {

/// The least of `function` on a ball, by compass searches from its center and its poles.
template <Real Scalar>
double minimum_on_ball(const SpaceFunction& function, const Vector<Scalar>& center, double radius) {
  const auto direction = [&](Index k) {
    return Vector<Scalar>::Unit(center.size(), k / 2) * (k % 2 == 0 ? 1.0 : -1.0);
  };
  double least = function(center);
  for (Index start = -1; start < 2 * center.size() && radius > 0; ++start) {
    Vector<Scalar> offset =
        start < 0 ? Vector<Scalar>::Zero(center.size()).eval() : direction(start);
    double best = function(center + (radius * offset));
    double reach = 0.5;
    for (int moves = 0; moves < 10'000 && reach > 1e-10; ++moves) {
      const double before = best;
      for (Index k = 0; k < 2 * center.size(); ++k) {
        Vector<Scalar> trial = offset + (reach * direction(k));
        trial /= std::max(trial.norm(), 1.0);
        if (const double value = function(center + (radius * trial)); value < best) {
          best = value;
          offset = trial;
        }
      }
      reach /= best < before ? 1 : 2;
    }
    least = std::min(least, best);
  }
  return least;
}

}  // namespace detail

/// The problem with a constant P and any ψ in free space, and its exact solution. That is the least
/// of P t + min {ψ(y): ‖y − x‖ ≤ t} and min {ψ(y) + P ‖x − y‖: y ∈ Γ, ‖y − x‖ ≤ t}.
///
/// The first minimum is found by local searches, which may miss a narrow dip of ψ.
/// @param potential,initial P and ψ. Throws `InvalidArgument` unless P is positive.
/// @param boundary_points Γ, one point a row. By default it is empty.
template <RealMatrix Points = Matrix<double>>
ContinuumProblem constant_potential_problem(double potential, const SpaceFunction& initial,
                                            const Points& boundary_points = {}) {
  detail::require_positive("potential", potential);
  const auto boundary = detail::in_double(boundary_points);
  return {.potential = potential,
          .initial = initial,
          .solution = [=](const Eigen::VectorXd& x, double t) {
            if (boundary.rows() > 0 && boundary.cols() != x.size()) {
              detail::refuse("boundary_points has ", boundary.cols(), " columns, but a point has ",
                             x.size(), " coordinates");
            }
            double least = (potential * t) + detail::minimum_on_ball(initial, x, t);
            for (const auto y : boundary.rowwise()) {
              if (const double distance = (y.transpose() - x).norm(); distance <= t) {
                least = std::min(least, initial(y) + (potential * distance));
              }
            }
            return least;
          }};
}

}  // namespace eikonal
