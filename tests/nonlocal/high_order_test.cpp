#include "support/common.hpp"
#include "support/surfaces.hpp"

namespace testing {
namespace {

VectorXd high_order(const ek::Graph<double>& graph, const ek::Problem<double>& problem) {
  return ek::solve_stationary(graph, problem, {.order = ek::Order::high}).values;
}

/// Checks that high order's mean error is `gain` times lower than first order's and its largest no
/// higher, at the nodes where `exact` is finite. Returns that mean.
double check_gain(const ek::Graph<double>& graph, const ek::Problem<double>& problem,
                  const VectorXd& exact, double gain) {
  const auto errors = [&](const VectorXd& values) -> VectorXd {
    return exact.array().isFinite().select((values - exact).cwiseAbs(), 0);
  };
  const VectorXd first = errors(ek::solve_stationary(graph, problem).values);
  const VectorXd fitted = errors(high_order(graph, problem));
  CHECK(gain * fitted.mean() < first.mean());
  CHECK(fitted.maxCoeff() <= first.maxCoeff());
  return fitted.mean();
}

VectorXd distances_to(const MatrixXd& points, const VectorXd& place) {
  return (points.rowwise() - place.transpose()).rowwise().norm();
}

}  // namespace

TEST_CASE("On random points high order is far nearer to the local solution, and converges") {
  const auto [dimension, k] = GENERATE(std::pair(2, 24), std::pair(3, 40));
  double coarser = inf;
  for (const Index count : {4000, 20'000}) {
    MatrixXd points = Random(1).matrix(count, dimension);
    points.row(0).setConstant(0.3);
    const auto graph = ek::knn_graph(points, k);
    const Eigen::ArrayXd speed = 1 + points.col(1).array();
    const VectorXd straight = distances_to(points, points.row(0));
    // Rays to the fastest part would leave the cube.
    const VectorXd arcs =
        (speed < 1.85)
            .select((1 + (straight.array().square() / (2 * speed * speed[0]))).acosh(), inf);
    const double gain = count > 4000 ? 25 : 10;
    check_gain(graph, {.boundary = {0}}, straight, gain);
    const double error =
        check_gain(graph, {.boundary = {0}, .potential = speed.inverse()}, arcs, gain);
    CHECK(error < 0.7 * std::exchange(coarser, error));
  }
}

TEST_CASE("Fronts from many sources meet where they should, and keep their sources") {
  const Index dimension = GENERATE(1, 2, 3);
  const MatrixXd points = Random(2).matrix(12'000, dimension);
  const auto graph = ek::epsilon_graph(points, ek::epsilon_for_neighbors(points, 40));
  ek::Problem<double> problem{.boundary = {0, 1, 2, 3, 4}, .initial = 0.01};
  MatrixXd times(points.rows(), 12);
  for (Index k = 0; k < 12; ++k) {
    const VectorXd place = k < 5 ? VectorXd(points.row(k)) : Random(k).vector(dimension, 0.1, 0.9);
    if (k >= 5) {
      problem.point_sources.push_back({place, 0.01});
    }
    times.col(k) = distances_to(points, place).array() + 0.01;
  }
  const VectorXd exact = times.rowwise().minCoeff();
  if (dimension > 1) {
    check_gain(graph, problem, exact, 20);
  }
  for (const ek::Order order : {ek::Order::first, ek::Order::high}) {
    const auto solution =
        ek::solve_stationary(graph, problem, {.order = order, .nearest_source = true});
    double detour = 0;
    for (Index u = 0; u < points.rows(); ++u) {
      detour = std::max(detour, times(u, solution.nearest_source[u]) - exact[u]);
    }
    CHECK(detour < (dimension == 1 ? 1e-3 : 0.04));
    CHECK((solution.values - exact).minCoeff() > -0.004);
  }
  const auto table =
      ek::distance_table(graph, problem, {.order = ek::Order::high, .targets = {7, 99}});
  CHECK(difference(MatrixXd(table.transpose()), times({7, 99}, Eigen::seqN(0, 12))) < 0.01);
}

TEST_CASE("At high order a front creeps round a hole") {
  const Index dimension = GENERATE(2, 3);
  MatrixXd points = Random(3).matrix(20'000, dimension, -1, 1);
  points.row(0) = Eigen::RowVector3d(-0.8, 0.1, 0).head(dimension);
  std::vector<Index> outside;
  for (Index u = 0; u < points.rows(); ++u) {
    if (points.row(u).norm() > 0.45) {
      outside.push_back(u);
    }
  }
  points = points(outside, Eigen::seqN(0, dimension)).eval();
  const Eigen::ArrayXd radii = points.rowwise().norm();
  const Eigen::ArrayXd tangents = (radii.square() - (0.45 * 0.45)).sqrt();
  const Eigen::ArrayXd wraps =
      ((points * points.row(0).transpose()).array() / radii / radii[0]).min(1).acos() -
      (0.45 / radii).acos() - std::acos(0.45 / radii[0]);
  check_gain(ek::knn_graph(points, dimension == 2 ? 24 : 40), {.boundary = {0}},
             (wraps > 0).select(tangents + tangents[0] + (0.45 * wraps),
                                distances_to(points, points.row(0))),
             3);
}

TEST_CASE("High order follows curves and surfaces, whichever builder joined their points") {
  Random random(4);
  const MatrixXd sphere = sphere_points(random, 10'000);
  const VectorXd arcs = (sphere * sphere.row(0).transpose()).array().min(1).acos();
  for (const auto& graph :
       {ek::surface_graph(sphere), ek::knn_graph(sphere, 24), ek::epsilon_graph(sphere, 0.11)}) {
    CHECK(check_gain(graph, {.boundary = {0}}, arcs, 7) < 0.00015 * std::numbers::pi);
  }
  const Eigen::ArrayXd turn = Eigen::ArrayXd::LinSpaced(600, 0, 12);
  MatrixXd helix(600, 3);
  helix << turn.cos(), turn.sin(), turn / 2;
  check_gain(ek::knn_graph(helix, 16), {.boundary = {0}}, turn * std::sqrt(1.25), 5);
}

TEST_CASE("At high order a thin costly band is paid for, and a closed wall holds") {
  const Index k = GENERATE(24, 48);
  const double jitter = GENERATE(0.0, 0.3);
  const MatrixXd points = lattice(50, 1) + Random(5).matrix(2500, 2, -jitter, jitter);
  const auto graph = ek::knn_graph(points, k);
  for (const double cost : {10.0, 1000.0}) {
    const VectorXd band =
        1 + ((cost - 1) * ((points.col(0).array() - 25).abs() < 1.5).cast<double>());
    const double extra = high_order(graph, {.boundary = {275}, .potential = band})[2275] -
                         (points.row(2275) - points.row(275)).norm();
    CHECK_THAT(extra, WithinRel(3 * (cost - 1), jitter == 0 ? 0.02 : 0.1));
  }
  for (const MatrixXd& cloud : {points, Random(k).matrix(2500, 2, 0, 50)}) {
    const Eigen::ArrayXd radii = distances_to(cloud, numbers({25, 25}));
    const VectorXd wall = ((radii - 16).abs() < 1).select(inf, VectorXd::Ones(2500));
    const VectorXd f =
        high_order(ek::knn_graph(cloud, k), {.potential = wall, .point_sources = {{{2, 2}}}});
    CHECK((f.array().isFinite() == (radii >= 17)).all());
  }
}

TEST_CASE("High order is the same on any number of threads, where they share a long front") {
  constexpr Index side = 150;
  constexpr Index count = side * side;
  const std::string shape = GENERATE("square", "lattice", "cube", "sphere");
  CAPTURE(shape);
  Random random(1);
  MatrixXd points = shape == "sphere" ? sphere_points(random, count)
                                      : random.matrix(count, shape == "cube" ? 3 : 2);
  for (Index u = 0; u < count && shape == "lattice"; ++u) {
    const Index row = u / side;
    points.row(u) << static_cast<double>(row) / side, static_cast<double>(u % side) / side;
  }
  // Thousands of nodes are on the fronts of so many sources. On the lattice, many offers are equal.
  ek::Problem<double> problem;
  VectorXd potential = (points.col(0).array() > 0.7).select(VectorXd::Constant(count, 2), 1);
  potential = ((points.col(1).array() - 0.5).abs() < 0.02 && points.col(0).array() < 0.3)
                  .select(inf, potential);
  for (Index u = 0; u < count; u += 997) {
    problem.boundary.push_back(u);
    potential[u] = 1;
  }
  problem.potential = potential;
  const auto solve = [&](int threads, double max_distance) {
    return ek::solve_stationary(
        ek::geodesic_graph(points, {.neighbors = 24, .threads = threads}).graph, problem,
        {.order = ek::Order::high,
         .max_distance = max_distance,
         .paths = true,
         .threads = threads});
  };
  const auto alone = solve(1, inf);
  for (const int threads : {2, 3}) {
    const auto shared = solve(threads, inf);
    CHECK(shared.values == alone.values);
    CHECK(shared.predecessors == alone.predecessors);
    CHECK(shared.nearest_source == alone.nearest_source);
  }
  CHECK(solve(2, 0.1).values == VectorXd((alone.values.array() <= 0.1).select(alone.values, inf)));
}

TEST_CASE("At high order a cut-off, the threads and the unit of length change nothing") {
  Random random(GENERATE(range(0, 6)));
  const Index dimension = 2 + random.below(2);
  MatrixXd points = random.matrix(1500, dimension);
  points.bottomRows(100) = points.topRows(100);
  ek::Problem<double> problem{.boundary = {0, 700},
                              .point_sources = {{VectorXd::Constant(dimension, 0.5), 0.05}}};
  VectorXd potential = (random.vector(1500) * random.uniform(0, 3)).array().exp();
  potential.segment(200, 20).setZero();
  problem.potential = potential;
  const auto graph = ek::knn_graph(points, 20);
  const auto all =
      ek::solve_stationary(graph, problem, {.order = ek::Order::high, .paths = true, .threads = 3});
  CHECK((all.values.allFinite() && all.values.minCoeff() == 0));
  const Index target = 1 + random.below(699);
  const VectorXd nearer = (all.values.array() <= all.values[target]).select(all.values, inf);
  CHECK(ek::solve_stationary(
            graph, problem,
            {.order = ek::Order::high, .max_distance = all.values[target], .threads = 1})
            .values == nearer);
  CHECK(ek::solve_stationary(graph, problem, {.order = ek::Order::high, .targets = {target}})
            .values == nearer);
  CHECK(all.predecessors[ek::shortest_path(all, target).back()] == -1);
  CHECK(ek::trace_ray(graph, problem, all, points.row(target)).rows() > 1);

  const VectorXd plain = high_order(graph, {.boundary = {0}});
  CHECK(difference(VectorXd(plain.tail(100)), plain.head(100)) < 0.01);
  for (const double unit : {0x1p-30, 0x1p30}) {
    CHECK(
        difference(VectorXd(high_order(ek::knn_graph(unit * points, 20), {.boundary = {0}}) / unit),
                   plain) < 1e-12);
  }
  CHECK((high_order(ek::knn_graph(points.array() + 5e6, 20), {.boundary = {0}}) - plain)
            .cwiseAbs()
            .mean() < 1e-4);
  const auto in_float = ek::knn_graph(ek::Matrix<float>(points.cast<float>()), 20);
  CHECK((ek::solve_stationary(in_float, {.boundary = {0}}, {.order = ek::Order::high})
             .values.cast<double>() -
         plain)
            .cwiseAbs()
            .mean() < 1e-4);
}

TEST_CASE("High order and rays go round a wall that a filter makes") {
  MatrixXd points = Random(6).matrix(10'000, 2, -1, 1);
  points.topRows(2) << -0.5, -0.5, 0.5, -0.5;
  const auto is_open = [](const auto& a, const auto& b) {
    return a[0] * b[0] > 0 || a[1] + ((b[1] - a[1]) * a[0] / (a[0] - b[0])) > 0.5;
  };
  const auto graph = ek::knn_graph(points, 24, {.filter = [&](Index u, Index v) {
                                     return is_open(points.row(u), points.row(v));
                                   }});
  const auto solution = ek::solve_stationary(graph, {.boundary = {0}}, {.order = ek::Order::high});
  CHECK_THAT(solution.values[1], WithinRel(std::sqrt(5.0), 0.015));
  const auto ray = ek::trace_ray(graph, {.boundary = {0}}, solution, points.row(1));
  for (Index i = 1; i < ray.rows(); ++i) {
    CHECK(is_open(ray.row(i - 1), ray.row(i)));
  }
  CHECK(ray.row(ray.rows() - 1) == points.row(0));
}

TEST_CASE("Rays among points are straight lines, or great circles") {
  Random random(7);
  const auto length = [](const ek::Matrix<double>& ray) {
    return (ray.bottomRows(ray.rows() - 1) - ray.topRows(ray.rows() - 1)).rowwise().norm().sum();
  };
  const MatrixXd cube = random.matrix(10'000, 3);
  const MatrixXd sphere = sphere_points(random, 5000);
  const VectorXd source = numbers({0.48, 0.6, 0.64});
  const ek::Problem<double> problem{.point_sources = {{source}}};
  for (const bool is_curved : {false, true}) {
    const auto graph = is_curved ? ek::surface_graph(sphere) : ek::knn_graph(cube, 40);
    const auto solution = ek::solve_stationary(graph, problem, {.order = ek::Order::high});
    double traced = 0;
    double exact = 0;
    for (int count = 0; count < 20; ++count) {
      const VectorXd start =
          is_curved ? VectorXd(sphere_points(random, 1).row(0)) : random.vector(3);
      const auto ray = ek::trace_ray(graph, problem, solution, start);
      CHECK((ray.row(0).transpose() - start).norm() +
                (ray.row(ray.rows() - 1).transpose() - source).norm() <
            0.01);
      traced += length(ray);
      exact += is_curved ? std::acos(start.dot(source)) : (start - source).norm();
    }
    CHECK_THAT(traced, WithinRel(exact, 0.01));
  }
}

TEST_CASE("What needs points is refused on a graph that has none, with the reason") {
  const MatrixXd points = Random(8).matrix(200, 4);
  const auto check = [](const ek::Graph<double>& graph, std::string_view reason) {
    check_refused([&] { high_order(graph, {}); }, {"order is high", reason});
    check_refused([&] { ek::solve_stationary(graph, {.point_sources = {{{0, 0}}}}); },
                  {"point_sources", reason});
    check_refused([&] { ek::trace_ray(graph, {}, {}, {0, 0}); }, {"ray", reason});
  };
  const auto flat = ek::knn_graph(points.leftCols(2), 8);
  check(ek::graph_from_lengths(ek::length_matrix(flat)), "no points");
  check(ek::knn_graph(points, 8), "more than 3 coordinates");
  check(ek::knn_graph(points.leftCols(2), 8, {.length = [](Index, Index, double d) { return d; }}),
        "length rule");
  check_refused([&] { high_order(flat, {.point_sources = {{{5, 5}}}}); },
                {"point_sources[0]", "nearest point"});
  check_refused([&] { high_order(flat, {.point_sources = {{{0.5}}}}); }, {"1 coordinates"});
  check_refused([&] { high_order(flat, {.potential = inf, .point_sources = {{{0.5, 0.5}}}}); },
                {"obstacle"});
  check_refused([&] { ek::solve_stationary(flat, {}, {.order = ek::Order::high, .p = 2}); },
                {"p is 2"});
  check_refused([&] { ek::StationarySolver(flat).solve({0}, {.order = ek::Order::high}); },
                {"order is high"});
  check_refused(
      [&] { ek::solve_stationary(ek::kernel_cloud(points, 1), {}, {.order = ek::Order::high}); },
      {"order is high"});
  check_refused([&] { ek::trace_ray(flat, {}, {.values = points.col(0)}, {0.5, 0.5}); },
                {"no source can be reached"});
}

}  // namespace testing
