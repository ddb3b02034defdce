#pragma once

#include <eikonal/mpi/domain.hpp>
#include <eikonal/nonlocal/detail/stationary_state.hpp>
#include <eikonal/nonlocal/stationary.hpp>

#include <cmath>
#include <memory>

namespace eikonal {
namespace detail {

/// Given a solution on each rank's own points, passes on what ghosts bring until no ghost falls.
/// Ghosts hold +∞ before and after.
template <NonlocalDomain Local, Real Scalar>
void settle_across_ranks(const mpi::Distributed<Local>& domain,
                         const ImplicitEquation<Scalar>& equation, Buffer<Scalar>& f,
                         double max_distance, int threads) {
  const Partition& partition = partition_of(domain);
  const auto& storage = storage_of(domain);
  Buffer<Node> lowered;
  Buffer<Node> parents;
  do {
    lowered.clear();
    partition.exchange(storage.ordering, f, [&](Node ghost, Scalar value) {
      if (value < f[ghost]) {
        f[ghost] = value;
        lowered.push_back(ghost);
      }
    });
  } while (0 < partition.ranks().largest([&] {
    if (Cutoff cutoff(max_distance, {}); !lowered.empty()) {
      settle_from_sources(storage, equation, lowered, cutoff, f, parents, threads);
    }
    return lowered.size();
  }));
  for (Index i = 0; i < partition.ghosts(); ++i) {
    f[storage.ordering.node(partition.owned() + i)] = infinity<Scalar>;
  }
}

}  // namespace detail

/// `solve_stationary` on all ranks together. Of the options it takes `max_distance` and `threads`.
/// Where one rank would throw, all do.
/// @usual{domain,problem,options}
template <NonlocalDomain Local>
StationarySolution<typename Local::Scalar> solve_stationary(
    const mpi::Distributed<Local>& domain, const Problem<typename Local::Scalar>& problem,
    const StationaryOptions& options = {}) {
  using Scalar = typename Local::Scalar;
  const detail::Partition& partition = partition_of(domain);
  const auto& storage = storage_of(domain);
  partition.ranks().together([&] {
    detail::validate(problem, domain.size());
    detail::validate(options, domain.size());
    detail::require_first_order(options.order);
    if (!options.targets.empty() || options.nearest_source || options.paths ||
        std::isfinite(options.p) || options.progress) {
      detail::refuse(
          "progress, targets, nearest_source, paths and p are not available across ranks; "
          "leave them out");
    }
  });
  partition.ranks().require_same("max_distance", options.max_distance);
  const Problem<Scalar> local = partition.localize(problem);

  std::unique_ptr<detail::StationaryState<Scalar>> state;
  partition.ranks().together([&] {
    state = std::make_unique<detail::StationaryState<Scalar>>(storage.ordering, local.potential,
                                                              detail::Sources(local), options);
    state->settle(storage);
  });
  detail::settle_across_ranks(domain, state->equation(), state->values(), options.max_distance,
                              options.threads);
  Vector<Scalar> values;
  partition.ranks().together([&] { values = state->finish().values; });
  StationarySolution<Scalar> solution{.order = Order::first};
  partition.collect(values, solution.values);
  return solution;
}

}  // namespace eikonal
