#pragma once

#include <eikonal/core/numbers.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/graph/graph.hpp>

#include <algorithm>
#include <cmath>
#include <type_traits>

namespace eikonal {

/// The value of a solution between the nodes, or +∞ if that position is unreached. On a mesh it is
/// what the ray from there costs, and so exact for a constant P. O(n). Throws as `trace_ray` does.
template <Real Scalar>
Scalar value_at(const Graph<Scalar>& graph, const std::type_identity_t<Problem<Scalar>>& problem,
                const StationarySolution<Scalar>& solution, const Position& position);

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/nonlocal/detail/definitions/value_at.ipp>
#endif
