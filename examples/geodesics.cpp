// Geodesic distances, Voronoi cells and shortest paths on a surface.
//   geodesics [FILE]
// FILE is a mesh or a point cloud. Without it, the surface is a bumpy sphere, known only by points.

#include <eikonal/eikonal.hpp>
#include <eikonal/io.hpp>

#include "support/figure.hpp"
#include "support/guarded.hpp"

#include <iostream>

namespace ek = eikonal;

namespace {

ek::Geometry bumpy_sphere() {
  ek::Matrix<double> points =
      ek::sample_graph(ek::Ball<double>{Eigen::Vector3d::Zero(), 1}, 60'000).points;
  for (auto point : points.rowwise()) {
    point.normalize();
    point *= 1 + (0.25 * (5 * point.array()).sin().prod()) + (0.3 * point.x() * point.x());
  }
  return {.points = points};
}

void run(const examples::Arguments& files) {
  const ek::Geometry surface = files.empty() ? bumpy_sphere() : ek::read_geometry(files[0]);
  const auto [graph, manifold, order] =
      ek::geodesic_graph(surface.points, {.faces = surface.faces, .normals = surface.normals});

  const auto from_first =
      ek::solve_stationary(graph, {.boundary = {0}}, {.order = order, .paths = true});
  pictures::surface_figure(surface.points, surface.faces, from_first.values, surface.points.row(0),
                           {.label = "distance"})
      .save("geodesics.png");

  const auto sites = ek::farthest_points(graph, std::min<Eigen::Index>(40, graph.size())).nodes;
  std::cout << "The farthest point from point 0 is " << sites.at(1) << ", at distance "
            << from_first.values[sites[1]] << ", by a path of "
            << ek::shortest_path(from_first, sites[1]).size() << " points\n";
  const auto cells =
      ek::solve_stationary(graph, {.boundary = sites}, {.order = order, .nearest_source = true});
  pictures::surface_figure(surface.points, surface.faces, cells.nearest_source.cast<double>(), {},
                           {.classes = true})
      .save("voronoi.png");
  std::cout << "Wrote geodesics.png and voronoi.png\n";
}

}  // namespace

int main(int argc, char** argv) { return examples::guarded(argc, argv, run); }
