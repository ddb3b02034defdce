#pragma once

#include "cli/inputs/node_medium.hpp"

#include <variant>

namespace cli {

using Domain = std::variant<ek::Graph<double>, ek::KernelCloud<double>>;

struct Discretization {
  Domain domain;
  ek::Order order = ek::Order::first;
  bool is_mesh = false;
  /// Whether it is known to take positions between its nodes.
  bool has_space = is_mesh;
};

/// The ε for the number of neighbors that was asked for, or 32.
double suggested_epsilon(const Arguments& arguments, const NodeSet& nodes);

/// The domain that the flags ask for: by default a kernel's for a front, and the most accurate for
/// distances. A medium by cell needs the distances on a mesh.
Discretization discretize(const Arguments& arguments, const NodeSet& nodes, bool is_for_front,
                          const NodeMedium& medium);

}  // namespace cli
