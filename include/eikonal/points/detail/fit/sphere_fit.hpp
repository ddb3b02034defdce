#pragma once

#include <eikonal/core/detail/anisotropy.hpp>
#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/points/detail/point_medium.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

namespace eikonal::detail {

/// Carries a solution from a node to the places around it, by the sphere that fits its neighbors.
///
/// A front with the direction d and the curvature κ rises by P δ along a step s, where
///
///   d · s + κ (‖s‖² − δ²) / 2 = δ.
///
/// That is linear in d and κ, so least squares give them from the values alone.
class SphereFit {
 public:
  /// From the neighbors of u that have a value below `ceiling`.
  template <Real Scalar>
  SphereFit(const PointManifold<Scalar>& manifold, PointMedium<Scalar>& medium,
            const NodeFunction& f, Index u, double ceiling)
      : reach_(manifold.reach(u)) {
    Buffer<Equation> equations;
    manifold.for_each_after(u, [&](Index v, double weight) {
      const double cost =
          (medium.potential(u) + medium.potential(v)) / 2 * manifold.unit() * reach_;
      if (f(v) < ceiling && cost > 0 && medium.is_plain(u, v)) {
        const Leg leg = manifold.leg(u, v, weight);
        const Vector3 step = leg.length / reach_ * leg.start;
        const double rise = (f(v) - f(u)) / cost;
        equations.push_back(
            {{step[0], step[1], step[2], (step.square() - (rise * rise)) / 2}, rise});
      }
    });
    // With few more equations than unknowns, a fit would hide its error.
    const Index needed = manifold.frame(u).dimension + 3;
    for (int round = 0; round < most_rounds && equations.size() >= needed && std::isfinite(f(u)) &&
                        misfit_ > settled_misfit;
         ++round) {
      fit_and_trim(equations);
    }
  }

  /// δ along a step, plus a margin for the misfit; +∞ if there is no fit. With that margin a poor
  /// fit, as where two fronts meet, loses to any better estimate.
  [[nodiscard]] double rise(const Vector3& step) const {
    if (std::isinf(misfit_)) {
      return misfit_;
    }
    const Vector3 s = step / reach_;
    const double plain = direction_.dot(s) + (curvature_ * s.square() / 2);
    const double root = std::sqrt(std::max(1 + (2 * curvature_ * plain), 0.0));
    return reach_ * ((2 * plain / (1 + root)) + (misfit_ * s.norm()));
  }

 private:
  static constexpr std::size_t unknowns = 4;
  using Row = std::array<double, unknowns>;

  struct Equation {
    Row factors;
    double rise;
  };

  /// A ridge term. It keeps undetermined unknowns at 0, such as the part of d across a surface.
  static constexpr double stiffness = 1e-10;

  /// A fit that is this close, as a share of an edge, is of one front.
  static constexpr double settled_misfit = 1e-3;
  /// Each round drops about a quarter of the neighbors, so more rounds would leave too few.
  static constexpr int most_rounds = 6;

  static double dot(const double* a, const Row& b) {
    return (a[0] * b[0]) + (a[1] * b[1]) + (a[2] * b[2]) + (a[3] * b[3]);
  }

  /// Keeps the fit if it is the best so far. Another front can only make a neighbor earlier, so it
  /// then drops those that are earliest against the fit.
  void fit_and_trim(Buffer<Equation>& equations) {
    std::array<double, unknowns * unknowns> normal{};
    Row pull{};
    for (const auto& [factors, rise] : equations) {
      for (std::size_t k = 0; k < normal.size(); ++k) {
        const auto [i, j] = std::pair(k / unknowns, k % unknowns);
        normal[k] += (factors[i] * factors[j]) + (i == j ? stiffness : 0);
        pull[i] += i == j ? factors[i] * rise : 0;
      }
    }
    if (!invert_positive(normal.data(), unknowns)) {
      equations.clear();
      return;
    }
    Row best{};
    for (std::size_t i = 0; i < unknowns; ++i) {
      best[i] = dot(&normal[i * unknowns], pull);
    }
    const auto lead = [&](const Equation& each) {
      return dot(each.factors.data(), best) - each.rise;
    };
    double most_early = 0;
    double most_late = 0;
    for (const Equation& each : equations) {
      most_early = std::max(most_early, lead(each));
      most_late = std::max(most_late, -lead(each));
    }
    const Vector3 direction(best[0], best[1], best[2]);
    if (const double misfit = std::max(most_early, most_late) + std::abs(direction.norm() - 1);
        misfit < misfit_) {
      direction_ = direction;
      curvature_ = best[3];
      misfit_ = misfit;
    }
    const auto is_early = [&](const Equation& each) { return 4 * lead(each) > most_early; };
    equations.resize(std::remove_if(equations.begin(), equations.end(), is_early) -
                     equations.begin());
  }

  /// The unit of all lengths here.
  double reach_;
  Vector3 direction_{0, 0, 0};
  double curvature_ = 0;
  /// The largest residual, and by how much d misses the length 1.
  double misfit_ = infinity<double>;
};

}  // namespace eikonal::detail
