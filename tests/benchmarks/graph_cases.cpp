#include "benchmarks/boost_peer.hpp"
#include "benchmarks/harness.hpp"
#include "benchmarks/memory.hpp"
#include "benchmarks/python_peer.hpp"
#include "benchmarks/scene.hpp"

namespace ek = eikonal;

namespace benchmark {
namespace {

constexpr Index million = 1'000'000;

template <class Scalar>
VectorXd as_vector(const std::vector<Scalar>& values) {
  return ek::Vector<Scalar>::Map(values.data(), std::ssize(values)).template cast<double>();
}

/// Forward Euler at the stability limit, against the plain code. The largest run skips the cloud.
template <class Scalar, int dimension>
void compare_runs(const std::string& what, const Scene<Scalar, dimension>& scene,
                  double final_time = 0.5) {
  const auto graph = scene.graph();

  ek::Evolution<Scalar> stored;
  const double on_graph =
      seconds([&] { stored = ek::evolve(graph, scene.problem, {.final_time = final_time}); });
  const auto rows = scene.plain_graph();
  const auto problem = scene.plain_problem();
  std::vector<Scalar> values;
  const double theirs = seconds([&] {
    values = plain::forward(rows, problem, static_cast<Scalar>(stored.time_step), stored.steps);
  });
  const double tolerance = std::same_as<Scalar, float> ? 1e-3 : 1e-10;
  require_agreement(stored.values.template cast<double>(), as_vector(values), tolerance);
  report(what + ": graph", on_graph, "plain", theirs);
  if (graph.size() < million) {
    const auto cloud = scene.cloud();
    ek::Vector<Scalar> computed;
    const double on_cloud = seconds(
        [&] { computed = ek::evolve(cloud, scene.problem, {.final_time = final_time}).values; });
    require_agreement(computed.template cast<double>(), as_vector(values), tolerance);
    report(what + ": cloud", on_cloud, "plain", theirs);
  }
}

void forward_runs(Index n, double neighbors, bool varying) {
  Scene scene(n, neighbors);
  if (varying) {
    scene.vary_potential();
  }
  compare_runs(ek::detail::concat("run, n = ", n, ", ", neighbors, " nbrs, ",
                                  varying ? "varying P" : "P = 1"),
               scene);
}

void build() {
  const Scene scene(million, 32);
  const double ours = seconds([&] { return scene.graph(); });
  std::size_t edges = 0;
  const double theirs = seconds([&] { edges = scene.plain_graph().neighbors.size(); });
  require_agreement(VectorXd::Constant(1, ek::degrees(scene.graph()).sum()),
                    VectorXd::Constant(1, static_cast<double>(edges)), 0);
  report("graph build", ours, "plain", theirs);
}

void stationary() {
  Scene scene(million, 32);
  const auto graph = scene.graph();
  const auto rows = scene.plain_graph();
  const auto compare = [&](const std::string& what, const ek::Field<double>& potential) {
    scene.problem.potential = potential;
    VectorXd values;
    const double ours =
        seconds([&] { values = ek::solve_stationary(graph, scene.problem).values; });
    const Timed peer = boost_dijkstra(rows, scene.plain_problem());
    require_agreement(values, peer.values, 1e-10);
    report("stationary, " + what, ours, "Boost.Graph", peer.seconds);
  };
  const Eigen::ArrayXd noise = testing::Random(2).vector(million);
  compare("P = 1", 1);
  compare("P random from 1 to 10^6", Eigen::pow(1e6, noise));
  compare("P smooth from 1 to 10^6", Eigen::pow(1e6, scene.points.col(0).array()));
  compare("P = 0 at half the points", noise.round());
}

void end_to_end() {
  const Scene scene(million, 32);
  VectorXd values;
  const double ours =
      seconds([&] { values = ek::solve_stationary(scene.graph(), scene.problem).values; });
  const testing::Scratch folder;
  ek::write_npy(folder / "points.npy", scene.points);
  ek::write_npy(
      folder / "boundary.npy",
      ek::Vector<Index>::Map(scene.problem.boundary.data(), std::ssize(scene.problem.boundary)));
  const Timed peer = run_python_peer("scipy", folder, ek::detail::concat(scene.epsilon));
  require_agreement(values, peer.values, 1e-10);
  report("points to distances", ours, "SciPy", peer.seconds);
}

void backward() {
  const Scene scene(million, 32);
  const auto graph = scene.graph();
  ek::Evolution<double> run;
  const double ours = seconds([&] {
    run = ek::evolve(graph, scene.problem,
                     {.final_time = 0.5,
                      .time_step = 10 * graph.stability_limit(),
                      .scheme = ek::Scheme::backward_euler});
  });
  const auto rows = scene.plain_graph();
  std::vector<double> values;
  const double theirs = seconds(
      [&] { values = plain::backward(rows, scene.plain_problem(), run.time_step, run.steps); });
  require_agreement(run.values, as_vector(values), 1e-10);
  report("backward run at 10 times the limit", ours, "plain", theirs);
}

void widest() {
  const Scene scene(million, 50'000);
  double time = 0;
  const double bytes = peak_bytes([&] {
    time = seconds([&] { ek::evolve(scene.cloud(), scene.problem, {.final_time = 0.5}); });
  });
  std::printf("cloud with 50,000 neighbors, build and run: %.1f s, %.0f MB\n", time, bytes / 1e6);
}

template <class Domain>
void compare_threads(const std::string& what, const Domain& domain,
                     const ek::Problem<double>& problem, int repeats = 1) {
  std::array<VectorXd, 2> values;
  const auto time = [&](int threads) {
    return seconds([&] {
      for (int i = 0; i < repeats; ++i) {
        values.at(threads == 1) =
            ek::evolve(domain, problem, {.final_time = 0.5, .threads = threads}).values;
      }
    });
  };
  const double two = time(2);
  const double one = time(1);
  require_agreement(values[0], values[1], 0);
  report("two threads, " + what, two, "one thread", one);
}

void threads() {
  const Scene narrow(million, 32);
  compare_threads("graph run", narrow.graph(), narrow.problem);
  const Scene wide(200'000, 500);
  compare_threads("cloud run", wide.cloud(), wide.problem);
}

void few_points() {
  const Scene small(1000, 32);
  compare_threads("200 graph runs, n = 1000", small.graph(), small.problem, 200);
  compare_threads("200 cloud runs, n = 1000", small.cloud(), small.problem, 200);
}

void other_data() {
  compare_runs("run, n = 200000, double", Scene<double>(200'000, 32));
  compare_runs("run, n = 200000, float", Scene<float>(200'000, 32));
  compare_runs("run, n = 200000, 3-D", Scene<double, 3>(200'000, 32));
  // Most of the points crowd into ten clusters of different sizes.
  testing::Random random(3);
  MatrixXd points = random.matrix(200'000, 2);
  const MatrixXd centers = random.matrix(10, 2, 0.2, 0.8);
  for (Index u = 0; u < 160'000; ++u) {
    points.row(u) = centers.row(u % 10) + ((points.row(u) - random.matrix(1, 2)) * 0.015 *
                                           static_cast<double>(1 + (u % 10)));
  }
  compare_runs("run, n = 200000, clustered",
               Scene<double>(points, ek::epsilon_for_neighbors(points, 64)), 0.1);
  if (const auto file = data_file("clouds/bunny_points.npy")) {
    points = ek::read_npy(*file).matrix();
    Scene<double, 3> scan(points, ek::epsilon_for_neighbors(points, 32));
    scan.problem.boundary = {0};
    compare_runs("run, bunny scan", scan, 0.2);
  }
}

/// Bytes a second that two threads read from an array far larger than the cache.
double read_bandwidth() {
  const ek::detail::Buffer<double> array(Index{1} << 27, 1.0);
  ek::detail::SharedMaximum<double> sink;
  return 8 * static_cast<double>(array.size()) / seconds([&] {
           ek::detail::parallel_for(array.size(), 1 << 20, 0, [&](ek::detail::Range range) {
             sink.include(VectorXd::Map(&array[range.begin], range.size()).sum());
           });
         });
}

void scaling() {
  const double bandwidth = read_bandwidth();
  for (const Index n : {million, 10 * million}) {
    Scene scene(n, 32);
    scene.vary_potential();
    const double edges = 32.0 * static_cast<double>(n);
    double building = 0;
    double stepping = 0;
    double solving = 0;
    const double bytes = peak_bytes([&] {
      building = seconds([&] { return scene.graph(); });
      const auto graph = scene.graph();
      // Early on and with varying P, every value moves, so nothing is skipped.
      const auto steps = [&](int count) {
        return seconds([&] {
          ek::evolve(graph, scene.problem, {.final_time = count * graph.stability_limit()});
        });
      };
      stepping = (steps(12) - steps(2)) / 10;
      solving = seconds([&] { ek::solve_stationary(graph, scene.problem); });
    });
    const double traffic = (12 * edges) + (32.0 * static_cast<double>(n));
    std::printf(
        "n = %td: ns an edge: build %.2f, step %.2f, stationary %.2f; %.0f bytes a point; a step "
        "moves %.0f%% of %.1f GB/s\n",
        n, 1e9 * building / edges, 1e9 * stepping / edges, 1e9 * solving / edges,
        bytes / static_cast<double>(n), 100 * traffic / stepping / bandwidth, bandwidth / 1e9);
  }
}

}  // namespace

std::vector<Case> graph_cases() {
  return {{"build", build},
          {"forward", [] { forward_runs(million, 32, false); }},
          {"forward-varying", [] { forward_runs(million, 32, true); }},
          {"stationary", stationary},
          {"end-to-end", end_to_end},
          {"backward", backward},

          {"wide", [] { forward_runs(200'000, 500, false); }},
          {"wide-varying", [] { forward_runs(200'000, 500, true); }},
          {"widest", widest},
          {"threads", threads},
          {"small", few_points},
          {"other-data", other_data},
          {"scaling", scaling}};
}

}  // namespace benchmark
