#pragma once

#include <eikonal/core/detail/containers/ordering.hpp>
#include <eikonal/graph/detail/pair_weight.hpp>
#include <eikonal/spatial/detail/spatial_order.hpp>
#include <eikonal/spatial/detail/tile_tree.hpp>

namespace eikonal::detail {

/// Points, sorted and tiled for finding the pairs within reach of a kernel.
template <Real Scalar>
struct KernelPoints {
  Reach<Scalar> reach;
  Ordering ordering;
  TileTree<Scalar> tree;

  KernelPoints(const Matrix<Scalar>& points, const Reach<Scalar>& ball, int threads,
               const Periods& periods = {})
      : reach(ball),
        ordering(SpatialSorter<Scalar>(points, tile_size).sort(threads), threads),
        tree(points, ordering, 1 / reach.unit, threads, periods) {}
};

}  // namespace eikonal::detail
