#pragma once

#include <eikonal/learning/detail/density.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace eikonal {

namespace detail {

template <Real Scalar>
Depth<Scalar> depth_of_points(const Matrix<Scalar>& points, const DepthOptions& options) {
  return data_depth(learning_graph(points, options.neighbors, {.threads = options.threads}),
                    options);
}

}  // namespace detail

template <Real Scalar>
Depth<Scalar> data_depth(const Graph<Scalar>& graph, const DepthOptions& options) {
  const Components components = connected_components(graph);
  detail::Buffer<Index> sizes(components.count, 0);
  for (Index i = 0; i < graph.size(); ++i) {
    ++sizes[components.labels[i]];
  }
  const auto largest = std::max_element(sizes.begin(), sizes.end()) - sizes.begin();
  std::vector<Index> members;  // In the graph's spatial order, so that a stride spreads out.
  for (Index u = 0; u < graph.size(); ++u) {
    if (const Index i = storage_of(graph).ordering.caller_index(u);
        components.labels[i] == largest) {
      members.push_back(i);
    }
  }

  Problem<Scalar> problem{.potential = detail::density_potential(graph, options.density_exponent)};
  const std::size_t probes = std::min<std::size_t>(members.size(), 128);
  for (std::size_t k = 0; k < probes; ++k) {
    problem.boundary.push_back(members[((2 * k) + 1) * members.size() / (2 * probes)]);
  }
  if (probes < members.size()) {
    const Vector<Scalar> sums =
        distance_table(graph, problem, {.threads = options.threads}).colwise().sum();
    problem.boundary.resize(32);
    std::ranges::partial_sort_copy(members, problem.boundary, [&](Index u, Index v) {
      return std::pair(sums[u], u) < std::pair(sums[v], v);
    });
  }
  const Matrix<Scalar> table = distance_table(graph, problem, {.threads = options.threads});
  Vector<Scalar> totals = Vector<Scalar>::Zero(table.rows());
  std::ranges::for_each(members, [&](Index u) { totals += table.col(u); });
  const auto best = std::ranges::min_element(totals) - totals.begin();

  const auto distances = table.row(best).transpose().array();
  const Scalar farthest = distances.isFinite().select(distances, 0).maxCoeff();
  return {.values = distances.isFinite().select(1 - (distances / (farthest > 0 ? farthest : 1)), 0),
          .median = *(problem.boundary.begin() + best)};
}

}  // namespace eikonal
