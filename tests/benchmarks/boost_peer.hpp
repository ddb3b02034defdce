#pragma once

#include "benchmarks/harness.hpp"
#include "benchmarks/plain.hpp"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>

#include <cstdint>
#include <utility>
#include <vector>

namespace benchmark {

/// Boost.Graph's Dijkstra on its compressed sparse row graph. Building that graph is not timed.
inline Timed boost_dijkstra(const plain::Graph<double>& rows,
                            const plain::Problem<double>& problem) {
  struct Edge {
    double cost;
  };
  std::vector<std::pair<std::uint32_t, std::uint32_t>> ends;
  std::vector<Edge> edges;
  std::vector<std::uint32_t> sources;
  for (std::uint32_t u = 0; u < rows.size(); ++u) {
    for (std::size_t e = rows.offsets[u]; e < rows.offsets[u + 1]; ++e) {
      ends.emplace_back(u, rows.neighbors[e]);
      edges.push_back({problem.potential[rows.neighbors[e]] / rows.weights[e]});
    }
    if (problem.on_boundary[u] != 0) {
      sources.push_back(u);
    }
  }
  const boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Edge,
                                           boost::no_property, std::uint32_t>
      graph(boost::edges_are_sorted, ends.begin(), ends.end(), edges.begin(),
            static_cast<std::uint32_t>(rows.size()));

  Timed result{VectorXd(rows.size())};
  result.seconds = seconds([&] {
    boost::dijkstra_shortest_paths(
        graph, sources.begin(), sources.end(), boost::dummy_property_map(),
        boost::make_iterator_property_map(result.values.data(), get(boost::vertex_index, graph)),
        get(&Edge::cost, graph), get(boost::vertex_index, graph), std::less<>(), std::plus<>(),
        HUGE_VAL, 0.0, boost::default_dijkstra_visitor());
  });
  return result;
}

}  // namespace benchmark
