#pragma once

#include <eikonal/nonlocal/detail/derivatives/linearization.hpp>

#include <cmath>

namespace eikonal::detail {

/// How a front comes to a position between the nodes.
struct LastLeg {
  /// The node whose P it pays, or −1 if the position is unreached.
  Index node = -1;
  /// Whether it starts at a point source, and not at that node.
  bool is_from_source = false;
  double value = infinity<double>;
  /// Its derivative by that P.
  double rate = 0;
};

/// The best leg to each position, of those that a source there would have taken the other way.
template <Real Scalar, class Positions>
Buffer<LastLeg> last_legs(const Graph<Scalar>& graph, const GraphLinearization<Scalar>& solved,
                          const Positions& positions, int threads) {
  const GraphStorage<Scalar>& plain = storage_of(graph);
  Problem<Scalar> reverse{.potential = solved.problem().potential};
  for (Index k = 0; k < positions.rows(); ++k) {
    reverse.point_sources.push_back({positions.row(k)});
  }
  Buffer<LastLeg> legs(positions.rows(), LastLeg{});
  for (const PointSeed& seed : first_order_seeds(plain, reverse, threads, "receivers")) {
    const Vector3 end = plain.embedding.place(positions.row(seed.source), "a receiver");
    const auto offer = [&](const Vector3& step, double length, double before, bool is_from_source) {
      const double scaled = length * solved.solver().factor(step, seed.node);
      if (const double value = before + (scaled * solved.potential[seed.node]);
          value < legs[seed.source].value) {
        legs[seed.source] = {seed.node, is_from_source, value,
                             scaled * solved.gain(step, seed.node)};
      }
    };
    if (solved.is_reached(seed.node) && std::isfinite(solved.potential[seed.node])) {
      offer(end - place_of_node(plain, seed.node), seed.length, solved.values[seed.node], false);
      if (const PointSource* const source = solved.point_source_at(seed.node)) {
        const Vector3 step = end - plain.embedding.place(source->position, "a point source");
        offer(step, step.norm() * plain.embedding.unit, source->value, true);
      }
    }
  }
  return legs;
}

}  // namespace eikonal::detail
