#pragma once

#include <eikonal/analysis/report.hpp>
#include <eikonal/graph/kernel_cloud.hpp>
#include <eikonal/kernels/custom_kernel.hpp>
#include <eikonal/nonlocal/gradient.hpp>
#include <eikonal/nonlocal/stationary.hpp>
#include <eikonal/sampling/sample_graph.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <optional>
#include <string>

namespace eikonal {

/// Options of `check_assumptions`.
struct AssumptionOptions {
  double nu = 0.5;  ///< ν > 0, as in `SampleOptions::nu`.
  /// The step that you mean to take with forward Euler. By default the stability limit.
  std::optional<double> time_step{};
  /// Ω. Without it the fill distance is judged from the points alone.
  std::optional<Region> shape{};
  /// The distance to Γ. By default Γ is the shape's boundary.
  SpaceFunction boundary_distance{};
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
};

namespace detail {

template <Real Scalar>
AssumptionReport check_on_cloud(const Matrix<Scalar>& points, const KernelCloud<Scalar>& cloud,
                                const KernelConstants& kernel, const std::string& kernel_fault,
                                const Problem<Scalar>& problem, const AssumptionOptions& options);

}  // namespace detail

/// Checks data against the assumptions of the convergence theorems. Print the result.
///
/// It costs about one stationary solve. Throws `InvalidArgument` where `kernel_cloud` or
/// `solve_stationary` would, and for a shape of another dimension.
/// @usual{points,epsilon,kernel,problem,options}
template <detail::PointSet Points, Kernel Profile>
AssumptionReport check_assumptions(const Points& points, double epsilon, const Profile& kernel,
                                   const Problem<detail::ScalarOf<Points>>& problem,
                                   const AssumptionOptions& options = {}) {
  const auto rows = detail::checked_points(points);
  detail::validate(problem, rows.rows());
  detail::require_positive("nu", options.nu);
  if (options.shape && options.shape->dimension() != rows.cols()) {
    detail::refuse("the shape has dimension ", options.shape->dimension(), ", but points has ",
                   rows.cols(), " columns");
  }
  if (options.shape && !options.shape->periods().empty()) {
    detail::refuse("the shape is a torus, on which the assumptions cannot be checked");
  }
  const auto cloud = kernel_cloud(rows, epsilon, kernel, {.threads = options.threads});
  std::string fault;
  try {
    static_cast<void>(CustomKernel(kernel, kernel.constants().radius));
  } catch (const InvalidArgument& error) {
    fault = error.what();
  }
  return detail::check_on_cloud(rows, cloud, kernel.constants(), fault, problem, options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/analysis/detail/definitions/assumptions.ipp>
#endif
