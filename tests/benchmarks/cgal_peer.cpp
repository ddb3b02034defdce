#include "benchmarks/cgal_peer.hpp"

#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/Surface_mesh_shortest_path.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>

namespace benchmark {

using Epick = CGAL::Exact_predicates_inexact_constructions_kernel;

Timed cgal_distances(const MatrixXd& points, const eikonal::Faces& faces) {
  using Surface = CGAL::Surface_mesh<Epick::Point_3>;
  const auto vertex = [](Index v) { return Surface::Vertex_index(static_cast<unsigned>(v)); };
  Surface surface;
  for (const auto point : points.rowwise()) {
    surface.add_vertex({point[0], point[1], point[2]});
  }
  for (Index k = 0; k < faces.size(); ++k) {
    if (!surface.add_face(vertex(faces[k][0]), vertex(faces[k][1]), vertex(faces[k][2]))
             .is_valid()) {
      throw std::runtime_error("CGAL refuses face " + std::to_string(k));
    }
  }
  Timed result{VectorXd(points.rows())};
  result.seconds = seconds([&] {
    CGAL::Surface_mesh_shortest_path<CGAL::Surface_mesh_shortest_path_traits<Epick, Surface>> paths(
        surface);
    paths.add_source_point(vertex(0));
    for (Index v = 0; v < points.rows(); ++v) {
      result.values[v] = paths.shortest_distance_to_source_points(vertex(v)).first;
    }
  });
  return result;
}

eikonal::Faces cgal_delaunay(const MatrixXd& points) {
  std::vector<std::pair<Epick::Point_2, Index>> numbered;
  numbered.reserve(static_cast<std::size_t>(points.rows()));
  for (Index v = 0; v < points.rows(); ++v) {
    numbered.emplace_back(Epick::Point_2(points(v, 0), points(v, 1)), v);
  }
  using Vertex = CGAL::Triangulation_vertex_base_with_info_2<Index, Epick>;
  const CGAL::Delaunay_triangulation_2<Epick, CGAL::Triangulation_data_structure_2<Vertex>>
      triangulation(numbered.begin(), numbered.end());
  eikonal::Faces faces;
  for (const auto face : triangulation.finite_face_handles()) {
    faces.add({face->vertex(0)->info(), face->vertex(1)->info(), face->vertex(2)->info()});
  }
  return faces;
}

}  // namespace benchmark
