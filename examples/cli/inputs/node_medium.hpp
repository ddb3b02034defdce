#pragma once

#include "cli/inputs/node_set.hpp"

namespace cli {

/// The problem of `distance` and `evolve`, with no sources.
struct NodeMedium {
  ek::Problem<double> problem;
  /// Whether its potential and its metric are by cell. ψ is always by node.
  bool is_by_cell = false;

  [[nodiscard]] bool has_varying_metric() const { return problem.metric.values().rows() > 1; }
};

/// Reads the medium's flags, and refuses the errors that can be found before the domain is built.
NodeMedium read_node_medium(const Arguments& arguments, const NodeSet& nodes);

}  // namespace cli
