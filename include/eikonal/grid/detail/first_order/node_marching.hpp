#pragma once

#include <eikonal/core/detail/marching.hpp>
#include <eikonal/grid/detail/godunov.hpp>
#include <eikonal/grid/detail/neighbors.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <cstdint>
#include <vector>

namespace eikonal::detail {

/// Sethian's fast marching method: Godunov's solution in any dimension, on one thread. `values`
/// are +∞, and receive it.
template <Real Scalar>
void march_by_nodes(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds,
                    Cutoff& cutoff, Vector<Scalar>& values) {
  enum class State : std::uint8_t { open, fixed, known };
  const std::vector<Axis> axes = moving_axes(problem.axes);
  Buffer<State> states(problem.nodes, State::open);
  IndexedHeap<Scalar> trial(problem.nodes);
  for (const Seed& seed : seeds) {
    const auto value = static_cast<Scalar>(seed.value);
    values[seed.node] = seed.fixed ? value : std::min(values[seed.node], value);
    states[seed.node] = seed.fixed ? State::fixed : State::open;
  }
  for (const Seed& seed : seeds) {
    trial.offer({values[seed.node], static_cast<Node>(seed.node)});
  }
  const auto update = [&](Index v) {
    if (states[v] != State::open || problem.is_obstacle(v)) {
      return;
    }
    const auto lower = [&](const Axis& axis) {
      const Index w = lower_neighbor(axis, v, axis.index_of(v), values,
                                     [&](Index other) { return states[other] == State::known; });
      return w < 0 ? infinity<double> : values[w];
    };
    if (const auto value =
            static_cast<Scalar>(godunov_value(axes, lower, problem.data.potential[v]));
        value < values[v]) {
      values[v] = value;
      trial.offer({value, static_cast<Node>(v)});
    }
  };
  march(
      trial, cutoff,
      [&](Label<Scalar> label) {
        states[label.node] = State::known;
        return label.value;
      },
      [&](Label<Scalar> label) { for_each_neighbor(axes, label.node, update); },
      [&](Index u) { return values[u]; });
}

}  // namespace eikonal::detail
