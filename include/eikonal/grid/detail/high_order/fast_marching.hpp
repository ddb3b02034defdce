#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/ordered_queue.hpp>
#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/grid/detail/high_order/corner_rays.hpp>
#include <eikonal/grid/detail/high_order/marching_stencil.hpp>
#include <eikonal/grid/detail/medium.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <utility>
#include <vector>

namespace eikonal::detail {

/// Sethian's fast marching method, in any dimension and at either order: nodes become known in
/// order of their first-order values. At high order a node is solved once more as it becomes known,
/// when the most of its surroundings is: by the stencil, and near walls by rays from their corners.
template <Real Scalar, class Dimension>
class FastMarching {
 public:
  FastMarching(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds,
               Dimension dimension, Order order, int threads)
      : axes_(moving_axes(problem.axes)),
        dimension_(dimension),
        threads_(threads),
        beyond_(problem.nodes),
        nodes_(beyond_ + 1),
        known_(beyond_ + 1, 0),
        high_order_(order == Order::high),
        godunov_(axes_),
        stencil_(axes_, dimension, nodes_, known_, problem.data.potential.values().minCoeff()),
        trial_(least_value(seeds), bucket_width(problem)) {
    parallel_for_each(nodes_.size(), threads, [&](Index u) {
      const Scalar potential = u == beyond_ ? infinity<Scalar> : problem.data.potential[u];
      const State state = std::isinf(potential) ? State::fixed : State::open;
      nodes_[u] = {infinity<Scalar>, potential, 0, -1, state, Corner::none, 0};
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
      mark_jumps(problem.medium());
      factor_point_sources(problem, seeds);
    }
  }

  void run(Cutoff& cutoff, Vector<Scalar>& values) {
    const auto is_live = [&](Label<Scalar> label) {
      return label.value == nodes_[label.node].value && known_[label.node] == 0;
    };
    const auto prepare = [&](Label<Scalar> label) {
      const bool live = is_live(label);
      if (live) {
        fetch_around(label.node);
      }
      return live;
    };
    const auto expect = [&](Label<Scalar> label) {
      prefetch(&nodes_[label.node]);
      prefetch(&known_[label.node]);
    };
    while (trial_.advance(prepare, expect)) {
      const Label<Scalar> label = trial_.pop();
      if (is_live(label)) {
        if (high_order_) {
          margin_ = std::max(margin_, widest_spacing_ * nodes_[label.node].potential);
        }
        floor_ = std::max(floor_, static_cast<Scalar>(label.value - margin_));
        if (cutoff.is_passed(floor_, [&](Index u) { return nodes_[u].value; })) {
          break;
        }
        accept(label.node);
      }
    }
    parallel_for_each(values.size(), threads_, [&](Index u) { values[u] = nodes_[u].value; });
  }

 private:
  using State = typename MarchingNode<Scalar>::State;
  using Corner = typename MarchingNode<Scalar>::Corner;

  static double least_value(const std::vector<Seed>& seeds) {
    double least = seeds.empty() ? 0 : infinity<double>;
    for (const Seed& seed : seeds) {
      least = std::min(least, seed.value);
    }
    return least;
  }

  template <class Number>
  [[nodiscard]] Number largest(Number Axis::* field) const {
    return std::ranges::max(axes_, {}, field).*field;
  }

  /// A small part of the time to cross a typical cell: the smaller, the larger the front.
  [[nodiscard]] double bucket_width(const GridProblem<Scalar>& problem) const {
    Buffer<Scalar> sample(1, 1);
    for (Index u = 0; u < problem.nodes; u += 1 + (problem.nodes / 101)) {
      if (std::isnormal(problem.data.potential[u])) {
        sample.push_back(problem.data.potential[u]);
      }
    }
    std::ranges::sort(sample);
    const double front =
        static_cast<double>(problem.nodes) / static_cast<double>(largest(&Axis::extent));
    return widest_spacing_ * sample[sample.size() / 2] / std::min(front / 16, 512.0);
  }

  /// Asks for what `accept` will read.
  void fetch_around(Index u) const {
    const Index span = (2 * axis(0).stride) + 2;
    if (u < span || u + span > beyond_) {
      return;
    }
    prefetch(&nodes_[u - 2]);
    prefetch(&nodes_[u + 2]);
    for (Index k = 0; k + 1 < dimension_; ++k) {
      for (const Index side : {-1, 1}) {
        const Index next = u + (side * axis(k).stride);
        const Index further = next + (side * axis(k).stride);
        prefetch(&nodes_[next - 1]);
        prefetch(&nodes_[next + 1]);
        prefetch(&nodes_[further]);
        prefetch(&known_[next]);
        prefetch(&known_[further]);
      }
    }
  }

  [[nodiscard]] const Axis& axis(Index k) const { return axes_[static_cast<std::size_t>(k)]; }

  void mark_jumps(const Medium<Scalar>& medium) {
    for (Index k = 0; k < dimension_; ++k) {
      medium.for_each_jump(axis(k), [&](Index u, Index v) {
        nodes_[u].mark_jump(k, 1);
        nodes_[v].mark_jump(k, -1);
      });
    }
  }

  void factor_point_sources(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds) {
    const auto is_source = [&](Index u) {
      return nodes_[u].state == State::fixed && nodes_[u].value < infinity<Scalar>;
    };
    Index last_source = -1;
    for (const Seed& seed : seeds) {
      MarchingNode<Scalar>& node = nodes_[seed.node];
      const bool holds_node = node.value == static_cast<Scalar>(seed.value) &&
                              seed.fixed == (node.state == State::fixed);
      if (!holds_node || (seed.fixed && !is_isolated(axes_, seed.node, is_source))) {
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
      node.ratio = static_cast<Scalar>(seed.mean_potential);
    }
  }

  void accept(Node u) {
    Node rest = u;
    for (Index k = dimension_ - 1; k > 0; --k) {
      at_[k] = rest % static_cast<Node>(axis(k).extent);
      rest /= static_cast<Node>(axis(k).extent);
    }
    at_[0] = rest;
    bool interior = true;
    for (Index k = 0; k < dimension_; ++k) {
      interior = interior && at_[k] >= 2 && at_[k] + 2 < axis(k).extent;
    }
    interior ? accept_at(cursor<true>(u)) : accept_at(cursor<false>(u));
  }

  template <bool interior>
  [[nodiscard]] Cursor<interior> cursor(Index node) const {
    return {axes_.data(), at_.data(), node, beyond_};
  }

  template <bool interior>
  void accept_at(const Cursor<interior>& at) {
    if (high_order_ && nodes_[at.node].state != State::fixed) {
      refine(at);
    }
    known_[at.node] = 1;
    for (Index k = 0; k < dimension_; ++k) {
      // Which side lies ahead is as good as random, so it is computed rather than branched on.
      const Index ahead = 1 - (2 * known_[at.neighbor(k, 1)]);
      for (const Index side : {ahead, -ahead}) {
        if (const Index v = at.neighbor(k, side);
            known_[v] == 0 && nodes_[v].state != State::fixed) {
          const Index index =
              std::exchange(at_[k], interior ? at_[k] : axis(k).shifted(at_[k], side));
          update(cursor<interior>(v), nodes_[at.node].front);
          at_[k] = index;
        }
      }
    }
  }

  [[nodiscard]] const Factor* factor_of(Node front) const {
    return front < 0 ? nullptr : &factors_[static_cast<std::size_t>(front)];
  }

  /// Gives a node the least value of the fronts around it. They are not mixed, since a difference
  /// across the line where two meet would be too small.
  void refine(const auto& at) {
    MarchingNode<Scalar>& node = nodes_[at.node];
    const Node seeded = keeps_seed(node) ? node.front : -2;
    node.value = node.state == State::seed ? node.value : infinity<Scalar>;
    Index count = 0;
    for (Index k = 0; k < dimension_; ++k) {
      for (const Index side : {-1, 1}) {
        around_[count] = at.neighbor(k, side);
        count += known_[around_[count]];
      }
    }
    Node tried = seeded;
    bool near_wall = node.jumps != 0;
    for (const Index v : around_.head(count)) {
      near_wall = near_wall || nodes_[v].corner != Corner::none;
      const Node front = nodes_[v].front;
      if (front == std::exchange(tried, front) || front == seeded) {
        continue;
      }
      if (const auto result = stencil_(at, front, factor_of(front)); result.value < node.value) {
        assign(node, result.value, front, result.distance);
      }
    }
    if (near_wall && count > 0) {
      follow_corners(at, around_.head(count));
    }
  }

  void follow_corners(const auto& at, const auto& neighbors) {
    MarchingNode<Scalar>& node = nodes_[at.node];
    const double cell = widest_spacing_ * node.potential;
    // A corner that loses narrowly here may win at the next node.
    const auto ray = corners_.earliest(at, neighbors, node.value + (0.3 * cell));
    if (ray.corner < 0) {
      return;
    }
    const double rounding = (1e-6 * cell) + (2 * machine_epsilon<Scalar> * std::abs(ray.value));
    node.corner = ray.value <= node.value + rounding ? Corner::first : Corner::nearly_first;
    if (ray.value < node.value) {
      // Rays, and whatever else runs along f, need each node to have a neighbor that is no later.
      double lowest = node.value;
      for (const Index v : neighbors) {
        lowest = std::min<double>(lowest, nodes_[v].value);
      }
      const Node front = nodes_[ray.corner].front;
      assign(node, std::max(ray.value, lowest), front,
             front < 0 ? 0 : stencil_.distance(at.indices, *factor_of(front)));
    }
  }

  /// `distance` is from the front's point source, or 0.
  void assign(MarchingNode<Scalar>& node, double value, Node front, double distance) const {
    value = std::max<double>(value, floor_);
    node.value = static_cast<Scalar>(value);
    node.front = front;
    if (distance > 0) {
      node.ratio = static_cast<Scalar>((value - factor_of(front)->value) * (1 / distance));
    }
  }

  /// A straight line from the source is better than any stencil, unless it may cross a jump.
  static bool keeps_seed(const MarchingNode<Scalar>& node) {
    return node.state == State::seed && node.front >= 0 && node.jumps == 0;
  }

  /// Lowers a node, now that a neighbor of `front` is known.
  void update(const auto& at, Node front) {
    const Index v = at.node;
    MarchingNode<Scalar>& node = nodes_[v];
    if (keeps_seed(node) && node.front == front) {
      return;
    }
    // The node's own value stands in for an unknown neighbor's, as it cannot lower the node.
    const auto known_value = [&](Index w) { return nodes_[v + (known_[w] * (w - v))].value; };
    const auto lower = [&](Index k) {
      return std::min(known_value(at.neighbor(k, -1)), known_value(at.neighbor(k, 1)));
    };
    if (const auto value = static_cast<Scalar>(node.jumps == 0 ? godunov_(lower, node.potential)
                                                               : stencil_.estimate(at));
        value < node.value) {
      node.value = value;
      node.state = State::open;
      trial_.push({value, static_cast<Node>(v)});
    }
  }

  std::vector<Axis> axes_;
  double widest_spacing_ = largest(&Axis::spacing);
  Dimension dimension_;
  int threads_;
  Index beyond_;
  Buffer<MarchingNode<Scalar>> nodes_;
  /// Apart from `nodes_`, so that a look at a node ahead of the front does not miss the cache.
  Buffer<std::uint8_t> known_;
  bool high_order_;
  GodunovUpdate<Dimension> godunov_;
  MarchingStencil<Scalar, Dimension> stencil_;
  CornerRays<Scalar, Dimension> corners_{axes_, dimension_, nodes_, known_};
  std::vector<Factor> factors_;
  /// A value may yet fall as it becomes known, by less than the costliest cell so far.
  double margin_ = 0;
  /// No later value is below this, which makes a cut-off exact.
  Scalar floor_ = -infinity<Scalar>;
  OrderedQueue<Scalar> trial_;
  Eigen::Array<Index, max_axes, 1> at_;
  Eigen::Array<Index, 2 * max_axes, 1> around_;
};

}  // namespace eikonal::detail
