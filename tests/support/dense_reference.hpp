#pragma once

// The non-local equation by plain loops over a dense matrix, sharing no code with the solvers.
// Entry (v, u) of `weights` is the edge from v to u.

#include "support/common.hpp"

#include <algorithm>
#include <cmath>

namespace testing {

template <class Profile>
MatrixXd dense_weights(const MatrixXd& points, double epsilon, const Profile& g) {
  MatrixXd weights(points.rows(), points.rows());
  for (Index u = 0; u < points.rows(); ++u) {
    for (Index v = 0; v < points.rows(); ++v) {
      const double t = (points.row(u) - points.row(v)).norm() / epsilon;
      weights(v, u) = u == v ? 0 : g(t) / (epsilon * g.constants().normalization);
    }
  }
  return weights;
}

inline double dense_gradient(const MatrixXd& weights, const VectorXd& f, Index u, double value) {
  double steepest = 0;
  for (Index v = 0; v < f.size(); ++v) {
    if (weights(v, u) > 0 && f[v] < value) {
      steepest = std::max(steepest, weights(v, u) * (value - f[v]));
    }
  }
  return steepest;
}

class DenseReference {
 public:
  DenseReference(MatrixXd weights, ek::Problem<double> problem)
      : weights_(std::move(weights)), problem_(std::move(problem)), start_(weights_.rows()) {
    for (Index u = 0; u < start_.size(); ++u) {
      const bool boundary = std::ranges::count(problem_.boundary, u) > 0;
      const bool obstacle = !boundary && std::isinf(problem_.potential[u]);
      start_[u] = obstacle ? inf : problem_.initial[u];
      if (!boundary && !obstacle) {
        free_.push_back(u);
      }
    }
  }

  [[nodiscard]] VectorXd forward(double dt, Index steps) const {
    VectorXd f = start_;
    for (Index step = 0; step < steps; ++step) {
      const VectorXd old = f;
      for (const Index u : free_) {
        f[u] += dt * (problem_.potential[u] - dense_gradient(weights_, old, u, old[u]));
      }
    }
    return f;
  }

  [[nodiscard]] VectorXd backward(double dt, Index steps) const {
    VectorXd f = start_;
    for (Index step = 0; step < steps; ++step) {
      for (const Index u : free_) {
        f[u] += dt * problem_.potential[u];
      }
      const VectorXd b = f;
      sweep_until_still(f, [&](Index u, Index v) {
        const double k = dt * weights_(v, u);
        return std::isinf(k) ? f[v] : (b[u] + (k * f[v])) / (1 + k);
      });
    }
    return f;
  }

  [[nodiscard]] VectorXd stationary() const {
    VectorXd f = start_;
    f(free_).setConstant(inf);
    sweep_until_still(
        f, [&](Index u, Index v) { return f[v] + (problem_.potential[u] / weights_(v, u)); });
    return f;
  }

 private:
  template <class Candidate>
  void sweep_until_still(VectorXd& f, const Candidate& candidate) const {
    for (bool moved = true; moved;) {
      moved = false;
      for (const Index u : free_) {
        for (Index v = 0; v < f.size(); ++v) {
          if (weights_(v, u) > 0 && f[v] < f[u] && std::max(f[v], candidate(u, v)) < f[u]) {
            f[u] = std::max(f[v], candidate(u, v));
            moved = true;
          }
        }
      }
    }
  }

  MatrixXd weights_;
  ek::Problem<double> problem_;
  VectorXd start_;
  std::vector<Index> free_;
};

/// Any of the shapes that a problem can take: Γ empty or not, P and ψ constant or not, P with
/// zeros and obstacles.
inline ek::Problem<double> random_problem(Random& random, Index nodes) {
  ek::Problem<double> problem;
  for (Index count = random.below(5); count > 0; --count) {
    problem.boundary.push_back(random.below(nodes));
  }
  if (random.below(3) > 0) {
    VectorXd potential = random.vector(nodes, 0.2, 2);
    for (Index count = random.below(1 + (nodes / 4)); count > 0; --count) {
      potential[random.below(nodes)] = count % 2 == 0 ? 0 : inf;
    }
    problem.potential = potential;
  }
  if (random.below(2) > 0) {
    problem.initial = random.vector(nodes, -0.5, 0.5);
  }
  return problem;
}

/// Checks both schemes and the stationary solver on `domain` against the dense loops.
template <class Domain>
void check_against_dense(const Domain& domain, const MatrixXd& weights,
                         const ek::Problem<double>& problem, Random& random) {
  using Scalar = typename Domain::Scalar;
  const DenseReference reference(weights, problem);
  const auto own = ek::Problem<Scalar>(problem);
  const double limit = std::min(domain.stability_limit(), 1.0);
  if (limit > 0) {
    const double dt = limit * std::min(1.0, random.uniform(0.2, 1.5));
    const auto run = ek::evolve(domain, own, {.final_time = 12 * dt, .time_step = dt});
    CHECK(difference(run.values, reference.forward(dt, 12)) < rounding<Scalar>);
  }
  const double dt = std::pow(10, random.uniform(-3, 1));
  const auto run = ek::evolve(
      domain, own, {.final_time = 3 * dt, .time_step = dt, .scheme = ek::Scheme::backward_euler});
  CHECK(difference(run.values, reference.backward(dt, 3)) < rounding<Scalar>);
  // A cost P / w magnifies the rounding of a weight near 0 by as much as the cost itself.
  const VectorXd rest = reference.stationary();
  const double largest = rest.array().isFinite().select(rest, 1).cwiseMax(1).maxCoeff();
  CHECK(difference(ek::solve_stationary(domain, own).values, rest) < largest * rounding<Scalar>);
}

}  // namespace testing
