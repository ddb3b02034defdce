#pragma once

#include <eikonal/nonlocal/domain.hpp>

#include <cmath>
#include <type_traits>
#include <vector>

namespace eikonal {

/// Options of `farthest_points`.
template <Real Scalar = double>
struct FarthestPointOptions {
  Index first = 0;
  Field<Scalar> potential = 1;
};

/// The result of `farthest_points`.
template <Real Scalar = double>
struct FarthestPoints {
  std::vector<Index> nodes{};
  /// f at each node of the graph, with those nodes as Γ.
  Vector<Scalar> values{};
};

/// `count` nodes, each as far as can be from those before it. Every component gets one before any
/// gets a second, and obstacles get none.
///
/// Each pick costs only the region that it is nearest to. Throws `InvalidArgument` for a first node
/// that is out of range or an obstacle, or more picks than there are nodes to pick.
template <Real Scalar>
FarthestPoints<Scalar> farthest_points(
    const Graph<Scalar>& graph, Index count,
    const std::type_identity_t<FarthestPointOptions<Scalar>>& options = {});

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/nonlocal/detail/definitions/farthest_points.ipp>
#endif
