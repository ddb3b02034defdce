#pragma once

// The textbook code, on one thread: a nanoflann radius search per point into compressed rows in
// input order, and loops over those rows. The kernel is the tent.

#include <eikonal/core/types.hpp>
#include <eikonal/spatial/kd_tree.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

namespace benchmark::plain {

template <class Scalar>
struct Graph {
  std::vector<std::size_t> offsets{0};
  std::vector<std::uint32_t> neighbors;
  std::vector<Scalar> weights;

  [[nodiscard]] std::size_t size() const { return offsets.size() - 1; }
};

template <class Scalar>
struct Problem {
  std::vector<Scalar> potential;
  std::vector<char> on_boundary;
};

template <class Scalar>
Graph<Scalar> build(const eikonal::Matrix<Scalar>& points, double epsilon) {
  const eikonal::detail::KdTree tree(points.template cast<double>());
  Graph<Scalar> graph;
  for (Eigen::Index u = 0; u < points.rows(); ++u) {
    tree.search(tree.point(u), epsilon * epsilon, [&](Eigen::Index v, double squared) {
      if (v != u) {
        graph.neighbors.push_back(static_cast<std::uint32_t>(v));
        graph.weights.push_back(
            static_cast<Scalar>((1 - (std::sqrt(squared) / epsilon)) * 4 / epsilon));
      }
    });
    graph.offsets.push_back(graph.neighbors.size());
  }
  return graph;
}

template <class Scalar>
std::vector<Scalar> forward(const Graph<Scalar>& graph, const Problem<Scalar>& problem, Scalar dt,
                            Eigen::Index steps) {
  std::vector<Scalar> f(graph.size());
  std::vector<Scalar> next(graph.size());
  for (Eigen::Index step = 0; step < steps; ++step) {
    for (std::size_t u = 0; u < graph.size(); ++u) {
      if (problem.on_boundary[u] == 0) {
        Scalar steepest = 0;
        for (std::size_t e = graph.offsets[u]; e < graph.offsets[u + 1]; ++e) {
          steepest = std::max(steepest, graph.weights[e] * (f[u] - f[graph.neighbors[e]]));
        }
        next[u] = f[u] + (dt * (problem.potential[u] - steepest));
      }
    }
    f.swap(next);
  }
  return f;
}

}  // namespace benchmark::plain
