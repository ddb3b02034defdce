#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/ordering.hpp>
#include <eikonal/core/types.hpp>
#include <eikonal/graph/detail/edges.hpp>
#include <eikonal/graph/detail/embedding.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>

namespace eikonal {
namespace detail {

template <Real Scalar>
struct GraphStorage {
  Ordering ordering;
  /// Row u lists the nodes that the front reaches from u, in increasing order.
  Edges<Scalar> outgoing{};
  /// The transpose of `outgoing`, unless the graph is symmetric.
  std::optional<Edges<Scalar>> reverse{};
  /// One for each entry of `outgoing` if the graph was made from lengths, else empty.
  Buffer<Scalar> lengths{};
  /// For a `knn_graph` the distance from each node to its k-th neighbor, else empty.
  Buffer<double> radii{};
  /// The stability limit of all edges but those of length 0.
  double time_step = 0;
  bool has_zero_lengths = false;
  Embedding embedding{};

  /// Row u lists the nodes v in maxᵥ w(u, v) (f(u) − f(v))₊.
  [[nodiscard]] const Edges<Scalar>& incoming() const { return reverse ? *reverse : outgoing; }

  [[nodiscard]] Link<Scalar> link(Index entry) const {
    return {outgoing.weights[entry], lengths.empty() ? nullptr : &lengths[entry]};
  }
};

/// Sets the stability limit to 1 / max w.
template <Real Scalar>
void limit_by_weights(GraphStorage<Scalar>& graph) {
  double heaviest = 0;
  for (const Scalar weight : graph.outgoing.weights) {
    graph.has_zero_lengths = graph.has_zero_lengths || std::isinf(weight);
    heaviest = std::isinf(weight) ? heaviest : std::max<double>(heaviest, weight);
  }
  graph.time_step = 1 / heaviest;
}

/// A graph whose edges may be left until something needs them.
template <Real Scalar>
class DeferredStorage {
 public:
  /// Fills in all but the ordering and the embedding.
  using AddEdges = std::function<void(GraphStorage<Scalar>&)>;

  DeferredStorage(GraphStorage<Scalar> graph, AddEdges add_edges)
      : graph_(std::move(graph)), add_edges_(std::move(add_edges)) {}

  /// Only its ordering and its embedding may be read.
  [[nodiscard]] const GraphStorage<Scalar>& outline() const { return graph_; }

  const GraphStorage<Scalar>& whole() {
    if (!is_whole_) {
      const std::scoped_lock lock(mutex_);
      if (add_edges_) {
        add_edges_(graph_);
        add_edges_ = nullptr;
      }
      is_whole_ = true;
    }
    return graph_;
  }

 private:
  GraphStorage<Scalar> graph_;
  AddEdges add_edges_;
  std::atomic<bool> is_whole_ = !add_edges_;
  std::mutex mutex_;
};

}  // namespace detail

/// A domain with stored weights: 12 bytes an edge in `double`, 8 in `float`. One that is made from
/// points in up to three dimensions keeps them too.
///
/// Made by `epsilon_graph`, `graph_from_weights` and the like. It is immutable, so copies are
/// cheap and threads may share it.
template <Real Value = double>
class Graph {
 public:
  using Scalar = Value;  ///< The type of weights and values.

  /// @private For the builders.
  explicit Graph(detail::GraphStorage<Scalar> storage,
                 typename detail::DeferredStorage<Scalar>::AddEdges add_edges = {})
      : storage_(std::make_shared<detail::DeferredStorage<Scalar>>(std::move(storage),
                                                                   std::move(add_edges))) {}

  /// The number of nodes.
  [[nodiscard]] Index size() const { return storage_->outline().ordering.size(); }

  /// Whether every edge has the same weight in both directions.
  [[nodiscard]] bool is_symmetric() const { return !storage_->whole().reverse; }

  /// The longest step for which forward Euler is monotone: ε C_g / sup g for a graph made with a
  /// kernel, else 1 / max w. That is 0 with an edge of length 0, and +∞ with no edges.
  [[nodiscard]] double stability_limit() const {
    return storage_->whole().has_zero_lengths ? 0 : storage_->whole().time_step;
  }

  /// For the solvers; not part of the interface.
  friend const detail::GraphStorage<Scalar>& storage_of(const Graph& graph) {
    return graph.storage_->whole();
  }
  friend const detail::GraphStorage<Scalar>& outline_of(const Graph& graph) {
    return graph.storage_->outline();
  }

 private:
  std::shared_ptr<detail::DeferredStorage<Scalar>> storage_;
};

}  // namespace eikonal
