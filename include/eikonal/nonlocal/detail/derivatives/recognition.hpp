#pragma once

#include <eikonal/core/detail/backward_pass.hpp>
#include <eikonal/nonlocal/detail/checked_solver.hpp>
#include <eikonal/nonlocal/stationary.hpp>

#include <algorithm>
#include <cmath>

// A solution is only its values. Solving again tells which options gave them, and gives the paths.

namespace eikonal::detail {

/// The p with Σ slopesᵖ = 1, for slopes below 1.
inline double exponent_of(const Buffer<double>& slopes) {
  double low = 0.5;
  double high = 1e4;
  for (int round = 0; round < 50; ++round) {
    const double p = std::sqrt(low * high);
    double sum = 0;
    for (const double slope : slopes) {
      sum += std::pow(slope, p);
    }
    (sum > 1 ? low : high) = p;
  }
  return high;
}

/// The finite p whose equation a sample of the nodes agree on, or +∞.
template <Real Scalar>
double common_exponent(const GraphStorage<Scalar>& graph, const Problem<Scalar>& problem,
                       const Vector<Scalar>& f) {
  const Edges<Scalar>& edges = graph.incoming();
  Buffer<double> found;
  Buffer<double> slopes;
  for (Index stride = 1 + (f.size() / 64); stride > 0 && found.size() < 16; stride /= 8) {
    for (Index u = 0; u < f.size() && found.size() < 64; u += stride) {
      const Index node = graph.ordering.caller_index(u);
      slopes.clear();
      for (Index entry = edges.lists.offsets[u]; entry < edges.lists.offsets[u + 1]; ++entry) {
        const double fall =
            double{f[node]} - f[graph.ordering.caller_index(edges.lists.items[entry])];
        if (const double slope = edges.weights[entry] * fall / problem.potential[node]; slope > 0) {
          slopes.push_back(slope);
        }
      }
      if (slopes.size() > 1 && *std::max_element(slopes.begin(), slopes.end()) < 0.999) {
        found.push_back(exponent_of(slopes));
      }
    }
  }
  if (found.empty()) {
    return infinity<double>;
  }
  std::sort(found.begin(), found.end());
  const double p = found[found.size() / 2];
  const double tolerance = std::sqrt(machine_epsilon<Scalar>) * 10 * p;
  const auto agrees = [&](double other) { return std::abs(other - p) < tolerance; };
  if (2 * std::count_if(found.begin(), found.end(), agrees) < found.size()) {
    return infinity<double>;
  }
  return agrees(std::round(p)) ? std::round(p) : std::max(p, 1.0);
}

template <Real Scalar>
struct Recognition {
  StationaryOptions options;
  /// With `nearest_source` and `predecessors`.
  StationarySolution<Scalar> solution{};
};

/// Refuses a solution that no options give.
template <Real Scalar>
Recognition<Scalar> recognize(const KernelCloud<Scalar>& cloud, const Problem<Scalar>& problem,
                              const Vector<Scalar>& f, int threads) {
  Recognition<Scalar> result{{.nearest_source = true, .paths = true, .threads = threads}};
  result.solution = solve_stationary(cloud, problem, result.options);
  require_match(f, result.solution.values, 1e-10);
  return result;
}

template <Real Scalar>
Recognition<Scalar> recognize(const Graph<Scalar>& graph, const FirstOrderSolver<Scalar>& solver,
                              const Problem<Scalar>& problem, const Vector<Scalar>& f,
                              int threads) {
  Recognition<Scalar> result{{.nearest_source = true, .paths = true, .threads = threads}};
  const auto matches = [&](double p, double tolerance) {
    result.options.p = p;
    result.solution = solver(problem, result.options);
    return first_mismatch(f, result.solution.values, tolerance) < 0;
  };
  const double p = common_exponent(solver.edges(), problem, f);
  if ((std::isfinite(p) && matches(p, std::sqrt(machine_epsilon<Scalar>))) ||
      matches(infinity<double>, 1e-10)) {
    return result;
  }
  const bool has_high_order =
      outline_of(graph).embedding.lack.empty() &&
      (solver.fields() == nullptr || can_straighten(*solver.fields(), problem.potential));
  if (has_high_order) {
    result.options.order = Order::high;
    result.solution = solve_stationary(graph, problem, result.options);
  }
  require_match(f, result.solution.values, has_high_order ? 1e-6 : 1e-10);
  return result;
}

}  // namespace eikonal::detail
