#pragma once

#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/grid/grid.hpp>
#include <eikonal/grid/interpolate.hpp>

#include <type_traits>
#include <utility>

namespace eikonal {

/// Extends a quantity from the sources along the characteristics of `solution`: ∇f · ∇g = 0, to
/// first order. Unreached nodes get NaN. O(n log n); at high order it solves the problem again.
///
/// `source_values` has one value for each node of `problem.boundary`, and then one for each point
/// source. Throws `InvalidArgument` for a wrong size, or a value that is not finite.
template <Real Scalar>
Vector<Scalar> extend_from_sources(const Grid<Scalar>& grid,
                                   const std::type_identity_t<Problem<Scalar>>& problem,
                                   const StationarySolution<Scalar>& solution,
                                   const Numbers& source_values);

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/grid/detail/definitions/characteristics.ipp>
#endif
