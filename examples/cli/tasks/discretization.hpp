#pragma once

#include "cli/inputs/node_medium.hpp"

#include <variant>

namespace cli {

using Domain = std::variant<ek::Graph<double>, ek::KernelCloud<double>>;

struct Discretization {
  Domain domain;
  ek::Order order = ek::Order::first;
  bool is_mesh = false;
  /// Whether the graph is known to accept positions between its nodes.
  bool has_space = is_mesh;
};

/// The ε for the number of neighbors that was asked for, or 32.
double suggested_epsilon(const Arguments& arguments, const NodeSet& nodes);

/// Builds the domain that the flags ask for. By default that is a kernel's domain for `evolve`, and
/// the most accurate graph for `distance`. A medium by cell is only for `distance` on a mesh.
Discretization discretize(const Arguments& arguments, const NodeSet& nodes, bool is_for_front,
                          const NodeMedium& medium);

}  // namespace cli
