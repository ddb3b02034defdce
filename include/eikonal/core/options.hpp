#pragma once

#include <eikonal/core/detail/held_progress.hpp>
#include <eikonal/core/observer.hpp>
#include <eikonal/core/types.hpp>

#include <optional>
#include <vector>

namespace eikonal {

/// The discretization in time.
enum class Scheme : std::uint8_t {
  forward_euler,   ///< Explicit. Cheap steps, up to the domain's stability limit.
  backward_euler,  ///< Implicit, and solved exactly. Any step.
};

/// The accuracy in space.
enum class Order : std::uint8_t {
  first,  ///< The non-local equation itself; on a `Grid`, Godunov's monotone upwind scheme.
  high,   ///< The local limit ‖∇f‖ = P, on grids, points or meshes. In time, WENO5 on a `Grid`.
};

/// Options of `evolve`. Callbacks run on the calling thread, and what they throw passes through.
template <Real Scalar = double>
struct EvolveOptions {
  /// When the run ends at the latest. May be +∞ if `steady_tolerance` is set.
  double final_time = 1;
  /// Δt, by default the stability limit. It is shortened, if need be, to divide the run evenly.
  std::optional<double> time_step{};
  Scheme scheme = Scheme::forward_euler;  ///< A `Grid` has forward Euler only.
  Order order = Order::first;             ///< Only a `Grid` has high order in time.
  /// Times, in any order, at which to keep the values. They do not change the run.
  std::vector<double> snapshot_times{};
  /// Ends the run after a step in which no value moves faster than this: |Δf| / Δt ≤ tolerance.
  /// It also ends a run whose values rounding keeps in a cycle.
  std::optional<double> steady_tolerance{};
  /// Sees the values at the start and after every step, at the cost of a copy, and may stop.
  Observer<Scalar> observer{};
  /// Told the number of steps that are done, after each one.
  Progress progress{};
  /// A run that needs more steps is refused. A run with no final time ends after this many.
  Index max_steps = 10'000'000;
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
};

/// Options of `solve_stationary`.
struct StationaryOptions {
  Order order = Order::first;  ///< The accuracy; see `solve_stationary`.
  /// The solver stops at this value of f. Outside Γ, nodes with a higher value hold +∞.
  double max_distance = detail::infinity<double>;
  /// The solver stops once it has these nodes. Nodes further than all of them hold +∞. On a
  /// `Grid`, `solve_stationary` goes on until it has the cells around them, for `interpolate`.
  std::vector<Index> targets{};
  /// Whether to fill in the result's `nearest_source`.
  bool nearest_source = false;
  /// Whether to fill in the result's `predecessors`, for `shortest_path`. A `Grid` has `trace_ray`.
  bool paths = false;
  /// On a `Graph`, a finite p ≥ 1 solves Σᵥ (w(u, v) (f(u) − f(v))₊)ᵖ = P(u)ᵖ instead.
  double p = detail::infinity<double>;
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
  /// A `Progress`, told how far the solve or the table is, on the calling thread.
  detail::HeldProgress progress{};
};

/// Options of the functions whose only setting is the number of threads.
struct ThreadOptions {
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
};

}  // namespace eikonal
