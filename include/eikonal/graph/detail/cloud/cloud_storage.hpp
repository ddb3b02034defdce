#pragma once

#include <eikonal/graph/detail/cloud/kernel_search.hpp>
#include <eikonal/graph/detail/kernel_points.hpp>
#include <eikonal/graph/edge_rules.hpp>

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

  [[nodiscard]] Cell block(Index index) const { return {nearby.level, index}; }

  [[nodiscard]] Neighborhood<Scalar> among(std::span<const Node> blocks,
                                           const Buffer<Scalar>& values,
                                           const CellMinima<Scalar>& minima) const {
    return {this->tree, values, minima, blocks, nearby.level, this->ordering, filter};
  }
};

}  // namespace eikonal::detail
