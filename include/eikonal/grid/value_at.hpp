#pragma once

#include <eikonal/core/numbers.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/grid/grid.hpp>
#include <eikonal/grid/interpolate.hpp>

#include <algorithm>
#include <cmath>
#include <type_traits>

namespace eikonal {

/// The value of a solution between the nodes. It is `interpolate`, except within a few cells of a
/// point source, where it follows the cone: a receiver at the source has the source's value.
///
/// O(sources). Throws `InvalidArgument` for a position outside the grid, or sizes that do not fit.
template <Real Scalar>
Scalar value_at(const Grid<Scalar>& grid, const std::type_identity_t<Problem<Scalar>>& problem,
                const StationarySolution<Scalar>& solution, const Position& position);

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/grid/detail/definitions/value_at.ipp>
#endif
