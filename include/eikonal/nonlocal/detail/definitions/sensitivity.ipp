#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/core/detail/sparse_rows.hpp>
#include <eikonal/nonlocal/detail/derivatives/in_cells.hpp>
#include <eikonal/nonlocal/detail/derivatives/linearization.hpp>
#include <eikonal/nonlocal/detail/reading.hpp>
#include <eikonal/points/detail/point_space.hpp>
#include <eikonal/spatial/detail/space/last_legs.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <functional>
#include <map>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

namespace eikonal {

namespace detail {

/// Adds the derivatives by P along a few paths from a node to its source, in the caller's
/// numbering. Where a node has several parents, its weight is cut into parts of at most 1/8, and
/// each part goes whole to one parent, by a golden-ratio sequence. So the paths stay few, and keep
/// to the ray.
template <class Solved>
void add_path_rates(const Solved& solved, Index start, Buffer<Partial>& row) {
  std::map<std::pair<double, Index>, double, std::greater<>> waiting;
  if (start >= 0 && solved.is_reached(start)) {
    waiting[{solved.values[start], start}] = 1;
  }
  Dependence dependence;
  double turn = 0.5;
  while (!waiting.empty()) {
    const auto [value, u] = waiting.begin()->first;
    const double weight = waiting.begin()->second;
    waiting.erase(waiting.begin());
    dependence.clear();
    solved.explain(u, dependence);
    const double parts = std::ceil(8 * weight);
    double passed = std::exchange(turn, std::fmod(turn + std::numbers::phi, 1));
    double rise = 0;
    double taken = 0;
    for (const auto [v, share] : dependence.values) {
      const double before = std::exchange(passed, passed + (share * parts));
      const double own =
          dependence.values.size() == 1 ? 1 : (std::floor(passed) - std::floor(before)) / parts;
      if (own > 0) {
        waiting[{solved.values[v], v}] += weight * own;
      }
      rise += share * (value - solved.values[v]);
      taken += own * (value - solved.values[v]);
    }
    for (const auto [v, rate] : dependence.potentials) {
      row.push_back(
          {solved.ordering.caller_index(v), weight * rate * (rise > 0 ? taken / rise : 1)});
    }
  }
}

template <Real Scalar>
Eigen::SparseMatrix<Scalar, Eigen::RowMajor> jacobian_at(const Graph<Scalar>& graph,
                                                         const Problem<Scalar>& problem,
                                                         const StationarySolution<Scalar>& solution,
                                                         const Matrix<double>& positions,
                                                         const ThreadOptions& options) {
  const Reading reading = checked_reading(graph, problem, solution.values, positions, {"receivers"},
                                          "a position lies between points");
  if (auto rows = jacobian_in_cells(graph, problem, solution, reading.receivers,
                                    {positions.rows(), true}, options.threads)) {
    return std::move(*rows);
  }
  return with_linearization(graph, problem, solution, options.threads, [&](const auto& solved) {
    const Space& space = *space_of(graph);
    const LastLegs<> legs(
        reading.problem, space.seeds(reading.problem, reading.problem.points), reading.f,
        outline_of(graph).embedding.unit,
        [&](const Vector3& step, Index u) { return solved.solver().factor(step, u); });
    const Buffer<PointSeed> seeds = space.seeds(reading.problem, reading.receivers);
    return sparse_rows<Scalar>(positions.rows(), graph.size(), options.threads, [&] {
      return [&](Index k, Buffer<Partial>& row) {
        const std::span<const PointSeed> around = seeds_of(seeds, k);
        if (const LastLeg leg = legs.best(around); leg.node >= 0) {
          // A node of Γ with an infinite P has borrowed the least around it.
          const Index lender = std::ranges::min_element(around, {}, [&](const PointSeed& seed) {
                                 return solved.potential[seed.node];
                               })->node;
          for (const Index u : {leg.node, leg.anchor}) {
            const Index payer = std::isfinite(solved.potential[u]) ? u : lender;
            row.push_back({solved.ordering.caller_index(payer),
                           leg.length * solved.gain(leg.step, payer) / 2});
          }
          add_path_rates(solved, leg.is_from_source ? -1 : leg.node, row);
        }
      };
    });
  });
}

}  // namespace detail

template <NonlocalDomain Domain, Real Scalar>
Sensitivity<Scalar> sensitivity(const Domain& domain,
                                const Problem<typename Domain::Scalar>& problem,
                                const StationarySolution<Scalar>& solution,
                                const Field<typename Domain::Scalar>& weights,
                                const ThreadOptions& options) {
  if constexpr (std::same_as<Domain, Graph<Scalar>>) {
    if (auto rates = detail::sensitivity_in_cells(domain, problem, solution, weights)) {
      return std::move(*rates);
    }
  }
  return detail::with_linearization(
      domain, problem, solution, options.threads, [&](const auto& solved) {
        detail::require_weights(weights, solution.values);
        const detail::Ordering& ordering = solved.ordering;
        const auto hidden = detail::backward_pass<Scalar>(
            solved, ordering.import_values<double>(weights, options.threads),
            {domain.size(), domain.size()});
        Sensitivity<Scalar> result = hidden;
        detail::parallel_for_each(domain.size(), options.threads, [&](Index i) {
          result.potential[i] = hidden.potential[ordering.node(i)];
          result.initial[i] = hidden.initial[ordering.node(i)];
        });
        return result;
      });
}

template <NonlocalDomain Domain, Real Scalar>
Eigen::SparseMatrix<Scalar, Eigen::RowMajor> jacobian(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem,
    const StationarySolution<Scalar>& solution, const std::vector<Index>& receivers,
    const ThreadOptions& options) {
  detail::require_nodes("receivers", receivers, domain.size());
  if constexpr (std::same_as<Domain, Graph<Scalar>>) {
    if (auto rows =
            detail::jacobian_in_cells(domain, problem, solution, receivers, options.threads)) {
      return std::move(*rows);
    }
  }
  return detail::with_linearization(
      domain, problem, solution, options.threads, [&](const auto& solved) {
        return detail::sparse_rows<Scalar>(
            std::ssize(receivers), domain.size(), options.threads, [&] {
              return [&](Index k, detail::Buffer<detail::Partial>& row) {
                detail::add_path_rates(
                    solved, solved.ordering.node(receivers[static_cast<std::size_t>(k)]), row);
              };
            });
      });
}

}  // namespace eikonal
