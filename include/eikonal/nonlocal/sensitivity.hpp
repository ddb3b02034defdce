#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/nonlocal/stationary.hpp>

#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

#include <Eigen/SparseCore>

namespace eikonal {

/// The gradient of Σ weights[u] f(u) with respect to P and ψ.
///
/// At first order it is the exact derivative of the discrete solution, for any p, and at high order
/// it holds for smooth changes of P. Unreached nodes count for nothing. Where two paths tie, it is
/// that of one of them. It solves again, with the solution's order and p, for the paths. Throws
/// `InvalidArgument` for weights that do not fit, or a solution that is not this problem's.
/// @usual{domain,problem,solution,weights,options}
template <NonlocalDomain Domain, Real Scalar = typename Domain::Scalar>
Sensitivity<Scalar> sensitivity(const Domain& domain,
                                const Problem<typename Domain::Scalar>& problem,
                                const StationarySolution<Scalar>& solution,
                                const Field<typename Domain::Scalar>& weights,
                                const ThreadOptions& options = {});

/// ∂f/∂P at some nodes, one sparse row each: the lengths of the steps of the path to it.
///
/// Without a drift, a row times P is the time from the source. An unreached receiver has an empty
/// row. After one more solve, a row costs about its path's length, and rows are made in parallel.
/// Throws as `sensitivity` does, and for a receiver out of range.
/// @usual{domain,problem,solution}
/// @param receivers The nodes, one for each row.
/// @usual{options}
template <NonlocalDomain Domain, Real Scalar = typename Domain::Scalar>
Eigen::SparseMatrix<Scalar, Eigen::RowMajor> jacobian(
    const Domain& domain, const Problem<typename Domain::Scalar>& problem,
    const StationarySolution<Scalar>& solution, const std::vector<Index>& receivers,
    const ThreadOptions& options = {});

namespace detail {

template <Real Scalar>
Eigen::SparseMatrix<Scalar, Eigen::RowMajor> jacobian_at(const Graph<Scalar>& graph,
                                                         const Problem<Scalar>& problem,
                                                         const StationarySolution<Scalar>& solution,
                                                         const Matrix<double>& positions,
                                                         const ThreadOptions& options);

}  // namespace detail

/// ∂f/∂P at positions between the nodes, on a graph that takes point sources.
/// @usual{graph,problem,solution}
/// @param receivers The positions, one a row.
/// @usual{options}
template <Real Scalar, RealMatrix Points>
Eigen::SparseMatrix<Scalar, Eigen::RowMajor> jacobian(
    const Graph<Scalar>& graph, const std::type_identity_t<Problem<Scalar>>& problem,
    const StationarySolution<Scalar>& solution, const Points& receivers,
    const ThreadOptions& options = {}) {
  return detail::jacobian_at(graph, problem, solution, detail::in_double(receivers), options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/nonlocal/detail/definitions/sensitivity.ipp>
#endif
