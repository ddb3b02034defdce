#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/grid/detail/derivatives/seed_rates.hpp>
#include <eikonal/grid/detail/derivatives/slopes.hpp>
#include <eikonal/grid/detail/solve.hpp>
#include <eikonal/grid/detail/way_down.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// A solution on a grid, for the `backward_pass`. If it satisfies the scheme of first order, the
/// derivatives are that scheme's. Otherwise it is of high order, and a change of f is carried
/// along its characteristics by differences of second order.
template <Real Scalar, class Slopes>
class GridLinearization {
 public:
  /// Refuses a solution that is not the problem's.
  GridLinearization(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds,
                    const Vector<Scalar>& f, Slopes slopes, int threads)
      : problem_(problem), f_(f), slopes_(std::move(slopes)), is_seed_(f.size(), 0) {
    for (const Seed& seed : seeds) {
      if (const auto [place, is_new] = seeds_.emplace(seed.node, seed);
          !is_new && (seed.fixed || seed.value < place->second.value)) {
        place->second = seed;
      }
      is_seed_[seed.node] = 1;
    }
    examine(threads);
  }

  /// Call it before `explain`.
  void prepare(int threads) {
    if constexpr (requires { slopes_.refine(threads); }) {
      if (is_high_) {
        slopes_.refine(threads);
      }
    }
  }

  [[nodiscard]] bool is_reached(Index u) const { return std::isfinite(f_[u]); }

  void explain(Index u, Dependence& dependence) {
    if (const Seed* const seed = seed_at(u)) {
      dependence.initial = seed->source < std::ssize(problem_.data.boundary)
                               ? problem_.data.boundary[static_cast<std::size_t>(seed->source)]
                               : -1;
      if (!seed->fixed) {
        add_seed_rates(problem_, *seed, dependence.potentials);
      }
      return;
    }
    const double potential = problem_.data.potential[u];
    const double norm = slopes_.measure(u, dependence.values);
    if (!(norm > 0) || (potential == 0 && !is_high_)) {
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
    if (is_high_) {
      explain_at_high_order(u, norm / total, dependence);
    } else {
      dependence.potentials.push_back({u, slopes_.gain(u) / total});
    }
  }

 private:
  /// The seed that gives a node its value, or null.
  [[nodiscard]] const Seed* seed_at(Index u) const {
    if (is_seed_[u] == 0) {
      return nullptr;
    }
    const Seed& seed = seeds_.at(u);
    // High order may refine a seed.
    const double slack = is_high_ ? (seed.value - problem_.value(seed.source)) / 100 : 0;
    return seed.fixed || f_[u] >= static_cast<Scalar>(seed.value - slack) ? &seed : nullptr;
  }

  /// Tells the order from a sample of the nodes. If they fit neither well, a fresh solve decides.
  void examine(int threads) {
    Buffer<Partial> pulls;
    Index count = 0;
    Index misfits = 0;
    double bias = 0;
    bool is_first = true;
    const Index stride = 1 + (f_.size() / 2000);
    for (Index first = 0; first < f_.size(); first += stride) {
      const Index u = std::min(first + (first / stride * 7919 % stride), f_.size() - 1);
      const double potential = problem_.data.potential[u];
      bool is_cut = !is_reached(u);  // A cut-off may take what a node under a drift depends on.
      slopes_.for_each_foot(u, [&](Index v) { is_cut = is_cut || !is_reached(v); });
      if (is_cut || is_seed_[u] != 0 || potential == 0) {
        continue;
      }
      pulls.clear();
      const double excess = slopes_.measure(u, pulls) - potential;
      double rounding = 1e-12 * potential;
      for (const Partial& pull : pulls) {
        rounding += pull.rate * std::abs(f_[u]) * (1e-12 + (8 * machine_epsilon<Scalar>));
      }
      is_first = is_first && std::abs(excess) <= rounding;
      misfits += std::abs(excess) > (potential / 10) + rounding ? 1 : 0;
      bias += std::clamp(excess / potential, -0.1, 0.1);
      ++count;
    }
    is_high_ = !is_first;
    const bool is_late = std::any_of(seeds_.begin(), seeds_.end(), [&](const auto& entry) {
      const Seed& seed = entry.second;
      return is_reached(seed.node) &&
             f_[seed.node] > static_cast<Scalar>(seed.value +
                                                 ((seed.value - problem_.value(seed.source)) / 10));
    });
    if (is_late ||
        (is_high_ && (20 * misfits > count || 100 * std::abs(bias) > static_cast<double>(count)))) {
      const StationaryOptions options{.order = is_high_ ? Order::high : Order::first,
                                      .threads = threads};
      require_match(f_, solve_from_seeds(problem_, problem_.seeds, options), 1e-6);
    }
  }

  /// The `rise` is what the node adds to its parents' values. A step across a jump pays half at
  /// each end. Where two steps in a row run through a smooth medium, the difference is of second
  /// order.
  void explain_at_high_order(Index u, double rise, Dependence& dependence) {
    const Field<Scalar>& potential = problem_.data.potential;
    const auto is_like = [&](Index v) {
      return std::abs(potential[v] - potential[u]) < 0.2 * potential[u];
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
    const std::vector<Index> way = way_down(f_, start, 32, for_each_upwind, [&](Index v) {
      return f_[v] == f_[start] && (seed_at(v) != nullptr || exits_.contains(v) || is_sloped(v));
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
auto with_linearization(const GridProblem<Scalar>& problem, const Vector<Scalar>& f, int threads,
                        const Use& use) {
  require_plausible(problem.data, f, problem.nodes);
  if (!problem.fields) {
    return use(GridLinearization(problem, problem.seeds, f, AxisSlopes(problem, f), threads));
  }
  const DirectedProblem<Scalar> directed(problem, *problem.fields, problem.seeds, Order::first,
                                         threads);
  return use(
      GridLinearization(problem, directed.seeds, f, DirectedSlopes(directed.scheme, f), threads));
}

}  // namespace eikonal::detail
