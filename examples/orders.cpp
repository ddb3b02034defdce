// How the error falls with the number of points, at both orders.
//   orders [LARGEST_N]
// The points fill a square and a cube, in which the speed is linear.

#include <eikonal/analysis/study_plot.hpp>
#include <eikonal/graph/knn_graph.hpp>
#include <eikonal/io/output_file.hpp>
#include <eikonal/nonlocal/stationary.hpp>
#include <eikonal/sampling/sample_graph.hpp>

#include "support/guarded.hpp"

#include <iostream>

namespace ek = eikonal;

namespace {

/// Adds the mean errors on one sample, over the largest time, to a study of each order.
void measure(Eigen::Index dimension, Eigen::Index n, ek::Study& first, ek::Study& high) {
  const ek::Box<double> box{Eigen::VectorXd::Zero(dimension), Eigen::VectorXd::Ones(dimension)};
  ek::Matrix<double> points = ek::sample_graph(box, n).points;
  points.row(0).setConstant(0.3);
  const Eigen::ArrayXd speed = 1 + (points.col(1).array() / 2);
  const Eigen::ArrayXd squares = (points.rowwise() - points.row(0)).rowwise().squaredNorm();
  const Eigen::ArrayXd exact = 2 * (1 + (squares / (8 * speed * speed[0]))).acosh();

  const auto graph = ek::knn_graph(points, dimension == 2 ? 24 : 40);
  const ek::Problem<double> problem{.boundary = {0}, .potential = speed.inverse()};
  for (const ek::Order order : {ek::Order::first, ek::Order::high}) {
    const Eigen::ArrayXd times = ek::solve_stationary(graph, problem, {.order = order}).values;
    (order == ek::Order::first ? first : high)
        .measurements.push_back({.scale = static_cast<double>(n),
                                 .error = (times - exact).abs().mean() / exact.maxCoeff(),
                                 .nodes = n});
  }
}

void run(const examples::Arguments& arguments) {
  const Eigen::Index largest = arguments.empty() ? 32'000 : std::stol(arguments[0]);
  std::vector<ek::Study> studies;
  for (const Eigen::Index dimension : {2, 3}) {
    const std::string shape = dimension == 2 ? "square, 24 neighbors" : "cube, 40 neighbors";
    ek::Study first{.label = shape + ", first order", .scale_name = "n", .proved_order = NAN};
    ek::Study high{.label = shape + ", high order", .scale_name = "n", .proved_order = NAN};
    for (Eigen::Index n = 2000; n <= largest; n *= 2) {
      measure(dimension, n, first, high);
    }
    studies.insert(studies.end(), {first, high});
  }
  ek::OutputFile plot("orders.svg");
  plot.write(ek::to_svg(studies));
  plot.commit();
  for (const ek::Study& study : studies) {
    std::cout << study.label << ": " << 100 * study.measurements.back().error << "%\n";
  }
  std::cout << "Wrote orders.svg\n";
}

}  // namespace

int main(int argc, char** argv) { return examples::guarded(argc, argv, run); }
