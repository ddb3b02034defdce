// Exact geodesics on a cylinder as CAD exports it, where most windows cross most slivers.

#include <eikonal/mesh/detail/exact/window_marching.hpp>

#include "support/common.hpp"
#include "support/meshes.hpp"

#include <cmath>
#include <complex>
#include <cstdint>
#include <numbers>

namespace testing {
namespace {

enum class Cap : std::uint8_t { fan, zigzag, polygon };

/// Of radius 1 and height 2.
Mesh capped_prism(Index facets, Index rings, Cap cap) {
  Mesh mesh = prism(facets, rings).first;
  for (const Index ring : {Index{0}, rings - 1}) {
    std::vector<Index> rim;
    for (Index k = 0; k < facets; ++k) {
      const Index alternating = k % 2 == 0 ? k / 2 : facets - 1 - (k / 2);
      rim.push_back((rings * (cap == Cap::zigzag ? alternating : k)) + ring);
    }
    if (cap == Cap::polygon) {
      mesh.faces.add(rim);
      continue;
    }
    for (std::size_t k = 2; k < rim.size(); ++k) {
      mesh.faces.add({rim[cap == Cap::fan ? 0 : k - 2], rim[k - 1], rim[k]});
    }
  }
  return mesh;
}

/// From a point of the lower cap to one of the upper: the shortest of the straight lines through an
/// edge of each rim, with the side unrolled and the caps folded out at those edges.
double from_cap_to_cap(Index facets, const Eigen::Vector3d& from, const Eigen::Vector3d& to) {
  const double half_turn = std::numbers::pi / static_cast<double>(facets);
  const double width = 2 * std::sin(half_turn);
  // How far inside an edge a point lies, and how far along it from its middle.
  const auto beside = [&](Index edge, const Eigen::Vector3d& point) {
    const std::complex turned = std::complex(point.x(), point.y()) *
                                std::polar(1.0, -half_turn * static_cast<double>((2 * edge) + 1));
    return std::pair(std::cos(half_turn) - turned.real(), turned.imag());
  };
  double least = inf;
  for (Index lower = 0; lower < facets; ++lower) {
    for (Index step = -facets / 2; step <= facets / 2; ++step) {
      const auto [below, start] = beside(lower, from);
      const auto [above, end] = beside(lower + step, to);
      const double run = (static_cast<double>(step) * width) + end - start;
      const double rise = below + 2 + above;
      if (std::max(std::abs(start + (run * below / rise)), std::abs(end - (run * above / rise))) <
          (width / 2) + 1e-12) {
        least = std::min(least, std::hypot(run, rise));
      }
    }
  }
  return least;
}

}  // namespace

TEST_CASE("Geodesics from cap to cap of a prism are straight once it is unfolded") {
  constexpr Index facets = 40;
  const Index rings = GENERATE(2, 4);
  const Mesh mesh = capped_prism(facets, rings, GENERATE(Cap::fan, Cap::zigzag, Cap::polygon));
  const auto graph = ek::mesh_graph(mesh.points, mesh.faces);
  for (const Eigen::Vector3d& source :
       {Eigen::Vector3d(0, 0, 0), {0.31, 0.63, 0}, Eigen::Vector3d(mesh.points.row(13 * rings))}) {
    const ek::Problem<double> problem{.point_sources = {{source}}};
    const auto solution = ek::solve_stationary(graph, problem, {.order = ek::Order::high});
    VectorXd errors(2 * facets);
    for (Index k = 0; k < facets; ++k) {
      const Index lower = k * rings;
      const Index upper = lower + rings - 1;
      errors[2 * k] = solution.values[lower] - (mesh.points.row(lower).transpose() - source).norm();
      errors[(2 * k) + 1] =
          solution.values[upper] - from_cap_to_cap(facets, source, mesh.points.row(upper));
    }
    CHECK(errors.cwiseAbs().maxCoeff() < 1e-11);

    // So many positions are read from one front, and each ray from its own.
    MatrixXd places = Random(3).matrix(70, 3, -0.7, 0.7);
    places.col(2).setConstant(2);
    places.row(0) << 0, 0, 2;
    const VectorXd values = ek::values_at(graph, problem, solution, places);
    for (Index k = 0; k < places.rows(); k += 10) {
      const double exact = from_cap_to_cap(facets, source, places.row(k));
      const MatrixXd ray = ek::trace_ray(graph, problem, solution, places.row(k));
      const MatrixXd legs = ray.topRows(ray.rows() - 1) - ray.bottomRows(ray.rows() - 1);
      CHECK_THAT(values[k], WithinRel(exact, 1e-11));
      CHECK_THAT(legs.rowwise().norm().sum(), WithinRel(exact, 1e-11));
    }
  }
}

TEST_CASE("The windows on a capped cylinder take room in proportion to its vertices") {
  namespace detail = ek::detail;
  const Mesh given = capped_prism(GENERATE(500, 1000), 2, GENERATE(Cap::fan, Cap::zigzag));
  detail::Buffer<detail::Vector3> points;
  for (const auto& point : given.points.rowwise()) {
    points.push_back({point.x(), point.y(), point.z()});
  }
  detail::Buffer<detail::Facet> facets;
  for (detail::Node face = 0; face < given.faces.size(); ++face) {
    facets.push_back({.corners = {}, .polygon = face});
    std::ranges::transform(given.faces[face], facets[face].corners.begin(),
                           [](Index v) { return static_cast<detail::Node>(v); });
  }
  const detail::Mesh mesh(points, facets);
  const detail::FaceMedium medium(mesh, 1.0);
  detail::MeshFront front(mesh);
  const detail::SpotsByFace no_spots;
  detail::WindowMarching<> marching(medium, front, {.spots = &no_spots, .ways = true});
  marching.start({detail::SpotFinder(mesh).nearest(mesh, {0.31, 0.63, 0}), {0, 0}});
  front.run(marching, [](double, const auto&) { return true; }, inf);
  CHECK(marching.capacity() < 16 * mesh.vertices());
}

}  // namespace testing
