#pragma once

#include <eikonal/grid/detail/high_order/cone.hpp>
#include <eikonal/grid/detail/high_order/marching_node.hpp>
#include <eikonal/grid/detail/high_order/node_norms.hpp>
#include <eikonal/grid/detail/high_order/rings/rings.hpp>
#include <eikonal/grid/detail/high_order/roughness_map.hpp>

#include <algorithm>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

namespace eikonal::detail::high_order {

/// A problem, laid out for high order, and the values so far. The problem must outlive this.
template <class Dimension>
class MarchingState {
 public:
  using Role = MarchingNode::Role;
  using Roughness = MarchingNode::Roughness;

  /// All nodes start unknown. Those of Γ among the `seeds` get their roles, but no values yet.
  template <Real Scalar>
  MarchingState(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds,
                Dimension dimension, int threads)
      : m(dimension),
        axes(moving_axes(problem.axes)),
        norms(problem, m, threads),
        rings(axes, m, norms, problem.data.corners, problem.nodes, threads),
        beyond(problem.nodes),
        nodes(beyond + 1),
        is_homogeneous(problem.data.potential.values().minCoeff() ==
                           problem.data.potential.values().maxCoeff() &&
                       !problem.data.step_cost && !(problem.fields && problem.fields->varies())) {
    tabulate_axes();
    Buffer<Roughness> rough = roughness_map(axes, problem.data.potential, norms, rings, threads);
    const std::vector<Index> extended = extended_boundary(seeds);
    has_exact_cones = is_homogeneous && extended.empty();
    for (const Index u : extended) {
      rough[u] = MarchingNode::boundary_roughness;
    }
    if (std::any_of(rough.begin(), rough.end(), [](Roughness each) { return each > 0; })) {
      dilate<2>(axes, rough, threads);
    }
    const Axis& last = axes.back();
    parallel_for(beyond / last.extent, divide_up(1 << 15, last.extent), threads, [&](Range rows) {
      for (Index row = rows.begin; row < rows.end; ++row) {
        make_row(row * last.extent, problem.data.potential, rough);
      }
    });
    nodes[beyond] = MarchingNode(infinity<double>, 0, true);
    stride_ = norms.kind() == NodeNorms<Dimension>::Kind::shared ? 0 : 1;
    steps_.resize(stride_ == 0 ? 1 : beyond);
    parallel_for(steps_.size(), 1 << 12, threads, [&](Range range) {
      for (Index u = range.begin; u < range.end; ++u) {
        steps_[u] =
            stride_ == 0 || nodes[u].role != Role::obstacle ? measure_steps(u) : StepLengths{};
      }
    });
    has_obtuse = std::any_of(steps_.begin(), steps_.end(),
                             [](const StepLengths& each) { return each.is_obtuse; });
    origin = seeds.empty() ? 0 : infinity<double>;
    for (const Seed& seed : seeds) {
      origin = std::min(origin, seed.value);
      nodes[seed.node].role = seed.fixed ? Role::point : nodes[seed.node].role;
    }
    for (const Index u : extended) {
      nodes[u].role = Role::boundary;
    }
  }

  [[nodiscard]] const Axis& axis(Index k) const { return axes[static_cast<std::size_t>(k)]; }

  [[nodiscard]] WholeCells<Dimension> indices_of(Index u) const {
    WholeCells<Dimension> indices;
    auto rest = static_cast<std::uint32_t>(u);
    for (Index k = m - 1; k > 0; --k) {
      indices[k] = static_cast<int>(rest % static_cast<std::uint32_t>(axis(k).extent));
      rest /= static_cast<std::uint32_t>(axis(k).extent);
    }
    indices[0] = static_cast<int>(rest);
    return indices;
  }

  /// The node at an offset from the one with these indices, or `beyond`. The offset is at most
  /// three times that of any arm.
  [[nodiscard, gnu::always_inline]] Index node_at(const WholeCells<Dimension>& indices,
                                                  const WholeCells<Dimension>& offset) const {
    Index node = 0;
    for (Index k = 0; k < m; ++k) {
      node += along_axes_[k][Index{indices[k]} + offset[k]];
    }
    return std::min(node, beyond);
  }

  /// The least and the greatest cost of an arm of a node's fitted ring, in the node's own medium.
  [[nodiscard]] double cheapest_step(Index u) const {
    return nodes[u].potential * steps_[u * stride_].shortest;
  }
  [[nodiscard]] double costliest_step(Index u) const {
    return nodes[u].potential * steps_[u * stride_].longest;
  }

  /// The same for P = 1.
  [[nodiscard]] double shortest_length(Index u) const { return steps_[u * stride_].shortest; }
  [[nodiscard]] double longest_length(Index u) const { return steps_[u * stride_].longest; }

  /// The ends of a foot on the inner ring come before a node by at least this share of its
  /// cheapest step, if the front is flat.
  [[nodiscard]] double least_lead(Index u) const { return steps_[u * stride_].lead; }

  /// Whether the inner ring has an obtuse face under a node's norm. Its value may then depend on
  /// later ones.
  [[nodiscard]] bool is_obtuse(Index u) const { return steps_[u * stride_].is_obtuse; }

  /// The longest prefix of `some` that can share a batch: its nodes have one fitted ring, and all
  /// or none of them are fixed.
  [[nodiscard]] std::span<const Node> first_batch(std::span<const Node> some) const {
    std::size_t size = 1;
    while (size < std::min<std::size_t>(some.size(), Batch::size) &&
           nodes[some[size]].is_fixed() == nodes[some[0]].is_fixed() &&
           &rings.fitted(some[size]) == &rings.fitted(some[0])) {
      ++size;
    }
    return some.first(size);
  }

  /// A straight line from a source.
  struct Start {
    Seed seed;
    Node cone;
  };

  Dimension m;
  /// Only the axes with more than one node.
  std::vector<Axis> axes;
  NodeNorms<Dimension> norms;
  Rings<Dimension> rings;
  /// The number of a spare obstacle node, which stands for all that lies past an edge. It is also
  /// the number of real nodes.
  Index beyond;
  Buffer<MarchingNode> nodes;
  /// Whether all nodes are alike.
  bool is_homogeneous;
  /// Whether the medium is homogeneous and Γ has only isolated nodes, so that τ is constant.
  bool has_exact_cones = false;
  /// Whether any node `is_obtuse`.
  bool has_obtuse = false;
  /// About the least value that any node will have.
  double origin = 0;
  Buffer<Cone<Dimension>> cones;
  /// Whether all nodes will have the same cone, or none will have any.
  bool has_one_front = true;
  /// The best seed of each node that has any.
  std::unordered_map<Index, Start> starts;
  /// The keys of `starts`, in the order in which they were added.
  Buffer<Node> started;

 private:
  void tabulate_axes() {
    const Index margin = 3 * rings.farthest_reach();
    axis_tables_.resize(m);
    for (Index k = 0; k < m; ++k) {
      for (Index index = -margin; index < axis(k).extent + margin; ++index) {
        const Index inside = axis(k).shifted(0, index);
        axis_tables_[k].push_back(static_cast<Node>(inside < 0 ? beyond : inside * axis(k).stride));
      }
      along_axes_[k] = axis_tables_[k].data() + margin;
    }
  }

  /// Makes the nodes along the last axis, from the first on.
  template <Real Scalar>
  void make_row(Index first, const Field<Scalar>& potential, const Buffer<Roughness>& rough) {
    // In nodes: how far the stencils reach, unless a metric stretches them.
    constexpr Index reach = 3;
    const auto is_near_edge = [&](Index k, Index index) {
      return index < reach || index + reach >= axis(k).extent;
    };
    const WholeCells<Dimension> indices = indices_of(first);
    bool is_outer_row = false;
    for (Index k = 0; k + 1 < m; ++k) {
      is_outer_row = is_outer_row || is_near_edge(k, indices[k]);
    }
    const bool may_be_fitted = rings.has_fitted();
    for (Index index = 0, extent = axes.back().extent; index < extent; ++index) {
      const Index u = first + index;
      Roughness most = rough[u];
      if (may_be_fitted && &rings.fitted(u) != &rings.inner()) {
        if (turns_fast(u, potential)) {
          rings.unfit(u);
          most = std::max(most, MarchingNode::fully_rough);
        } else {
          most = under_arms(u, rough);
        }
      }
      nodes[u] = MarchingNode(potential[u], most, is_outer_row || is_near_edge(m - 1, index));
    }
  }

  /// The nodes of Γ that touch another.
  [[nodiscard]] std::vector<Index> extended_boundary(const std::vector<Seed>& seeds) const {
    std::vector<Index> boundary;
    for (const Seed& seed : seeds) {
      if (seed.fixed) {
        boundary.push_back(seed.node);
      }
    }
    std::vector<bool> is_on(boundary.size() > 1 ? static_cast<std::size_t>(beyond) : 0);
    for (std::size_t k = 0; k < boundary.size() && !is_on.empty(); ++k) {
      is_on[static_cast<std::size_t>(boundary[k])] = true;
    }
    std::erase_if(boundary, [&](Index u) {
      return is_on.empty() ||
             is_isolated(axes, u, [&](Index v) { return is_on[static_cast<std::size_t>(v)]; });
    });
    return boundary;
  }

  /// The most roughness that the arms of a fitted ring meet.
  [[nodiscard]] Roughness under_arms(Index u, const Buffer<Roughness>& rough) const {
    const WholeCells<Dimension> indices = indices_of(u);
    Roughness most = rough[u];
    const auto include = [&](const Relative<Dimension>& place) {
      const Index v = node_at(indices, place.offset);
      most = v == beyond ? most : std::max(most, rough[v]);
    };
    for (const Arm<Dimension>& arm : rings.fitted(u).arms) {
      include(arm.end);
      // Dilation has brought each voxel's roughness to its neighbors on the way.
      for (Index k = 2; k < arm.voxels.size() && most < MarchingNode::fully_rough; k += 3) {
        include(arm.voxels[k].place);
      }
    }
    return most;
  }

  /// Whether the norm changes too much over a fitted ring for its long faces to follow f.
  template <Real Scalar>
  [[nodiscard]] bool turns_fast(Index u, const Field<Scalar>& potential) const {
    // The largest factor by which an arm's length may change. Beyond it, circular fibers do better
    // on the inner ring.
    constexpr double most_change = 1.25;
    if (norms.kind() != NodeNorms<Dimension>::Kind::varying) {
      return false;
    }
    const WholeCells<Dimension> indices = indices_of(u);
    const Ring<Dimension>& ring = rings.fitted(u);
    return std::any_of(ring.arms.begin(), ring.arms.end(), [&](const Arm<Dimension>& arm) {
      const Index v = node_at(indices, arm.end.offset);
      if (v == beyond || std::isinf(potential[v])) {
        return false;
      }
      return std::any_of(ring.basis_arms.data(), ring.basis_arms.data() + m, [&](Index i) {
        const double ratio = square_under(m, norms.gram(v), ring.arms[i].step) /
                             square_under(m, norms.gram(u), ring.arms[i].step);
        return std::max(ratio, 1 / ratio) > most_change * most_change;
      });
    });
  }

  /// The lengths and angles of a node's rings, under its norm.
  struct StepLengths {
    double shortest;
    double longest;
    /// See `least_lead`.
    float lead;
    bool is_obtuse;
  };

  [[nodiscard]] StepLengths measure_steps(Index u) const {
    StepLengths steps{infinity<double>, 0, 0, false};
    for (const Arm<Dimension>& arm : rings.fitted(u).arms) {
      if (const double length = norms.length(u, arm.step); length < infinity<double>) {
        steps.shortest = std::min(steps.shortest, length);
        steps.longest = std::max(steps.longest, length);
      } else {
        steps.is_obtuse = true;
      }
    }
    steps.shortest = std::min(steps.shortest, steps.longest);
    if (norms.kind() == NodeNorms<Dimension>::Kind::custom) {
      // A user's function has no angles to test. Under a metric, this ratio of lengths makes even
      // the outer ring obtuse.
      constexpr double strong_ratio = 6;
      steps.is_obtuse |= steps.longest > strong_ratio * steps.shortest;
      return steps;
    }
    double lead = 1;
    for (const Arm<Dimension>& arm : rings.inner().arms) {
      // The gradient of the norm at this arm.
      Cells<Dimension> slope = times(m, norms.gram(u), arm.step);
      const double scale = 1 / std::sqrt(dot(m, slope, arm.step));
      for (Index k = 0; k < m; ++k) {
        slope[k] = (slope[k] * scale) + norms.one_form(u)[k];
      }
      for (const auto& link : arm.links) {
        lead = std::min(lead, dot(m, slope, rings.inner().arms[link.arm].step) / steps.shortest);
      }
    }
    steps.lead = static_cast<float>(lead);
    steps.is_obtuse = lead < 0;
    return steps;
  }

  /// For each axis, what an index adds to the number of a node. The tables go on past both ends.
  Buffer<Buffer<Node>> axis_tables_;
  Cells<Dimension, const Node*> along_axes_{};
  Buffer<StepLengths> steps_;
  Index stride_ = 0;
};

}  // namespace eikonal::detail::high_order
