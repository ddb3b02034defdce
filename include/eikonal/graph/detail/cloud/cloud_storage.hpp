#pragma once

#include <eikonal/graph/detail/cloud/bounded_search.hpp>
#include <eikonal/graph/detail/cloud/kernel_search.hpp>
#include <eikonal/graph/detail/kernel_points.hpp>
#include <eikonal/graph/edge_rules.hpp>
#include <eikonal/kernels/kernel.hpp>
#include <eikonal/spatial/detail/near_blocks.hpp>

#include <algorithm>
#include <memory>
#include <span>
#include <utility>

namespace eikonal::detail {

template <Real Scalar>
struct CloudStorage : KernelPoints<Scalar> {
  NearBlocks nearby;
  std::unique_ptr<const KernelSearch<Scalar>> search;
  /// The stability limit.
  double time_step;
  EdgeFilter filter;

  template <Kernel Profile>
  CloudStorage(const Matrix<Scalar>& points, const Profile& kernel, const Reach<Scalar>& ball,
               EdgeFilter rule, int threads)
      : KernelPoints<Scalar>(points, ball, threads),
        nearby(find_near_blocks(this->tree, ball.squared_outer, threads)),
        search(std::make_unique<BoundedSearch<Scalar, Profile>>(kernel, ball)),
        time_step(stability_limit(kernel, ball.epsilon)),
        filter(std::move(rule)) {}

  [[nodiscard]] Cell block(Index index) const { return {nearby.level, index}; }

  [[nodiscard]] Neighborhood<Scalar> among(std::span<const Node> blocks,
                                           const Buffer<Scalar>& values,
                                           const CellMinima<Scalar>& minima) const {
    return {this->tree, values, minima, blocks, nearby.level, this->ordering, filter};
  }
};

}  // namespace eikonal::detail
