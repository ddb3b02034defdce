#include <eikonal/io.hpp>

#include "support/files.hpp"
#include "support/media.hpp"

#include <numbers>

namespace testing {
namespace {

VectorXd high_order_times(const ek::Grid<double>& grid, const ek::Problem<double>& problem) {
  return ek::solve_stationary(grid, problem, {.order = ek::Order::high}).values;
}

/// The largest error in a layer of speed 1, over a plane with the given normal and a higher speed.
/// The source lies `depth` above that plane.
double head_wave_error(const ek::Grid<double>& grid, const VectorXd& source, const VectorXd& normal,
                       double depth, double speed) {
  const auto height = [&](const VectorXd& x) { return depth - normal.dot(x - source); };
  const VectorXd f = high_order_times(
      grid,
      {.potential = grid.sample([&](const VectorXd& x) { return height(x) > 0 ? 1 : 1 / speed; }),
       .point_sources = {{source}}});
  const double cosine = std::sqrt(1 - (1 / (speed * speed)));
  const VectorXd last = grid.position(grid.size() - 1);
  double error = 0;
  for (Index u = 0; u < f.size(); ++u) {
    const VectorXd x = grid.position(u);
    const VectorXd along = x - source - (normal * normal.dot(x - source));
    const double legs = depth + height(x);
    const bool has_head_wave = along.norm() * cosine * speed > legs;
    const double exact = std::min((x - source).norm(),
                                  has_head_wave ? (along.norm() / speed) + (legs * cosine) : inf);
    // Elsewhere the ray would leave the grid.
    const VectorXd foot = x + (normal * height(x));
    const bool counts = height(x) > 0 && (foot.array() >= 0 && foot.array() <= last.array()).all();
    error = std::max(error, counts ? std::abs(f[u] - exact) : 0);
  }
  return error;
}

}  // namespace

TEST_CASE("A head wave arrives at its closed form, and nearer to it as the grid is refined") {
  const auto error = [](Index rows, Index offset, double depth, Index refinement) {
    const double h = 1 / static_cast<double>(refinement);
    const ek::Grid<double> grid{{rows * refinement, (offset * refinement) + 1}, {h, h}};
    const VectorXd f =
        high_order_times(grid, {.boundary = {0}, .potential = grid.sample([&](const VectorXd& x) {
                                  return x[0] < depth ? 1 : 1 / 1.3;
                                })});
    return std::abs(f[offset * refinement] - (static_cast<double>(offset) / 1.3) -
                    (2 * depth * std::sqrt(1 - (1 / 1.69))));
  };
  CHECK(error(41, 300, 10.5, 1) < 0.11);
  CHECK(error(41, 300, 10.5, 3) < 0.6 * error(41, 300, 10.5, 1));
  CHECK(error(6, 30, 2.5, 1) < 0.18);
}

TEST_CASE("Head waves on level and dipping interfaces are within a cell of the closed form") {
  const Index seed = GENERATE(range(0, 36));
  Random random(seed);
  const double speed =
      std::array{1.02, 1.1, 1.3, 1.7, 2.2, 3.0}[static_cast<std::size_t>(seed % 6)];
  const bool in_space = seed >= 30;
  const double steepest = in_space ? 0.3 : 1;
  const ek::Grid<double> grid{in_space ? std::vector<Index>{26, 24, 50}
                                       : std::vector<Index>{130, 160}};
  VectorXd normal = random.vector(grid.dimension(), -1, 1) * (seed < 6 ? 0 : steepest);
  normal[0] = 1;
  VectorXd source = random.vector(grid.dimension(), 10, 12);
  source[0] = normal.tail<1>()[0] > 0 ? 0.6 * static_cast<double>(grid.shape[0]) : 1;
  const double depth = random.uniform(2, 9);
  CAPTURE(seed, speed, normal, depth);
  CHECK(head_wave_error(grid, source, normal.normalized(), depth, speed) < 1);
}

TEST_CASE("No wave outruns the faster medium along a long staircase") {
  const double speed = GENERATE(1.04, 1.12, 1.29);
  const VectorXd normal = GENERATE(numbers({1, -1}), numbers({2, -1}), numbers({1, -0.73}));
  CHECK(head_wave_error({.shape = {320, 300}}, numbers({0, 10}), normal.normalized(), 6.6, speed) <
        1);
}

TEST_CASE("A costly node is paid for in full, and a free one costs nothing") {
  const ek::Grid<double> line{.shape = {5}};
  const auto times = [&](const VectorXd& potential) {
    return high_order_times(line, {.boundary = {0}, .potential = potential});
  };
  CHECK(difference(times(numbers({1, 1, 100, 1, 1})), numbers({0, 1, 51.5, 102, 103})) < 1e-13);
  CHECK(difference(times(numbers({1, 1, 0, 1, 1})), numbers({0, 1, 1.5, 2, 3})) < 1e-13);
  CHECK_THAT(times(numbers({1, 1, 1e300, 1, 1}))[4], WithinRel(1e300, 1e-13));
  // A source in a cheap voxel does not pay for the costly one beside it.
  CHECK(difference(high_order_times(line, {.potential = numbers({1, 1, 100, 1, 1}),
                                           .point_sources = {{{1.25}}}}),
                   numbers({1.25, 0.25, 50.25, 100.75, 101.75})) < 1e-13);

  for (const ek::Grid<double>& grid : {ek::Grid<double>{{21, 21}}, ek::Grid<double>{{21, 9, 9}}}) {
    const VectorXd band = grid.sample([](const VectorXd& x) { return x[0] == 10 ? 100 : 1; });
    const Index across = grid.size() / 21 * 20;
    CHECK_THAT(high_order_times(grid, {.boundary = {4}, .potential = band})[across + 4],
               WithinAbs(119, 1e-9));
  }
}

TEST_CASE("A cut-off or a list of targets changes no value, and drops none below it") {
  const ek::Order order = GENERATE(ek::Order::first, ek::Order::high);
  const auto check = [&](const ek::Grid<double>& grid, const ek::Problem<double>& problem,
                         Index target) {
    const VectorXd all = ek::solve_stationary(grid, problem, {.order = order}).values;
    const double limit = all[target];
    const VectorXd cut =
        ek::solve_stationary(grid, problem, {.order = order, .max_distance = limit}).values;
    CHECK(cut == VectorXd((all.array() <= limit).select(all, inf)));
    const VectorXd part =
        ek::solve_stationary(grid, problem, {.order = order, .targets = {target}}).values;
    CHECK((part.array() == all.array() || (part.array() == inf && all.array() > limit)).all());
  };
  for (Index target = 0; target < 6; ++target) {
    check({{2, 3}}, {.boundary = {0}, .potential = numbers({2, 10, 1, 10, 1, 1})}, target);
  }
  for (Index seed = 0; seed < 90; ++seed) {
    CAPTURE(seed);
    RoughMedium medium(seed);
    Random random(seed);
    if (seed % 2 == 1) {
      medium.problem.point_sources.push_back({medium.grid.position(random.below(900)), 3});
    }
    check(medium.grid, medium.problem, random.below(medium.grid.size()));
  }
}

TEST_CASE("High order stays near first order on the same medium refined fourfold") {
  const Index seed = GENERATE(range(0, 45));
  const RoughMedium medium(seed);
  const ek::Grid<double>& grid = medium.grid;
  ek::Grid<double> fine = grid;
  for (std::size_t k = 0; k < grid.shape.size(); ++k) {
    fine.shape[k] *= 4;
    fine.spacing[k] /= 4;
    fine.origin.push_back(-1.5 * fine.spacing[k]);
  }
  const VectorXd last = grid.position(grid.size() - 1);
  ek::Problem<double> refined = medium.problem;
  refined.potential = fine.sample([&](const VectorXd& x) {
    return medium.problem.potential[grid.nearest_node(x.cwiseMax(0).cwiseMin(last))];
  });
  const VectorXd times = ek::solve_stationary(fine, refined).values;
  const Eigen::ArrayXd reference =
      grid.sample([&](const VectorXd& x) { return ek::interpolate(fine, times, x); });
  const auto gap_with = [&](ek::Corners corners) -> Eigen::ArrayXd {
    ek::Problem<double> problem = medium.problem;
    problem.corners = corners;
    return (high_order_times(grid, problem).array() - reference) /
           (reference + (medium.contrast * medium.widest_spacing()));
  };
  // Where two cheap voxels touch by a corner alone, the finer grid slips through at a quarter of
  // the cost. So it lies between closed corners and open ones. Layers have no such corners.
  const Eigen::ArrayXd closed = gap_with(ek::Corners::closed);
  const bool slips = seed % 3 > 0 && medium.contrast > 1.5;
  CAPTURE(seed, medium.contrast);
  CHECK(closed.minCoeff() > -0.2);
  CHECK((slips ? gap_with(ek::Corners::open) : closed).maxCoeff() < 0.1);
  CHECK((medium.contrast > 3 || closed.maxCoeff() < 0.3));
}

TEST_CASE("On Marmousi, a source and a receiver can be swapped") {
  const auto folder = data_folder();
  if (folder.empty()) {
    return;
  }
  const auto speed = ek::read_npy(folder / "grids/marmousi_10m.npy");
  std::vector<Index> stations{0, 999, 63'066, 261'999};
  for (Random random(1); stations.size() < 12;) {
    stations.push_back(random.below(stations.size() < 8 ? 1000 : 300'000));
  }
  const MatrixXd times =
      ek::distance_table(ek::Grid<double>{speed.shape, {10, 10}},
                         {.boundary = stations, .potential = speed.values.cwiseInverse()},
                         {.order = ek::Order::high, .targets = stations});
  CHECK((times - times.transpose()).maxCoeff() < 0.006);
}

}  // namespace testing
