#pragma once

#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/grid/detail/directed/problem.hpp>
#include <eikonal/grid/detail/evolution/upwind_gradient.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

namespace eikonal::detail {

/// ‖∇f‖_{M⁻¹} + P w · ∇f at first order: the rate r at which the `DirectedScheme` has
/// ‖∇f − r b‖ = r. So it is P just where f solves the stationary scheme.
template <Real Scalar>
class DirectedGradient {
 public:
  explicit DirectedGradient(const DirectedScheme& scheme) : scheme_(&scheme) {}

  /// Calls `visit(first node, norms)` for runs of nodes, from several threads.
  template <class Visitor>
  void for_each_row(const Vector<Scalar>& f, int threads, const Visitor& visit) const {
    parallel_for(f.size(), 2048, threads, [&](Range nodes) {
      RowNorms norms;
      norms.values.resize(nodes.size());
      DirectedScheme::Slope slope;
      for (Index u = nodes.begin; u < nodes.end; ++u) {
        const bool is_open = std::isfinite(f[u]) && !scheme_->medium().is_obstacle(u);
        norms.values[u - nodes.begin] = is_open ? rate(u, f.data(), slope) : 0;
      }
      visit(nodes.begin, norms);
    });
  }

  /// The longest monotone time step: 1 / the largest derivative of the rate by a node's own value.
  [[nodiscard]] double stability_limit() const {
    double fastest = 0;
    for (Index u = 0; u < scheme_->medium().size(); ++u) {
      const std::span<const Arm> all = scheme_->stencils()[u];
      const auto terms =
          std::min(all.size(), static_cast<std::size_t>(scheme_->stencils().terms()));
      const auto against = [](const Arm& arm) { return std::copysign(1.0, -arm.one_form); };
      fastest = std::max(fastest, gain(all.first(terms), against));
      for (std::size_t i = terms; i < all.size(); ++i) {
        fastest = std::max(fastest, gain(all.subspan(i, 1), against));
      }
      // In an orthant the differences along the axes make up those along the arms.
      for (unsigned signs = 0; signs < 8 && scheme_->stencils().has_orthants(u); ++signs) {
        fastest = std::max(fastest, gain(all.first(terms), [&](const Arm& arm) {
                             double sum = 0;
                             for (unsigned k = 0; k < 3; ++k) {
                               sum += ((signs >> k) & 1U) != 0 ? arm.offset.parts[k]
                                                               : -arm.offset.parts[k];
                             }
                             return sum;
                           }));
      }
    }
    return 1 / fastest;
  }

 private:
  /// The norm is convex in the rate, so Newton's method rises to the root.
  double rate(Index u, const Scalar* f, DirectedScheme::Slope& slope) const {
    double rate = 0;
    for (int round = 0; round < 32; ++round) {
      scheme_->measure(u, f, rate, slope);
      double derivative = 1;
      for (const auto& pull : slope.pulls()) {
        derivative += pull.weight * pull.sign * pull.arm->one_form;
      }
      const double step = (slope.norm - rate) / derivative;
      rate += step;
      if (!(step > 1e-8 * rate) || !scheme_->medium().fields().has_drift()) {
        break;
      }
    }
    return rate;
  }

  /// The r with Σ ρ (difference(arm) − r b · e)² = r².
  template <class Difference>
  static double gain(std::span<const Arm> arms, const Difference& difference) {
    double rest = 1;
    double mixed = 0;
    double squares = 0;
    for (const Arm& arm : arms) {
      const double own = difference(arm);
      rest -= arm.weight * arm.one_form * arm.one_form;
      mixed -= arm.weight * arm.one_form * own;
      squares += arm.weight * own * own;
    }
    return (mixed + std::sqrt((mixed * mixed) + (rest * squares))) / rest;
  }

  const DirectedScheme* scheme_;
};

}  // namespace eikonal::detail
