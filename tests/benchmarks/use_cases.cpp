#include <eikonal/eikonal.hpp>
#include <eikonal/spatial/detail/nearest_neighbors.hpp>

#include "benchmarks/harness.hpp"
#include "benchmarks/memory.hpp"
#include "support/files.hpp"
#include "support/real_data.hpp"
#include "support/solids.hpp"

namespace ek = eikonal;

namespace benchmark {
namespace {

/// Errors over the largest distance, from as many evenly spaced sources as `exact` has rows.
template <class Build>
void measure_geodesics(const std::string& what, const MatrixXd& exact, const Build& build) {
  const auto graph = build();
  for (const ek::Order order : {ek::Order::first, ek::Order::high}) {
    double mean = 0;
    double largest = 0;
    for (Index k = 0; k < exact.rows(); ++k) {
      const VectorXd errors = testing::relative_errors(
          ek::solve_stationary(graph, {.boundary = {k * exact.cols() / exact.rows()}},
                               {.order = order})
              .values,
          exact.row(k));
      mean += errors.mean() / static_cast<double>(exact.rows());
      largest = std::max(largest, errors.maxCoeff());
    }
    std::printf(
        "%-20s %-5s order: mean error %.4f%%, largest %.2f%%; build and solve %.3f s\n",
        what.c_str(), order == ek::Order::first ? "first" : "high", 100 * mean, 100 * largest,
        seconds([&] { ek::solve_stationary(build(), {.boundary = {0}}, {.order = order}); }));
  }
}

void geodesics() {
  testing::Random random(1);
  for (const Index dimension : {2, 3}) {
    const MatrixXd box = random.matrix(100'000, dimension);
    const MatrixXd exact = (box.rowwise() - box.row(0)).rowwise().norm().transpose();
    const Index k = dimension == 2 ? 24 : 40;
    const double epsilon = ek::epsilon_for_neighbors(box, static_cast<double>(k));
    const std::string name = dimension == 2 ? "square" : "cube";
    measure_geodesics(name + ", knn", exact, [&] { return ek::knn_graph(box, k); });
    measure_geodesics(name + ", epsilon", exact, [&] { return ek::epsilon_graph(box, epsilon); });
  }
  const MatrixXd sphere = testing::sphere_points(random, 50'000);
  const MatrixXd arcs = (sphere.row(0) * sphere.transpose()).array().min(1).acos();
  measure_geodesics("sphere points", arcs, [&] { return ek::surface_graph(sphere); });
  const MatrixXd noisy = random.vector(50'000, 0.992, 1.008).asDiagonal() * sphere;
  measure_geodesics("noisy sphere points", arcs, [&] { return ek::surface_graph(noisy); });
  for (const std::string file : {"bunny.ply", "spot.obj"}) {
    if (const auto path = data_file("clouds/" + file)) {
      const testing::Scan scan(*path);
      measure_geodesics(file + " points", scan.exact,
                        [&] { return ek::surface_graph(scan.points); });
      measure_geodesics(file + " mesh", scan.exact,
                        [&] { return ek::mesh_graph(scan.points, scan.faces); });
    }
  }
  if (const auto path = data_file("clouds/fandisk.obj")) {
    const ek::Geometry part = ek::read_geometry(*path);
    const Index count = part.points.rows();
    const MatrixXd exact =
        ek::distance_table(ek::mesh_graph(part.points, part.faces),
                           {.boundary = {0, count / 3, 2 * count / 3}}, {.order = ek::Order::high});
    measure_geodesics("fandisk.obj points", exact, [&] { return ek::surface_graph(part.points); });
  }
}

/// Generated solids from their points alone, against the exact solver on their faces.
void solids() {
  using testing::Sampling;
  for (const auto& [family, shapes] : {std::pair("parts", testing::machined_parts(3)),
                                       {"further parts", testing::further_parts(3)},
                                       {"organic shapes", testing::organic_shapes(4)}}) {
    for (const auto& [name, sampling] : {std::pair("lattice", Sampling::lattice),
                                         {"jittered", Sampling::jittered},
                                         {"random", Sampling::random}}) {
      for (const double noise : {0.0, 0.05, 0.15}) {
        std::printf("%-14s %-8s noise %.2f:", family, name, noise);
        for (const bool has_normals : {false, true}) {
          std::vector<double> largest;
          double mean = 0;
          for (const testing::Solid& solid : shapes) {
            const MatrixXd errors = testing::scan_errors(solid.mesh, sampling, noise, has_normals);
            mean += errors.mean() / static_cast<double>(shapes.size());
            largest.push_back(errors.maxCoeff());
          }
          std::ranges::sort(largest);
          std::printf("  %s mean %.2f%%, largest %.1f%% to %.1f%%, median %.1f%%",
                      has_normals ? "| with normals" : "", 100 * mean, 100 * largest.front(),
                      100 * largest.back(), 100 * largest[largest.size() / 2]);
        }
        std::printf("\n");
      }
    }
  }
}

void digits() {
  if (const auto folder = data_file("learning")) {
    const testing::Digits data(*folder);
    for (const int known : {1, 5}) {
      std::printf("digits, %d labels a class: %.1f%% right\n", known, 100 * data.accuracy(known));
    }
    const Eigen::VectorXi labels = data.trials(1).front();
    const auto graph = ek::knn_graph(data.points, ek::ClassifyOptions().neighbors,
                                     {.weights = ek::KnnWeights::gaussian});
    std::printf(
        "digits, one trial: %.1f ms on a built graph, %.1f ms from points\n",
        1e3 * seconds([&] { ek::classify(graph, labels, {.class_priors = data.priors}); }),
        1e3 * seconds([&] { ek::classify(data.points, labels, {.class_priors = data.priors}); }));
  }
}

void high_dimensions() {
  for (const Index dimension : {64, 784}) {
    const ek::Matrix<double> points = testing::Random(1).matrix(5000, dimension);
    ek::detail::NeighborTable by_products;
    ek::detail::NeighborTable by_tree;
    const double ours =
        seconds([&] { by_products = ek::detail::nearest_neighbors(points, 20, 0); });
    const double theirs = seconds([&] { by_tree = ek::detail::neighbors_by_tree(points, 20, 0); });
    require_agreement(by_products.reshaped().cast<double>(), by_tree.reshaped().cast<double>(), 0);
    report(ek::detail::concat("20 nearest of 5000 points in ", dimension, " dimensions"), ours,
           "kd-tree, two threads", theirs);
  }
}

/// Ten noisy classes in 64 dimensions, with one row in a hundred labeled.
/// Ten classes that overlap, with one row in a hundred labeled. They differ in all 64 features, or
/// lie on a curved sheet of 8 dimensions.
void many_rows() {
  for (const Index dimension : {64, 8}) {
    double few = 0;
    for (const auto& [n, candidates] :
         {std::pair<Index, Index>(2000, 0), {20'000, 0}, {20'000, 2000}}) {
      testing::Random random(1);
      const MatrixXd centers = (dimension == 64 ? 1 : 3) * random.matrix(10, dimension);
      const MatrixXd sheet = random.matrix(dimension, 64, -0.3, 0.3);
      MatrixXd points = random.matrix(n, dimension, -1, 1);
      Eigen::VectorXi truth(n);
      for (Index u = 0; u < n; ++u) {
        points.row(u) += centers.row(u % 10);
        truth[u] = static_cast<int>(u % 10);
      }
      points = dimension == 64 ? points : MatrixXd((points * sheet).array().sin());
      Eigen::VectorXi labels = truth;
      labels.tail(n - (n / 100)).fill(-1);
      const ek::ClassifyOptions options{.candidates = candidates};
      Eigen::VectorXi found;
      const double time = seconds([&] { found = ek::classify(points, labels, options).labels; });
      few = few > 0 ? few : time;
      std::printf(
          "classify, %td dimensions, %td rows, candidates %td: %.3f s, %.1fx; %.1f%% right\n",
          dimension, n, candidates, time, time / few,
          100 * (found.array() == truth.array()).cast<double>().mean());
    }
  }
}

void scan_memory() {
  testing::Random random(1);
  for (const auto& [name, points] : {std::pair("volume", random.matrix(1'000'000, 3)),
                                     {"surface", testing::sphere_points(random, 1'000'000)}}) {
    const double bytes = peak_bytes([&rows = points] {
      ek::solve_stationary(ek::geodesic_graph(rows).graph, {.boundary = {0}},
                           {.order = ek::Order::high});
    });
    std::printf("10^6 points of a %s, build and solve: %.0f bytes a point\n", name, bytes / 1e6);
  }
}

/// Each march is timed on a graph that has its frames, which the first one adds to it.
void many_points() {
  constexpr Index count = 1'000'000;
  testing::Random random(1);
  for (const auto& [name, rows] : {std::pair("square", random.matrix(count, 2)),
                                   {"cube", random.matrix(count, 3)},
                                   {"sphere", testing::sphere_points(random, count)}}) {
    const MatrixXd& points = rows;
    const auto build = [&] { return ek::geodesic_graph(points, {.threads = 2}).graph; };
    const auto march = [](const ek::Graph<double>& graph, int threads) {
      return ek::solve_stationary(graph, {.boundary = {0}},
                                  {.order = ek::Order::high, .threads = threads})
          .values;
    };
    const double whole = seconds([&] { march(build(), 2); });
    const double building = seconds(build);
    const auto graph = build();
    require_agreement(march(graph, 2), march(graph, 1), 0);
    const double alone = seconds([&] { march(graph, 1); });
    const double shared = seconds([&] { march(graph, 2); });
    const double epsilon = ek::epsilon_for_neighbors(points, 48);
    const double first = seconds([&] {
      ek::solve_stationary(ek::epsilon_graph(points, epsilon, {}, {.threads = 2}),
                           {.boundary = {0}}, {.threads = 2});
    });
    std::printf(
        "10^6 points of a %-6s high order: build %.2f s, march %.2f s on one thread and %.2f s on "
        "two, from points to values %.2f s; first order on an epsilon-graph %.2f s\n",
        name, building, alone, shared, whole, first);
  }
}

void reuse() {
  for (const Index n : {100'000, 1'000'000}) {
    const auto graph = ek::knn_graph(testing::Random(1).matrix(n, 2), 16);
    ek::StationarySolver solver(graph);
    const double time = seconds([&] {
      for (Index source = 0; source < 100; ++source) {
        solver.solve({source}, {.max_distance = std::sqrt(300 / static_cast<double>(n))});
      }
    });
    std::printf("a reused solver on %td nodes, about 900 of them visited: %.2f ms a solve\n", n,
                10 * time);
    const double reused = seconds([&] { solver.solve({0}); });
    const double fresh =
        seconds([&] { ek::solve_stationary(graph, {.boundary = {0}}, {.threads = 1}); });
    std::printf("all of them visited: %.1f times as long as solve_stationary on one thread\n",
                reused / fresh);
  }
}

void reading() {
  const testing::Scratch folder;
  ek::write_csv(folder / "points.csv", testing::Random(1).matrix(1'000'000, 3), {"x", "y", "z"});
  std::vector<std::string> files{(folder / "points.csv").string()};
  for (const char* name : {"clouds/bunny.ply", "clouds/spot.obj"}) {
    if (const auto path = data_file(name)) {
      files.emplace_back(*path);
    }
  }
  for (const std::filesystem::path file : files) {
    std::printf(
        "reading %s: %.0f MB/s\n", file.filename().string().c_str(),
        static_cast<double>(file_size(file)) / 1e6 / seconds([&] { ek::read_geometry(file); }));
  }
}

}  // namespace

std::vector<Case> use_cases() {
  return {{"geodesics", geodesics},     {"solids", solids},       {"digits", digits},
          {"knn", high_dimensions},     {"many-rows", many_rows}, {"scan-memory", scan_memory},
          {"many-points", many_points}, {"reuse", reuse},         {"reading", reading}};
}

}  // namespace benchmark
