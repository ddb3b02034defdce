#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>

#include <concepts>
#include <vector>

namespace eikonal {

namespace detail {

/// Made only from a list of other integers than `Index`, which it refuses.
struct NarrowNodes {
  template <std::integral Number>
    requires(!std::same_as<Number, Index>)
  NarrowNodes(const std::vector<Number>& /*nodes*/) {
    static_assert(std::same_as<Number, Index>,
                  "boundary is a std::vector<eikonal::Index>. Convert other integers with "
                  ".boundary = {nodes.begin(), nodes.end()}");
  }
};

/// What braces make if their `boundary` is such a list. Without the overloads below, the
/// compiler would only say that no function matches.
struct NarrowProblem {
  NarrowNodes boundary;
  Field<double> potential = 1;
  Field<double> initial = 0;
  std::vector<PointSource> point_sources{};
  MatrixField metric{};
  MatrixField drift{};
};

}  // namespace detail

template <class Domain, Real Scalar = typename Domain::Scalar>
StationarySolution<Scalar> solve_stationary(const Domain&, const detail::NarrowProblem&,
                                            const StationaryOptions& = {});

template <class Domain, Real Scalar = typename Domain::Scalar>
Matrix<Scalar> distance_table(const Domain&, const detail::NarrowProblem&,
                              const StationaryOptions& = {});

template <class Domain, Real Scalar = typename Domain::Scalar>
Evolution<Scalar> evolve(const Domain&, const detail::NarrowProblem&,
                         const EvolveOptions<Scalar>& = {});

}  // namespace eikonal
