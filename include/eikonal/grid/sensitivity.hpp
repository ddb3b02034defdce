#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/grid/value_at.hpp>

#include <algorithm>
#include <type_traits>
#include <utility>
#include <vector>

#include <Eigen/SparseCore>

namespace eikonal {

/// The gradient of Σ weights[u] f(u) with respect to P and ψ, on a grid.
///
/// At first order it is the exact derivative of the discrete solution, in O(n). At high order it is
/// nearly exact, and takes about as long as a solve. Unreached nodes count for nothing. Where two
/// fronts tie, it is that of one of them. Throws `InvalidArgument` for weights that do not fit, or
/// a solution that can be seen not to be this problem's.
/// @usual{grid,problem,solution,weights,options}
template <Real Scalar>
Sensitivity<Scalar> sensitivity(const Grid<Scalar>& grid,
                                const std::type_identity_t<Problem<Scalar>>& problem,
                                const StationarySolution<Scalar>& solution,
                                const std::type_identity_t<Field<Scalar>>& weights,
                                const ThreadOptions& options = {});

/// ∂f/∂P at some nodes, one sparse row each: how far the ray to it runs near each node.
///
/// Without a drift, a row times P is the time from the source. An unreached receiver has an empty
/// row. After O(n), a row costs about its ray's length, and rows are made in parallel. Throws as
/// `sensitivity` does, and for a receiver outside the grid.
/// @usual{grid,problem,solution}
/// @param receivers The nodes, one for each row.
/// @usual{options}
template <Real Scalar>
Eigen::SparseMatrix<Scalar, Eigen::RowMajor> jacobian(
    const Grid<Scalar>& grid, const std::type_identity_t<Problem<Scalar>>& problem,
    const StationarySolution<Scalar>& solution, const std::vector<Index>& receivers,
    const ThreadOptions& options = {});

namespace detail {

template <Real Scalar>
Eigen::SparseMatrix<Scalar, Eigen::RowMajor> jacobian_at(const Grid<Scalar>& grid,
                                                         const Problem<Scalar>& problem,
                                                         const StationarySolution<Scalar>& solution,
                                                         const Matrix<double>& positions,
                                                         const ThreadOptions& options);

}  // namespace detail

/// ∂f/∂P at positions between the nodes of a grid.
/// @usual{grid,problem,solution}
/// @param receivers The positions, one a row.
/// @usual{options}
template <Real Scalar, RealMatrix Points>
Eigen::SparseMatrix<Scalar, Eigen::RowMajor> jacobian(
    const Grid<Scalar>& grid, const std::type_identity_t<Problem<Scalar>>& problem,
    const StationarySolution<Scalar>& solution, const Points& receivers,
    const ThreadOptions& options = {}) {
  return detail::jacobian_at(grid, problem, solution, detail::in_double(receivers), options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/grid/detail/definitions/sensitivity.ipp>
#endif
