#pragma once

#include <eikonal/core/detail/sparse_rows.hpp>
#include <eikonal/nonlocal/detail/checked_solver.hpp>
#include <eikonal/nonlocal/detail/reading.hpp>
#include <eikonal/spatial/detail/space/cell_space.hpp>

#include <cmath>
#include <optional>
#include <unordered_set>
#include <utility>
#include <vector>

// The derivatives of a solution that a `CellSpace` made. These functions return nothing for another
// solution, which is then left to the graph's edges.

namespace eikonal::detail {

/// Checks the problem, and returns the `CellSpace` that may have solved it. That is null if there
/// is none, or if the solution came from the edges at first order.
template <Real Scalar>
const CellSpace* cells_that_solved(const Graph<Scalar>& graph, const Problem<Scalar>& problem,
                                   const StationarySolution<Scalar>& given) {
  validate_on(graph, problem);
  require_size("the solution", given.values.size(), graph.size());
  const bool is_first_order = given.order == Order::first && !has_medium_by_cell(graph);
  return is_first_order ? nullptr : cell_space(graph, problem);
}

/// Whether the given values are the `fresh` ones. Under a medium by cell they must be.
template <Real Scalar>
bool is_same_solution(const Graph<Scalar>& graph, const Vector<Scalar>& given,
                      const Vector<Scalar>& fresh) {
  if (has_medium_by_cell(graph)) {
    require_match(given, fresh, close_match);
  }
  return first_mismatch(given, fresh, close_match) < 0;
}

template <Real Scalar>
std::optional<Sensitivity<Scalar>> sensitivity_in_cells(const Graph<Scalar>& graph,
                                                        const Problem<Scalar>& problem,
                                                        const StationarySolution<Scalar>& given,
                                                        const Field<Scalar>& weights) {
  const CellSpace* const cells = cells_that_solved(graph, problem, given);
  if (cells == nullptr) {
    return std::nullopt;
  }
  require_weights(weights, given.values);
  const Ordering& ordering = outline_of(graph).ordering;
  const auto weight = [&](Index u) -> double {
    const Index i = ordering.caller_index(u);
    return std::isfinite(given.values[i]) ? weights[i] : 0;
  };
  const auto [values, rates] = cells->sensitivity(placed_problem(graph, Sources(problem)), weight,
                                                  medium_sites(graph).count);
  Vector<double> fresh;
  ordering.export_values(values, fresh, 1);
  if (!is_same_solution<Scalar>(graph, given.values, fresh.cast<Scalar>())) {
    return std::nullopt;
  }
  Sensitivity<Scalar> result{rates.potential.template cast<Scalar>(), Vector<Scalar>(graph.size())};
  for (Index i = 0; i < graph.size(); ++i) {
    result.initial[i] = static_cast<Scalar>(rates.initial[ordering.node(i)]);
  }
  return result;
}

/// A row is empty if its `has_ray` is false. The `receivers` are the places of the other rows.
template <Real Scalar>
std::optional<Eigen::SparseMatrix<Scalar, Eigen::RowMajor>> jacobian_in_cells(
    const Graph<Scalar>& graph, const Problem<Scalar>& problem,
    const StationarySolution<Scalar>& given, const Sites& receivers, const Buffer<bool>& has_ray,
    int threads) {
  const CellSpace* const cells = cells_that_solved(graph, problem, given);
  if (cells == nullptr) {
    return std::nullopt;
  }
  const Sources sources(problem);
  if (!is_same_solution(graph, given.values,
                        solve_locally(graph, *cells, sources, {.threads = threads}).values)) {
    return std::nullopt;
  }
  Buffer<Buffer<Partial>> rays = cells->jacobian(
      placed_problem(graph, sources), by_hidden_node(graph, given.values), receivers, threads);
  Buffer<Buffer<Partial>> rows(has_ray.size());
  for (Index k = 0, next = 0; k < rows.size(); ++k) {
    if (has_ray[k]) {
      rows[k] = std::move(rays[next++]);
    }
  }
  return sparse_rows<Scalar>(rows.size(), medium_sites(graph).count, threads, [&] {
    return [&](Index k, Buffer<Partial>& row) { row = std::move(rows[k]); };
  });
}

/// The same for receivers at nodes. A node that is unreached or on Γ gets an empty row, since it
/// may lie in no cell.
template <Real Scalar>
std::optional<Eigen::SparseMatrix<Scalar, Eigen::RowMajor>> jacobian_in_cells(
    const Graph<Scalar>& graph, const Problem<Scalar>& problem,
    const StationarySolution<Scalar>& given, const std::vector<Index>& nodes, int threads) {
  if (cells_that_solved(graph, problem, given) == nullptr) {
    return std::nullopt;
  }
  const GraphStorage<Scalar>& outline = outline_of(graph);
  const std::unordered_set<Index> boundary(problem.boundary.begin(), problem.boundary.end());
  Sites receivers{.names = {"receivers"}};
  Buffer<bool> has_ray;
  for (const Index i : nodes) {
    has_ray.push_back(std::isfinite(given.values[i]) && !boundary.contains(i));
    if (has_ray.back()) {
      receivers.places.push_back(outline.embedding.points[outline.ordering.node(i)]);
    }
  }
  return jacobian_in_cells(graph, problem, given, receivers, has_ray, threads);
}

}  // namespace eikonal::detail
