#pragma once

#include <eikonal/mesh/faces.hpp>

#include "benchmarks/harness.hpp"

namespace benchmark {

/// `Surface_mesh_shortest_path` from vertex 0 of a manifold of triangles. Building its mesh is not
/// timed.
Timed cgal_distances(const MatrixXd& points, const eikonal::Faces& faces);

/// The Delaunay triangles of the first two coordinates.
eikonal::Faces cgal_delaunay(const MatrixXd& points);

}  // namespace benchmark
