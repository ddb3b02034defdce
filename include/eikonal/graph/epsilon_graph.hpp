#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/parallel.hpp>
#include <eikonal/graph/assembly.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/graph/kernel_points.hpp>
#include <eikonal/graph/pair_search.hpp>
#include <eikonal/kernels/kernel.hpp>
#include <eikonal/kernels/profiles.hpp>
#include <eikonal/spatial/near_blocks.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <span>
#include <utility>

namespace eikonal {

/// Options of `epsilon_graph`.
struct EpsilonGraphOptions {
  EdgeFilter filter{};
  /// With it, the stability limit is 1 / max w.
  EdgeLength length{};
  /// In bytes. An ε whose edges would take more is refused before they are stored.
  std::uint64_t memory_limit = std::uint64_t{8} << 30U;
  /// 0 for all. The result does not depend on it.
  int threads = 0;
};

namespace detail {

/// Finds all pairs within reach, then writes them as rows. Between the two passes the pairs are
/// bit masks, so that the edges are allocated once, at their exact size.
template <Real Scalar>
class EdgeBuilder {
 public:
  EdgeBuilder(const KernelPoints<Scalar>& points, double epsilon,
              const EpsilonGraphOptions& options)
      : tree_(points.tree),
        squared_reach_(points.reach.squared_outer),
        epsilon_(epsilon),
        options_(options) {}

  template <class Weight>
  Edges<Scalar> build(const Weight& weight) {
    find_all_pairs();
    edges_.lists.accumulate_lengths();
    edges_.allocate();
    parallel_for(tree_.cells(0), tiles_a_task, options_.threads, [&](Range tiles) {
      const Buffer<TilePairs> found = std::move(found_[tiles.begin / tiles_a_task]);
      Buffer<Node> neighbors;
      for (const TilePairs* first = found.begin(); first != found.end();) {
        const Index tile = first->tile;
        const auto* last =
            std::find_if(first, found.end(), [&](auto& p) { return p.tile != tile; });
        const Range rows = tree_.points({0, tile});
        for (Index u = rows.begin; u < rows.end; ++u) {
          list_neighbors(u, {first, last}, neighbors);
          with_dimension(tree_.dimension(),
                         [&](auto axes) { write_row(u, neighbors, weight, axes); });
        }
        first = last;
      }
    });
    return std::move(edges_);
  }

 private:
  static constexpr Index tiles_a_task = 256;
  static constexpr double edge_bytes = sizeof(Scalar) + sizeof(Node);

  [[nodiscard]] bool fits(double edges) const {
    return edges * edge_bytes <= static_cast<double>(options_.memory_limit);
  }

  [[noreturn]] void refuse_size(double edges) const {
    refuse("epsilon ", epsilon_, " gives about ", std::llround(edges), " edges (",
           std::llround(edges / static_cast<double>(tree_.size())), " a point), which take ",
           std::llround(edges * edge_bytes), " bytes, over memory_limit = ", options_.memory_limit,
           "; lower epsilon, raise memory_limit, or use kernel_cloud, which stores no edges");
  }

  void find_all_pairs() {
    const auto size = static_cast<double>(tree_.size());
    const double estimate = fits(size * size) ? 0 : estimate_pairs(tree_, squared_reach_);
    if (!fits(estimate / 2)) {  // Nearer the limit, the exact count decides.
      refuse_size(estimate);
    }
    const NearBlocks near = find_near_blocks(tree_, squared_reach_, options_.threads);
    edges_.lists.offsets = Buffer<Index>(tree_.size() + 1, 0);
    found_ = Buffer<Buffer<TilePairs>>(divide_up(tree_.cells(0), tiles_a_task));
    std::atomic<Index> total = 0;
    parallel_for(tree_.cells(0), tiles_a_task, options_.threads, [&](Range tiles) {
      Buffer<TilePairs> found;
      Index count = 0;
      for (Index tile = tiles.begin; tile < tiles.end; ++tile) {
        for (const Node block : near.lists[tile >> near.level]) {
          count += find_pairs(tree_, tile, {near.level, block}, squared_reach_, found);
        }
      }
      if (const auto so_far = static_cast<double>(total += count); !fits(so_far)) {
        refuse_size(std::max(estimate, so_far));
      }
      count_rows(found);
      found_[tiles.begin / tiles_a_task] = std::move(found);
    });
  }

  void count_rows(const Buffer<TilePairs>& found) {
    for (const TilePairs& pairs : found) {
      const Range rows = tree_.points({0, pairs.tile});
      for (Index u = rows.begin; u < rows.end; ++u) {
        edges_.lists.offsets[u + 1] += bit_positions[pairs.row(u - rows.begin)].count;
      }
    }
  }

  /// Leaves the neighbors of u, and then u itself up to a whole number of packs.
  void list_neighbors(Index u, std::span<const TilePairs> found, Buffer<Node>& neighbors) const {
    neighbors.resize(edges_.lists.range(u).size() + tile_size);
    Node* next = neighbors.data();
    for (const TilePairs& pairs : found) {
      next = append_positions(pairs.row(u % tile_size), pairs.other * tile_size, next);
    }
    std::fill_n(next, tile_size, static_cast<Node>(u));
  }

  template <class Weight>
  void write_row(Index u, const Buffer<Node>& neighbors, const Weight& weight, auto axes) {
    const Range row = edges_.lists.range(u);
    std::copy_n(neighbors.data(), row.size(), &edges_.lists.items[row.begin]);
    for (Index k = 0; k < row.size(); k += Pack<Scalar>::size) {
      Pack<Scalar> squared = Scalar{0};
      for (Index axis = 0; axis < axes; ++axis) {
        const auto d = Pack<Scalar>::generate([&](int lane) {
                         return tree_.coordinate(neighbors[k + lane], axis, axes);
                       }) -
                       tree_.coordinate(u, axis, axes);
        squared = squared + (d * d);
      }
      const Pack<Scalar> weights = weight(squared);
      if (k + Pack<Scalar>::size <= row.size()) {
        weights.store(&edges_.weights[row.begin + k]);
      } else {
        std::copy_n(weights.lanes().data(), row.size() - k, &edges_.weights[row.begin + k]);
      }
    }
  }

  const TileTree<Scalar>& tree_;
  Scalar squared_reach_;
  double epsilon_;
  const EpsilonGraphOptions& options_;
  Buffer<Buffer<TilePairs>> found_;
  Edges<Scalar> edges_;
};

template <Real Scalar, Kernel Profile>
Graph<Scalar> build_epsilon_graph(Matrix<Scalar> points, double epsilon, const Profile& kernel,
                                  const EpsilonGraphOptions& options, double magnitude) {
  KernelPoints<Scalar> sorted(points, epsilon, kernel.constants(), options.threads, magnitude);
  points.resize(0, 0);  // The edges need the room.
  const PairWeight<Scalar, Profile> weight(kernel, epsilon, sorted.reach);
  auto edges = EdgeBuilder<Scalar>(sorted, epsilon, options).build(weight);
  GraphStorage<Scalar> graph{.ordering = std::move(sorted.ordering),
                             .outgoing = std::move(edges),
                             .time_step = stability_limit(kernel, epsilon)};
  apply_rules(
      graph, options.filter, options.length, options.threads,
      [&](Index u, Index v, double) { return sorted.reach.unit * sorted.tree.distance(u, v); });
  if (options.length) {
    limit_by_weights(graph);
  }
  return Graph<Scalar>(std::move(graph));
}

}  // namespace detail

/// The graph with weights J_ε(u, v) = g(‖u − v‖ / ε) / (ε C_g) between points at most ε r_g apart.
///
/// `points` is n × m, one point a row, in any dimension. Points may repeat. In low dimensions the
/// cost is O(n log n + edges). Throws `InvalidArgument` for points that are not finite, for ε ≤ 0,
/// and for a graph over the memory limit.
template <RealMatrix Points, Kernel Profile = InverseDistance>
Graph<typename Points::Scalar> epsilon_graph(const Points& points, double epsilon,
                                             const Profile& kernel = {},
                                             const EpsilonGraphOptions& options = {}) {
  return detail::build_epsilon_graph<typename Points::Scalar>(detail::checked_points(points),
                                                              epsilon, kernel, options, 0);
}

}  // namespace eikonal
