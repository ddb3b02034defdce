#pragma once

#include <eikonal/core/detail/local_norm.hpp>
#include <eikonal/core/detail/solution.hpp>
#include <eikonal/nonlocal/detail/placing.hpp>
#include <eikonal/nonlocal/detail/scaled_edges.hpp>
#include <eikonal/points/detail/point_space.hpp>
#include <eikonal/spatial/detail/space/cell_space.hpp>
#include <eikonal/spatial/detail/space/straightening.hpp>

#include <algorithm>
#include <cmath>
#include <memory>
#include <string_view>

namespace eikonal::detail {

/// The first node that is no obstacle, or −1.
template <Real Scalar>
Index first_open_node(const Field<Scalar>& potential) {
  const Vector<Scalar>& values = potential.values();
  for (Index u = 0; u < values.size(); ++u) {
    if (std::isfinite(values[u])) {
      return u;
    }
  }
  return -1;
}

/// Whether all open nodes have the same `LocalNorm`.
template <Real Scalar>
bool can_straighten(const Anisotropy& fields, const Field<Scalar>& potential) {
  if (fields.varies() || !fields.has_drift()) {
    return !fields.varies();
  }
  const Index open = first_open_node(potential);
  const auto differs = [&](Scalar value) {
    return std::isfinite(value) && value != potential[open];
  };
  const Vector<Scalar>& values = potential.values();
  return std::none_of(values.data(), values.data() + values.size(), differs);
}

/// The space that solves a problem in the cells of a mesh; null if there is none, or if triangles
/// have a better method for it.
template <Real Scalar>
const CellSpace* cell_space(const Graph<Scalar>& graph, const Problem<Scalar>& problem) {
  const Embedding& embedding = outline_of(graph).embedding;
  const bool needs_cells =
      embedding.own_space &&
      (embedding.has_tetrahedra || has_medium_by_cell(graph) ||
       !can_straighten({problem.metric, problem.drift, graph.size(), embedding.axes},
                       problem.potential));
  return needs_cells ? embedding.own_space->cells() : nullptr;
}

/// What solves a problem between the nodes of a graph: its cells, or its space, straightened if
/// there is a metric or a drift. `needs` tells what the caller wants, for a refusal. The graph must
/// outlive the result.
template <Real Scalar>
std::shared_ptr<const LocalSolver> local_solver(const Graph<Scalar>& graph,
                                                const Problem<Scalar>& problem,
                                                std::string_view needs, int threads) {
  const Embedding& embedding = outline_of(graph).embedding;
  embedding.require(needs);
  const std::shared_ptr<const Space>& space = space_of(graph);
  if (const CellSpace* const cells = cell_space(graph, problem)) {
    return {space, cells};
  }
  if (!is_directed(problem)) {
    return space;
  }
  const Anisotropy fields = checked_fields(graph, problem);
  if (!can_straighten(fields, problem.potential)) {
    refuse(needs,
           ", but among points that needs one metric and one drift for all nodes, and with "
           "a drift one potential; use a mesh, or first order and its option paths");
  }
  const Index open = first_open_node(problem.potential);
  if (open < 0) {
    return space;
  }
  LocalNorm norm(fields);
  norm.move_to(open, problem.potential[open]);
  return std::make_shared<Straightening>(*space, embedding.points, embedding.unit, norm,
                                         problem.potential[open], threads);
}

}  // namespace eikonal::detail
