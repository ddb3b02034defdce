#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/core/detail/way_down.hpp>
#include <eikonal/grid/detail/derivatives/seed_rates.hpp>
#include <eikonal/grid/detail/derivatives/slopes.hpp>
#include <eikonal/grid/detail/directed/problem.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Linearizes the first-order scheme about given values. If they solve the scheme, the
/// `backward_pass` gets exact derivatives from it.
template <Real Scalar, class Slopes>
class GridLinearization {
 public:
  GridLinearization(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds,
                    const Vector<Scalar>& f, Slopes slopes)
      : problem_(problem), f_(f), slopes_(std::move(slopes)), is_seed_(f_.size(), 0) {
    for (const Seed& seed : seeds) {
      if (const auto [place, is_new] = seeds_.emplace(seed.node, seed);
          !is_new && (seed.fixed || seed.value < place->second.value)) {
        place->second = seed;
      }
      is_seed_[seed.node] = 1;
    }
  }

  /// A solution is of first order if it satisfies the scheme to rounding. If it is labeled as first
  /// order, only a sample of the nodes is checked.
  Order order_of(const StationarySolution<Scalar>& solution) {
    const auto fits = [](double excess, double rounding) { return std::abs(excess) <= rounding; };
    return solution.order != Order::high && all_residuals(solution.order ? stride() : 1, fits)
               ? Order::first
               : Order::high;
  }

  /// Whether the values look like this problem's, at that order. If not, a fresh solve decides.
  bool is_plausible(Order order) {
    Index count = 0;
    Index misfits = 0;
    double bias = 0;
    all_residuals(stride(), [&](double excess, double rounding) {
      ++count;
      misfits += std::abs(excess) > rough_misfit + rounding ? 1 : 0;
      bias += std::clamp(excess, -rough_misfit, rough_misfit);
      return order == Order::high;
    });
    const auto is_late = [&](const auto& entry) {
      const Seed& seed = entry.second;
      const double cost = seed.value - problem_.sources.value(seed.source);
      return is_reached(seed.node) &&
             f_[seed.node] > static_cast<Scalar>(seed.value + (rough_misfit * cost));
    };
    // Kinks and jumps are few, and their misfits have both signs.
    const bool fits = 20 * misfits <= count && 100 * std::abs(bias) <= static_cast<double>(count);
    return (fits || order == Order::first) && std::none_of(seeds_.begin(), seeds_.end(), is_late);
  }

  /// Call it before `explain`.
  void prepare(int threads) {
    if constexpr (requires { slopes_.keep_parents(threads); }) {
      slopes_.keep_parents(threads);
    }
  }

  [[nodiscard]] bool is_reached(Index u) const { return std::isfinite(f_[u]); }

  template <class Visitor>
  [[nodiscard]] bool visit_parents(Index u, const Visitor& visit) const {
    if constexpr (requires { slopes_.visit_parents(u, visit); }) {
      return is_seed_[u] == 0 && problem_.data.potential[u] > 0 && slopes_.visit_parents(u, visit);
    } else {
      return false;
    }
  }

  void explain(Index u, Dependence& dependence) {
    if (const Seed* const seed = seed_at(u)) {
      explain_seed(problem_, *seed, dependence);
      return;
    }
    const double potential = problem_.data.potential[u];
    if constexpr (requires { slopes_.explain(u, potential, dependence); }) {
      if (potential > 0 && slopes_.explain(u, potential, dependence)) {
        return;
      }
    }
    if (!(slopes_.measure(u, dependence.values) > 0) || potential == 0) {
      explain_plateau(u, dependence);
      return;
    }
    double total = 0;
    for (const Partial& pull : dependence.values) {
      total += pull.rate;
    }
    for (Partial& pull : dependence.values) {
      pull.rate /= total;
    }
    dependence.potentials.push_back({u, slopes_.gain(u) / total});
  }

 private:
  /// Enough nodes to see that a solution is another problem's, unless they differ only in one
  /// place.
  static constexpr Index sample_size = 2000;
  /// High order misses the scheme of first order by this share of P only at kinks and jumps.
  static constexpr double rough_misfit = 0.1;
  /// The relative rounding error of the sum in a scheme, in `double`.
  static constexpr double sum_rounding = 1e-12;

  [[nodiscard]] Index stride() const { return 1 + (f_.size() / sample_size); }

  /// The seed that gives a node its value, or null.
  [[nodiscard]] const Seed* seed_at(Index u) const {
    const Seed* const seed = is_seed_[u] == 0 ? nullptr : &seeds_.at(u);
    return seed != nullptr && (seed->fixed || f_[u] >= static_cast<Scalar>(seed->value)) ? seed
                                                                                         : nullptr;
  }

  /// Calls `visit(excess, rounding)` for one node in each `stride`, until it returns false.
  /// `excess` is the residual of the scheme, and `rounding` its rounding error, both as shares of
  /// P.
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

  /// Where f is flat, as for P = 0, a node takes its value along a short way to where it is not.
  void explain_plateau(Index u, Dependence& dependence) {
    if (!exits_.contains(u)) {
      find_exit(u);
    }
    const Index v = exits_.at(u);
    const double potential = problem_.data.potential[u];
    const Eigen::VectorXd from = place_of(problem_.axes, v);
    dependence.values.clear();
    dependence.values.push_back({v, 1});
    dependence.potentials.push_back(
        {u, potential > 0 && f_[v] < f_[u]
                ? (double{f_[u]} - f_[v]) / potential
                : medium_.rate_at(u, problem_.end_of_line(from, u) - from)});
  }

  void find_exit(Index start) {
    constexpr Index most_climbs = 32;  // Rounding in `float` may leave a shallow pit.
    const auto for_each_upwind = [&](Index u, const auto& visit) {
      for_each_neighbor(problem_.axes, u, visit);
      slopes_.for_each_foot(u, visit);
    };
    const std::vector<Index> way =
        way_down([&](Index u) -> double { return f_[u]; }, start, most_climbs, for_each_upwind,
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
  Medium<Scalar> medium_ = problem_.medium();
  Buffer<std::uint8_t> is_seed_;
  /// The seed that counts at each node: that of Γ, or else the lowest.
  std::unordered_map<Index, Seed> seeds_;
  /// For each node of a plateau, the next node on the way off it.
  std::unordered_map<Index, Index> exits_;
};

/// Calls `use(linearization)` for some values.
template <Real Scalar, class Use>
auto with_linearization(const GridProblem<Scalar>& problem, const Vector<Scalar>& f, int threads,
                        const Use& use) {
  if (!problem.fields) {
    return use(GridLinearization(problem, problem.seeds, f, AxisSlopes(problem, f)));
  }
  const DirectedProblem<Scalar> directed(problem, *problem.fields, problem.seeds, threads);
  return use(GridLinearization(problem, directed.seeds, f, DirectedSlopes(directed.scheme, f)));
}

}  // namespace eikonal::detail
