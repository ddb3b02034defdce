#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/min_heap.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/grid/detail/high_order/marching_node.hpp>
#include <eikonal/grid/detail/medium.hpp>
#include <eikonal/grid/detail/neighbors.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// All the nodes of a march, which its threads share.
template <Real Scalar>
class MarchingState {
 public:
  MarchingState(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds, Order order,
                int threads)
      : axes(moving_axes(problem.axes)),
        is_high_order(order == Order::high),
        least_potential(problem.data.potential.values().minCoeff()),
        beyond(problem.nodes),
        nodes(beyond + 1),
        known(beyond + 1, 0),
        corners(beyond + 1) {
    parallel_for_each(nodes.size(), threads, [&](Index u) {
      const Scalar potential = u == beyond ? infinity<Scalar> : problem.data.potential[u];
      const State state = std::isinf(potential) ? State::fixed : State::open;
      nodes[u] = {infinity<Scalar>, potential, 0, -1, state, MarchingNode<Scalar>::Corner::none, 0};
    });
    for (const Seed& seed : seeds) {
      MarchingNode<Scalar>& node = nodes[seed.node];
      if (seed.fixed || seed.value < node.value) {
        node.value = static_cast<Scalar>(seed.value);
        node.state = seed.fixed ? State::fixed : State::seed;
      }
    }
    if (is_high_order) {
      mark_jumps(problem.medium());
      factor_point_sources(problem, seeds);
    }
  }

  [[nodiscard]] bool is_live(Label<Scalar> label) const {
    return label.value == nodes[label.node].value && known[label.node] == 0;
  }

  /// Only those with several nodes.
  std::vector<Axis> axes;
  bool is_high_order;
  double least_potential;
  /// A spare node, which stands for all that lies past an edge.
  Index beyond;
  Buffer<MarchingNode<Scalar>> nodes;
  /// Apart from `nodes`, so that a look at a node ahead of the front does not miss the cache.
  Buffer<std::uint8_t> known;
  /// The corner that a node is seen from. A smooth medium never touches its pages.
  Buffer<Node> corners;
  std::vector<Factor> factors;

 private:
  using State = typename MarchingNode<Scalar>::State;

  void mark_jumps(const Medium<Scalar>& medium) {
    for (Index k = 0; k < std::ssize(axes); ++k) {
      medium.for_each_jump(axes[static_cast<std::size_t>(k)], [&](Index u, Index v) {
        nodes[u].mark_jump(k, 1);
        nodes[v].mark_jump(k, -1);
      });
    }
  }

  void factor_point_sources(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds) {
    const auto is_source = [&](Index u) {
      return nodes[u].state == State::fixed && nodes[u].value < infinity<Scalar>;
    };
    Index last_source = -1;
    for (const Seed& seed : seeds) {
      MarchingNode<Scalar>& node = nodes[seed.node];
      const bool holds_node = node.value == static_cast<Scalar>(seed.value) &&
                              seed.fixed == (node.state == State::fixed);
      if (!holds_node || (seed.fixed && !is_isolated(axes, seed.node, is_source))) {
        continue;
      }
      const Eigen::VectorXd place = problem.place(seed.source);
      if (std::exchange(last_source, seed.source) != seed.source) {
        Factor& factor = factors.emplace_back(
            Factor{Eigen::VectorXd::Zero(std::ssize(axes)), problem.sources.value(seed.source)});
        for (Index k = 0, moving = 0; const Axis& each : problem.axes) {
          if (each.extent > 1) {
            factor.place[moving++] = place[k];
          }
          ++k;
        }
      }
      node.front = static_cast<Node>(factors.size() - 1);
      node.ratio = static_cast<Scalar>(seed.mean_potential);
    }
  }
};

}  // namespace eikonal::detail
