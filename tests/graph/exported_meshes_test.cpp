// Meshes as CAD programs and exporters leave them.

#include "support/common.hpp"
#include "support/meshes.hpp"

#include <future>

namespace testing {
namespace {

VectorXd from_first(const Mesh& mesh, ek::Order order, std::optional<double> weld = {}) {
  return ek::solve_stationary(ek::mesh_graph(mesh.points, mesh.faces, {.weld = weld}),
                              {.boundary = {0}}, {.order = order})
      .values;
}

/// One polygon, whose k-th corner is at `radius(k)` from the origin.
template <class Radius>
Mesh star_polygon(Index corners, const Radius& radius) {
  Mesh mesh{MatrixXd(corners, 2)};
  std::vector<Index> face;
  for (Index k = 0; k < corners; ++k) {
    const double angle =
        2 * std::numbers::pi * static_cast<double>(k) / static_cast<double>(corners);
    mesh.points.row(k) << radius(k) * std::cos(angle), radius(k) * std::sin(angle);
    face.push_back(k);
  }
  mesh.faces.add(face);
  return mesh;
}

/// A square whose triangles are split again and again, each at a point `offset` from one of its
/// sides. A share of those points are as close to a corner.
Mesh nested_slivers(Random& random, Index vertices, double offset, double at_corners = 0) {
  Mesh mesh{MatrixXd::Zero(vertices, 2)};
  mesh.points.topRows(4) << 0, 0, 1, 0, 1, 1, 0, 1;
  std::vector<std::array<Index, 3>> triangles{{0, 1, 2}, {0, 2, 3}};
  for (Index v = 4; v < vertices; ++v) {
    const auto split = triangles.begin() + random.below(std::ssize(triangles));
    const auto [a, b, c] = std::exchange(*split, {(*split)[0], (*split)[1], v});
    Eigen::RowVector3d shares = random.vector(3, 0.05, 1);
    const Index side = random.below(3);
    shares[side] = offset;
    if (at_corners > 0 && random.uniform() < at_corners) {
      shares[(side + 1) % 3] = offset;
    }
    mesh.points.row(v) =
        shares * mesh.points(std::array{a, b, c}, Eigen::indexing::all) / shares.sum();
    triangles.insert(triangles.end(), {{b, c, v}, {c, a, v}});
  }
  std::ranges::for_each(triangles, [&](const auto& face) { mesh.faces.add(face); });
  return mesh;
}

}  // namespace

TEST_CASE("First order is within 1% on slivers, and never too short") {
  const auto check = [](const Mesh& mesh, const VectorXd& exact, Index source) {
    const VectorXd f = distances_on(ek::mesh_graph(mesh.points, mesh.faces), source);
    CHECK((f - exact).minCoeff() > -1e-10);
    CHECK((f - (1.01 * exact)).maxCoeff() <= 0);
  };
  const auto [cylinder, unrolled] = prism(500, 2);
  check(cylinder, unrolled, 0);

  Mesh fan{star_polygon(500, [](Index) { return 1; }).points};
  for (Index k = 2; k < 500; ++k) {
    fan.faces.add({0, k - 1, k});
  }
  check(fan, straight_from(fan.points, fan.points.row(120)), 120);
}

TEST_CASE("Fronts cross a T-junction in straight lines") {
  const ek::Order order = GENERATE(ek::Order::first, ek::Order::high);
  // One square beside two halves, with their common vertex a little off its side.
  const Mesh mesh{
      MatrixXd{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {2, 0}, {2, 0.5}, {1 + 1e-7, 0.5}, {2, 1}},
      Eigen::MatrixXi{{0, 1, 2, 3}, {1, 4, 5, 6}, {6, 5, 7, 2}}};
  CHECK(difference(from_first(mesh, order), mesh.points.rowwise().norm()) <
        (order == ek::Order::high ? 1e-12 : 0.01));
}

TEST_CASE("Double-sided quadrilaterals are joined at a T-junction as single ones are") {
  const Mesh mesh{
      MatrixXd{{0, -1}, {2, -1}, {2, 0}, {0, 0}, {0.5, 0}, {0.5, 1}, {0, 1}, {2, 1}},
      Eigen::MatrixXi{
          {0, 1, 2, 3}, {3, 4, 5, 6}, {4, 2, 7, 5}, {3, 2, 1, 0}, {6, 5, 4, 3}, {5, 7, 2, 4}}};
  CHECK(difference(from_first(mesh, ek::Order::high),
                   straight_from(mesh.points, mesh.points.row(0))) < 1e-14);
}

TEST_CASE("Slivers within slivers, of any height down to none, hold no front back") {
  const double offset = GENERATE(0.0, 1e-13, 1e-10, 1e-6, 1e-4);
  Random random(5);
  for (int trial = 0; trial < 20; ++trial) {
    const Mesh mesh = nested_slivers(random, 24, offset);
    const Index source = random.below(24);
    const auto graph = ek::mesh_graph(mesh.points, mesh.faces);
    const VectorXd straight = straight_from(mesh.points, mesh.points.row(source));
    CHECK(
        difference(
            ek::solve_stationary(graph, {.boundary = {source}}, {.order = ek::Order::high}).values,
            straight) < 1e-9);
    CHECK(difference(distances_on(graph, source), straight) < 0.01);
  }
}

TEST_CASE("Hundreds of slivers whose corners coincide leave straight distances") {
  const double offset = GENERATE(0.0, 1e-11, 1e-10);
  Random random(6);
  for (int trial = 0; trial < 30; ++trial) {
    const Mesh mesh = nested_slivers(random, 300, offset, 0.3);
    const auto graph = ek::mesh_graph(mesh.points, mesh.faces);
    ek::Problem<double> problem{.boundary = {random.below(300)}};
    const VectorXd straight = straight_from(mesh.points, mesh.points.row(problem.boundary[0]));
    const auto error = [&] {
      return difference(ek::solve_stationary(graph, problem, {.order = ek::Order::high}).values,
                        straight);
    };
    CAPTURE(offset, trial);
    CHECK(error() < 1e-8);
    if (offset == 1e-10 && trial < 10) {
      problem.potential = VectorXd(1 + (1e-7 * mesh.points.col(0).array()));
      CHECK(error() < 0.01);
    }
  }
}

TEST_CASE("A polygon that touches itself is filled inside its outline, from any first corner") {
  std::vector<Index> corners{0, 1, 2, 3, 4, 5, 2, 6};
  for (std::size_t turn = 0; turn < corners.size(); ++turn) {
    Mesh mesh{MatrixXd{{0, 0}, {1, 0}, {1, 1}, {2, 1}, {2, 2}, {1, 2}, {0, 1}}};
    mesh.faces.add(corners);
    const auto graph = ek::mesh_graph(mesh.points, mesh.faces);
    const VectorXd f =
        ek::solve_stationary(graph, {.boundary = {1}}, {.order = ek::Order::high}).values;
    CHECK(difference(VectorXd(f.segment(3, 3)), numbers({2, 1 + std::numbers::sqrt2, 2})) < 1e-14);
    std::rotate(corners.begin(), corners.begin() + 1, corners.end());
  }
}

TEST_CASE("A soup is welded where rounding parted it, and further only if asked") {
  const Mesh whole = torus(14, 9, 0.2);
  const VectorXd expected = from_first(whole, ek::Order::high)(whole.faces.corners);
  const auto shaken = [&](double by, double offset) {
    Mesh soup = as_soup(whole);
    soup.points.array() += Random(1).matrix(soup.points.rows(), 3, -by, by).array() + offset;
    return soup;
  };
  CHECK(difference(from_first(shaken(5e-7, 0), ek::Order::high), expected) < 1e-5);
  CHECK(difference(from_first(shaken(5e-7, 0), ek::Order::first), expected) < 0.01);
  CHECK(from_first(shaken(5e-7, 0), ek::Order::high, 0).array().isFinite().count() == 3);
  CHECK(from_first(shaken(1e-4, 0), ek::Order::high).array().isFinite().count() == 3);
  CHECK(difference(from_first(shaken(1e-4, 0), ek::Order::high, 1e-3), expected) < 2e-3);

  Mesh distant = shaken(3e-5, 1000);  // Here a step of `float` is 6·10⁻⁵.
  distant.points = distant.points.cast<float>().cast<double>().eval();
  CHECK(difference(from_first(distant, ek::Order::high), expected) < 2e-3);
}

TEST_CASE("The default weld closes neither a narrow slit nor a thin wall") {
  const Mesh slit{MatrixXd{{1, 1e-4}, {0, 0}, {1, -1e-4}, {0, 1}, {0, -1}},
                  Eigen::MatrixXi{{0, 1, 3}, {1, 2, 4}}};
  CHECK_THAT(from_first(slit, ek::Order::high)[2], WithinRel(2, 1e-6));

  // A closed double pyramid whose tips are 2·10⁻⁷ apart.
  const Mesh foil{
      MatrixXd{{0, 0, 1e-7}, {0, 0, -1e-7}, {1, 1, 0}, {-1, 1, 0}, {-1, -1, 0}, {1, -1, 0}},
      Eigen::MatrixXi{
          {0, 2, 3}, {0, 3, 4}, {0, 4, 5}, {0, 5, 2}, {1, 3, 2}, {1, 4, 3}, {1, 5, 4}, {1, 2, 5}}};
  CHECK_THAT(from_first(foil, ek::Order::high)[1], WithinRel(2, 1e-6));
}

TEST_CASE("A polygon of thousands of corners is filled, and its notches are not") {
  const Mesh disk = star_polygon(5000, [](Index) { return 1; });
  CHECK(difference(from_first(disk, ek::Order::high),
                   straight_from(disk.points, disk.points.row(0))) < 1e-10);

  // From the tip of one tooth to another, the way passes a notch beside each.
  const Mesh gear = star_polygon(2000, [](Index k) { return k % 2 == 0 ? 2 : 1; });
  const auto gap = [&](Index a, Index b) {
    return (gear.points.row(a) - gear.points.row(b)).norm();
  };
  CHECK_THAT(from_first(gear, ek::Order::high)[600],
             WithinRel(gap(0, 1) + gap(1, 599) + gap(599, 600), 1e-10));
}

TEST_CASE("Threads that first need the edges of one mesh together get the same ones") {
  const Mesh mesh = torus(20, 10);
  const auto graph = ek::mesh_graph(mesh.points, mesh.faces);
  auto other = std::async(std::launch::async, [&] { return distances_on(graph); });
  const VectorXd own = distances_on(graph);
  CHECK(own == other.get());
  CHECK(own == from_first(mesh, ek::Order::first));
}

}  // namespace testing
