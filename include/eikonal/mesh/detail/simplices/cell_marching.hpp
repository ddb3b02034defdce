#pragma once

#include <eikonal/core/detail/containers/indexed_heap.hpp>
#include <eikonal/core/detail/marching.hpp>
#include <eikonal/core/detail/solution.hpp>
#include <eikonal/mesh/detail/simplices/cell_sources.hpp>
#include <eikonal/mesh/detail/simplices/update.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <utility>

namespace eikonal::detail {

/// Solves the local equation on a complex. Vertices are taken in order of value, and each updates
/// the corners of its cells. A cell that is obtuse under the metric can lower a vertex that was
/// taken before, which is then taken again.
///
/// Values count from the least source. A node of Γ keeps ψ, but stops no other front.
template <class = Deferred>
class CellMarching {
 public:
  enum class Steps : std::uint8_t { dropped, kept };

  /// Where a vertex has its value from.
  struct Step {
    /// It has no cell at a node of Γ.
    CellSpot foot{};
    /// Whether the foot is the source itself.
    bool is_start = true;
  };

  /// The arguments must outlive this.
  CellMarching(const PlacedComplex& placed, const PlacedProblem& problem, Steps steps)
      : placed_(placed),
        complex_(placed.complex),
        problem_(problem),
        medium_(placed, problem),
        sources_(placed, problem, medium_),
        uniform_(medium_.uniform_norm()),
        base_(problem.values.empty() ? 0 : *std::ranges::min_element(problem.values)),
        vertices_(complex_.vertices(), Vertex{}),
        steps_(steps == Steps::kept ? complex_.vertices() : 0, Step{}),
        queue_(complex_.vertices()) {
    Node source = 0;
    for (const Node node : problem.boundary) {
      const Node v = placed.vertex_of[node];
      fixed_.emplace(node, problem.values[source]);
      offer(v, {start_of(source), 0, complex_.point(v)}, source, {});
      ++source;
    }
    for (; source < sources_.all().size(); ++source) {
      seed(sources_.all()[source].spot, source);
    }
  }

  void run(Cutoff& cutoff) {
    const auto accept = [&](Label<double> label) {
      floor_ = std::max(floor_, label.value - lag_);
      return base_ + floor_ - (float_rounding * (std::abs(base_) + floor_));
    };
    march(
        queue_, cutoff, accept, [&](Label<double> label) { leave(label.node); },
        [&](Index node) { return value_at_node(node); });
  }

  [[nodiscard]] CellMedium& medium() { return medium_; }
  [[nodiscard]] double value(Node v) const { return vertices_[v].front.value; }
  [[nodiscard]] Node source(Node v) const { return vertices_[v].source; }
  /// The node of Γ that a vertex has its value from, or −1.
  [[nodiscard]] Node source_node(Node v) const {
    return source(v) >= 0 && source(v) < problem_.boundary.size() ? problem_.boundary[source(v)]
                                                                  : -1;
  }
  [[nodiscard]] double start_of(Node source) const { return problem_.values[source] - base_; }
  [[nodiscard]] const Step& step(Node v) const { return steps_[v]; }
  [[nodiscard]] bool is_fixed(Index node) const { return fixed_.contains(node); }

  /// The caller's value.
  [[nodiscard]] double value_at_node(Index node) const {
    const auto fixed = fixed_.find(node);
    return fixed != fixed_.end() ? fixed->second : base_ + value(placed_.vertex_of[node]);
  }

  [[nodiscard]] Settled<double> result(const StationaryOptions& options) {
    Settled<double> settled;
    for (const Node v : placed_.vertex_of) {
      settled.values.push_back(base_ + value(v));
      if (options.nearest_source) {
        settled.sources.push_back(source(v));
      }
      if (options.paths) {
        settled.parents.push_back(predecessor(v));
      }
    }
    return settled;
  }

 private:
  /// A vertex is taken again only if it gains this share of an edge's cost. A smaller gain is far
  /// below the method's error, and would circle for long among vertices that depend on one another.
  static constexpr double least_gain = 1e-4;
  static constexpr double few_gains = 8 * least_gain;
  /// A vertex depends on later ones by up to an edge's cost, and those on later ones still. Beyond
  /// this many of the costliest edges, the effect is below `least_gain`.
  static constexpr double lagging_edges = 4;

  /// Where the medium varies, a sag can be too deep, and a loop of vertices can gain by it on each
  /// pass. Fibers of ratio 10 take a vertex a few times. After this many turns a vertex gets no
  /// more sag. All weights and costs are then positive, so the march ends.
  static constexpr Node most_turns = 16;

  struct Vertex {
    FrontSample front{};
    Node source = -1;
    /// How many vertices were taken before it first was, or −1.
    Node rank = -1;
    /// How often it was taken.
    Node turns = 0;
  };

  void seed(const CellSpot& spot, Node source) {
    medium_.for_each_open_cell(spot, [&](const CellSpot& same, const FlatCell& flat) {
      const Vector3 place = complex_.place(same);
      for (std::size_t k = 0; k < flat.places.size(); ++k) {
        if (has_corner(flat.open, k)) {
          const double length = std::sqrt(flat.norms[k]->square(flat.places[k] - place));
          const double scale = (weighted(same.weights, flat.scales) + flat.scales[k]) / 2;
          lag_ = std::max(lag_, lagging_edges * scale * length);
          offer(complex_.cell(same.cell).corners[k],
                {start_of(source) + medium_.cost(same, at_corner(k)),
                 CellUpdate::spreading_over(length, scale), place, flat.norms[k]},
                source, {same});
        }
      }
    });
  }

  void offer(Node v, const FrontSample& front, Node source, const Step& step) {
    if (Vertex& vertex = vertices_[v]; front.value < vertex.front.value) {
      vertex.front = front;
      vertex.source = source;
      queue_.offer({front.value, v});
      if (!steps_.empty()) {
        steps_[v] = step;
      }
    }
  }

  void leave(Node v) {
    ++vertices_[v].turns;
    vertices_[v].rank = vertices_[v].rank < 0 ? taken_++ : vertices_[v].rank;
    for (const Node c : complex_.star(v)) {
      const Simplex& cell = complex_.cell(c);
      const FlatCell flat = medium_.flat_cell(c);
      const std::size_t own = cell.place_of(v);
      if (!has_corner(flat.open, own)) {
        continue;
      }
      CornerSet known = 0;
      for (std::size_t k = 0; k < cell.size; ++k) {
        known |= vertices_[cell.corners[k]].rank >= 0 ? only_corner(k) & flat.open : 0;
      }
      CellUpdate update(flat, known, [&](std::size_t k) -> const FrontSample& {
        return vertices_[cell.corners[k]].front;
      });
      for (std::size_t k = 0; k < cell.size; ++k) {
        if (k != own && has_corner(flat.open, k)) {
          update.aim_at(at_corner(k), *flat.norms[k]);
          if (vertices_[cell.corners[k]].turns >= most_turns && !has_straight_line(source(v))) {
            update.flatten();
          }
          improve(c, k, update, own, known & ~only_corner(k) & ~only_corner(own),
                  std::sqrt(flat.squares[own][k]) * (flat.scales[own] + flat.scales[k]) / 2);
        }
      }
    }
  }

  /// Updates corner k of a cell from the faces that have its corner `own`, and any of the `others`.
  void improve(Node c, std::size_t k, const CellUpdate& update, std::size_t own, CornerSet others,
               double edge) {
    const Simplex& cell = complex_.cell(c);
    const Vertex& target = vertices_[cell.corners[k]];
    lag_ = std::max(lag_, lagging_edges * edge);
    const bool is_any_gain_news = target.rank < 0 || is_nearly_straight(cell.corners[k], edge);
    const double ceiling = target.front.value - (is_any_gain_news ? 0 : least_gain * edge);
    CellArrival best{ceiling};
    for (CornerSet part = others; true; part = (part - 1) & others) {
      update.try_from(part | only_corner(own), best);
      if (part == 0) {
        break;
      }
    }
    if (std::max(best.value, floor_) < ceiling) {
      const Node from = source(cell.corners[heaviest_corner(best.foot)]);
      FrontSample front{best.value, best.spreading, update.origin_at(best.foot),
                        &medium_.norm(c, k)};
      straighten(front, complex_.point(cell.corners[k]), from, edge);
      front.value = std::max(front.value, floor_);
      offer(cell.corners[k], front, from, {{c, best.foot}, false});
    }
  }

  /// Whether the source is a point in a constant medium, so that no front beats its straight lines.
  [[nodiscard]] bool has_straight_line(Node source) const {
    return uniform_ != nullptr && sources_.all()[source].is_point;
  }

  /// By how much a value is later than the straight line from its source; +∞ without such a line.
  [[nodiscard]] double lateness(double value, const Vector3& place, Node source) const {
    return has_straight_line(source)
               ? value - (start_of(source) + uniform_->cost(place - sources_.all()[source].place))
               : infinity<double>;
  }

  [[nodiscard]] bool is_nearly_straight(Node v, double edge) const {
    const double late = lateness(value(v), complex_.point(v), source(v));
    return late > 0 && late <= few_gains * edge;
  }

  /// Replaces a front by the straight line from its source, if it is earlier than that line or
  /// later by at most `few_gains`. So in a constant medium, all that a point source sees is exact.
  void straighten(FrontSample& front, const Vector3& place, Node source, double edge) const {
    if (lateness(front.value, place, source) <= few_gains * edge) {
      const Vector3& start = sources_.all()[source].place;
      front = {
          start_of(source) + uniform_->cost(place - start),
          CellUpdate::spreading_over(std::sqrt(uniform_->square(place - start)), uniform_->scale),
          start, uniform_};
    }
  }

  /// The node of the best earlier neighbor with the same source; if there is none, that of the
  /// source.
  [[nodiscard]] Node predecessor(Node v) {
    const auto order = [&](Node u) { return std::pair(value(u), vertices_[u].rank); };
    const Node start = source_node(v);
    Node best = start;
    double least = infinity<double>;
    for (const Node c : complex_.star(v)) {
      const Simplex& cell = complex_.cell(c);
      for (std::size_t k = 0; k < cell.size && std::isfinite(value(v)); ++k) {
        if (const Node u = cell.corners[k]; order(u) < order(v) && source(u) == source(v)) {
          const Node node =
              start >= 0 && placed_.vertex_of[start] == u ? start : placed_.copies[u][0];
          const double total =
              value(u) + medium_.cost({c, at_corner(k)}, at_corner(cell.place_of(v)));
          if (total < least && (node == start || !is_fixed(node))) {
            least = total;
            best = node;
          }
        }
      }
    }
    return best;
  }

  const PlacedComplex& placed_;
  const Complex& complex_;
  const PlacedProblem& problem_;
  CellMedium medium_;
  CellSources sources_;
  /// Null if the medium varies.
  const SplitNorm* uniform_;
  double base_;
  Buffer<Vertex> vertices_;
  Buffer<Step> steps_;
  /// ψ, by node of Γ.
  std::unordered_map<Index, double> fixed_;
  IndexedHeap<double> queue_;
  Node taken_ = 0;
  /// How far below the front a value may still fall.
  double lag_ = 0;
  /// No value is lowered below this, so that a solve may stop early with the same values.
  double floor_ = 0;
};

}  // namespace eikonal::detail
