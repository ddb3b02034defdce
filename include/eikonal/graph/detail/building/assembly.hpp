#pragma once

#include <eikonal/core/detail/containers/short_sort.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/graph/graph.hpp>

#include <algorithm>
#include <cmath>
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

/// Makes the edges of a symmetric graph from arcs that are found in one direction, or in both. They
/// are held in chunks, which go as the result is filled, so that the peak is little more than it.
template <Real Scalar>
class SymmetricAssembly {
 public:
  /// Calls `find(u, arcs)` for each node, from several threads. Of the arcs between two nodes, in
  /// either direction, the heaviest stays.
  template <class Find>
  SymmetricAssembly(Index nodes, const Execution& execution, const Find& find)
      : execution_(execution), chunks_(divide_up(nodes, grain)), rows_(nodes) {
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

  struct Chunk {
    Buffer<Node> items;
    Buffer<Scalar> weights;
  };

  struct Row {
    /// In its chunk.
    Index start;
    Node size;
    /// How many of its arcs have been passed, and later how many reverses it has been given.
    Node cursor;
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
    rows_[u] = {start, static_cast<Node>(chunk.items.size() - start), 0};
  }

  /// Evens out the arcs that have a reverse, and marks the others by a negative weight. Returns a
  /// 0, and then the final length of each row.
  Buffer<Index> match_arcs() {
    Buffer<Index> lengths(rows_.size() + 1, 0);
    const Meter meter = execution_.meter.part(0.65, 0.82);
    for (Index u = 0; u < rows_.size(); ++u) {
      meter.reach(u, rows_.size());
      Chunk& own = chunks_[u / grain];
      lengths[u + 1] += rows_[u].size;
      for (Index entry = rows_[u].start; entry < rows_[u].start + rows_[u].size; ++entry) {
        const Node v = own.items[entry];
        Row& row = rows_[v];
        const Chunk& other = chunks_[v / grain];
        while (row.cursor < row.size && other.items[row.start + row.cursor] < u) {
          ++row.cursor;
        }
        if (row.cursor < row.size && other.items[row.start + row.cursor] == u) {
          own.weights[entry] =
              std::max(own.weights[entry], other.weights[row.start + row.cursor++]);
        } else {
          own.weights[entry] = -own.weights[entry];
          ++lengths[v + 1];
        }
      }
    }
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
        rows_[u].cursor = 0;
      }
      discard_pages(chunk.items.data(), chunk.items.size());
      discard_pages(chunk.weights.data(), chunk.weights.size());
    });
  }

  /// They go to the ends of their rows, in order, and are then merged in.
  void add_reverses(Edges<Scalar>& edges) {
    Buffer<Node>& items = edges.lists.items;
    const Buffer<Index>& offsets = edges.lists.offsets;
    for (Index u = 0; u < rows_.size(); ++u) {
      for (Index entry = offsets[u]; entry < offsets[u] + rows_[u].size; ++entry) {
        if (edges.weights[entry] < 0) {
          const Index place =
              offsets[items[entry]] + rows_[items[entry]].size + rows_[items[entry]].cursor++;
          items[place] = static_cast<Node>(u);
          edges.weights[place] = edges.weights[entry] = -edges.weights[entry];
        }
      }
    }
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
