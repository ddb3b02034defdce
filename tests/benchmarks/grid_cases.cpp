#include <eikonal/eikonal.hpp>

#include "benchmarks/harness.hpp"
#include "benchmarks/memory.hpp"
#include "benchmarks/python_peer.hpp"
#include "support/random.hpp"

#include <array>
#include <numbers>

namespace ek = eikonal;

namespace benchmark {
namespace {

/// A speed on a grid of equal spacings, with one source node.
struct Medium {
  ek::Grid<double> grid;
  VectorXd speed;
  Index source = 0;

  [[nodiscard]] ek::Problem<double> problem() const {
    return {.boundary = {source}, .potential = speed.cwiseInverse()};
  }

  [[nodiscard]] Timed scikit_fmm(ek::Order order) const {
    const testing::Scratch folder;
    VectorXd phi = VectorXd::Ones(speed.size());
    phi[source] = 0;
    ek::write_npy(folder / "phi.npy", phi, grid.shape);
    ek::write_npy(folder / "speed.npy", speed, grid.shape);
    return run_python_peer(
        "scikit-fmm", folder,
        ek::detail::concat(grid.spacing[0], order == ek::Order::first ? " 1" : " 2"));
  }
};

template <class Speed>
Medium cube(Index side, std::size_t dimension, const Speed& speed) {
  const ek::Grid<double> grid{std::vector<Index>(dimension, side),
                              std::vector<double>(dimension, 1 / static_cast<double>(side - 1))};
  return {grid, grid.sample(speed), grid.size() / 2};
}

double smooth_speed(const VectorXd& x) { return 1 + (0.5 * (9 * x.array()).sin().prod()); }

void compare(const std::string& what, const Medium& medium, ek::Order order) {
  const Timed peer = medium.scikit_fmm(order);
  const auto problem = medium.problem();
  for (const int threads : {2, 1}) {
    VectorXd values;
    const double ours = seconds([&] {
      values =
          ek::solve_stationary(medium.grid, problem, {.order = order, .threads = threads}).values;
    });
    // At second order the schemes differ, by scikit-fmm's first-order error at the source and
    // where fronts meet.
    require_agreement(
        values, peer.values,
        order == ek::Order::first ? 1e-9 : 4 / static_cast<double>(medium.grid.shape[0] - 1));
    report(ek::detail::concat(what, ", threads: ", threads), ours, "scikit-fmm", peer.seconds);
  }
}

void first_order() {
  compare("first order, 2001^2 smooth", cube(2001, 2, smooth_speed), ek::Order::first);
  compare("first order, 161^3 smooth", cube(161, 3, smooth_speed), ek::Order::first);
}

void white_noise() {
  testing::Random random(1);
  const auto noise = [&](const VectorXd& /*x*/) { return random.uniform(0.1, 1); };
  compare("first order, 2001^2 white noise", cube(2001, 2, noise), ek::Order::first);
  compare("first order, 101^3 white noise", cube(101, 3, noise), ek::Order::first);
}

/// Marmousi from the middle of its surface, with speeds interpolated on a finer grid.
Medium marmousi(const ek::NdArray<double>& model, Index refinement) {
  const ek::Grid<double> coarse{model.shape, {10, 10}};
  const ek::Grid<double> fine{
      {(refinement * (model.shape[0] - 1)) + 1, (refinement * (model.shape[1] - 1)) + 1},
      std::vector(2, 10 / static_cast<double>(refinement))};
  MatrixXd points(fine.size(), 2);
  points << fine.sample([](const VectorXd& x) { return x[0]; }),
      fine.sample([](const VectorXd& x) { return x[1]; });
  return {fine, ek::interpolate(coarse, model.values, points), refinement * (model.shape[1] / 2)};
}

void marmousi_speed() {
  if (const auto file = data_file("grids/marmousi_10m.npy")) {
    const Medium medium = marmousi(ek::read_npy(*file), 3);
    compare("first order, Marmousi 898 x 2998", medium, ek::Order::first);
    compare("high order, Marmousi 898 x 2998", medium, ek::Order::high);
    compare("high order, Marmousi 300 x 1000", marmousi(ek::read_npy(*file), 1), ek::Order::high);
  }
}

/// The reference is the peer's, so that it owes nothing to our scheme.
void marmousi_accuracy() {
  if (const auto file = data_file("grids/marmousi_10m.npy")) {
    const Medium medium = marmousi(ek::read_npy(*file), 1);
    const Medium fine = marmousi(ek::read_npy(*file), 8);
    const VectorXd times = fine.scikit_fmm(ek::Order::high).values;
    const VectorXd reference =
        medium.grid.sample([&](const VectorXd& x) { return times[fine.grid.nearest_node(x)]; });
    const auto print = [&](const char* name, const VectorXd& values) {
      const VectorXd errors = 1000 * (values - reference).cwiseAbs();
      std::printf("Marmousi, %s: mean error %.2f ms, largest %.2f ms, of %.0f ms\n", name,
                  errors.mean(), errors.maxCoeff(), 1000 * reference.maxCoeff());
    };
    print("first order", ek::solve_stationary(medium.grid, medium.problem()).values);
    print("high order",
          ek::solve_stationary(medium.grid, medium.problem(), {.order = ek::Order::high}).values);
    print("scikit-fmm's order 2", medium.scikit_fmm(ek::Order::high).values);
  }
}

void high_order() {
  compare("high order, 2001^2 smooth", cube(2001, 2, smooth_speed), ek::Order::high);
  compare("high order, 161^3 smooth", cube(161, 3, smooth_speed), ek::Order::high);
  compare("high order, 21^4 smooth", cube(21, 4, smooth_speed), ek::Order::high);
}

/// A source at the center of the speed 1 + x₁ / 2, from which no ray leaves the square.
void accuracy() {
  const auto speed = [](const VectorXd& x) { return 1 + (x[1] / 2); };
  double previous = 0;
  for (const Index side : {101, 201, 401, 801}) {
    const Medium medium = cube(side, 2, speed);
    const VectorXd source = medium.grid.position(medium.source);
    const VectorXd exact = medium.grid.sample([&](const VectorXd& x) {
      return 2 * std::acosh(1 + ((x - source).squaredNorm() / (8 * speed(x) * speed(source))));
    });
    const double ours =
        (ek::solve_stationary(medium.grid, medium.problem(), {.order = ek::Order::high}).values -
         exact)
            .lpNorm<Eigen::Infinity>();
    const double theirs =
        (medium.scikit_fmm(ek::Order::high).values - exact).lpNorm<Eigen::Infinity>();
    std::printf(
        "high order, %td^2 linear speed: largest error %.3g, scikit-fmm %.3g (%.0fx), order %.2f\n",
        side, ours, theirs, theirs / ours, previous > 0 ? std::log2(previous / ours) : NAN);
    previous = ours;
  }
}

/// The peer has no metric, so it solves the plain problem on the same grid.
void metrics() {
  for (const Medium& medium : {cube(1001, 2, smooth_speed), cube(101, 3, smooth_speed)}) {
    const Index m = medium.grid.dimension();
    const double peer = medium.scikit_fmm(ek::Order::first).seconds;
    const auto time = [&](const char* what, const ek::Problem<double>& problem, ek::Order order) {
      report(ek::detail::concat(what, ", ", m, " axes"),
             seconds([&] { ek::solve_stationary(medium.grid, problem, {.order = order}); }),
             "scikit-fmm, plain", peer);
    };
    auto problem = medium.problem();
    MatrixXd directions = Eigen::RowVector3d(0.8, 0.48, 0.36).head(m);
    problem.metric = ek::directional_metric(directions, 5, 1);
    time("ratio 5, first order", problem, ek::Order::first);
    time("ratio 5, high order", problem, ek::Order::high);
    problem.metric = {};
    problem.drift = 0.3 * directions;
    time("a wind, first order", problem, ek::Order::first);
    problem.drift = {};
    directions = directions.replicate(medium.grid.size(), 1).eval();
    directions.col(0) = medium.speed;
    problem.metric = ek::directional_metric(directions, 5, 1);
    time("ratio 5 and turning, first order", problem, ek::Order::first);
  }
}

/// The reference has each cell of Marmousi as 25 equal ones.
void marmousi_cells() {
  if (const auto file = data_file("grids/marmousi_10m.npy")) {
    const Medium medium = marmousi(ek::read_npy(*file), 1);
    const ek::Grid<double>& grid = medium.grid;
    const ek::Grid<double> fine{{(5 * grid.shape[0]) - 4, (5 * grid.shape[1]) - 4}, {2, 2}};
    const Medium refined{
        fine, fine.sample([&](const VectorXd& x) { return medium.speed[grid.nearest_node(x)]; }),
        5 * medium.source};
    const VectorXd times =
        ek::solve_stationary(fine, refined.problem(), {.order = ek::Order::high}).values;
    const VectorXd errors =
        1000 * (ek::solve_stationary(grid, medium.problem(), {.order = ek::Order::high}).values -
                grid.sample([&](const VectorXd& x) {
                  return times[fine.nearest_node(x)];
                })).cwiseAbs();
    std::printf("Marmousi against its own cells: mean error %.2f ms, largest %.2f ms\n",
                errors.mean(), errors.maxCoeff());
  }
}

/// High order on blocks of five classes of ground, 6 cells wide, or among single obstacles.
void land_cover() {
  for (const ek::Grid<double>& grid :
       {ek::Grid<double>{{200, 200}}, {{600, 600}}, {{50, 50, 50}}}) {
    testing::Random random(1);
    const VectorXd draws = random.vector(grid.size(), 0, 5);
    const VectorXd cover = grid.sample([&](const VectorXd& x) {
      const double draw = draws[grid.nearest_node(((x / 6).array().floor() * 6).matrix())];
      return std::array{1.0, 2.0, 3.0, 5.0, 10.0}[static_cast<std::size_t>(draw)];
    });
    const Index source = (grid.size() / 3) + (grid.shape.back() / 2);
    VectorXd clutter = (draws.array() < 0.25).select(HUGE_VAL, VectorXd::Ones(grid.size()));
    clutter[source] = 1;
    const auto time = [&](const char* what, ek::Problem<double> problem) {
      problem.boundary = {source};
      const double whole =
          seconds([&] { ek::solve_stationary(grid, problem, {.order = ek::Order::high}); });
      std::printf("%s, %td nodes on %td axes: %.2f us a node\n", what, grid.size(),
                  grid.dimension(), 1e6 * whole / static_cast<double>(grid.size()));
    };
    time("land cover", {.potential = cover});
    if (grid.dimension() == 2) {
      const VectorXd hills = grid.sample(
          [](const VectorXd& x) { return 8 * std::sin(x[0] / 9) * std::cos(x[1] / 7); });
      const MatrixXd fibers = ek::directional_metric({0.93, 0.17}, 20, 1);
      time("... on terrain", {.potential = cover, .metric = ek::terrain_metric(grid, hills)});
      time("... in wind", {.potential = cover, .drift = {0.05, 0.03}});
      time("... on foot", {.potential = cover, .step_cost = ek::hiking_cost(grid, hills)});
      time("... at ratio 20", {.potential = cover, .metric = fibers});
      time("ratio 20 in clutter", {.potential = clutter, .metric = fibers});
    }
  }
}

/// Sources along the surface of Marmousi, and receivers along its bottom.
void derivatives() {
  const auto file = data_file("grids/marmousi_10m.npy");
  if (!file) {
    return;
  }
  const Medium medium = marmousi(ek::read_npy(*file), 1);
  const VectorXd corner = medium.grid.position(medium.grid.size() - 1);
  MatrixXd receivers(100, 2);
  receivers << VectorXd::Constant(100, corner[0]), VectorXd::LinSpaced(100, 0, corner[1]);
  for (const auto& [name, order] :
       {std::pair("first", ek::Order::first), std::pair("high", ek::Order::high)}) {
    const ek::StationaryOptions options{.order = order};
    ek::Problem<double> problem{.potential = medium.speed.cwiseInverse()};
    ek::StationarySolution<double> solution;
    Index entries = 0;
    const double all = seconds([&] {
      entries = 0;
      for (const double offset : receivers.col(1)) {
        problem.point_sources = {{{0, offset}}};
        solution = ek::solve_stationary(medium.grid, problem, options);
        entries += ek::jacobian(medium.grid, problem, solution, receivers).nonZeros();
      }
    });
    std::printf("%s order, 100 sources by 100 receivers: %.1f s, %td entries a row\n", name, all,
                entries / 10'000);
    report(ek::detail::concat(name, " order, sensitivity"),
           seconds([&] { ek::sensitivity(medium.grid, problem, solution, 1); }), "one solve",
           seconds([&] { ek::solve_stationary(medium.grid, problem, options); }));
  }
}

void memory() {
  for (const Medium& medium : {cube(2001, 2, smooth_speed), cube(161, 3, smooth_speed)}) {
    const double bytes = peak_bytes([&] { ek::solve_stationary(medium.grid, medium.problem()); });
    std::printf("first order, %td axes: %.1f bytes a cell, with the potential and the result\n",
                medium.grid.dimension(), bytes / static_cast<double>(medium.speed.size()));
  }
}

/// Corridors one node wide that reach every cell, from a random depth-first search.
VectorXd maze(Index side) {
  VectorXd potential = VectorXd::Constant(side * side, HUGE_VAL);
  testing::Random random(1);
  potential[0] = 1;
  for (std::vector<Index> path{0}; !path.empty();) {
    const Index u = path.back();
    std::vector<Index> steps;
    for (const Index step : {Index{-1}, Index{1}, -side, side}) {
      const Index v = u + (2 * step);
      if (v >= 0 && v < side * side && std::abs((v % side) - (u % side)) <= 2 &&
          std::isinf(potential[v])) {
        steps.push_back(step);
      }
    }
    if (steps.empty()) {
      path.pop_back();
    } else {
      const Index step = *(steps.begin() + random.below(std::ssize(steps)));
      potential[u + step] = potential[path.emplace_back(u + (2 * step))] = 1;
    }
  }
  return potential;
}

/// A wall that winds out from the center, six nodes from turn to turn.
VectorXd spiral(Index side) {
  return ek::Grid<double>{{side, side}}.sample([&](const VectorXd& x) {
    const Eigen::Array2d offset = x.array() - (static_cast<double>(side) / 2);
    const double turns = (offset.matrix().norm() / 6) -
                         (std::atan2(offset.y(), offset.x()) / (2 * std::numbers::pi));
    return turns - std::floor(turns) < 0.3 && offset.matrix().norm() > 4 ? HUGE_VAL : 1;
  });
}

void labyrinths() {
  for (const auto& [name, walls] : {std::pair("maze", &maze), std::pair("spiral", &spiral)}) {
    for (const Index side : {641, 2027}) {
      const ek::Problem<double> problem{.boundary = {(side / 4 * 2 * side) + (side / 4 * 2)},
                                        .potential = walls(side)};
      VectorXd values;
      const double time = seconds(
          [&] { values = ek::solve_stationary(ek::Grid<double>{{side, side}}, problem).values; });
      std::printf("%s, %td^2: %.1f ns a cell, longest path %.0f\n", name, side,
                  1e9 * time / static_cast<double>(side * side),
                  values.array().isFinite().select(values, 0).maxCoeff());
    }
  }
}

}  // namespace

std::vector<Case> grid_cases() {
  return {{"grid-first", first_order},       {"grid-noise", white_noise},
          {"grid-marmousi", marmousi_speed}, {"grid-rough", marmousi_accuracy},
          {"grid-high", high_order},         {"grid-accuracy", accuracy},
          {"grid-memory", memory},           {"grid-mazes", labyrinths},
          {"grid-metrics", metrics},         {"grid-derivatives", derivatives},
          {"grid-cells", marmousi_cells},    {"grid-cover", land_cover}};
}

}  // namespace benchmark
