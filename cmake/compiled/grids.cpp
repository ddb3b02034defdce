// The verbs on grids.

#include <eikonal/grid/characteristics.hpp>
#include <eikonal/grid/evolve.hpp>
#include <eikonal/grid/gradient.hpp>
#include <eikonal/grid/ray.hpp>
#include <eikonal/grid/sensitivity.hpp>
#include <eikonal/grid/stationary.hpp>
#include <eikonal/grid/value_at.hpp>

// The definitions follow their declarations.
#include <eikonal/grid/detail/definitions/characteristics.ipp>
#include <eikonal/grid/detail/definitions/evolve.ipp>
#include <eikonal/grid/detail/definitions/gradient.ipp>
#include <eikonal/grid/detail/definitions/ray.ipp>
#include <eikonal/grid/detail/definitions/sensitivity.ipp>
#include <eikonal/grid/detail/definitions/stationary.ipp>
#include <eikonal/grid/detail/definitions/value_at.ipp>

namespace eikonal {

#define EIKONAL_INSTANTIATE(Scalar)                                                              \
  template Evolution<Scalar> evolve(const Grid<Scalar>&, const Problem<Scalar>&,                 \
                                    const EvolveOptions<Scalar>&);                               \
  template Evolution<Scalar> evolve(const Grid<Scalar>&, const Problem<Scalar>&,                 \
                                    const Evolution<Scalar>&, const EvolveOptions<Scalar>&);     \
  template Vector<Scalar> upwind_gradient_norm(const Grid<Scalar>&, const Field<Scalar>&,        \
                                               const ThreadOptions&);                            \
  template Vector<Scalar> stationary_residual(const Grid<Scalar>&, const Problem<Scalar>&,       \
                                              const Field<Scalar>&, const ThreadOptions&);       \
  template StationarySolution<Scalar> solve_stationary(                                          \
      const Grid<Scalar>&, const Problem<Scalar>&, const StationaryOptions&);                    \
  template Matrix<Scalar> distance_table(const Grid<Scalar>&, const Problem<Scalar>&,            \
                                         const StationaryOptions&);                              \
  template Sensitivity<Scalar> sensitivity(const Grid<Scalar>&, const Problem<Scalar>&,          \
                                           const StationarySolution<Scalar>&,                    \
                                           const Field<Scalar>&, const ThreadOptions&);          \
  template Eigen::SparseMatrix<Scalar, Eigen::RowMajor> jacobian(                                \
      const Grid<Scalar>&, const Problem<Scalar>&, const StationarySolution<Scalar>&,            \
      const std::vector<Index>&, const ThreadOptions&);                                          \
  template Eigen::SparseMatrix<Scalar, Eigen::RowMajor> detail::jacobian_at(                     \
      const Grid<Scalar>&, const Problem<Scalar>&, const StationarySolution<Scalar>&,            \
      const Matrix<double>&, const ThreadOptions&);                                              \
  template std::vector<Matrix<double>> detail::read_rays(                                        \
      const Grid<Scalar>&, const Problem<Scalar>&, const Vector<Scalar>&, const Matrix<double>&, \
      detail::EntryNames, int);                                                                  \
  template Vector<Scalar> detail::read_values(const Grid<Scalar>&, const Problem<Scalar>&,       \
                                              const Vector<Scalar>&, const Matrix<double>&,      \
                                              detail::EntryNames, int);                          \
  template void check_problem(const Grid<Scalar>&, const Problem<Scalar>&);                      \
  template decltype(extend_from_sources<Scalar>) extend_from_sources<Scalar>

EIKONAL_INSTANTIATE(float);
EIKONAL_INSTANTIATE(double);

}  // namespace eikonal
