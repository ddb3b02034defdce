#pragma once

#include <eikonal/core/problem.hpp>
#include <eikonal/graph/graph.hpp>

namespace eikonal::detail {

template <Real Scalar>
bool has_medium_by_cell(const Graph<Scalar>& graph) {
  return outline_of(graph).embedding.medium_cells > 0;
}

/// What a problem's P, metric and drift have one value for.
template <Real Scalar>
FieldSites medium_sites(const Graph<Scalar>& graph) {
  return has_medium_by_cell(graph) ? FieldSites(outline_of(graph).embedding.medium_cells, "cell")
                                   : graph.size();
}

/// For a call that has only the graph's edges, and reads the medium at their ends.
template <Real Scalar>
void require_medium_by_node(const Graph<Scalar>& graph, const Field<Scalar>& potential,
                            bool has_varying_fields = false) {
  if (has_medium_by_cell(graph) && (!potential.is_constant() || has_varying_fields)) {
    refuse("the graph's medium is by cell, but this call works on edges, and needs one by node or ",
           "a constant one; build the graph without medium_by_cell");
  }
}

}  // namespace eikonal::detail
