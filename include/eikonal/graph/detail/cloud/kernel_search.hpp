#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/graph/detail/cloud/candidates.hpp>
#include <eikonal/graph/detail/cloud/cell_minima.hpp>
#include <eikonal/graph/detail/implicit_equation.hpp>
#include <eikonal/graph/edge_rules.hpp>
#include <eikonal/spatial/detail/tile_tree.hpp>

#include <span>

namespace eikonal::detail {

/// What a search over neighbors reads.
template <Real Scalar>
struct Neighborhood {
  const TileTree<Scalar>& tree;
  const Buffer<Scalar>& values;
  /// Up to date under `blocks`.
  const CellMinima<Scalar>& minima;
  /// The cells to search, all on one level.
  std::span<const Node> blocks;
  int level = 0;
  const Ordering& ordering;
  const EdgeFilter& filter;

  [[nodiscard]] bool allows(Index from, Index to) const {
    return !filter || filter(ordering.caller_index(from), ordering.caller_index(to));
  }
};

/// The edge into a point that was the steepest when it last had one.
template <Real Scalar>
struct Hint {
  Node from = 0;
  Scalar weight = 0;
};

/// The operations that need the kernel, behind an interface so that the domain's type does not
/// depend on the kernel's. A search covers many points, and writes arrays indexed by point.
template <Real Scalar>
class KernelSearch {
 public:
  virtual ~KernelSearch() = default;

  /// maxᵥ J(u, v) (f(u) − f(v))₊, for the points of one bundle. The `hints` are tried first, and
  /// brought up to date. They and any `candidates` change the time, and never the result.
  virtual void gradient(const Neighborhood<Scalar>& nearby, Range points,
                        std::span<const CandidateTile> candidates, Hint<Scalar>* hints,
                        Scalar* result) const = 0;

  /// Whether `gradient` makes use of candidates on this tree.
  [[nodiscard]] virtual bool screens(const TileTree<Scalar>& tree) const = 0;

  /// The lower of f(u) and what `equation` gives it from the neighborhood; and, where the latter
  /// is lower, the neighbor that gave it.
  virtual void lower(const Neighborhood<Scalar>& nearby, Range points,
                     const ImplicitEquation<Scalar>& equation, Scalar* result,
                     Node* parents) const = 0;

  /// J(u, v), for two points within reach.
  [[nodiscard]] virtual Scalar weight(const TileTree<Scalar>& tree, Index u, Index v) const = 0;
};

}  // namespace eikonal::detail
