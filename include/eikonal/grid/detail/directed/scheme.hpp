#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/batch.hpp>
#include <eikonal/grid/detail/directed/medium.hpp>
#include <eikonal/grid/detail/directed/orthants.hpp>
#include <eikonal/grid/detail/directed/stencils.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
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

  DirectedScheme(const DirectedMedium& medium, const Stencils& stencils)
      : medium_(&medium), stencils_(&stencils) {
    for (Index u = 0; u < medium.size() && medium.is_uniform() && !orthants_; ++u) {
      if (stencils.has_orthants(u)) {
        orthants_.emplace(stencils[u].first(static_cast<std::size_t>(stencils.terms())));
      }
    }
  }

  [[nodiscard]] const DirectedMedium& medium() const { return *medium_; }
  [[nodiscard]] const Stencils& stencils() const { return *stencils_; }

  /// Calls `take(u, value)` for each of these open nodes, with the value that its neighbors give
  /// it. If that would not lower the node, `value` is only some number no lower than f[u].
  template <class Take>
  void solve(std::span<const Node> nodes, const double* f, const Take& take) const {
    const auto solve_with = [&](auto terms) {
      is_shifted_ ? solve_batches<true>(nodes, f, terms, take)
                  : solve_batches<false>(nodes, f, terms, take);
    };
    if (const Index terms = stencils_->terms(); terms == 3) {
      solve_with(std::integral_constant<Index, 3>());
    } else if (terms == 6) {
      solve_with(std::integral_constant<Index, 6>());
    } else {
      solve_with(terms);
    }
  }

  /// Lists the nodes that may fall now that others have. The list may hold repeats, obstacles and
  /// nodes of Γ.
  void list_affected(std::span<const Node> fallen, const double* f, Buffer<Node>& affected) const {
    is_shifted_ ? list_affected<true>(fallen, f, affected)
                : list_affected<false>(fallen, f, affected);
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
        for (std::size_t k = 0; std::cmp_less(k, medium_->dimension()); ++k) {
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
    [[nodiscard]] std::array<double, 2> feet(Index i) const {
      const Arm& arm = arms[i];
      return {arm.steps[0] == 0 ? infinity<double> : own[arm.steps[0]] + (rate * arm.one_form),
              arm.steps[1] == 0 ? infinity<double> : own[arm.steps[1]] - (rate * arm.one_form)};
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
    const Orthants::Feet feet{site.feet(terms), site.feet(terms + 1),
                              medium_->dimension() == 3
                                  ? site.feet(terms + 2)
                                  : std::array{infinity<double>, infinity<double>}};
    return orthants_ ? use(*orthants_, feet) : use(Orthants({site.arms, site.arms + terms}), feet);
  }

  /// The drift term that v adds to f[u], if its only step to u is this side of arm k, as it mostly
  /// is. Otherwise −∞.
  [[nodiscard]] double shift_of(Node u, Node v, std::size_t k, std::size_t side) const {
    const std::span<const Arm> arms = (*stencils_)[v];
    if (std::ssize(arms) > stencils_->terms() || k >= arms.size() || v + arms[k].steps[side] != u) {
      return -infinity<double>;
    }
    return (side == 0 ? 1 : -1) * medium_->potential(v) * arms[k].one_form;
  }

  /// Which nodes are affected is unpredictable, so the loop counts them instead of branching.
  template <bool is_shifted>
  void list_affected(std::span<const Node> fallen, const double* f, Buffer<Node>& affected) const {
    const Stencils& stencils = *stencils_;
    Index count = 0;
    for (const Node u : fallen) {
      const std::span<const Arm> arms = stencils[u];
      const std::span<const Node> others = stencils.other_dependents(u);
      if (const Index most = count + std::ssize(others) + (2 * std::ssize(arms));
          most > affected.size()) {
        affected.resize(2 * most);
      }
      Node* const list = affected.data();
      for (std::size_t k = 0; k < arms.size(); ++k) {
        for (const std::size_t side : {0U, 1U}) {
          const Node v = u + arms[k].steps[side];
          const double foot = is_shifted ? f[u] + shift_of(u, v, k, 1 - side) : f[u];
          list[count] = v;
          count += (Index{foot < f[v]} | Index{stencils.has_orthants(v)}) & Index{v != u};
        }
      }
      count = std::copy(others.begin(), others.end(), list + count) - list;
    }
    affected.resize(count);
  }

  template <bool is_shifted, class Take>
  void solve_batches(std::span<const Node> nodes, const double* f, auto terms,
                     const Take& take) const {
    for (Index first = 0; first < std::ssize(nodes); first += Batch::size) {
      const Index count = std::min(Batch::size, std::ssize(nodes) - first);
      Batch::Each<Site<double>> sites;
      for (Index lane = 0; lane < Batch::size; ++lane) {
        const Node u = nodes[static_cast<std::size_t>(first + std::min(lane, count - 1))];
        sites[lane] = {(*stencils_)[u].data(), f + u, medium_->potential(u)};
      }
      const Batch::Each<double> roots = solve_arms<is_shifted>(sites, terms).lanes();
      for (Index lane = 0; lane < count; ++lane) {
        const Node u = nodes[static_cast<std::size_t>(first + lane)];
        take(u, std::ssize((*stencils_)[u]) > terms ? solve_axial(u, sites[lane], roots[lane])
                                                    : roots[lane]);
      }
    }
  }

  /// Solves the scheme on Selling's arms; +∞ if no neighbor is finite. The root lies above each
  /// neighbor's value at which the sum is at most P². It is computed from the highest such value,
  /// so that no large terms cancel.
  template <bool is_shifted>
  [[nodiscard, gnu::always_inline]] static Batch solve_arms(const Batch::Each<Site<double>>& sites,
                                                            auto terms) {
    const auto each = [&](const auto& number) {
      return Batch::generate([&](Index lane) { return number(sites[lane]); });
    };
    const Batch rate = each([](const auto& site) { return site.rate; });
    constexpr Index room = std::integral<decltype(terms)> ? max_axes : 6;
    PerAxis<Batch, room> feet;
    PerAxis<Batch, room> weights;
    Batch base = infinity<double>;
    for (Index i = 0; i < terms; ++i) {
      // A step that is barred finds the node itself, which is as good as +∞ without a shift.
      const auto side = [&](std::size_t k) {
        return each([&](const auto& site) {
          const Node step = site.arms[i].steps[k];
          return is_shifted && step == 0 ? infinity<double> : site.own[step];
        });
      };
      const Batch shift =
          is_shifted ? rate * each([&](const auto& site) { return site.arms[i].one_form; }) : 0;
      feet[i] = is_shifted ? min(side(0) + shift, side(1) - shift) : min(side(0), side(1));
      feet[i] = min(feet[i], std::numeric_limits<double>::max());
      base = min(base, feet[i]);
      weights[i] = each([&](const auto& site) { return site.arms[i].weight; });
    }
    const Batch goal = rate * rate;
    for (Index i = 0; i < terms; ++i) {
      Batch sum = 0;
      for (Index j = 0; j < terms; ++j) {
        if (j != i) {
          const Batch fall = max(feet[i] - feet[j], 0);
          sum += weights[j] * fall * fall;
        }
      }
      base = select(sum <= goal, max(base, feet[i]), base);
    }
    Batch total = 0;
    Batch mixed = 0;
    Batch shortfall = goal;
    for (Index i = 0; i < terms; ++i) {
      const Batch fall = max(base - feet[i], 0);
      total += weights[i] & (feet[i] <= base);
      mixed += weights[i] * fall;
      shortfall -= weights[i] * fall * fall;
    }
    const Batch rise = shortfall / (mixed + sqrt((mixed * mixed) + (total * shortfall)));
    return select(base < std::numeric_limits<double>::max(), base + (rise & (Batch(0) < shortfall)),
                  infinity<double>);
  }

  /// The lower of a value and what the arms along the axes give.
  [[nodiscard]] double solve_axial(Index u, const Site<double>& site, double value) const {
    value = value < *site.own ? value : *site.own;
    if (stencils_->has_orthants(u)) {
      return with_orthants(site, [&](const Orthants& orthants, const Orthants::Feet& feet) {
        return orthants.solve(feet, value, site.rate);
      });
    }
    for (Index i = stencils_->terms(); const Arm& arm : stencils_->axial(u)) {
      const auto [before, after] = site.feet(i++);
      value = std::min(value, std::min(before, after) + (site.rate / std::sqrt(arm.weight)));
    }
    return value;
  }

  const DirectedMedium* medium_;
  const Stencils* stencils_;
  bool is_shifted_ = medium_->fields().has_drift();
  /// The orthants that all nodes share, if the medium is uniform.
  std::optional<Orthants> orthants_;
};

}  // namespace eikonal::detail
