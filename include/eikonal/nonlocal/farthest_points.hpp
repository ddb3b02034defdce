#pragma once

#include <eikonal/nonlocal/domain.hpp>

#include <cmath>
#include <type_traits>
#include <vector>

namespace eikonal {

/// Options of `farthest_points`.
template <Real Scalar = double>
struct FarthestPointOptions {
  Index first = 0;              ///< The node that is picked first.
  Field<Scalar> potential = 1;  ///< P, under which distances are measured.
};

/// The result of `farthest_points`.
template <Real Scalar = double>
struct FarthestPoints {
  std::vector<Index> nodes{};  ///< The picks, in the order in which they were made.
  /// f at each node of the graph, with those nodes as Γ.
  Vector<Scalar> values{};
};

/// Picks nodes, each as far as can be from those before it. Every component gets one before any
/// gets a second, and obstacles get none.
///
/// Each pick costs only the region that it is nearest to. Throws `InvalidArgument` for a first node
/// that is out of range or an obstacle, or more picks than there are nodes to pick.
/// @usual{graph}
/// @param count How many nodes to pick.
/// @usual{options}
template <Real Scalar>
FarthestPoints<Scalar> farthest_points(
    const Graph<Scalar>& graph, Index count,
    const std::type_identity_t<FarthestPointOptions<Scalar>>& options = {});

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/nonlocal/detail/definitions/farthest_points.ipp>
#endif
