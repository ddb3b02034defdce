#pragma once

#include <eikonal/core/types.hpp>

#include <functional>

namespace eikonal {

/// Whether the front may travel from one node to another; false drops the edge, as across a wall.
///
/// A builder calls it with the caller's node numbers, for each direction of an edge, and possibly
/// from several threads at once.
using EdgeFilter = std::function<bool(Index from, Index to)>;

/// A new length for an edge, given the builder's own. It is at least 0, and +∞ drops the edge. It
/// is called as an `EdgeFilter` is.
///
/// The edge's cost 1 / w is multiplied by new length / old length. So under a kernel or Gaussian
/// weights, the cost need not equal the new length: on an `epsilon_graph`, an edge of length d
/// costs (new length / d) / J_ε. Between repeated points, the cost is the larger of the new length
/// and the old cost.
using EdgeLength = std::function<double(Index from, Index to, double length)>;

}  // namespace eikonal
