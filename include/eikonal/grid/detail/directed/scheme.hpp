#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/grid/detail/directed/ground.hpp>
#include <eikonal/grid/detail/directed/orthants.hpp>
#include <eikonal/grid/detail/directed/stencils.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>

namespace eikonal::detail {

/// The monotone scheme for ‖∇f − P b‖_{A⁻¹} = P, with A and b as in `LocalNorm` (Mirebeau):
///
///     Σ ρ max(0, f(x) − f(x − e) − P b · e, f(x) − f(x + e) + P b · e)² = P²
///
/// over the arms e of Selling's decomposition. Where an arm is barred, the norm of the `Orthants`
/// or of a lone step counts if it is greater. With a diagonal A it is Godunov's scheme.
class DirectedScheme {
 public:
  /// A neighbor, and the derivative of the norm by the difference to it.
  struct Pull {
    Index node;
    double weight;
    const Arm* arm;
    /// 1 if the front comes along the arm's offset, and −1 if against it.
    double sign;
  };

  /// The norm at a node, and the neighbors that it depends on.
  struct Slope {
    double norm = 0;
    std::size_t count = 0;
    std::array<Pull, max_axes> all;

    [[nodiscard]] std::span<const Pull> pulls() const { return {all.data(), count}; }
  };

  DirectedScheme(const Ground& ground, const Stencils& stencils)
      : ground_(&ground), stencils_(&stencils) {
    for (Index u = 0; u < ground.size() && ground.is_uniform() && !orthants_; ++u) {
      if (stencils.has_orthants(u)) {
        orthants_.emplace(stencils[u].first(static_cast<std::size_t>(stencils.terms())));
      }
    }
  }

  [[nodiscard]] const Ground& ground() const { return *ground_; }
  [[nodiscard]] const Stencils& stencils() const { return *stencils_; }

  /// The value that the neighbors give an open node, or its own if that is lower. If only one of
  /// them has `changed` since, what cannot depend on it is left out.
  [[nodiscard]] double solve(Index u, const double* f, Index changed = -1) const {
    const Site<double> site{(*stencils_)[u].data(), f + u, ground_->potential(u)};
    double value = f[u];
    if (is_shifted_) {
      value = solve_arms<true>(site);
    } else if (changed < 0 || f[changed] < value) {
      value = solve_arms<false>(site);
    }
    const std::span<const Arm> axial = stencils_->axial(u);
    const auto has_changed = [&](const Arm& arm) {
      return changed < 0 || arm.steps[0] == changed - u || arm.steps[1] == changed - u;
    };
    if (std::none_of(axial.begin(), axial.end(), has_changed)) {
      return value;
    }
    if (stencils_->has_orthants(u)) {
      return with_orthants(site, [&](const Orthants& orthants, const Orthants::Feet& feet) {
        return orthants.solve(feet, value, site.rate);
      });
    }
    for (Index i = stencils_->terms(); const Arm& arm : axial) {
      const auto [before, after] = site.feet(i++);
      value = std::min(value, std::min(before, after) + (site.rate / std::sqrt(arm.weight)));
    }
    return value;
  }

  /// Whether a node may depend on one that is no lower.
  [[nodiscard]] bool looks_ahead(Index u) const {
    return is_shifted_ || stencils_->has_orthants(u);
  }

  /// ‖∇f − rate b‖_{A⁻¹} at a node with a finite value. A solution has rate = norm = P, but the
  /// norm is 0 on Γ.
  template <Real Scalar>
  void measure(Index u, const Scalar* f, double rate, Slope& slope) const {
    const Site<Scalar> site{(*stencils_)[u].data(), f + u, rate};
    double square = 0;
    slope.count = 0;
    for (Index i = 0; i < std::min(stencils_->terms(), std::ssize((*stencils_)[u])); ++i) {
      const auto [before, after] = site.feet(i);
      if (const double fall = f[u] - std::min(before, after); fall > 0) {
        const double weight = site.arms[i].weight * fall;
        square += weight * fall;
        add_pull(u, site.arms[i], before <= after ? 1 : -1, weight, slope);
      }
    }
    for (Index i = stencils_->terms(); const Arm& arm : stencils_->axial(u)) {
      const auto [before, after] = site.feet(i++);
      if (const double fall = f[u] - std::min(before, after);
          fall > 0 && arm.weight * fall * fall > square) {
        square = arm.weight * fall * fall;
        slope.count = 0;
        add_pull(u, arm, before <= after ? 1 : -1, arm.weight * fall, slope);
      }
    }
    if (stencils_->has_orthants(u)) {
      const auto face =
          with_orthants(site, [&](const Orthants& orthants, const Orthants::Feet& feet) {
            return orthants.steepest(feet, f[u]);
          });
      if (face.square > square) {
        square = face.square;
        slope.count = 0;
        for (std::size_t k = 0; std::cmp_less(k, ground_->dimension()); ++k) {
          add_pull(u, (site.arms + stencils_->terms())[k], face.signs[k],
                   face.signs[k] * face.heading[k], slope);
        }
      }
    }
    slope.norm = std::sqrt(square);
    for (std::size_t k = 0; k < slope.count; ++k) {
      slope.all[k].weight /= slope.norm;
    }
  }

 private:
  /// A node's stencil, laid on the values.
  template <Real Scalar>
  struct Site {
    const Arm* arms;
    const Scalar* own;
    double rate;

    /// What the node's value is compared with, on each side of an arm.
    template <bool is_shifted = true>
    [[nodiscard]] std::array<double, 2> feet(Index i) const {
      const Arm& arm = arms[i];
      // A step that is barred finds the node itself, which is as good as +∞ without a shift.
      std::array<double, 2> feet{own[arm.steps[0]], own[arm.steps[1]]};
      if constexpr (is_shifted) {
        feet[0] += arm.steps[0] == 0 ? infinity<double> : rate * arm.one_form;
        feet[1] += arm.steps[1] == 0 ? infinity<double> : -rate * arm.one_form;
      }
      return feet;
    }
  };

  static void add_pull(Index u, const Arm& arm, double sign, double weight, Slope& slope) {
    if (weight > 0) {
      slope.all[slope.count++] = {u + arm.steps[sign > 0 ? 0 : 1], weight, &arm, sign};
    }
  }

  template <Real Scalar, class Use>
  [[nodiscard]] std::invoke_result_t<Use, Orthants, Orthants::Feet> with_orthants(
      const Site<Scalar>& site, const Use& use) const {
    const Index terms = stencils_->terms();
    const Orthants::Feet feet{
        site.feet(terms), site.feet(terms + 1),
        ground_->dimension() == 3 ? site.feet(terms + 2) : Orthants::no_feet[2]};
    return orthants_ ? use(*orthants_, feet) : use(Orthants({site.arms, site.arms + terms}), feet);
  }

  template <bool is_shifted>
  [[nodiscard]] double solve_arms(const Site<double>& site) const {
    const Index terms = stencils_->terms();
    if (terms == 3) {
      return solve_arms<is_shifted>(site, std::integral_constant<Index, 3>());
    }
    return terms == 6 ? solve_arms<is_shifted>(site, std::integral_constant<Index, 6>())
                      : solve_arms<is_shifted>(site, terms);
  }

  /// Each round takes the root for the arms that are upwind of a bound. If one of them is not
  /// upwind of the root, its foot is the next bound.
  template <bool is_shifted>
  [[nodiscard]] static double solve_arms(const Site<double>& site, auto terms) {
    PerAxis<double> feet;
    double bound = *site.own;
    for (Index i = 0; i < terms; ++i) {
      const auto [before, after] = site.template feet<is_shifted>(i);
      feet[i] = std::min(before, after);
    }
    const double goal = site.rate * site.rate;
    for (bool is_tight = false;;) {
      double weights = 0;
      double mixed = 0;
      double excess = -goal;
      double highest = -infinity<double>;
      for (Index i = 0; i < terms; ++i) {
        const double fall = std::max(0.0, bound - feet[i]);
        const double pull = site.arms[i].weight * fall;
        weights += fall > 0 ? site.arms[i].weight : 0;
        mixed += pull;
        excess += pull * fall;
        highest = std::max(highest, fall > 0 ? feet[i] : highest);
      }
      if (!(excess < 64 * goal) && !std::exchange(is_tight, true)) {
        // From far above, large terms would cancel. No single arm undercuts the root.
        for (Index i = 0; i < terms; ++i) {
          if (feet[i] < bound) {
            bound = std::min(bound, feet[i] + (site.rate / std::sqrt(site.arms[i].weight)));
          }
        }
        continue;
      }
      if (!(excess > 0)) {
        return bound;
      }
      const double square = (mixed * mixed) - (weights * excess);
      if (const double root = bound - (excess / (mixed + std::sqrt(std::abs(square))));
          square >= 0 && root >= highest) {
        return root;
      }
      bound = highest;
    }
  }

  const Ground* ground_;
  const Stencils* stencils_;
  bool is_shifted_ = ground_->fields().has_drift();
  /// Those of all nodes, if the ground is uniform.
  std::optional<Orthants> orthants_;
};

}  // namespace eikonal::detail
