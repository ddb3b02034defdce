#pragma once

#include <eikonal/core/types.hpp>

#include <vector>

namespace eikonal {

/// Why a run ended.
enum class Status : std::uint8_t {
  finished,    ///< It reached the final time.
  steady,      ///< It met `steady_tolerance`.
  stopped,     ///< The observer stopped it.
  step_limit,  ///< It had no final time, and was not steady after `max_steps`.
};

/// The values at one of the `snapshot_times`.
template <Real Scalar = double>
struct Snapshot {
  double time = 0;
  Vector<Scalar> values{};
};

/// The result of `evolve`.
template <Real Scalar = double>
struct Evolution {
  /// f at `time`, in the caller's order. Obstacles hold +∞.
  Vector<Scalar> values{};
  double time = 0;
  /// The number of steps that this call took.
  Index steps = 0;
  double time_step = 0;
  Status status = Status::finished;
  /// One for each of the `snapshot_times` that the run reached, earliest first.
  std::vector<Snapshot<Scalar>> snapshots{};
};

/// The result of `solve_stationary`.
template <Real Scalar = double>
struct StationarySolution {
  /// f in the caller's order. Obstacles and unreached nodes hold +∞.
  Vector<Scalar> values{};
  /// If asked for: the source from which each node has its value, or −1. Sources are counted
  /// through the problem's `boundary`, and on through its `point_sources`.
  Vector<Index> nearest_source{};
  /// If asked for: the node before each on its path, or −1 at sources and unreached nodes.
  Vector<Index> predecessors{};
};

/// The result of `sensitivity`: derivatives by the fields of a `Problem`, one for each node.
template <Real Scalar = double>
struct Sensitivity {
  Vector<Scalar> potential{};
  /// It is 0 outside Γ.
  Vector<Scalar> initial{};
};

}  // namespace eikonal
