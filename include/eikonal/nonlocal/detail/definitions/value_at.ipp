#pragma once

#include <eikonal/nonlocal/detail/local_solver.hpp>
#include <eikonal/nonlocal/detail/reading.hpp>
#include <eikonal/spatial/detail/space/last_legs.hpp>

#include <cmath>
#include <string_view>

namespace eikonal::detail {

/// The values under a metric or a drift that varies among points. Only first order solves that
/// case, so each receiver takes one straight leg from a node.
template <Real Scalar>
Buffer<double> values_by_last_legs(const Graph<Scalar>& graph, const StepFactors<Scalar>& factors,
                                   const Reading& reading) {
  const Space& space = *space_of(graph);
  const PlacedProblem& problem = reading.problem;
  const Sites& receivers = reading.receivers;
  const auto checked_factor = [&](const Vector3& step, Index u) {
    factors.fields().require_at(outline_of(graph).ordering.caller_index(u), problem.potential(u));
    return factors(step, u);
  };
  const LastLegs<> legs(problem, space.seeds(problem, problem.points), reading.f,
                        outline_of(graph).embedding.unit, checked_factor);
  const Buffer<PointSeed> seeds = space.seeds(problem, receivers);
  Buffer<double> values;
  for (Index k = 0; k < receivers.places.size(); ++k) {
    values.push_back(legs.raised(legs.best(seeds_of(seeds, k)).value, seeds_of(seeds, k)));
  }
  return values;
}

template <Real Scalar>
Vector<Scalar> read_values(const Graph<Scalar>& graph, const Problem<Scalar>& problem,
                           const Vector<Scalar>& values, const Matrix<double>& positions,
                           EntryNames names, int threads) {
  constexpr std::string_view needs = "a position lies between points";
  const Reading reading = checked_reading(graph, problem, values, positions, names, needs);
  const Embedding& embedding = outline_of(graph).embedding;
  const Anisotropy& fields = reading.problem.fields;
  const Buffer<double> between =
      embedding.own_space || can_straighten(fields, problem.potential)
          ? local_solver(graph, problem, needs, threads)
                ->values_at(reading.problem, reading.f, reading.receivers, threads)
          : values_by_last_legs(graph, StepFactors<Scalar>(graph, problem.potential, fields),
                                reading);
  Vector<Scalar> result(between.size());
  for (Index i = 0; i < result.size(); ++i) {
    // A node of Γ keeps its value, though all around it may be lower.
    const Index u = embedding.points.nearest(reading.receivers.places[i]);
    bool is_on_node = std::isfinite(reading.f(u));
    for (Index k = 0; k < embedding.axes; ++k) {
      is_on_node =
          is_on_node && static_cast<Scalar>(positions(i, k)) ==
                            static_cast<Scalar>(embedding.coordinate(embedding.points[u], k));
    }
    result[i] = static_cast<Scalar>(is_on_node ? reading.f(u) : between[i]);
  }
  return result;
}

}  // namespace eikonal::detail
