#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <concepts>

namespace eikonal {

/// Options of `tetrahedral_graph`.
struct TetrahedralGraphOptions {
  /// Whether a problem's P, metric and drift have one value a tetrahedron, not one a vertex. Fronts
  /// then refract at faces, and derivatives by P are by tetrahedron. Only the stationary problem
  /// takes such a medium, and both orders solve it as high order does.
  bool medium_by_cell = false;
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
};

namespace detail {

template <Real Scalar>
Graph<Scalar> build_tetrahedral_graph(const Matrix<Scalar>& vertices,
                                      const Matrix<Index>& tetrahedra,
                                      const TetrahedralGraphOptions& options);

}  // namespace detail

/// The graph for travel times in a volume mesh.
///
/// `Order::high` works in the cells, with a P, a metric and a drift that may all vary. For first
/// order, the edges are straight lines through up to three cells, which are found when a call first
/// needs them.
///
/// O(t log t). Throws `InvalidArgument` for vertices that are not finite, no cells, or a cell with
/// a missing vertex.
/// @param vertices n × 3. Equal vertices count as one, and a vertex in no cell is isolated.
/// @param tetrahedra t × 4 vertex numbers, from 0. Cells may be inverted, flat or repeated.
/// @usual{options}
template <detail::PointSet Points, class Cells>
  requires std::integral<typename Cells::Scalar>
Graph<detail::ScalarOf<Points>> tetrahedral_graph(const Points& vertices,
                                                  const Eigen::DenseBase<Cells>& tetrahedra,
                                                  const TetrahedralGraphOptions& options = {}) {
  return detail::build_tetrahedral_graph(detail::checked_points(vertices, "vertices"),
                                         tetrahedra.derived().template cast<Index>(), options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/graph/detail/definitions/tetrahedral_graph.ipp>
#endif
