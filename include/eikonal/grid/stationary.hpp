#pragma once

#include <eikonal/core/narrow_nodes.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/grid/characteristics.hpp>
#include <eikonal/grid/grid.hpp>
#include <eikonal/grid/interpolate.hpp>

#include <algorithm>
#include <type_traits>
#include <utility>

namespace eikonal {

/// Solves ‖∇f‖ = P on a grid, with f = ψ on Γ and the given values at the point sources.
///
/// `Order::first` is Godunov's upwind solution. `Order::high` takes a minimum over line integrals:
/// it is of second order in a smooth medium, exact for point sources in a uniform one, and refracts
/// at interfaces, which lie halfway between nodes.
///
/// O(n log n). Throws `InvalidArgument` for a problem that does not fit the grid or the order, and
/// for a source outside the grid or with only obstacles at the corners of its cell.
/// @usual{grid,problem,options}
template <Real Scalar>
StationarySolution<Scalar> solve_stationary(const Grid<Scalar>& grid,
                                            const std::type_identity_t<Problem<Scalar>>& problem,
                                            const StationaryOptions& options = {});

/// Solves for each source of `problem` alone, in parallel.
///
/// There is one row for each node of `boundary`, and then one for each point source. The columns
/// are `options.targets`, or else all nodes. Throws as `solve_stationary` does, and for
/// `nearest_source`.
/// @usual{grid,problem,options}
template <Real Scalar>
Matrix<Scalar> distance_table(const Grid<Scalar>& grid,
                              const std::type_identity_t<Problem<Scalar>>& problem,
                              const StationaryOptions& options = {});

/// Throws `InvalidArgument` if `solve_stationary` would refuse this problem, and solves nothing.
/// O(n).
/// @usual{grid,problem}
template <Real Scalar>
void check_problem(const Grid<Scalar>& grid, const std::type_identity_t<Problem<Scalar>>& problem);

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/grid/detail/definitions/stationary.ipp>
#endif
