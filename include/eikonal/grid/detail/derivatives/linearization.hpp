#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/core/detail/way_down.hpp>
#include <eikonal/grid/detail/derivatives/seed_rates.hpp>
#include <eikonal/grid/detail/derivatives/slopes.hpp>
#include <eikonal/grid/detail/neighbors.hpp>
#include <eikonal/grid/detail/places.hpp>
#include <eikonal/grid/detail/solve.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// A solution on a grid, for the `backward_pass`. At first order the derivatives are the scheme's.
/// At high order, a change of f is carried along its characteristics by differences of second
/// order.
template <Real Scalar, class Slopes>
class GridLinearization {
 public:
  /// Refuses a solution that is not the problem's.
  GridLinearization(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds,
                    const StationarySolution<Scalar>& solution, Slopes slopes, int threads)
      : problem_(problem), f_(solution.values), slopes_(std::move(slopes)), is_seed_(f_.size(), 0) {
    for (const Seed& seed : seeds) {
      if (const auto [place, is_new] = seeds_.emplace(seed.node, seed);
          !is_new && (seed.fixed || seed.value < place->second.value)) {
        place->second = seed;
      }
      is_seed_[seed.node] = 1;
    }
    // First order is what satisfies its scheme. A sample confirms that of a solution which says so.
    const Index stride = 1 + (f_.size() / sample_size);
    is_high_ = solution.order == Order::high || !satisfies_scheme(solution.order ? stride : 1);
    if (!is_plausible(stride)) {
      const StationaryOptions options{.order = is_high_ ? Order::high : Order::first,
                                      .threads = threads};
      require_match(f_, solve_on_grid(problem_, problem_.sources, options).values, close_match);
    }
  }

  /// Call it before `explain`.
  void prepare(int threads) {
    if constexpr (requires { slopes_.refine(threads); }) {
      if (is_high_) {
        slopes_.refine(threads);
      }
    } else {
      slopes_.keep_parents(threads);
    }
  }

  [[nodiscard]] bool is_reached(Index u) const { return std::isfinite(f_[u]); }

  template <class Visitor>
  bool visit_parents(Index u, const Visitor& visit) const {
    if constexpr (requires { slopes_.visit_parents(u, visit); }) {
      return !is_high_ && is_seed_[u] == 0 && problem_.data.potential[u] > 0 &&
             slopes_.visit_parents(u, visit);
    } else {
      return false;
    }
  }

  void explain(Index u, Dependence& dependence) {
    if (const Seed* const seed = seed_at(u)) {
      dependence.initial = problem_.sources.node(seed->source);
      if (!seed->fixed) {
        add_seed_rates(problem_, *seed, dependence.potentials);
      }
      return;
    }
    const double potential = problem_.data.potential[u];
    if constexpr (requires { slopes_.explain(u, potential, dependence); }) {
      if (!is_high_ && potential > 0 && slopes_.explain(u, potential, dependence)) {
        return;
      }
    }
    const double norm = slopes_.measure(u, dependence.values);
    if (!(norm > 0) || (potential == 0 && !is_high_)) {
      explain_plateau(u, dependence);
      return;
    }
    double total = 0;
    for (const Partial& pull : dependence.values) {
      total += pull.rate;
    }
    const double scale = 1 / total;
    for (Partial& pull : dependence.values) {
      pull.rate *= scale;
    }
    if (is_high_) {
      explain_at_high_order(u, norm * scale, dependence);
    } else {
      dependence.potentials.push_back({u, slopes_.gain(u) * scale});
    }
  }

 private:
  /// Enough nodes to see that a solution is another problem's, unless they differ only in one
  /// place.
  static constexpr Index sample_size = 2000;
  /// High order misses the scheme of first order by this share of P only at kinks and jumps.
  static constexpr double rough_misfit = 0.1;
  /// Of the sum in a scheme, in `double`.
  static constexpr double sum_rounding = 1e-12;
  /// Neighbors whose P differs by less than this share lie in one smooth medium.
  static constexpr double smooth_change = 0.2;

  /// The seed that gives a node its value, or null.
  [[nodiscard]] const Seed* seed_at(Index u) const {
    if (is_seed_[u] == 0) {
      return nullptr;
    }
    const Seed& seed = seeds_.at(u);
    // High order may refine a seed.
    const double slack = is_high_ ? (seed.value - problem_.sources.value(seed.source)) / 100 : 0;
    return seed.fixed || f_[u] >= static_cast<Scalar>(seed.value - slack) ? &seed : nullptr;
  }

  /// Calls `visit(excess, rounding)` for one node in each `stride`, until it returns false: by what
  /// share of P the node exceeds the scheme of first order, and how much of that rounding explains.
  template <class Visitor>
  bool all_residuals(Index stride, const Visitor& visit) {
    constexpr Index prime = 7919;  // So that the sample does not line up on the grid.
    Buffer<Partial> pulls;
    for (Index first = 0; first < f_.size(); first += stride) {
      const Index u = std::min(first + (first / stride * prime % stride), f_.size() - 1);
      const double potential = problem_.data.potential[u];
      bool is_cut = !is_reached(u);  // A cut-off may take what a node under a drift depends on.
      slopes_.for_each_foot(u, [&](Index v) { is_cut = is_cut || !is_reached(v); });
      if (is_cut || is_seed_[u] != 0 || potential == 0) {
        continue;
      }
      pulls.clear();
      const double excess = slopes_.measure(u, pulls) - potential;
      double rounding = sum_rounding * potential;
      for (const Partial& pull : pulls) {
        rounding += pull.rate * std::abs(f_[u]) * (sum_rounding + (8 * machine_epsilon<Scalar>));
      }
      if (!visit(excess / potential, rounding / potential)) {
        return false;
      }
    }
    return true;
  }

  bool satisfies_scheme(Index stride) {
    return all_residuals(
        stride, [](double excess, double rounding) { return std::abs(excess) <= rounding; });
  }

  /// Whether the values look like this problem's. If not, a fresh solve decides.
  bool is_plausible(Index stride) {
    Index count = 0;
    Index misfits = 0;
    double bias = 0;
    all_residuals(stride, [&](double excess, double rounding) {
      ++count;
      misfits += std::abs(excess) > rough_misfit + rounding ? 1 : 0;
      bias += std::clamp(excess, -rough_misfit, rough_misfit);
      return is_high_;
    });
    const auto is_late = [&](const auto& entry) {
      const Seed& seed = entry.second;
      const double cost = seed.value - problem_.sources.value(seed.source);
      return is_reached(seed.node) &&
             f_[seed.node] > static_cast<Scalar>(seed.value + (rough_misfit * cost));
    };
    // Kinks and jumps are few, and their misfits have both signs.
    const bool fits = 20 * misfits <= count && 100 * std::abs(bias) <= static_cast<double>(count);
    return (fits || !is_high_) && std::none_of(seeds_.begin(), seeds_.end(), is_late);
  }

  /// The `rise` is what the node adds to its parents' values. A step across a jump pays half at
  /// each end. Where two steps in a row run through a smooth medium, the difference is of second
  /// order.
  void explain_at_high_order(Index u, double rise, Dependence& dependence) {
    const Field<Scalar>& potential = problem_.data.potential;
    const auto is_like = [&](Index v) {
      return std::abs(potential[v] - potential[u]) < smooth_change * potential[u];
    };
    Buffer<Partial>& parents = dependence.values;
    Buffer<Partial>& payers = dependence.potentials;
    payers.push_back({u, 1});
    double total = 1;
    for (Index k = parents.size() - 1; k >= 0; --k) {
      const auto [v, share] = parents[k];
      if (!is_like(v) && !problem_.fields) {
        payers[0].rate -= share / 2;
        payers.push_back({v, share / 2});
      } else if (const Index w = (2 * v) - u; is_seed_[v] == 0 && slopes_.continues(u, v) &&
                                              is_reached(w) && f_[w] < f_[v] && f_[v] < f_[u] &&
                                              is_like(v) && is_like(w)) {
        parents[k].rate *= 2;
        parents.push_back({w, -share / 2});
        rise += share * (double{f_[u]} - (2 * f_[v]) + f_[w]) / 2;
        total += share / 2;
      }
    }
    for (Partial& parent : parents) {
      parent.rate /= total;
    }
    double mean = 0;
    for (const Partial& payer : payers) {
      mean += payer.rate * potential[payer.node];
    }
    for (const double length = mean > 0 ? rise / total / mean * slopes_.gain(u) : 0;
         Partial & payer : payers) {
      payer.rate *= length;
    }
  }

  /// Where f is flat, as for P = 0, a node takes its value along a short way to where it is not.
  void explain_plateau(Index u, Dependence& dependence) {
    if (!exits_.contains(u)) {
      find_exit(u);
    }
    const Index v = exits_.at(u);
    const double potential = problem_.data.potential[u];
    dependence.values.clear();
    dependence.values.push_back({v, 1});
    dependence.potentials.push_back(
        {u, potential > 0 && (is_high_ || f_[v] < f_[u])
                ? (double{f_[u]} - f_[v]) / potential
                : problem_.length_between(place_of(problem_.axes, v), u)});
  }

  /// High order may leave a shallow pit, so a few higher nodes may be passed.
  void find_exit(Index start) {
    const auto for_each_upwind = [&](Index u, const auto& visit) {
      for_each_neighbor(problem_.axes, u, visit);
      slopes_.for_each_foot(u, visit);
    };
    const std::vector<Index> way =
        way_down([&](Index u) -> double { return f_[u]; }, start, 32, for_each_upwind,
                 [&](Index v) {
                   return f_[v] == f_[start] &&
                          (seed_at(v) != nullptr || exits_.contains(v) || is_sloped(v));
                 });
    if (way.empty()) {
      refuse_solution("its value at node ", start, " comes from no source");
    }
    Index exit = way.front();
    for (const Index u : std::span(way).subspan(1)) {
      if (f_[u] == f_[start]) {
        exits_[u] = std::exchange(exit, u);
      }
    }
  }

  bool is_sloped(Index u) {
    Buffer<Partial> pulls;
    return problem_.data.potential[u] > 0 && slopes_.measure(u, pulls) > 0;
  }

  const GridProblem<Scalar>& problem_;
  const Vector<Scalar>& f_;
  Slopes slopes_;
  Buffer<std::uint8_t> is_seed_;
  /// The lowest at each node.
  std::unordered_map<Index, Seed> seeds_;
  std::unordered_map<Index, Index> exits_;
  bool is_high_ = false;
};

/// Calls `use(linearization)` for a solution, or refuses it.
template <Real Scalar, class Use>
auto with_linearization(const GridProblem<Scalar>& problem,
                        const StationarySolution<Scalar>& solution, int threads, const Use& use) {
  const Vector<Scalar>& f = solution.values;
  require_plausible(problem.data, f, problem.nodes);
  if (!problem.fields) {
    return use(
        GridLinearization(problem, problem.seeds, solution, AxisSlopes(problem, f), threads));
  }
  const DirectedProblem<Scalar> directed(problem, *problem.fields, problem.seeds, Order::first,
                                         threads);
  return use(GridLinearization(problem, directed.seeds, solution,
                               DirectedSlopes(directed.scheme, f), threads));
}

}  // namespace eikonal::detail
