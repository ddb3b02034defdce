#pragma once

#include <eikonal/core/detail/time_loop.hpp>
#include <eikonal/mpi/domain.hpp>
#include <eikonal/mpi/stationary.hpp>
#include <eikonal/nonlocal/backward_euler.hpp>
#include <eikonal/nonlocal/detail/checked_schedule.hpp>
#include <eikonal/nonlocal/evolve.hpp>
#include <eikonal/nonlocal/forward_euler.hpp>

#include <algorithm>
#include <optional>
#include <type_traits>
#include <utility>

namespace eikonal::detail {

/// A serial scheme on each rank's points, kept in step with its neighbors.
template <NonlocalDomain Local, template <class, class> class Serial>
class DistributedScheme {
 public:
  using Scalar = typename Local::Scalar;

  DistributedScheme(const mpi::Distributed<Local>& domain, const Problem<Scalar>& problem,
                    int threads)
      : domain_(&domain), threads_(threads) {
    const Problem<Scalar> local = partition().localize(problem);
    partition().ranks().together([&] { scheme_.emplace(storage_of(domain), local, threads); });
  }

  Scalar step(Scalar dt) {
    // NOLINTNEXTLINE(bugprone-unchecked-optional-access): the constructor sets it, or throws.
    auto& scheme = *scheme_;
    if constexpr (requires { scheme.impose(0, 0); }) {
      partition().exchange(storage_of(*domain_).ordering, scheme.values(),
                           [&](Node ghost, Scalar value) { scheme.impose(ghost, value); });
      return static_cast<Scalar>(partition().ranks().largest([&] { return scheme.step(dt); }));
    } else {
      partition().ranks().together([&] { scheme.settle(dt); });
      settle_across_ranks(*domain_, scheme.equation(dt), scheme.values(), infinity<double>,
                          threads_);
      return static_cast<Scalar>(partition().ranks().largest([&] { return scheme.change(); }));
    }
  }

  void read(Vector<Scalar>& values) const {
    Vector<Scalar> local;
    partition().ranks().together([&] { scheme_->read(local); });
    partition().collect(local, values);
  }

  [[nodiscard]] bool on_all_ranks(bool holds) const {
    return partition().ranks().largest([&] { return !holds; }) == 0;
  }

 private:
  using Storage = std::remove_cvref_t<decltype(storage_of(std::declval<const Local&>()))>;

  [[nodiscard]] const Partition& partition() const { return partition_of(*domain_); }

  const mpi::Distributed<Local>* domain_;
  int threads_;
  std::optional<Serial<Scalar, Storage>> scheme_;
};

/// Makes the callbacks collective: if any rank has one, all ranks call it, and a stop or an
/// exception on one rank ends the run on all.
template <Real Scalar>
EvolveOptions<Scalar> shared_callbacks(const Communicator& ranks,
                                       const EvolveOptions<Scalar>& options) {
  EvolveOptions<Scalar> shared = options;
  if (ranks.largest([&] { return static_cast<bool>(options.observer); }) > 0) {
    shared.observer = [&](double time, const Vector<Scalar>& values) {
      const auto stops = [&] {
        return options.observer && options.observer(time, values) == Control::stop;
      };
      return ranks.largest(stops) > 0 ? Control::stop : Control::proceed;
    };
  }
  if (ranks.largest([&] { return static_cast<bool>(options.progress); }) > 0) {
    shared.progress = [&](Index done, Index total) {
      ranks.together([&] { options.progress ? options.progress(done, total) : void(); });
    };
  }
  return shared;
}

template <NonlocalDomain Local, Real Scalar>
Evolution<Scalar> evolve_from(double start, const mpi::Distributed<Local>& domain,
                              const Problem<Scalar>& problem,
                              const EvolveOptions<Scalar>& options) {
  const Communicator& ranks = partition_of(domain).ranks();
  Schedule schedule;
  ranks.together([&] { schedule = checked_schedule(start, domain, problem, options); });
  // Ranks that took different steps would wait for one another forever.
  for (const auto& [name, value] :
       {std::pair("the start time", start),
        {"final_time", schedule.end},
        {"time_step", schedule.time_step},
        {"the number of steps", static_cast<double>(schedule.steps)},
        {"scheme", static_cast<int>(options.scheme)},
        {"steady_tolerance", options.steady_tolerance.value_or(-1)},
        {"the number of snapshot_times", static_cast<double>(schedule.snapshot_times.size())}}) {
    ranks.require_same(name, value);
  }
  std::ranges::for_each(schedule.snapshot_times,
                        [&](double time) { ranks.require_same("a snapshot time", time); });

  const EvolveOptions<Scalar> shared = shared_callbacks(ranks, options);
  if (options.scheme == Scheme::backward_euler) {
    return run_time_loop(DistributedScheme<Local, BackwardEuler>(domain, problem, options.threads),
                         schedule, shared);
  }
  return run_time_loop(DistributedScheme<Local, ForwardEuler>(domain, problem, options.threads),
                       schedule, shared);
}

}  // namespace eikonal::detail
