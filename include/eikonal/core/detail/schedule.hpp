#pragma once

#include <eikonal/core/detail/step_rounding.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>

#include <algorithm>
#include <cmath>
#include <string_view>
#include <vector>

namespace eikonal::detail {

/// The times of a run, checked before any work is done.
struct Schedule {
  double start = 0;
  double end = 0;
  double time_step = 0;
  Index steps = 0;
  std::vector<double> snapshot_times;
  StepRounding rounding;

  /// The time after `step` steps; exactly `end` after the last.
  [[nodiscard]] double time(Index step) const {
    const bool last = step == steps && std::isfinite(end);
    return last ? end : start + (static_cast<double>(step) * time_step);
  }
};

/// Relative differences in time below this are rounding: 0.3 / 0.1 makes three steps, not four.
template <Real Scalar>
inline constexpr double time_tolerance = 4 * double{machine_epsilon<Scalar>};

/// Refuses an explicit step past `limit`. `remedy` says what else the caller can do.
template <Real Scalar>
void require_stable(const EvolveOptions<Scalar>& options, double limit, std::string_view remedy) {
  if (options.time_step && *options.time_step > limit * (1 + time_tolerance<Scalar>)) {
    refuse("time_step is ", *options.time_step, ", over the stability limit ", limit,
           " of forward Euler; shorten it", remedy);
  }
}

template <Real Scalar>
void validate(const EvolveOptions<Scalar>& options, double start) {
  if (!std::isfinite(start)) {
    refuse("the earlier result's time is ", start, "; it must be finite");
  }
  if (!(options.final_time >= start)) {
    refuse("final_time is ", options.final_time, "; it must be at least ", start,
           ", where the run starts");
  }
  if (std::isinf(options.final_time) && !options.steady_tolerance) {
    refuse("final_time is inf; it must be finite unless steady_tolerance is set");
  }
  if (options.time_step) {
    require_positive("time_step", *options.time_step);
  }
  if (options.steady_tolerance && !(*options.steady_tolerance >= 0)) {
    refuse("steady_tolerance is ", *options.steady_tolerance, "; it must be at least 0");
  }
  if (options.max_steps < 1) {
    refuse("max_steps is ", options.max_steps, "; it must be at least 1");
  }
  for (std::size_t i = 0; i < options.snapshot_times.size(); ++i) {
    const double time = options.snapshot_times[i];
    const double rounding = time_tolerance<Scalar> * std::abs(time);
    if (!std::isfinite(time) || time + rounding < start || time - rounding > options.final_time) {
      refuse("snapshot_times[", i, "] is ", time, "; it must be a finite time in [", start, ", ",
             options.final_time, "]");
    }
  }
}

/// Divides the run from `start` into equal steps. `default_step` is +∞ where nothing limits it.
template <Real Scalar>
Schedule make_schedule(const Problem<Scalar>& problem, const EvolveOptions<Scalar>& options,
                       double start, double default_step) {
  validate(options, start);
  Schedule schedule{.start = start,
                    .end = options.final_time,
                    .time_step = options.time_step.value_or(default_step),
                    .steps = 0,
                    .snapshot_times = options.snapshot_times,
                    .rounding = {problem.potential, problem.initial}};
  for (double& time : schedule.snapshot_times) {
    time = std::clamp(time, start, schedule.end);
  }
  std::sort(schedule.snapshot_times.data(),
            schedule.snapshot_times.data() + schedule.snapshot_times.size());

  const double duration = schedule.end - start;
  if (std::isinf(duration)) {
    if (std::isinf(schedule.time_step)) {
      refuse("final_time is inf and the domain sets no stability limit; give a time_step");
    }
    schedule.steps = options.max_steps;
  } else if (duration > 0) {
    // The rounding in `duration` is relative to the times that it is the difference of.
    const double rounding =
        (time_tolerance<Scalar> * duration) + (time_tolerance<double> * std::abs(start));
    const double steps = std::max(1.0, std::ceil((duration - rounding) / schedule.time_step));
    if (steps > std::min(static_cast<double>(options.max_steps), 0x1p62)) {
      refuse("final_time ", schedule.end, " needs ", steps, " steps of ", schedule.time_step,
             ", over max_steps = ", options.max_steps,
             "; raise max_steps, or take a longer time_step (backward Euler allows any)");
    }
    schedule.steps = static_cast<Index>(steps);
    schedule.time_step = duration / steps;
  }
  return schedule;
}

}  // namespace eikonal::detail
