#include <eikonal/eikonal.hpp>

#include "benchmarks/harness.hpp"
#include "benchmarks/plain.hpp"
#include "support/random.hpp"

#include <numbers>

namespace ek = eikonal;

namespace benchmark {
namespace {

void forward_run() {
  const Index n = 1'000'000;
  const ek::Matrix<double> points = testing::Random(1).matrix(n, 2);
  const double epsilon = std::sqrt(32 / (std::numbers::pi * n));
  ek::Problem<double> problem;
  plain::Problem<double> plain_problem{std::vector<double>(n, 1), {}};
  for (Index u = 0; u < n; ++u) {
    const bool near_edge =
        std::min(points.row(u).minCoeff(), 1 - points.row(u).maxCoeff()) <= epsilon;
    plain_problem.on_boundary.push_back(static_cast<char>(near_edge));
    if (near_edge) {
      problem.boundary.push_back(u);
    }
  }

  const auto graph = ek::epsilon_graph(points, epsilon, ek::Tent{});
  ek::Evolution<double> run;
  const double ours = seconds([&] { run = ek::evolve(graph, problem, {.final_time = 0.5}); });
  const auto rows = plain::build(points, epsilon);
  std::vector<double> values;
  const double theirs =
      seconds([&] { values = plain::forward(rows, plain_problem, run.time_step, run.steps); });
  require_agreement(run.values, VectorXd::Map(values.data(), n), 1e-10);
  report("forward run, P = 1", ours, "plain", theirs);
}

}  // namespace

std::vector<Case> graph_cases() { return {{"forward", forward_run}}; }

}  // namespace benchmark
