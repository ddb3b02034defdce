#pragma once

#include <eikonal/core/detail/containers/short_sort.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/graph/graph.hpp>

#include <algorithm>
#include <cstddef>
#include <tuple>
#include <utility>

// The steps that builders share, from edges as they are found to a `Graph`.

namespace eikonal::detail {

/// An edge from the node at hand.
struct Arc {
  Node to;
  double weight;
};

/// Makes the edges of a symmetric graph from arcs that are found in one direction, or in both. The
/// arcs are held in chunks, which are freed as the result is filled, so that the peak of memory is
/// little more than the result.
template <Real Scalar>
class SymmetricAssembly {
 public:
  /// Calls `find(u, arcs)` for each node, from several threads. Of the arcs between two nodes, in
  /// either direction, the heaviest stays.
  template <class Find>
  SymmetricAssembly(Index nodes, const Execution& execution, const Find& find)
      : execution_(execution), chunks_(divide_up(nodes, grain)), rows_(nodes), cursors_(nodes, 0) {
    Buffer<Chunk> drafts(thread_count(execution.threads));
    parallel_for(nodes, grain, execution.part(0, 0.65), [&](Range range, std::size_t worker) {
      Chunk& draft = drafts[static_cast<Index>(worker)];
      draft.items.clear();
      draft.weights.clear();
      Buffer<Arc> arcs;
      for (Index u = range.begin; u < range.end; ++u) {
        arcs.clear();
        find(u, arcs);
        add_row(u, arcs, draft);
      }
      chunks_[range.begin / grain] = draft;
    });
  }

  Edges<Scalar> edges() && {
    Edges<Scalar> edges;
    edges.lists.offsets = match_arcs();
    edges.lists.accumulate_lengths();
    edges.allocate();
    move_chunks(edges);
    add_reverses(edges);
    return edges;
  }

 private:
  static constexpr Index grain = 1024;
  /// In spatial order, most arcs lead at most this many rows ahead. The processor cannot predict in
  /// which order those rows are read, so they are prefetched.
  static constexpr Index rows_ahead = 256;

  struct Chunk {
    Buffer<Node> items;
    Buffer<Scalar> weights;
  };

  /// The arcs of one row.
  struct Entries {
    const Node* items;
    Scalar* weights;
    Index size;
  };

  struct Row {
    /// Where the row starts in its chunk.
    Index start;
    Node size;
    /// The least and the greatest node that its arcs lead to.
    Node lowest;
    Node highest;
  };

  void add_row(Index u, Buffer<Arc>& arcs, Chunk& chunk) {
    short_sort(
        arcs, [](const Arc& arc) { return arc.to; },
        [](const Arc& a, const Arc& b) { return a.to < b.to; });
    const Index start = chunk.items.size();
    for (const Arc& arc : arcs) {
      const auto weight = static_cast<Scalar>(arc.weight);
      if (chunk.items.size() > start && chunk.items.back() == arc.to) {
        chunk.weights[chunk.items.size() - 1] = std::max(chunk.weights.back(), weight);
      } else if (arc.to != u && weight > 0) {
        chunk.items.push_back(arc.to);
        chunk.weights.push_back(weight);
      }
    }
    rows_[u] = {start, static_cast<Node>(chunk.items.size() - start), arcs.empty() ? 0 : arcs[0].to,
                arcs.empty() ? -1 : arcs.back().to};
  }

  /// Calls `visit(u, v, weight)` for each arc in `entries_of(u)`, for all u. Each thread takes a
  /// range of nodes v, so the arcs into one node are visited by one thread, in increasing order of
  /// u.
  template <class EntriesOf, class Visitor>
  void for_each_arc(const Execution& execution, const EntriesOf& entries_of,
                    const Visitor& visit) const {
    const Index nodes = rows_.size();
    const Index part = std::max(grain, divide_up(nodes, thread_count(execution.threads)));
    parallel_for(nodes, part, execution.threads, [&](Range ends, std::size_t worker) {
      const Meter meter = worker == 0 ? execution.meter : Meter();
      for (Index u = 0; u < nodes; ++u) {
        if (rows_[u].highest < ends.begin || rows_[u].lowest >= ends.end) {
          continue;
        }
        meter.reach(std::clamp<Index>(u - ends.begin, 0, ends.size()), ends.size());
        if (const Index ahead = u + rows_ahead; ahead < nodes) {
          const Entries later = entries_of(ahead);
          prefetch_all(later.items, later.size);
          prefetch_all(later.weights, later.size);
        }
        const Entries own = entries_of(u);
        for (Index k = 0, size = rows_[u].size; k < size; ++k) {
          if (const Index v = own.items[k]; v >= ends.begin && v < ends.end) {
            visit(u, v, own.weights[k]);
          }
        }
      }
    });
  }

  template <class T>
  static void prefetch_all(const T* entries, Index count) {
    for (Index k = 0; k < count; k += static_cast<Index>(cache_line) / Index{sizeof(T)}) {
      prefetch_far(entries + k);
    }
  }

  /// Gives an arc and its reverse the greater of their weights, and marks an arc that has no
  /// reverse by a negative weight. Returns a 0, followed by the final length of each row.
  Buffer<Index> match_arcs() {
    Buffer<Index> lengths(rows_.size() + 1);
    lengths[0] = 0;
    std::transform(rows_.begin(), rows_.end(), lengths.begin() + 1,
                   [](const Row& row) { return row.size; });
    const auto entries_of = [&](Index u) {
      Chunk& chunk = chunks_[u / grain];
      const Row& row = rows_[u];
      return Entries{chunk.items.data() + row.start, chunk.weights.data() + row.start, row.size};
    };
    for_each_arc(execution_.part(0.65, 0.82), entries_of, [&](Index u, Index v, Scalar& weight) {
      const Entries other = entries_of(v);
      Node cursor = cursors_[v];
      while (cursor < other.size && other.items[cursor] < u) {
        ++cursor;
      }
      const bool has_reverse = cursor < other.size && other.items[cursor] == u;
      cursors_[v] = cursor + (has_reverse ? 1 : 0);
      if (!has_reverse) {
        weight = -weight;
        ++lengths[v + 1];
      } else if (u < v) {  // So that only one thread touches the two.
        weight = other.weights[cursor] = std::max(weight, other.weights[cursor]);
      }
    });
    return lengths;
  }

  void move_chunks(Edges<Scalar>& edges) {
    parallel_for(rows_.size(), grain, execution_.part(0.82, 0.92), [&](Range range) {
      Chunk chunk = std::move(chunks_[range.begin / grain]);
      for (Index u = range.begin; u < range.end; ++u) {
        std::copy_n(chunk.items.data() + rows_[u].start, rows_[u].size,
                    &edges.lists.items[edges.lists.offsets[u]]);
        std::copy_n(chunk.weights.data() + rows_[u].start, rows_[u].size,
                    &edges.weights[edges.lists.offsets[u]]);
        cursors_[u] = 0;
      }
      discard_pages(chunk.items.data(), chunk.items.size());
      discard_pages(chunk.weights.data(), chunk.weights.size());
    });
  }

  /// Appends the missing reverse arcs to their rows, in order, and then merges them in.
  void add_reverses(Edges<Scalar>& edges) {
    Buffer<Node>& items = edges.lists.items;
    const Buffer<Index>& offsets = edges.lists.offsets;
    const auto entries_of = [&](Index u) {
      return Entries{&items[offsets[u]], &edges.weights[offsets[u]], offsets[u + 1] - offsets[u]};
    };
    for_each_arc(execution_.part(0.92, 0.96), entries_of, [&](Index u, Index v, Scalar& weight) {
      if (weight < 0) {
        const Index place = offsets[v] + rows_[v].size + cursors_[v]++;
        items[place] = static_cast<Node>(u);
        edges.weights[place] = weight = -weight;
      }
    });
    parallel_for(rows_.size(), grain, execution_.part(0.96, 1), [&](Range range) {
      Buffer<std::pair<Node, Scalar>> tail;
      for (Index u = range.begin; u < range.end; ++u) {
        Index own = offsets[u] + rows_[u].size;
        for (Index entry = own; entry < offsets[u + 1]; ++entry) {
          tail.push_back({items[entry], edges.weights[entry]});
        }
        for (Index place = offsets[u + 1] - 1; !tail.empty(); --place) {
          if (own > offsets[u] && items[own - 1] > tail.back().first) {
            items[place] = items[--own];
            edges.weights[place] = edges.weights[own];
          } else {
            std::tie(items[place], edges.weights[place]) = tail.back();
            tail.pop_back();
          }
        }
      }
    });
  }

  Execution execution_;
  Buffer<Chunk> chunks_;
  Buffer<Row> rows_;
  /// By row: how many of its arcs have been passed, and later how many reverses it has been given.
  Buffer<Node> cursors_;
};

/// The edges that `SymmetricAssembly` makes.
template <Real Scalar, class Find>
Edges<Scalar> symmetric_edges(Index nodes, const Execution& execution, const Find& find) {
  return SymmetricAssembly<Scalar>(nodes, execution, find).edges();
}

/// Stores the transpose, unless the graph is symmetric.
template <Real Scalar>
void find_reverse(GraphStorage<Scalar>& graph) {
  Edges<Scalar> reverse = graph.outgoing.transposed();
  bool symmetric = true;
  Index next = 0;
  graph.outgoing.for_each([&](Index u, Index v, Index entry) {
    symmetric = symmetric && next >= reverse.lists.offsets[u] &&
                next < reverse.lists.offsets[u + 1] && reverse.lists.items[next] == v &&
                reverse.weights[next] == graph.outgoing.weights[entry];
    ++next;
  });
  if (!symmetric) {
    graph.reverse = std::move(reverse);
  }
}

}  // namespace eikonal::detail
