#pragma once

#include <eikonal/core/types.hpp>

#include <functional>

// How a caller shapes the edges of a geometric builder. Both get the caller's node numbers, are
// called for each direction of an edge, and may be called from several threads at once.

namespace eikonal {

/// Whether the front may travel from one node to another: false across a wall.
using EdgeFilter = std::function<bool(Index from, Index to)>;

/// A new length for an edge, given the builder's own. It is at least 0, and +∞ drops the edge.
///
/// The edge's cost 1 / w is scaled by the ratio of the two. So the cost becomes the new length only
/// where it was the old one, which under a kernel or Gaussian weights it need not be: on an
/// `epsilon_graph`, an edge of length d costs (new length / d) / J_ε. Between repeated points, the
/// cost is the larger of the new length and the old cost.
using EdgeLength = std::function<double(Index from, Index to, double length)>;

}  // namespace eikonal
