#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/spatial/detail/tile_tree.hpp>

#include <algorithm>

namespace eikonal::detail {

/// For each cell of a `TileTree`, the least of some values on its points.
template <Real Scalar>
class CellMinima {
 public:
  explicit CellMinima(const TileTree<Scalar>& tree)
      : tree_(&tree), minima_(tree.slot(tree.root()) + 1) {}

  /// The minima of one level follow one another in memory.
  const Scalar& operator[](Cell cell) const { return minima_[tree_->slot(cell)]; }

  /// Brings `cell` and all under it up to date.
  Scalar refresh(Cell cell, const Buffer<Scalar>& values) {
    Scalar least = infinity<Scalar>;
    const Range below = cell.level == 0 ? tree_->points(cell) : tree_->children(cell);
    for (Index i = below.begin; i < below.end; ++i) {
      least = std::min(least, cell.level == 0 ? values[i] : refresh({cell.level - 1, i}, values));
    }
    return minima_[tree_->slot(cell)] = least;
  }

 private:
  const TileTree<Scalar>* tree_;
  Buffer<Scalar> minima_;
};

}  // namespace eikonal::detail
