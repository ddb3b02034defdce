#pragma once

#include <eikonal/spatial/detail/near_blocks.hpp>

#include <memory>
#include <utility>

namespace eikonal::detail {

template <Real Scalar>
KernelCloud<Scalar> build_kernel_cloud(const Matrix<Scalar>& points, const Reach<Scalar>& reach,
                                       std::unique_ptr<const KernelSearch<Scalar>> search,
                                       double time_step, const KernelCloudOptions& options) {
  KernelPoints<Scalar> sorted(points, reach, options.threads, {options.periods, points.cols()});
  NearBlocks nearby = find_near_blocks(sorted.tree, reach.squared_outer, options.threads);
  return KernelCloud<Scalar>(
      {std::move(sorted), std::move(nearby), std::move(search), time_step, options.filter});
}

}  // namespace eikonal::detail
