#pragma once

#include <eikonal/core/numbers.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/graph/graph.hpp>

namespace eikonal {

/// Where a source or a receiver at a position is put: on the faces of a mesh, or on the curve,
/// surface or volume that points sample. Far from any points, it is the nearest of them.
///
/// O(n) for the first call on a graph, and then about O(log n). Throws `InvalidArgument` for a
/// graph that has no high order, and for a position that is not finite or has another dimension.
/// @usual{graph,position}
template <Real Scalar>
NearestPlace nearest_place(const Graph<Scalar>& graph, const Position& position);

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/nonlocal/detail/definitions/nearest_place.ipp>
#endif
