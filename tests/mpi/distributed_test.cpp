// Every rank runs every test. They use CHECK only: a rank that left a test early would hang the
// rest.

#include <zoltan.h>
#include <zoltan_comm.h>

#include <string_view>

namespace testing {

/// The call whose status is to be bad on this rank. The library sees it through the macros below.
inline std::string_view failing_call;
inline int status_of(std::string_view call, int status) {
  return call == failing_call ? ZOLTAN_FATAL : status;
}

}  // namespace testing

#define Zoltan_LB_Box_Assign(...) testing::status_of("box", Zoltan_LB_Box_Assign(__VA_ARGS__))
#define Zoltan_Set_Param(...) testing::status_of("parameter", Zoltan_Set_Param(__VA_ARGS__))
#define Zoltan_Comm_Do(...) testing::status_of("exchange", Zoltan_Comm_Do(__VA_ARGS__))
#define MPI_Comm_dup(...) testing::status_of("copy", MPI_Comm_dup(__VA_ARGS__))

#include <eikonal/mpi.hpp>

#include "support/common.hpp"
#include "support/dense_reference.hpp"

namespace testing {
namespace {

struct World {
  int rank = 0;
  int size = 1;

  World() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
  }

  [[nodiscard]] bool is_last() const { return rank == size - 1; }
};

/// This rank's share of a whole problem: scattered rows, and none on rank 1 of three or more.
struct Slice {
  std::vector<Index> rows;
  MatrixXd points;
  ek::Problem<double> problem;

  Slice(const MatrixXd& all, const ek::Problem<double>& whole) {
    const World world;
    for (const Index row : Random(9).permutation(all.rows())) {
      const bool is_source = std::ranges::count(whole.boundary, row) > 0;
      const Index owner =
          is_source || (world.size > 2 && row % world.size == 1) ? 0 : row % world.size;
      if (owner == world.rank) {
        if (is_source) {
          problem.boundary.push_back(std::ssize(rows));
        }
        rows.push_back(row);
      }
    }
    points = all(rows, Eigen::seqN(0, all.cols()));
    problem.potential = whole.potential.is_constant()
                            ? whole.potential
                            : ek::Field<double>(whole.potential.values()(rows));
    problem.initial = whole.initial.is_constant() ? whole.initial
                                                  : ek::Field<double>(whole.initial.values()(rows));
  }
};

void check_against_serial(const MatrixXd& points, double epsilon,
                          const ek::Problem<double>& whole) {
  const Slice slice(points, whole);
  const auto serial = Stored<double>::build(points, epsilon);
  const auto check = [&](const auto& domain) {
    for (const auto& [scheme, dt] : {std::pair(ek::Scheme::forward_euler, epsilon / 4),
                                     {ek::Scheme::backward_euler, 3 * epsilon}}) {
      const ek::EvolveOptions<double> options{.final_time = 12 * epsilon,
                                              .time_step = dt,
                                              .scheme = scheme,
                                              .snapshot_times = {1.1 * epsilon},
                                              .threads = 2};
      const auto ours = ek::evolve(domain, slice.problem, options);
      const auto theirs = ek::evolve(serial, whole, options);
      CHECK(difference(ours.values, theirs.values(slice.rows)) < 1e-12);
      CHECK(difference(ours.snapshots.at(0).values, theirs.snapshots.at(0).values(slice.rows)) <
            1e-12);
    }
    for (const double limit : {inf, 5 * epsilon}) {
      CHECK(difference(
                ek::solve_stationary(domain, slice.problem, {.max_distance = limit}).values,
                ek::solve_stationary(serial, whole, {.max_distance = limit}).values(slice.rows)) <
            1e-12);
    }
  };
  check(ek::mpi::epsilon_graph(MPI_COMM_WORLD, slice.points, epsilon, ek::Tent{}));
  check(ek::mpi::kernel_cloud(MPI_COMM_WORLD, slice.points, epsilon, ek::Tent{}));
}

}  // namespace

TEST_CASE("Distributed values equal serial ones") {
  Random random(GENERATE(1, 2, 3));
  SECTION("on uniform points in any dimension") {
    for (const auto& [dimension, epsilon] : {std::pair(1, 0.01), {2, 0.06}, {3, 0.15}, {5, 0.4}}) {
      check_against_serial(random.matrix(1500, dimension), epsilon, random_problem(random, 1500));
    }
  }
  SECTION("on clustered points") {
    check_against_serial(random.matrix(1200, 2).array().pow(6), 0.05, {.boundary = {0, 1, 2}});
  }
  SECTION("with a halo wider than a part") {
    check_against_serial(random.matrix(300, 1), 0.7, random_problem(random, 300));
  }
  SECTION("on repeated points") {
    check_against_serial((3 * random.matrix(300, 2)).array().round(), 1.5, {.boundary = {7}});
  }
  SECTION("with fewer points than ranks") {
    check_against_serial(random.matrix(1 + random.below(2), 2), 2, {.boundary = {0}});
  }
}

TEST_CASE("Parts are balanced, and a run goes on to the same steady state on all ranks") {
  const MatrixXd points = Random(1).matrix(4000, 2);
  const Slice slice(points, {.boundary = {0}});
  const ek::mpi::Distributed<ek::Graph<double>> graph =
      ek::mpi::epsilon_graph(MPI_COMM_WORLD, slice.points, 0.05, ek::Tent{});
  const ek::mpi::Statistics statistics = graph.statistics();
  CHECK(graph.size() == slice.points.rows());
  CHECK(graph.stability_limit() == 0.05 / 4);
  CHECK(std::abs(statistics.owned_points - (4000 / World().size)) < 10);
  CHECK(statistics.halo_points < 500);
  CHECK(statistics.neighbor_ranks < World().size);

  const auto first = ek::evolve(graph, slice.problem, {.final_time = 0.25});
  CHECK(graph.statistics().exchanges == 20);
  const ek::EvolveOptions<double> options{.final_time = inf, .steady_tolerance = 1e-6};
  const auto rest = ek::evolve(graph, slice.problem, first, options);
  CHECK(rest.status == ek::Status::steady);
  CHECK(first.steps + rest.steps ==
        ek::evolve(Stored<double>::build(points, 0.05), {.boundary = {0}}, options).steps);
}

TEST_CASE("What ends the call on one rank ends it on all, with the same cause") {
  const World world;
  const MatrixXd points = Random(world.rank).matrix(200, 2);
  const std::string culprit = "rank " + std::to_string(world.size - 1);
  const auto build = [&](const MatrixXd& own, double epsilon) {
    return ek::mpi::epsilon_graph(MPI_COMM_WORLD, own, epsilon, ek::Tent{});
  };
  const auto graph = build(points, 0.2);

  check_refused([&] { build(points * (world.is_last() ? inf : 1), 0.2); },
                {culprit, "points(0, 0) is inf"});
  check_refused([&] { build(points, world.is_last() ? -1 : 0.2); }, {culprit, "epsilon is -1"});
  check_refused([&] { build(MatrixXd(), 0.2); }, {"every rank"});
  check_refused(
      [&] {
        ek::mpi::epsilon_graph(MPI_COMM_WORLD, points, 0.2, ek::Tent{},
                               {.memory_limit = world.is_last() ? 1U : 1U << 30U});
      },
      {culprit, "memory_limit"});
  check_refused([&] { ek::solve_stationary(graph, {.potential = world.is_last() ? -1 : 1}); },
                {culprit, "potential is -1"});
  check_refused([&] { ek::solve_stationary(graph, {}, {.paths = world.is_last()}); },
                {culprit, "paths"});
  check_refused([&] { ek::evolve(graph, {.boundary = {world.is_last() ? 200 : 0}}); },
                {culprit, "boundary[0] is 200"});
  if (world.size > 1) {
    check_refused([&] { build(points, world.is_last() ? 0.1 : 0.2); },
                  {"epsilon is 0.1 on one rank and 0.2"});
    check_refused([&] { build(points.leftCols(world.is_last() ? 1 : 2), 0.2); }, {"columns"});
    check_refused([&] { ek::evolve(graph, {}, {.final_time = world.is_last() ? 1.0 : 2.0}); },
                  {"final_time"});
  }

  ek::EvolveOptions<double> options;
  if (world.is_last()) {
    options.observer = [](double time, const VectorXd&) {
      return time > 0.12 ? ek::Control::stop : ek::Control::proceed;
    };
  }
  const auto run = ek::evolve(graph, {}, options);
  CHECK(run.status == ek::Status::stopped);
  CHECK(run.steps == 3);
  if (world.is_last()) {
    options.observer = [](double, const VectorXd&) { throw std::runtime_error("enough"); };
  }
  check_throws<std::runtime_error>([&] { ek::evolve(graph, {}, options); }, {"enough"});

  bool armed = false;
  const ek::CustomKernel kernel(
      [&](double t) { return armed ? throw std::runtime_error("broken") : 1 - t; }, 1);
  const auto cloud = ek::mpi::kernel_cloud(MPI_COMM_WORLD, points, 0.2, kernel);
  armed = world.is_last();
  check_throws<std::runtime_error>([&] { ek::evolve(cloud, {.boundary = {0}}); }, {"broken"});
  check_throws<std::runtime_error>([&] { ek::solve_stationary(cloud, {.boundary = {0}}); },
                                   {"broken"});
}

TEST_CASE("A bad status of Zoltan or MPI on one rank is an error on all") {
  const World world;
  const MatrixXd points = Random(world.rank).matrix(100, 2);
  for (const std::string_view call : {"box", "parameter", "exchange", "copy"}) {
    failing_call = world.is_last() ? call : "";
    check_throws<std::runtime_error>([&] { ek::mpi::epsilon_graph(MPI_COMM_WORLD, points, 0.2); },
                                     {call == "copy" ? "MPI could not" : "Zoltan failed"});
  }
  failing_call = "";
}

TEST_CASE("All ranks round the reach of a kernel as a serial run does") {
  // The spacing is just over ε, by less than the rounding of the largest coordinates.
  const Eigen::VectorXf line = Eigen::VectorXf::LinSpaced(2000, 0, 1999);
  const World world;
  const Eigen::VectorXf own = line.head(world.rank == 0 ? line.size() : 0);
  const std::vector<Index> sources(world.rank == 0 ? 1 : 0, 0);
  const auto check = [&](const auto& domain) {
    const Eigen::VectorXf f = ek::solve_stationary(domain, {.boundary = sources}).values;
    CHECK(f.allFinite());
  };
  CHECK(ek::solve_stationary(ek::epsilon_graph(line, 0.9996, ek::Indicator{}), {.boundary = {0}})
            .values.allFinite());
  check(ek::mpi::epsilon_graph(MPI_COMM_WORLD, own, 0.9996, ek::Indicator{}));
  check(ek::mpi::kernel_cloud(MPI_COMM_WORLD, own, 0.9996, ek::Indicator{}));
}

}  // namespace testing

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const int status = testing::run_tests(argc, argv);
  MPI_Finalize();
  return status;
}
