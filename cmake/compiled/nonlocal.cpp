// The verbs on graphs and clouds.

#include <eikonal/nonlocal/distance_table.hpp>
#include <eikonal/nonlocal/evolve.hpp>
#include <eikonal/nonlocal/farthest_points.hpp>
#include <eikonal/nonlocal/gradient.hpp>
#include <eikonal/nonlocal/nearest_place.hpp>
#include <eikonal/nonlocal/ray.hpp>
#include <eikonal/nonlocal/sensitivity.hpp>
#include <eikonal/nonlocal/stationary.hpp>
#include <eikonal/nonlocal/value_at.hpp>

// The definitions follow their declarations.
#include <eikonal/nonlocal/detail/definitions/distance_table.ipp>
#include <eikonal/nonlocal/detail/definitions/evolve.ipp>
#include <eikonal/nonlocal/detail/definitions/farthest_points.ipp>
#include <eikonal/nonlocal/detail/definitions/gradient.ipp>
#include <eikonal/nonlocal/detail/definitions/nearest_place.ipp>
#include <eikonal/nonlocal/detail/definitions/ray.ipp>
#include <eikonal/nonlocal/detail/definitions/sensitivity.ipp>
#include <eikonal/nonlocal/detail/definitions/stationary.ipp>
#include <eikonal/nonlocal/detail/definitions/value_at.ipp>

namespace eikonal {

#define EIKONAL_INSTANTIATE_ON(Domain, Scalar)                                               \
  template Evolution<Scalar> evolve(const Domain<Scalar>&, const Problem<Scalar>&,           \
                                    const EvolveOptions<Scalar>&);                           \
  template Evolution<Scalar> evolve(const Domain<Scalar>&, const Problem<Scalar>&,           \
                                    const Evolution<Scalar>&, const EvolveOptions<Scalar>&); \
  template Vector<Scalar> upwind_gradient_norm(const Domain<Scalar>&, const Field<Scalar>&,  \
                                               const ThreadOptions&);                        \
  template Vector<Scalar> stationary_residual(const Domain<Scalar>&, const Problem<Scalar>&, \
                                              const Field<Scalar>&, const ThreadOptions&);   \
  template StationarySolution<Scalar> solve_stationary(                                      \
      const Domain<Scalar>&, const Problem<Scalar>&, const StationaryOptions&);              \
  template void check_problem(const Domain<Scalar>&, const Problem<Scalar>&);                \
  template Matrix<Scalar> distance_table(const Domain<Scalar>&, const Problem<Scalar>&,      \
                                         const StationaryOptions&);                          \
  template Sensitivity<Scalar> sensitivity(const Domain<Scalar>&, const Problem<Scalar>&,    \
                                           const StationarySolution<Scalar>&,                \
                                           const Field<Scalar>&, const ThreadOptions&);      \
  template Eigen::SparseMatrix<Scalar, Eigen::RowMajor> jacobian(                            \
      const Domain<Scalar>&, const Problem<Scalar>&, const StationarySolution<Scalar>&,      \
      const std::vector<Index>&, const ThreadOptions&);                                      \
  template StationarySolution<Scalar> solve_stationary(const Domain<Scalar>&,                \
                                                       const Problem<Scalar>&)

#define EIKONAL_INSTANTIATE(Scalar)                                                               \
  EIKONAL_INSTANTIATE_ON(Graph, Scalar);                                                          \
  EIKONAL_INSTANTIATE_ON(KernelCloud, Scalar);                                                    \
  template Eigen::SparseMatrix<Scalar, Eigen::RowMajor> detail::jacobian_at(                      \
      const Graph<Scalar>&, const Problem<Scalar>&, const StationarySolution<Scalar>&,            \
      const Matrix<double>&, const ThreadOptions&);                                               \
  template std::vector<Matrix<double>> detail::read_rays(                                         \
      const Graph<Scalar>&, const Problem<Scalar>&, const Vector<Scalar>&, const Matrix<double>&, \
      detail::EntryNames, int);                                                                   \
  template Vector<Scalar> detail::read_values(const Graph<Scalar>&, const Problem<Scalar>&,       \
                                              const Vector<Scalar>&, const Matrix<double>&,       \
                                              detail::EntryNames, int);                           \
  template NearestPlace nearest_place(const Graph<Scalar>&, const Position&);                     \
  template decltype(farthest_points<Scalar>) farthest_points<Scalar>

EIKONAL_INSTANTIATE(float);
EIKONAL_INSTANTIATE(double);

}  // namespace eikonal
