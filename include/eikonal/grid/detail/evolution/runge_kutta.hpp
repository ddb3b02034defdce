#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/grid/detail/evolution/settling.hpp>
#include <eikonal/grid/detail/evolution/upwind_gradient.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Explicit steps of ∂ₜf = P − ‖∇f‖. With E(f) = f + Δt (P − ‖∇f‖), first order is fⁿ⁺¹ = E(fⁿ),
/// and high order is Shu and Osher's TVD Runge–Kutta 3:
///
///     f′ = E(fⁿ),    f″ = ¾ fⁿ + ¼ E(f′),    fⁿ⁺¹ = ⅓ fⁿ + ⅔ E(f″).
template <Real Scalar, Order order, class Gradient = UpwindGradient<Scalar, order>>
class RungeKutta {
 public:
  RungeKutta(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds, Gradient gradient,
             int threads)
      : gradient_(std::move(gradient)),
        settling_(order == Order::high ? problem.nodes : 0),
        threads_(threads),
        potential_(problem.nodes),
        values_(problem.nodes),
        next_(problem.nodes) {
    for (Index u = 0; u < problem.nodes; ++u) {
      potential_[u] = problem.data.potential[u];
      values_[u] = problem.is_obstacle(u) ? infinity<Scalar> : problem.data.initial[u];
    }
    for (const Seed& seed : seeds) {
      const auto value = static_cast<Scalar>(seed.value);
      if (seed.fixed) {
        values_[seed.node] = value;
        potential_[seed.node] = infinity<Scalar>;
      } else if (std::isfinite(potential_[seed.node])) {
        values_[seed.node] = std::min(values_[seed.node], value);
        caps_.push_back(seed);
      }
    }
    std::sort(caps_.begin(), caps_.end(),
              [](const Seed& a, const Seed& b) { return a.node < b.node; });
    if constexpr (order == Order::high) {
      floor_ = static_cast<Scalar>(gradient_.lowest(values_));
      if (!problem.data.potential.is_constant()) {
        gradient_.fall_back_on(potential_);
      }
    }
  }

  Scalar step(Scalar dt) {
    if constexpr (order == Order::high) {
      middle_.resize(values_.size());
      stage(values_, dt, 1, next_);
      stage(next_, dt, 1.0 / 4, middle_);
    }
    const Scalar change =
        order == Order::high ? stage(middle_, dt, 2.0 / 3, next_) : stage(values_, dt, 1, next_);
    values_.swap(next_);
    return change;
  }

  void read(Vector<Scalar>& values) const { values = values_; }

 private:
  /// P − ‖∇f‖ at node u, which is entry i of `norms`.
  double rate(Index u, const RowNorms& norms, Index i, [[maybe_unused]] bool starts_step) {
    if constexpr (order == Order::first) {
      return potential_[u] - norms.values[i];
    } else {
      if (starts_step) {
        settling_.watch(u, potential_[u], norms.values[i], norms.first[i]);
      }
      return settling_.rate(u, potential_[u], norms.values[i], norms.first[i]);
    }
  }

  /// result = (1 − share) fⁿ + share E(f). Returns its largest distance from fⁿ.
  Scalar stage(const Vector<Scalar>& f, double dt, double share, Vector<Scalar>& result) {
    SharedMaximum<Scalar> largest;
    gradient_.for_each_row(f, threads_, [&](Index first, const RowNorms& norms) {
      Scalar change = 0;
      auto cap = std::partition_point(caps_.begin(), caps_.end(),
                                      [&](const Seed& seed) { return seed.node < first; });
      for (Index u = first; u < first + norms.values.size(); ++u) {
        const double move =
            (double{f[u]} - values_[u]) + (dt * rate(u, norms, u - first, share == 1));
        result[u] = std::isinf(potential_[u]) ? values_[u]
                                              : static_cast<Scalar>(values_[u] + (share * move));
        if constexpr (order == Order::high) {
          result[u] = std::max(result[u], floor_);
        }
        for (; cap != caps_.end() && cap->node == u; ++cap) {
          result[u] = std::min(result[u], static_cast<Scalar>(cap->value));
        }
        change = std::max(change, std::abs(result[u] - values_[u]));  // Passes over ∞ − ∞.
      }
      largest.include(change);
    });
    return largest.value();
  }

  Gradient gradient_;
  Settling<Scalar> settling_;
  int threads_;
  /// +∞ wherever a node never moves: at obstacles and on Γ.
  Vector<Scalar> potential_;
  /// The nodes around point sources, in order, which do not rise above their values.
  std::vector<Seed> caps_;
  /// Since P ≥ 0, f never falls below the least of ψ. WENO could, in a trough that it takes for
  /// smooth.
  Scalar floor_ = -infinity<Scalar>;
  Vector<Scalar> values_;
  Vector<Scalar> next_;
  Vector<Scalar> middle_;
};

}  // namespace eikonal::detail
