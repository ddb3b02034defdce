// A second translation unit, so that a definition that is not inline fails to link.

#include "distance.hpp"

double distance_to_last(const eikonal::Graph<double>& graph) {
  return eikonal::solve_stationary(graph, {.boundary = {0}}).values[graph.size() - 1];
}
