#pragma once

#include <eikonal/analysis/detail/assumption_check.hpp>

#include <string>

namespace eikonal::detail {

template <Real Scalar>
AssumptionReport check_on_cloud(const Matrix<Scalar>& points, const KernelCloud<Scalar>& cloud,
                                const KernelConstants& kernel, const std::string& kernel_fault,
                                const Problem<Scalar>& problem, const AssumptionOptions& options) {
  return AssumptionCheck(points.template cast<double>(), storage_of(cloud).reach.epsilon, kernel,
                         problem, options)
      .run(cloud, kernel_fault);
}

}  // namespace eikonal::detail
