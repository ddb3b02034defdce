#pragma once

#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/grid/grid.hpp>
#include <eikonal/grid/interpolate.hpp>

#include <type_traits>
#include <utility>

namespace eikonal {

/// Extends a quantity g from the sources along the characteristics of `solution`: ∇f · ∇g = 0, to
/// first order. Unreached nodes get NaN.
///
/// O(n log n); at high order it solves the problem again. Throws `InvalidArgument` for a wrong
/// size, or a value that is not finite.
/// @usual{grid,problem,solution}
/// @param source_values g at each node of `problem.boundary`, and then at each point source.
template <Real Scalar>
Vector<Scalar> extend_from_sources(const Grid<Scalar>& grid,
                                   const std::type_identity_t<Problem<Scalar>>& problem,
                                   const StationarySolution<Scalar>& solution,
                                   const Numbers& source_values);

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/grid/detail/definitions/characteristics.ipp>
#endif
