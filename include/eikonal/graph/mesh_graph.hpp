#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/graph/edge_rules.hpp>
#include <eikonal/graph/faces.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/spatial/detail/points.hpp>

#include <cmath>
#include <optional>
#include <utility>

namespace eikonal {

/// Options of `mesh_graph`.
struct MeshGraphOptions {
  /// In radians: the widest gap between the edges at a vertex. The error falls as its square.
  /// At π there are only the sides of the triangles.
  double angle = 0.2;
  EdgeFilter filter{};  ///< Drops edges. The graph then has first order only.
  EdgeLength length{};  ///< Changes the edges' lengths. The graph then has first order only.
  /// The number of threads, or 0 for all. The result does not depend on it.
  int threads = 0;
  /// Vertices this close to one another are one, and one this close to a side of a face is on it.
  /// By default only gaps that rounding explains are closed: on rims, up to 3·10⁻⁶ of the mesh's
  /// extent or four steps of `float`, and never up to the size of the faces beside them.
  std::optional<double> weld{};
  /// Whether a problem's P, metric and drift have one value a face, not one a vertex. Fronts then
  /// refract at sides, and derivatives by P are by face. Only the stationary problem takes such a
  /// medium, and both orders solve it as high order does.
  bool medium_by_cell = false;
};

namespace detail {

template <Real Scalar>
Graph<Scalar> build_mesh_graph(const Matrix<Scalar>& vertices, const Faces& faces,
                               const MeshGraphOptions& options);

}  // namespace detail

/// The graph for geodesic distances on a polygon mesh.
///
/// `Order::high` works on the faces: it is exact for a constant P. For first order, the edges are
/// straight lines on the surface that cross several faces, so distances are never too short and do
/// not zigzag. Without a `filter` or a `length`, they are found when a call first needs them.
///
/// O(n log n). Throws `InvalidArgument` for vertices that are not finite, no faces, or a face with
/// a missing vertex.
/// @param vertices n × 3 or n × 2. A vertex in no face is isolated.
/// @param faces They may be degenerate, and need not share vertices nor form a manifold.
/// @usual{options}
template <detail::PointSet Points>
Graph<detail::ScalarOf<Points>> mesh_graph(const Points& vertices, const Faces& faces,
                                           const MeshGraphOptions& options = {}) {
  return detail::build_mesh_graph(detail::checked_points(vertices, "vertices"), faces, options);
}

}  // namespace eikonal

#if !defined(EIKONAL_COMPILED)
#include <eikonal/graph/detail/definitions/mesh_graph.ipp>
#endif
