#pragma once

#include <eikonal/eikonal.hpp>

#include "benchmarks/harness.hpp"
#include "benchmarks/plain.hpp"
#include "support/random.hpp"

#include <numbers>

namespace benchmark {

/// Points with a problem on them, for the library and for the plain code.
template <class Scalar = double, int dimension = 2>
struct Scene {
  Eigen::Matrix<Scalar, Eigen::Dynamic, dimension, Eigen::RowMajor> points;
  double epsilon;
  eikonal::Problem<Scalar> problem;

  /// Γ is a band of width ε along the edge of the unit square or cube.
  Scene(const MatrixXd& places, double radius) : points(places.cast<Scalar>()), epsilon(radius) {
    for (Index u = 0; u < places.rows(); ++u) {
      if (std::min(places.row(u).minCoeff(), 1 - places.row(u).maxCoeff()) <= epsilon) {
        problem.boundary.push_back(u);
      }
    }
  }

  /// Uniform points in random order.
  Scene(Index n, double neighbors)
      : Scene(
            testing::Random(1).matrix(n, dimension),
            std::pow(neighbors / (std::numbers::pi * (dimension + 1) / 3 * static_cast<double>(n)),
                     1.0 / dimension)) {}

  void vary_potential() {
    const auto angles = (2 * std::numbers::pi_v<Scalar> * points.array()).eval();
    problem.potential = 1 + (angles.col(0).sin() * angles.col(1).cos() / 2);
  }

  [[nodiscard]] auto graph() const {
    return eikonal::epsilon_graph(points, epsilon, eikonal::Tent{});
  }
  [[nodiscard]] auto cloud() const {
    return eikonal::kernel_cloud(points, epsilon, eikonal::Tent{});
  }
  [[nodiscard]] auto plain_graph() const {
    return plain::build(points, static_cast<Scalar>(epsilon));
  }

  [[nodiscard]] plain::Problem<Scalar> plain_problem() const {
    plain::Problem<Scalar> result{{}, std::vector<char>(static_cast<std::size_t>(points.rows()))};
    for (Index u = 0; u < points.rows(); ++u) {
      result.potential.push_back(problem.potential[u]);
    }
    for (const Index u : problem.boundary) {
      result.on_boundary[static_cast<std::size_t>(u)] = 1;
    }
    return result;
  }
};

}  // namespace benchmark
