#pragma once

#include <eikonal/core/detail/schedule.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <utility>

namespace eikonal::detail {

/// A scheme with its state. `step(dt)` advances and returns the largest change of a value; no
/// step is longer than the one before. `read(values)` writes the state in the caller's order.
template <class T, class Scalar>
concept Stepper = std::copy_constructible<T> && requires(T& stepper, Vector<Scalar>& values) {
  { stepper.step(Scalar{}) } -> std::same_as<Scalar>;
  stepper.read(values);
};

/// The values that a run goes on from, as initial data: finite, even at obstacles.
template <Real Scalar>
Problem<Scalar> resumed_problem(const Problem<Scalar>& problem, const Evolution<Scalar>& earlier,
                                Index nodes) {
  validate_nodes(problem, nodes);
  require_size("the earlier result", earlier.values.size(), nodes);
  Vector<Scalar> values = earlier.values;
  for (Index u = 0; u < nodes; ++u) {
    if (std::isinf(problem.potential[u])) {
      values[u] = 0;
    } else if (!std::isfinite(values[u])) {
      refuse("the earlier result's values[", u, "] is ", values[u],
             "; it must be finite, since that node is no obstacle");
    }
  }
  for (const Index u : problem.boundary) {
    values[u] = problem.initial[u];
  }
  Problem<Scalar> resumed = problem;
  resumed.initial = std::move(values);
  return resumed;
}

/// A `Stepper` of any type, so that the time loop is compiled only once.
template <Real Scalar>
struct AnyStepper {
  void* state;
  Scalar (*step)(void* state, Scalar dt);
  /// The values after a step of `dt` on a copy of the state; for 0, as they are.
  void (*read)(const void* state, Scalar dt, Vector<Scalar>& values);
  /// Whether a condition holds on all MPI ranks. A serial scheme returns `holds` itself.
  bool (*holds_everywhere)(const void* state, bool holds);
};

/// Whether the present values equal those in `before`. It then stores them in `before`.
template <Real Scalar>
bool has_cycled(const AnyStepper<Scalar>& scheme, Vector<Scalar>& before) {
  Vector<Scalar> now;
  scheme.read(scheme.state, 0, now);
  before.swap(now);
  return scheme.holds_everywhere(scheme.state,
                                 std::equal(now.data(), now.data() + now.size(), before.data(),
                                            before.data() + before.size()));
}

/// Refuses a run whose steps are being lost to rounding. `change` is the largest change of a value
/// in the last step.
template <Real Scalar>
void require_resolved_steps(const AnyStepper<Scalar>& scheme, const Schedule& schedule, double time,
                            double change) {
  const StepRounding& rounding = schedule.rounding;
  if (scheme.holds_everywhere(scheme.state,
                              rounding.is_surely_fine(schedule.time_step, time - schedule.start))) {
    return;
  }
  Vector<Scalar> values;  // NOLINT(misc-const-correctness): the call writes to it.
  scheme.read(scheme.state, 0, values);
  const double size = StepRounding::typical(values);
  if (!scheme.holds_everywhere(scheme.state, rounding.is_fine(schedule.time_step, change, size))) {
    rounding.refuse_step<Scalar>(schedule.time_step, size);
  }
}

/// The time loop of every domain and scheme: steps, snapshots, the observer, the steady state.
template <Real Scalar>
Evolution<Scalar> time_loop(const AnyStepper<Scalar>& scheme, const Schedule& schedule,
                            const EvolveOptions<Scalar>& options) {
  Evolution<Scalar> run{.time = schedule.start, .time_step = schedule.time_step};
  const auto dt = static_cast<Scalar>(schedule.time_step);

  // A time between two steps gets a shorter step of its own, on a copy of the state.
  const auto take_snapshots_before = [&](double limit) {
    while (run.snapshots.size() < schedule.snapshot_times.size() &&
           schedule.snapshot_times[run.snapshots.size()] < limit) {
      auto& snapshot = run.snapshots.emplace_back();
      snapshot.time = schedule.snapshot_times[run.snapshots.size() - 1];
      const auto remainder = static_cast<Scalar>(snapshot.time - run.time);
      const bool is_between = remainder > time_tolerance<double> * std::abs(run.time);
      scheme.read(scheme.state, is_between ? std::min(remainder, dt) : 0, snapshot.values);
    }
  };
  const auto observer_stops = [&] {
    if (!options.observer) {
      return false;
    }
    scheme.read(scheme.state, 0, run.values);
    return options.observer(run.time, run.values) == Control::stop;
  };

  bool stopped = observer_stops();
  bool steady = false;
  Scalar change = infinity<Scalar>;
  // Rounding may make the last digits repeat with a short period, which is likely to divide 60.
  constexpr Index cycle = 60;
  Vector<Scalar> cycle_start;
  while (run.steps < schedule.steps && !stopped && !steady) {
    const double next = schedule.time(run.steps + 1);
    take_snapshots_before(next - (time_tolerance<double> * std::abs(next)));
    if (change != 0) {  // A fixed point of the scheme stays one.
      change = scheme.step(scheme.state, dt);
    }
    ++run.steps;
    run.time = next;
    // Values grow at most linearly in time, so it is enough to check whenever the number of steps
    // doubles. The first few steps lose too little to matter.
    constexpr Index few_steps = 16;
    if (run.steps >= few_steps && (run.steps & (run.steps - 1)) == 0) {
      require_resolved_steps(scheme, schedule, run.time, change);
    }
    if (options.progress) {
      options.progress(run.steps, schedule.steps);
    }
    stopped = observer_stops();
    steady =
        options.steady_tolerance && (change <= *options.steady_tolerance * schedule.time_step ||
                                     (run.steps % cycle == 0 && has_cycled(scheme, cycle_start)));
  }
  take_snapshots_before(
      std::nextafter(run.time + (time_tolerance<double> * std::abs(run.time)), infinity<double>));
  scheme.read(scheme.state, 0, run.values);

  if (stopped) {
    run.status = Status::stopped;
  } else if (steady) {
    run.status = Status::steady;
  } else if (std::isinf(schedule.end)) {
    run.status = Status::step_limit;
  }
  return run;
}

template <Real Scalar, Stepper<Scalar> State>
Evolution<Scalar> run_time_loop(State state, const Schedule& schedule,
                                const EvolveOptions<Scalar>& options) {
  const auto step = [](void* own, Scalar dt) { return static_cast<State*>(own)->step(dt); };
  const auto read = [](const void* own, Scalar dt, Vector<Scalar>& values) {
    if (dt == 0) {
      static_cast<const State*>(own)->read(values);
    } else {
      State side = *static_cast<const State*>(own);
      side.step(dt);
      side.read(values);
    }
  };
  const auto holds_everywhere = []([[maybe_unused]] const void* own, bool holds) {
    if constexpr (requires(const State& typed) { typed.on_all_ranks(true); }) {
      return static_cast<const State*>(own)->on_all_ranks(holds);
    } else {
      return holds;
    }
  };
  return time_loop<Scalar>({&state, step, read, holds_everywhere}, schedule, options);
}

}  // namespace eikonal::detail
