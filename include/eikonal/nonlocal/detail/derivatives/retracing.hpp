#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/nonlocal/detail/checked_solver.hpp>
#include <eikonal/nonlocal/stationary.hpp>

#include <cmath>

namespace eikonal::detail {

/// A solution that was solved once more, for its paths.
template <Real Scalar>
struct Retraced {
  StationaryOptions options;
  /// With `nearest_source` and `predecessors`.
  StationarySolution<Scalar> solution{};
};

/// Refuses a solution that is not the problem's.
template <Real Scalar>
Retraced<Scalar> retrace(const KernelCloud<Scalar>& cloud, const Problem<Scalar>& problem,
                         const StationarySolution<Scalar>& given, int threads) {
  Retraced<Scalar> result{{.nearest_source = true, .paths = true, .threads = threads}};
  result.solution = solve_stationary(cloud, problem, result.options);
  require_match(given.values, result.solution.values, exact_match);
  return result;
}

/// The least p at which Σ (w (f(u) − f(v))₊ / P(u))ᵖ ≤ 1 at all nodes outside Γ, or +∞. For a
/// solution of the p-family that is its p: the sum is 1 wherever no source sets the node.
template <Real Scalar>
double least_exponent(const GraphStorage<Scalar>& graph, const Problem<Scalar>& problem,
                      const Vector<Scalar>& values) {
  constexpr int halvings = 60;  // They leave 1 / p to rounding.
  const Edges<Scalar>& edges = graph.incoming();
  const NodeData<Scalar> data(graph.ordering, problem, 1);
  const Buffer<double> f = graph.ordering.template import_values<double>(values, 1);
  // The sum at u. Each difference is reduced by its rounding error, so that p is not overestimated.
  const auto sum = [&](Index u, double p) {
    double total = 0;
    for (Index entry = edges.lists.offsets[u]; entry < edges.lists.offsets[u + 1]; ++entry) {
      const double from = f[edges.lists.items[entry]];
      const double rounding = 2 * machine_epsilon<Scalar> * (std::abs(f[u]) + std::abs(from));
      const double fall = f[u] - from - rounding;
      total += fall > 0 ? std::pow(edges.weights[entry] * fall / data.potential[u], p) : 0;
    }
    return total;
  };
  double p = 1;
  for (Index u = 0; u < f.size() && std::isfinite(p); ++u) {
    if (std::isfinite(f[u]) && !data.is_fixed(u) && sum(u, p) > 1) {
      double low = 0;
      double high = 1 / p;
      for (int round = 0; round < halvings; ++round) {
        const double middle = (low + high) / 2;
        (sum(u, 1 / middle) > 1 ? high : low) = middle;
      }
      p = 1 / low;
    }
  }
  return p;
}

/// Solves again with the order and p that the solution records. If it records none, or its values
/// do not match, each other kind of solve is compared with them in turn.
template <Real Scalar>
Retraced<Scalar> retrace(const Graph<Scalar>& graph, const FirstOrderSolver<Scalar>& solver,
                         const Problem<Scalar>& problem, const StationarySolution<Scalar>& given,
                         int threads) {
  const bool has_high_order =
      outline_of(graph).embedding.refusal.empty() &&
      (outline_of(graph).embedding.own_space || solver.fields() == nullptr ||
       can_straighten(*solver.fields(), problem.potential));
  Retraced<Scalar> result;
  Vector<Scalar> expected;
  const auto matches = [&](Order order, double p) {
    const bool is_repeat = expected.size() > 0 && given.order == order && given.p == p;
    if (is_repeat || (order == Order::high && !has_high_order)) {
      return false;
    }
    result.options = {
        .order = order, .nearest_source = true, .paths = true, .p = p, .threads = threads};
    result.solution = order == Order::high ? solve_stationary(graph, problem, result.options)
                                           : solver(Sources(problem), result.options);
    if (expected.size() == 0) {
      expected = result.solution.values;
    }
    // A p that is read off the values has only half of their digits.
    const double first =
        p == given.p || std::isinf(p) ? exact_match : std::sqrt(machine_epsilon<Scalar>);
    return first_mismatch(given.values, result.solution.values,
                          order == Order::high ? close_match : first) < 0;
  };
  if ((given.order && matches(*given.order, given.p)) || matches(Order::first, infinity<double>)) {
    return result;
  }
  constexpr double whole_exponent = 1e-3;  // A p this close below a whole number is likely that.
  const double p = least_exponent(solver.edges(), problem, given.values);
  const bool is_whole = std::round(p) > p && std::round(p) - p < whole_exponent * p;
  const bool has_exponent =
      std::isfinite(p) &&
      ((is_whole && matches(Order::first, std::round(p))) || matches(Order::first, p));
  if (!has_exponent && !matches(Order::high, infinity<double>)) {
    require_match(given.values, expected, exact_match);
  }
  return result;
}

}  // namespace eikonal::detail
