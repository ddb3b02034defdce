#pragma once

#include <eikonal/grid/detail/high_order/marching_state.hpp>

#include <algorithm>
#include <span>

namespace eikonal::detail::high_order {

/// The nodes around a batch of nodes, the *centers*, and the norm at each. A center has a lane of
/// its own, and nothing in one lane depends on the others.
template <class Dimension>
class Neighborhood {
 public:
  using Place = Relative<Dimension>;
  using Nodes = Batch::Each<const MarchingNode*>;

  explicit Neighborhood(const MarchingState<Dimension>& state)
      : state_(state),
        nodes_(state.nodes.data()),
        m_(state.m),
        is_shared_(state.norms.kind() == NodeNorms<Dimension>::Kind::shared),
        is_custom_(state.norms.kind() == NodeNorms<Dimension>::Kind::custom) {
    centers_.items.fill(nodes_);
    read_norm(centers_, norm_);
  }

  /// Takes at least one node, and no obstacle. Spare lanes repeat the last node, and are not
  /// `used`.
  void move_to(std::span<const Node> centers) {
    const Index count = std::ssize(centers);
    is_near_boundary_ = false;
    for (Index lane = 0; lane < Batch::size; ++lane) {
      const Node u = centers[static_cast<std::size_t>(std::min(lane, count - 1))];
      centers_[lane] = nodes_ + u;
      indices_[lane] = state_.indices_of(u);
      is_near_boundary_ |= nodes_[u].is_near_boundary();
    }
    used_ = Batch::lane_numbers() < static_cast<double>(count);
    potential_ = read(centers_, &MarchingNode::potential);
    for (Index k = 0; k < m_; ++k) {
      position_[k] = Batch::generate([&](Index lane) -> double { return indices_[lane][k]; });
      room_[k] = min(position_[k], static_cast<double>(state_.axis(k).extent - 1) - position_[k]);
    }
    if (!is_shared_ && !is_custom_) {
      read_norm(centers_, norm_);
    }
  }

  /// Only the places of this ring may be asked for, until the next is entered. In smooth ground
  /// they include its rows.
  void enter(const Ring<Dimension>& ring, bool is_rough) {
    ring_ = &ring;
    is_rough_ = is_rough;
    is_interior_ = !any(near_edge(ring, is_rough ? 1 : 3));
  }

  /// The centers around which some multiple of a ring does not fit into the grid.
  [[nodiscard]] Mask near_edge(const Ring<Dimension>& ring, int multiple) const {
    Mask is_near = room_[0] < multiple * ring.reach[0];
    for (Index k = 1; k < m_; ++k) {
      is_near = is_near | (room_[k] < multiple * ring.reach[k]);
    }
    return is_near;
  }

  [[nodiscard]] Dimension dimension() const { return m_; }
  [[nodiscard]] const Mask& used() const { return used_; }
  [[nodiscard]] const Nodes& centers() const { return centers_; }
  [[nodiscard]] Index center(Index lane) const { return number(centers_[lane]); }
  [[nodiscard]] Index number(const MarchingNode* node) const { return node - nodes_; }
  /// The indices of the centers.
  [[nodiscard]] const Steps<Dimension>& position() const { return position_; }
  [[nodiscard]] const Batch& potential() const { return potential_; }
  /// See `MarchingState::cheapest_step`.
  [[nodiscard]] Batch cheapest_step() const {
    return potential_ * (is_shared_ ? state_.shortest_length(0) : at_centers([&](Index u) {
             return state_.shortest_length(u);
           }));
  }
  /// Whether any center is near an extended part of Γ.
  [[nodiscard]] bool is_near_boundary() const { return is_near_boundary_; }
  /// Whether all nodes have one norm.
  [[nodiscard]] bool is_shared() const { return is_shared_; }
  [[nodiscard]] bool is_custom() const { return is_custom_; }
  [[nodiscard]] bool is_rough() const { return is_rough_; }
  [[nodiscard]] const Ring<Dimension>& ring() const { return *ring_; }
  [[nodiscard]] const Arm<Dimension>& arm(Index i) const { return ring_->arms[i]; }

  [[nodiscard, gnu::always_inline]] Nodes at(const Place& place) const {
    if (!is_interior_) [[unlikely]] {
      return near_edge_at(place);
    }
    Nodes nodes;
    for (Index lane = 0; lane < Batch::size; ++lane) {
      nodes[lane] = centers_[lane] + place.shift;
    }
    return nodes;
  }

  /// The number of the node at a place around one center.
  [[nodiscard]] Index node(const Place& place, Index lane) const {
    return is_interior_ ? center(lane) + place.shift : state_.node_at(indices_[lane], place.offset);
  }

  [[nodiscard, gnu::always_inline]] static Batch read(const Nodes& nodes,
                                                      double MarchingNode::* field) {
    return Batch::generate([&](Index lane) { return nodes[lane]->*field; });
  }

  /// Reads a field of the nodes at a place. A loop keeps its copy of this in registers.
  struct Reader {
    Nodes centers;
    /// Null in the interior.
    const Neighborhood* near_edge;

    [[gnu::always_inline]] Batch operator()(const Place& place,
                                            double MarchingNode::* field) const {
      if (near_edge != nullptr) [[unlikely]] {
        return near_edge->read_near_edge(place, field);
      }
      return Batch::generate([&](Index lane) { return centers[lane][place.shift].*field; });
    }
  };

  [[nodiscard, gnu::always_inline]] Reader reader() const {
    return {centers_, is_interior_ ? nullptr : this};
  }

  [[nodiscard, gnu::always_inline]] Batch read(const Place& place,
                                               double MarchingNode::* field) const {
    return reader()(place, field);
  }

  /// The batch of `number(u)` for the numbers u of the centers.
  template <class Function>
  [[nodiscard, gnu::always_inline]] Batch at_centers(const Function& number) const {
    return Batch::generate([&](Index lane) -> double { return number(center(lane)); });
  }

  /// The matrix A of each center's norm. With a user's function it is that of Euclidean length.
  [[nodiscard]] const Batch* gram() const { return norm_.gram.data(); }
  /// b.
  [[nodiscard]] const Steps<Dimension>& one_form() const { return norm_.one_form; }

  // A user's function is called only for the `wanted` lanes, and the others mean nothing.

  /// √(vᵀ A v) for each center's norm; or the whole value of a user's function.
  [[nodiscard]] Batch even_length(const Steps<Dimension>& step, const Mask& wanted) const {
    return is_custom_ ? length_at(centers_, step, wanted) : sqrt(square_under(m_, gram(), step));
  }

  /// The inner product of two steps that goes with `even_length`, given their lengths.
  [[nodiscard]] Batch product(const Steps<Dimension>& a, const Batch& a_length,
                              const Steps<Dimension>& b, const Batch& b_length,
                              const Mask& wanted) const {
    if (!is_custom_) {
      return dot(m_, times(m_, gram(), a), b);
    }
    Steps<Dimension> sum;
    for (Index k = 0; k < m_; ++k) {
      sum[k] = a[k] + b[k];
    }
    const Batch length = length_at(centers_, sum, wanted);
    return ((length * length) - (a_length * a_length) - (b_length * b_length)) * 0.5;
  }

  /// What a step would cost in the voxels of some nodes.
  [[nodiscard, gnu::noinline]] Batch cost_at(const Nodes& nodes, const Steps<Dimension>& step,
                                             const Mask& wanted) const {
    const Batch potential = read(nodes, &MarchingNode::potential);
    const Batch length = length_at(nodes, step, wanted & is_bounded(potential));
    return select(is_bounded(length) & is_bounded(potential), potential * length, infinity<double>);
  }

 private:
  struct Norm {
    Square<Dimension, Batch> gram;
    Steps<Dimension> one_form;
  };

  [[gnu::always_inline]] void read_norm(const Nodes& nodes, Norm& norm) const {
    Batch::Each<const double*> numbers;
    for (Index lane = 0; lane < Batch::size; ++lane) {
      numbers[lane] = state_.norms.gram(number(nodes[lane]));
    }
    for (Index i = 0; i < m_; ++i) {
      for (Index j = 0; j <= i; ++j) {
        norm.gram[(i * m_) + j] = norm.gram[(j * m_) + i] =
            Batch::generate([&](Index lane) { return numbers[lane][(i * m_) + j]; });
      }
      norm.one_form[i] = Batch::generate([&](Index lane) { return numbers[lane][(m_ * m_) + i]; });
    }
  }

  [[nodiscard, gnu::always_inline]] Batch length_at(const Nodes& nodes,
                                                    const Steps<Dimension>& step,
                                                    const Mask& wanted) const {
    if (is_custom_) {
      return custom_length_at(nodes, step, wanted);
    }
    Norm norm;
    read_norm(nodes, norm);
    return sqrt(square_under(m_, norm.gram.data(), step)) + dot(m_, norm.one_form, step);
  }

  [[nodiscard, gnu::noinline]] Batch custom_length_at(const Nodes& nodes,
                                                      const Steps<Dimension>& step,
                                                      const Mask& wanted) const {
    Batch::Each<double> lengths;
    lengths.items.fill(infinity<double>);
    wanted.for_each([&](Index lane) {
      lengths[lane] = state_.norms.length(number(nodes[lane]), in_lane(m_, step, lane));
    });
    return Batch::generate([&](Index lane) { return lengths[lane]; });
  }

  [[nodiscard, gnu::noinline, gnu::pure]] Nodes near_edge_at(const Place& place) const {
    Nodes nodes;
    for (Index lane = 0; lane < Batch::size; ++lane) {
      nodes[lane] = nodes_ + state_.node_at(indices_[lane], place.offset);
    }
    return nodes;
  }

  [[nodiscard, gnu::noinline, gnu::pure]] Batch read_near_edge(const Place& place,
                                                               double MarchingNode::* field) const {
    return Batch::generate(
        [&](Index lane) { return nodes_[state_.node_at(indices_[lane], place.offset)].*field; });
  }

  const MarchingState<Dimension>& state_;
  const MarchingNode* nodes_;
  Dimension m_;
  bool is_shared_;
  bool is_custom_;
  const Ring<Dimension>* ring_ = nullptr;
  bool is_rough_ = false;
  bool is_interior_ = false;
  bool is_near_boundary_ = false;
  Nodes centers_{};
  Batch::Each<WholeCells<Dimension>> indices_{};
  Mask used_{};
  Batch potential_{};
  Steps<Dimension> position_{};
  /// How many nodes lie between the centers and the nearer edge, along each axis.
  Steps<Dimension> room_{};
  Norm norm_{};
};

}  // namespace eikonal::detail::high_order
