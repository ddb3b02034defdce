#pragma once

#include <eikonal/grid/detail/high_order/corner_rays.hpp>
#include <eikonal/grid/detail/high_order/marching_state.hpp>
#include <eikonal/grid/detail/high_order/marching_stencil.hpp>

#include <array>
#include <span>
#include <utility>

namespace eikonal::detail {

/// What makes a cut-off exact, although a value may yet fall as it becomes known.
template <Real Scalar>
struct MarchingBound {
  /// The fall is less than this, the costliest cell so far.
  double margin = 0;
  /// No later value is below this.
  Scalar floor = -infinity<Scalar>;

  void include(const MarchingBound& other) {
    margin = std::max(margin, other.margin);
    floor = std::max(floor, other.floor);
  }
};

/// The step of fast marching, for one thread: a node becomes known, and lowers its neighbors.
///
/// At high order the node is first solved once more, now that the most of its surroundings is
/// known: by the stencil, and near walls by rays from their corners.
template <Real Scalar, class Dimension>
class Marcher {
 public:
  Marcher(MarchingState<Scalar>& state, Dimension dimension)
      : state_(state),
        axes_(state.axes.data()),
        widest_spacing_(extremes(state.axes, &Axis::spacing).second),
        dimension_(dimension),
        beyond_(state.beyond),
        nodes_(state.nodes.data()),
        known_(state.known.data()),
        godunov_(state.axes),
        stencil_(state.axes, dimension, state.nodes, state.known, state.least_potential),
        corners_(state, dimension) {}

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

  /// Finds the indices of the node whose turn it is.
  void move_to(Node u) {
    Node rest = u;
    for (Index k = dimension_ - 1; k > 0; --k) {
      at_[k] = rest % static_cast<Node>(axis(k).extent);
      rest /= static_cast<Node>(axis(k).extent);
    }
    at_[0] = rest;
    is_interior_ = true;
    for (Index k = 0; k < dimension_; ++k) {
      is_interior_ = is_interior_ && at_[k] >= 2 && at_[k] + 2 < axis(k).extent;
    }
  }

  [[nodiscard]] Index index(Index k) const { return at_[k]; }

  /// Whether that node can be taken while other threads work beyond `room` nodes along axis k.
  [[nodiscard]] bool keeps_within(Node u, Index k, Index room) const {
    return room > 0 && corners_.keeps_within(cursor<false>(u), k, room);
  }

  /// Whether a neighbor of that node is earlier, and yet not known.
  [[nodiscard]] bool is_out_of_turn(Node u) const {
    const auto at = cursor<false>(u);
    bool is_late = false;
    for (Index k = 0; k < dimension_; ++k) {
      for (const Index side : {-1, 1}) {
        const Index v = at.neighbor(k, side);
        is_late |= (nodes_[v].value < nodes_[u].value) & (known_[v] == 0);
      }
    }
    return is_late;
  }

  /// Makes that node known. Returns the neighbors that fell.
  std::span<const Label<Scalar>> accept(Node u) {
    if (state_.is_high_order) {
      bound.margin = std::max(bound.margin, widest_spacing_ * nodes_[u].potential);
    }
    bound.floor = std::max(bound.floor, static_cast<Scalar>(nodes_[u].value - bound.margin));
    lowered_count_ = 0;
    is_interior_ ? accept_at(cursor<true>(u)) : accept_at(cursor<false>(u));
    return {lowered_.data(), lowered_count_};
  }

  MarchingBound<Scalar> bound;

 private:
  using State = typename MarchingNode<Scalar>::State;
  using Corner = typename MarchingNode<Scalar>::Corner;

  [[nodiscard]] const Axis& axis(Index k) const { return axes_[k]; }

  template <bool interior>
  [[nodiscard]] Cursor<interior> cursor(Index node) const {
    return {axes_, at_.data(), node, beyond_};
  }

  template <bool interior>
  void accept_at(const Cursor<interior>& at) {
    if (state_.is_high_order && nodes_[at.node].state != State::fixed) {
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
    return front < 0 ? nullptr : &state_.factors[static_cast<std::size_t>(front)];
  }

  /// Gives a node the least value of the fronts around it. They are not mixed, since a difference
  /// across the line where two meet would be too small.
  void refine(const auto& at) {
    MarchingNode<Scalar>& node = nodes_[at.node];
    const Node seeded = keeps_seed(node) ? node.front : -2;
    node.value = node.state == State::seed ? node.value : infinity<Scalar>;
    std::size_t count = 0;
    for (Index k = 0; k < dimension_; ++k) {
      for (const Index side : {-1, 1}) {
        around_[count] = at.neighbor(k, side);
        count += known_[around_[count]];
      }
    }
    const std::span<const Index> neighbors(around_.data(), count);
    Node tried = seeded;
    bool near_wall = node.jumps != 0;
    for (const Index v : neighbors) {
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
      follow_corners(at, neighbors);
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
    value = std::max<double>(value, bound.floor);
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
      lowered_[lowered_count_++] = {value, static_cast<Node>(v)};
    }
  }

  const MarchingState<Scalar>& state_;
  const Axis* axes_;
  double widest_spacing_;
  Dimension dimension_;
  Index beyond_;
  MarchingNode<Scalar>* nodes_;
  std::uint8_t* known_;
  GodunovUpdate<Dimension> godunov_;
  MarchingStencil<Scalar, Dimension> stencil_;
  CornerRays<Scalar, Dimension> corners_;
  PerAxis<Index> at_;
  bool is_interior_ = false;
  std::array<Index, 2 * max_axes> around_{};
  std::array<Label<Scalar>, 2 * max_axes> lowered_{};
  std::size_t lowered_count_ = 0;
};

}  // namespace eikonal::detail
