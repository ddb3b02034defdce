// Values, rays and derivatives agree with the solution that they are read from.

#include "support/common.hpp"
#include "support/derivatives.hpp"
#include "support/directed.hpp"
#include "support/meshes.hpp"

#include <thread>
#include <vector>

namespace testing {
namespace {

constexpr ek::StationaryOptions with_high_order{.order = ek::Order::high};

/// Random positions on the faces of a mesh.
MatrixXd positions_on(const Mesh& mesh, Index count, Random& random) {
  MatrixXd positions(count, mesh.points.cols());
  for (Index k = 0; k < count; ++k) {
    const auto face = mesh.faces[random.below(mesh.faces.size())];
    const VectorXd weights = random.vector(3);
    positions.row(k) =
        ((weights[0] * mesh.points.row(face[0])) + (weights[1] * mesh.points.row(face[1])) +
         (weights[2] * mesh.points.row(face[2]))) /
        weights.sum();
  }
  return positions;
}

/// A path of edges of length 1, with a shortcut from node 100 to node 103.
ek::Graph<double> path_with_shortcut() {
  Eigen::SparseMatrix<double> lengths(400, 400);
  for (Index u = 0; u + 1 < 400; ++u) {
    lengths.insert(u, u + 1) = 1;
  }
  lengths.insert(100, 103) = 2.999;
  return ek::graph_from_lengths(lengths);
}

}  // namespace

TEST_CASE("At high order the derivative by P gives the time back, at a target near the source") {
  const ek::Grid<double> grid{.shape = {301, 301}, .spacing = {0.001, 0.001}};
  const Index target = grid.node({156, 155});
  const ek::Problem<double> problem{.boundary = {grid.node({150, 150})},
                                    .potential = grid.sample([](const VectorXd& x) {
                                      return 1 + (0.3 * std::sin((5 * x[0]) + (3 * x[1])));
                                    })};
  const auto solution =
      ek::solve_stationary(grid, problem, {.order = ek::Order::high, .targets = {target}});
  for (const auto& given : {solution, {solution.values}}) {
    const auto gradient =
        ek::sensitivity(grid, problem, given, VectorXd::Unit(grid.size(), target));
    CHECK_THAT(gradient.potential.dot(problem.potential.values()),
               WithinRel(solution.values[target], 0.01));
  }
}

TEST_CASE("A solution has derivatives for any p, whether it remembers p or is built by hand") {
  const auto path = path_with_shortcut();
  const auto cloud = ek::knn_graph(Random(1).matrix(400, 2), 10);
  const ek::StationaryOptions options{.p = GENERATE(1.0, 2.0, 3.7, 1000.0, inf)};
  for (const auto& graph : {path, cloud}) {
    Random random(2);
    const ek::Problem<double> problem{.boundary = {0}, .potential = random.vector(400, 1, 1.001)};
    check_exact_gradient(random, graph, problem, options);
    auto solution = ek::solve_stationary(graph, problem, options);
    CHECK((solution.order == ek::Order::first && solution.p == options.p));
    const VectorXd gradient = ek::sensitivity(graph, problem, solution, 1).potential;
    CHECK(difference(ek::sensitivity(graph, problem, {solution.values}, 1).potential, gradient) <
          1e-6);
    solution.order = ek::Order::high;  // What it remembers may be stale.
    solution.p = inf;
    CHECK(difference(ek::sensitivity(graph, problem, solution, 1).potential, gradient) < 1e-6);
  }
}

TEST_CASE("In float too, a solution that is built by hand has derivatives for a large p") {
  const ek::Matrix<float> points = flat_square(30, 0.2).points.leftCols(2).cast<float>();
  const auto graph = ek::knn_graph(points, 4);
  const ek::Problem<float> problem{.boundary = {17}, .potential = Random(1).vector(900, 1, 4)};
  const auto solution = ek::solve_stationary(graph, problem, {.p = GENERATE(8.0, 8.5, 40.0)});
  const VectorXd gradient = ek::sensitivity(graph, problem, solution, 1).potential.cast<double>();
  CHECK(difference(ek::sensitivity(graph, problem, {solution.values}, 1).potential, gradient) <
        1e-2);
}

TEST_CASE("A receiver at a source has its value, and one beside it follows the cone") {
  const Mesh mesh = flat_square(9);
  const MatrixXd points = mesh.points.leftCols(2);
  const ek::Problem<double> problem{.potential = VectorXd(2 - points.col(0).array()),
                                    .point_sources = {{{0.41, 0.52}}}};
  for (const auto& graph : {ek::mesh_graph(points, mesh.faces), ek::knn_graph(points, 12)}) {
    CHECK(ek::value_at(graph, problem, ek::solve_stationary(graph, problem), {0.41, 0.52}) == 0);
  }
  const ek::Grid<double> thin{.shape = {30, 30, 4}};
  const ek::Problem<double> buried{.point_sources = {{{12.3, 15.3, 2}}}};
  CHECK_THAT(ek::value_at(thin, buried, ek::solve_stationary(thin, buried, with_high_order),
                          {12.6, 15.7, 0}),
             WithinRel(std::hypot(0.5, 2), 1e-9));
}

TEST_CASE("Beside a source whose own P is infinite, a row charges only open nodes") {
  const MatrixXd points = flat_square(9).points.leftCols(2);
  const auto graph = ek::knn_graph(points, 12);
  VectorXd potential = VectorXd::Ones(81);
  potential[40] = inf;
  const ek::Problem<double> problem{.boundary = {40}, .potential = potential};
  const MatrixXd row =
      ek::jacobian(graph, problem, ek::solve_stationary(graph, problem), MatrixXd{{0.53, 0.54}});
  CHECK(row(0, 40) == 0);
  CHECK_THAT(row.sum(), WithinRel(0.05, 1e-9));
}

TEST_CASE("On a node the value is that node's, on the boundary and under any weights") {
  const MatrixXd points = Random(1).matrix(500, 2);
  VectorXd initial = VectorXd::Zero(500);
  initial[7] = 5;
  const ek::Problem<double> problem{.boundary = {0, 7}, .initial = initial};
  for (const auto& graph : {ek::knn_graph(points, 12), ek::epsilon_graph(points, 0.12, ek::Tent{}),
                            ek::knn_graph(points, 12, {.weights = ek::KnnWeights::gaussian})}) {
    for (const ek::Order order : {ek::Order::first, ek::Order::high}) {
      const auto solution = ek::solve_stationary(graph, problem, {.order = order});
      CHECK(ek::values_at(graph, problem, solution, points) == solution.values);
      const MatrixXd beside = points.bottomRows(490).array() + 1e-9;
      CHECK(difference(ek::values_at(graph, problem, solution, beside), solution.values.tail(490)) <
            1e-8);
    }
  }
}

TEST_CASE("Among points whose values are exact, so are those between them, to 0.05 spacings") {
  const Index dimension = GENERATE(2, 3);
  Random random(dimension);
  const MatrixXd points = random.matrix(10'000, dimension);
  const MatrixXd positions = random.matrix(1000, dimension, 0.02, 0.98);
  const double spacing = std::pow(1e4, -1.0 / static_cast<double>(dimension));
  const VectorXd source = random.vector(dimension);
  for (const auto& graph : {ek::knn_graph(points, 12), ek::geodesic_graph(points).graph}) {
    for (const ek::Problem<double>& problem :
         {ek::Problem<double>{.boundary = {0}}, {.point_sources = {{source}}}}) {
      const VectorXd center = problem.boundary.empty() ? source : points.row(0).transpose();
      const ek::StationarySolution<double> exact{straight_from(points, center)};
      CHECK(difference(ek::values_at(graph, problem, exact, positions),
                       straight_from(positions, center)) < 0.05 * spacing);
    }
  }
}

TEST_CASE("Many positions at once give what each gives alone") {
  Random random(1);
  const Mesh mesh = torus(40, 20, 0.3);
  const MatrixXd positions = positions_on(mesh, 100, random);
  const auto check = [&](const auto& domain, const ek::Problem<double>& problem,
                         const MatrixXd& all, double tolerance) {
    const auto solution = ek::solve_stationary(domain, problem, with_high_order);
    const VectorXd values = ek::values_at(domain, problem, solution, all);
    const auto rays = ek::trace_rays(domain, problem, solution, all);
    for (Index k = 0; k < all.rows(); ++k) {
      CHECK(difference(numbers({values[k]}), numbers({ek::value_at(domain, problem, solution,
                                                                   all.row(k))})) <= tolerance);
      CHECK(rays[static_cast<std::size_t>(k)] ==
            ek::trace_ray(domain, problem, solution, all.row(k)));
    }
    CHECK(ek::values_at(domain, problem, solution, all.topRows(0)).size() == 0);
    MatrixXd astray = all;
    astray(3, 1) = 1e3;
    check_refused([&] { ek::values_at(domain, problem, solution, astray); }, {"positions[3]"});
    check_refused([&] { ek::trace_rays(domain, problem, solution, astray); }, {"starts[3]"});
  };
  // One source shares its face with a receiver.
  ek::Problem<double> problem{
      .boundary = {5}, .point_sources = {{positions.row(0), 0.1}, {positions_on(mesh, 1, random)}}};
  const auto faces = ek::mesh_graph(mesh.points, mesh.faces);
  check(faces, problem, positions, 1e-10);
  check(ek::surface_graph(mesh.points), problem, positions, 0);
  problem.metric = oblique_metric(3, 0.5);
  problem.drift = {0.1, 0.2, 0};
  check(faces, problem, positions, 1e-10);
  const ek::Grid<double> grid{
      {13, 13, 5}, {0.3, 0.3, 0.3}, {-1.8, -1.8, -0.6}, {true, false, false}};
  check(grid, problem, positions.topRows(20), 0);
  // Where P varies on a mesh, the two fronts sample it in different places.
  problem = {.boundary = {5}, .potential = VectorXd(2 + mesh.points.col(0).array())};
  check(faces, problem, positions, 2e-3);
}

TEST_CASE("Under a metric that varies, the value between points follows first order") {
  const MatrixXd points = flat_square(21, 0.2).points.leftCols(2);
  const auto graph = ek::knn_graph(points, 24);
  const VectorXd speed = 1 + points.col(1).array();
  ek::Problem<double> directed{.boundary = {0},
                               .metric = ek::directional_metric({1, 0}, speed, speed)};
  const MatrixXd positions = Random(1).matrix(50, 2);
  const VectorXd exact =
      (1 + (positions.rowwise().squaredNorm().array() / (2 * (1 + positions.col(1).array()))))
          .acosh();
  // First order pays the speed at the end of each edge, which is up to 3 cells long.
  const auto solution = ek::solve_stationary(graph, directed);
  CHECK(difference(ek::values_at(graph, directed, solution, positions), exact) < 0.05);
  directed.metric = -directed.metric.values();
  check_refused([&] { ek::values_at(graph, directed, solution, positions); }, {"metric at node"});
}

TEST_CASE("The rows of a jacobian hold no negative length, in any dimension") {
  for (const Index m : {2, 3, 4}) {
    Random random(m);
    const ek::Grid<double> grid{.shape = std::vector<Index>(static_cast<std::size_t>(m), 7)};
    const VectorXd source = random.vector(m, 0, 6);
    const MatrixXd receivers = random.matrix(30, m, 0, 6);
    const ek::Problem<double> problem{.point_sources = {{source}}};
    const auto solution = ek::solve_stationary(grid, problem, with_high_order);
    const auto rows = ek::jacobian(grid, problem, solution, receivers);
    CHECK(rows.coeffs().minCoeff() >= 0);
    CHECK(difference(VectorXd(rows * VectorXd::Ones(grid.size())),
                     ek::values_at(grid, problem, solution, receivers)) < 1e-9);
  }
}

TEST_CASE("The nearest place is on the faces, among the points, or inside the grid") {
  const Mesh mesh = flat_square(11);
  const auto check = [](const ek::NearestPlace& found, const VectorXd& position, double distance,
                        Index node) {
    CHECK(difference(found.position, position) < 1e-9);
    CHECK_THAT(found.distance, WithinAbs(distance, 1e-9));
    CHECK(found.node == node);
  };
  for (const auto& graph :
       {ek::mesh_graph(mesh.points, mesh.faces), ek::surface_graph(mesh.points)}) {
    check(ek::nearest_place(graph, {0.52, 0.33, 0.04}), numbers({0.52, 0.33, 0}), 0.04, 58);
    check(ek::nearest_place(graph, {4, 5, 0}), numbers({1, 1, 0}), 5, 120);
    check_refused([&] { ek::nearest_place(graph, {0, 0}); }, {"position has 2"});
  }
  const ek::Grid<double> grid{.shape = {4, 5}, .periodic = {false, true}};
  check(ek::nearest_place(grid, {-2, 6.1}), numbers({0, 6.1}), 2, 1);
  check_refused([&] { ek::nearest_place(grid, {inf, 0}); }, {"position[0]"});
  check_refused([&] { ek::nearest_place(path_with_shortcut(), {0.0}); }, {"no points"});
}

TEST_CASE("A check refuses what a solve would, and nothing else") {
  const Mesh mesh = flat_square(3);
  const MatrixXd points = mesh.points.leftCols(2);
  const auto check = [](const auto& domain) {
    ek::check_problem(domain,
                      {.boundary = {8}, .point_sources = {{{0.2, 0.3}}}, .drift = {0.5, 0}});
    check_refused([&] { ek::check_problem(domain, {.boundary = {9}}); }, {"boundary[0]"});
    check_refused([&] { ek::check_problem(domain, {.point_sources = {{{0, 0}}, {{0, 9}}}}); },
                  {"point_sources[1]"});
    check_refused(
        [&] { ek::check_problem(domain, {.potential = inf, .point_sources = {{{0, 0}}}}); },
        {"obstacle"});
    check_refused([&] { ek::check_problem(domain, {.drift = {2, 0}}); }, {"drift"});
  };
  check(ek::Grid<double>{.shape = {3, 3}});
  check(ek::mesh_graph(points, mesh.faces));
  check(ek::knn_graph(points, 4));
  check_refused([&] { ek::check_problem(ek::kernel_cloud(points, 1), {.drift = {0.5, 0}}); },
                {"drift"});
  check_refused([] { ek::check_problem(3, {.potential = numbers({1, -1, 1})}); }, {"potential[1]"});
}

TEST_CASE("Threads that first read one domain together get what each would alone") {
  const Mesh mesh = torus(30, 15);
  const bool has_faces = GENERATE(true, false);
  const auto build = [&] {
    return has_faces ? ek::mesh_graph(mesh.points, mesh.faces) : ek::surface_graph(mesh.points);
  };
  Random random(1);
  const MatrixXd positions = positions_on(mesh, 5, random);
  const auto read = [&](const ek::Graph<double>& graph, Index turn) {
    const ek::Problem<double> problem{.point_sources = {{positions.row(0)}},
                                      .metric = oblique_metric(3, turn % 2 == 0 ? 0.5 : 0.8)};
    return ek::values_at(graph, problem, ek::solve_stationary(graph, problem, with_high_order),
                         positions);
  };
  const auto shared = build();
  std::array<VectorXd, 4> found;
  std::vector<std::thread> threads;
  threads.reserve(found.size());
  for (Index turn = 0; VectorXd & values : found) {
    threads.emplace_back([&, own = turn++] { values = read(shared, own); });
  }
  std::ranges::for_each(threads, [](std::thread& thread) { thread.join(); });
  for (Index turn = 0; const VectorXd& values : found) {
    CHECK(values == read(build(), turn++));
  }
}

}  // namespace testing
