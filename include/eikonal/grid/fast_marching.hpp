#pragma once

#include <eikonal/core/buffer.hpp>
#include <eikonal/core/cutoff.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/ordered_queue.hpp>
#include <eikonal/core/parallel.hpp>
#include <eikonal/grid/interpolate.hpp>
#include <eikonal/grid/marching_stencil.hpp>
#include <eikonal/grid/sources.hpp>

#include <utility>
#include <vector>

namespace eikonal::detail {

/// Sethian's fast marching method, in any dimension and at either order: nodes become known in
/// order of their first-order values. At high order a node is solved once more as it becomes known,
/// when the most of its surroundings is.
template <Real Scalar, class Dimension>
class FastMarching {
 public:
  FastMarching(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds,
               Dimension dimension, Order order, int threads)
      : axes_(moving_axes(problem.axes)),
        dimension_(dimension),
        threads_(threads),
        nodes_(problem.nodes),
        high_order_(order == Order::high),
        godunov_(axes_),
        stencil_(axes_, dimension, nodes_, problem.data.potential.values().minCoeff()),
        trial_(seeds.empty() ? 0 : std::ranges::min(seeds, {}, &Seed::value).value,
               bucket_width(problem)) {
    parallel_for_each(nodes_.size(), threads, [&](Index u) {
      const State state = problem.is_obstacle(u) ? State::fixed : State::open;
      nodes_[u] = {infinity<Scalar>, problem.data.potential[u], 0, -1, state, false};
    });
    for (const Seed& seed : seeds) {
      MarchingNode<Scalar>& node = nodes_[seed.node];
      if (seed.fixed || seed.value < node.value) {
        node.value = static_cast<Scalar>(seed.value);
        node.state = seed.fixed ? State::fixed : State::seed;
        trial_.push({node.value, static_cast<Node>(seed.node)});
      }
    }
    if (order == Order::high) {
      factor_point_sources(problem, seeds);
    }
  }

  void run(Cutoff& cutoff, Vector<Scalar>& values) {
    const auto is_live = [&](Label<Scalar> label) {
      return !nodes_[label.node].known && label.value == nodes_[label.node].value;
    };
    while (trial_.advance(
        [&](Label<Scalar> label) { return is_live(label) && fetch_around(label.node); })) {
      const Label<Scalar> label = trial_.pop();
      if (is_live(label)) {
        // A value may yet move by a part of a cell as it becomes known.
        const double margin = high_order_ ? widest_spacing_ * nodes_[label.node].potential : 0;
        if (cutoff.is_passed(label.value - margin, [&](Index u) { return nodes_[u].value; })) {
          break;
        }
        accept(label.node);
      }
    }
    parallel_for_each(nodes_.size(), threads_, [&](Index u) { values[u] = nodes_[u].value; });
  }

 private:
  using State = typename MarchingNode<Scalar>::State;

  /// A small part of the time to cross a typical cell: the smaller, the larger the front.
  [[nodiscard]] double bucket_width(const GridProblem<Scalar>& problem) const {
    Buffer<Scalar> sample(1, 1);
    for (Index u = 0; u < problem.nodes; u += 1 + (problem.nodes / 101)) {
      if (std::isnormal(problem.data.potential[u])) {
        sample.push_back(problem.data.potential[u]);
      }
    }
    std::ranges::sort(sample);
    const double front = static_cast<double>(problem.nodes) /
                         static_cast<double>(std::ranges::max(axes_, {}, &Axis::extent).extent);
    return widest_spacing_ * sample[sample.size() / 2] / std::min(front / 4, 512.0);
  }

  bool fetch_around(Index u) const {
    for (Index k = 0; k + 1 < dimension_; ++k) {
      for (const Index steps : {-2, -1, 1, 2}) {
        prefetch(&nodes_[std::clamp<Index>(u + (steps * axis(k).stride), 0, nodes_.size() - 1)]);
      }
    }
    return true;
  }

  [[nodiscard]] const Axis& axis(Index k) const { return axes_[static_cast<std::size_t>(k)]; }

  /// A node of Γ is a point source unless another touches it, along an axis or a diagonal.
  [[nodiscard]] bool is_isolated(Index node) const {
    const auto is_other_source = [&](Index u) {
      return u != node && nodes_[u].state == State::fixed && nodes_[u].value < infinity<Scalar>;
    };
    bool isolated = true;
    for_each_neighbor(axes_, node, [&](Index u) { isolated = isolated && !is_other_source(u); });
    for (std::size_t k = 0; k < axes_.size() && isolated; ++k) {
      for (const Index side : {-1, 1}) {
        const Index next = axes_[k].neighbor(node, axes_[k].index_of(node), side);
        const Index beyond = axes_[k].neighbor(node, axes_[k].index_of(node), 2 * side);
        if (next >= 0) {
          for_each_neighbor(axes_, next, [&](Index u) {
            isolated = isolated && (u == beyond || !is_other_source(u));
          });
        }
      }
    }
    return isolated;
  }

  void factor_point_sources(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds) {
    Index last_source = -1;
    for (const Seed& seed : seeds) {
      MarchingNode<Scalar>& node = nodes_[seed.node];
      const bool holds_node = node.value == static_cast<Scalar>(seed.value) &&
                              seed.fixed == (node.state == State::fixed);
      if (!holds_node || (seed.fixed && !is_isolated(seed.node))) {
        continue;
      }
      const Eigen::VectorXd place = problem.place(seed.source);
      if (std::exchange(last_source, seed.source) != seed.source) {
        Factor& factor = factors_.emplace_back(
            Factor{Eigen::VectorXd::Zero(dimension_), problem.value(seed.source)});
        for (Index k = 0, moving = 0; const Axis& each : problem.axes) {
          if (each.extent > 1) {
            factor.place[moving++] = place[k];
          }
          ++k;
        }
      }
      node.front = static_cast<Node>(factors_.size() - 1);
      node.ratio = static_cast<Scalar>(
          (interpolate_at(problem.axes, problem.data.potential, place) + node.potential) / 2);
    }
  }

  void accept(Node u) {
    for (Node rest = u, k = static_cast<Node>(dimension_) - 1; k >= 0; --k) {
      at_[k] = rest % static_cast<Node>(axis(k).extent);
      rest /= static_cast<Node>(axis(k).extent);
    }
    if (high_order_ && nodes_[u].state != State::fixed) {
      refine(u);
    }
    nodes_[u].known = true;
    for (Index k = 0; k < dimension_; ++k) {
      const Index index = at_[k];
      for (const Index side : {-1, 1}) {
        at_[k] = axis(k).shifted(index, side);
        if (at_[k] >= 0) {
          update(u + ((at_[k] - index) * axis(k).stride), nodes_[u].front);
        }
      }
      at_[k] = index;
    }
  }

  /// Gives node u the least value of the fronts around it. They are not mixed, since a difference
  /// across the line where two meet would be too small.
  void refine(Index u) {
    MarchingNode<Scalar>& node = nodes_[u];
    Node tried = -2;
    if (node.state == State::seed) {
      tried = node.front;
    } else {
      node.value = infinity<Scalar>;
    }
    const Node seeded = tried;
    for (Index k = 0; k < dimension_; ++k) {
      for (const Index side : {-1, 1}) {
        const Index v = axis(k).neighbor(u, at_[k], side);
        if (v < 0 || !nodes_[v].known || nodes_[v].front == tried || nodes_[v].front == seeded) {
          continue;
        }
        tried = nodes_[v].front;
        const auto result = stencil_(
            u, at_, tried, tried < 0 ? nullptr : &factors_[static_cast<std::size_t>(tried)]);
        if (result.value < node.value) {
          node.value = static_cast<Scalar>(result.value);
          node.ratio = static_cast<Scalar>(result.ratio);
          node.front = tried;
        }
      }
    }
  }

  /// Lowers node v, whose indices are in `at_`, now that a neighbor of `front` is known.
  void update(Index v, Node front) {
    MarchingNode<Scalar>& node = nodes_[v];
    if (node.known || node.state == State::fixed ||
        (node.state == State::seed && front >= 0 && node.front == front)) {
      return;
    }
    const auto known_value = [&](Index w) {
      return w >= 0 && nodes_[w].known ? nodes_[w].value : infinity<Scalar>;
    };
    const auto lower = [&](Index k) {
      return std::min(known_value(axis(k).neighbor(v, at_[k], -1)),
                      known_value(axis(k).neighbor(v, at_[k], 1)));
    };
    if (const auto value = static_cast<Scalar>(godunov_(lower, node.potential));
        value < node.value) {
      node.value = value;
      node.state = State::open;
      trial_.push({value, static_cast<Node>(v)});
    }
  }

  std::vector<Axis> axes_;
  double widest_spacing_ = std::ranges::max(axes_, {}, &Axis::spacing).spacing;
  Dimension dimension_;
  int threads_;
  Buffer<MarchingNode<Scalar>> nodes_;
  bool high_order_;
  GodunovUpdate<Dimension> godunov_;
  MarchingStencil<Scalar, Dimension> stencil_;
  std::vector<Factor> factors_;
  OrderedQueue<Scalar> trial_;
  typename MarchingStencil<Scalar, Dimension>::Indices at_;
};

}  // namespace eikonal::detail
