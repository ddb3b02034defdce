#pragma once

// The textbook code, on one thread: a nanoflann radius search per point into compressed rows in
// input order, and loops over those rows. The kernel is the tent.

#include <eikonal/core/types.hpp>

#include <nanoflann.hpp>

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

template <class Scalar, int dimension>
Graph<Scalar> build(const Eigen::Matrix<Scalar, Eigen::Dynamic, dimension, Eigen::RowMajor>& points,
                    Scalar epsilon) {
  using Tree = nanoflann::KDTreeEigenMatrixAdaptor<std::remove_cvref_t<decltype(points)>, dimension,
                                                   nanoflann::metric_L2_Simple>;
  const Tree tree(dimension, std::cref(points));
#if NANOFLANN_VERSION >= 0x150
  std::vector<nanoflann::ResultItem<Eigen::Index, Scalar>> found;
  const nanoflann::SearchParameters unsorted(0, false);
  const auto& index = *tree.index_;
#else
  std::vector<std::pair<Eigen::Index, Scalar>> found;
  const nanoflann::SearchParams unsorted(0, 0, false);
  const auto& index = *tree.index;
#endif
  Graph<Scalar> graph;
  for (Eigen::Index u = 0; u < points.rows(); ++u) {
    index.radiusSearch(points.row(u).data(), epsilon * epsilon, found, unsorted);
    for (const auto& [v, squared] : found) {
      if (v != u) {
        graph.neighbors.push_back(static_cast<std::uint32_t>(v));
        graph.weights.push_back((1 - (std::sqrt(squared) / epsilon)) * 4 / epsilon);
      }
    }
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

/// Each step is one pass through a binary heap.
inline std::vector<double> backward(const Graph<double>& graph, const Problem<double>& problem,
                                    double dt, Eigen::Index steps) {
  using Entry = std::pair<double, std::uint32_t>;
  std::vector<double> f(graph.size());
  for (Eigen::Index step = 0; step < steps; ++step) {
    std::vector<Entry> entries;
    for (std::uint32_t u = 0; u < graph.size(); ++u) {
      f[u] += problem.on_boundary[u] == 0 ? dt * problem.potential[u] : 0;
      entries.emplace_back(f[u], u);
    }
    const std::vector<double> b = f;
    std::priority_queue heap(std::greater<>(), std::move(entries));
    while (!heap.empty()) {
      const auto [value, u] = heap.top();
      heap.pop();
      for (std::size_t e = graph.offsets[u]; e < graph.offsets[u + 1] && value == f[u]; ++e) {
        const std::uint32_t v = graph.neighbors[e];
        if (f[v] > value && problem.on_boundary[v] == 0) {
          if (const double fresh = value + ((b[v] - value) / (1 + (dt * graph.weights[e])));
              fresh < f[v]) {
            f[v] = fresh;
            heap.emplace(fresh, v);
          }
        }
      }
    }
  }
  return f;
}

}  // namespace benchmark::plain
