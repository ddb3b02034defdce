#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/graph/detail/building/memory_limit.hpp>
#include <eikonal/graph/detail/building/repeated_points.hpp>
#include <eikonal/graph/detail/scan/bridges.hpp>
#include <eikonal/graph/detail/scan/neighborhoods.hpp>
#include <eikonal/graph/detail/scan/slices.hpp>
#include <eikonal/graph/detail/scan/support.hpp>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

namespace eikonal::detail {

/// Builds a graph from scanned points in space. The options are `SurfaceGraphOptions`.
template <Real Scalar>
class Scan {
 public:
  /// `axes` is how many coordinates the caller gave. `graph` finishes the meter.
  Scan(const Matrix<Scalar>& points, Index axes, const auto& options, const Meter& meter)
      : execution_(options.threads, meter),
        sorted_(checked_and_sorted(points, options)),
        distinct_(sorted_.rows),
        neighborhoods_(distinct_.rows, options.neighbors, execution_.part(0.1, 0.48)),
        axes_(axes) {}

  [[nodiscard]] bool is_curve() const { return neighborhoods_.is_curve(); }

  /// From now on, edges keep to a surface. A row of `normals` that is not 0 replaces the estimate.
  void take_as_surface(const Matrix<double>& normals) {
    const auto given = [&](Index u) {
      if (normals.size() == 0) {
        return Vector3();
      }
      const double* row = &normals(sorted_.ordering.caller_index(distinct_.firsts[u]), 0);
      const double length = std::hypot(row[0], row[1], row[2]);
      return length > 0 ? Vector3(row[0] / length, row[1] / length, row[2] / length) : Vector3();
    };
    surface_.emplace(neighborhoods_, given, execution_.part(0.48, 0.55));
  }

  /// Undoes `take_as_surface`, and returns false, if the points fill a volume. Then few of them
  /// have thin neighborhoods; or all do, but in a stack of separate slices.
  bool keep_if_surface() {
    if (!surface_) {
      return false;
    }
    const Surface& surface = *surface_;
    const Index thin = std::count_if(surface.planes.begin(), surface.planes.end(),
                                     [](const TangentPlane& plane) { return plane.is_thin(); });
    if (5 * thin > 2 * size()) {
      Pieces& pieces = pieces_.emplace(joined());
      if (10 * pieces.largest() > 3 * size()) {
        return true;
      }
      const std::optional<double> gap = gap_between_slices(surface, pieces);
      if (!gap) {
        return true;  // Many objects, well apart.
      }
      neighborhoods_.reach_across(
          *gap, [&](Index u) { return surface.normal(u); }, execution_.threads);
    }
    surface_.reset();
    pieces_.reset();
    return false;
  }

  /// Builds the graph, and moves this object's data into it.
  Graph<Scalar> graph(const auto& options) && {
    Pieces pieces = pieces_ ? std::move(*pieces_) : joined();
    Buffer<Bridge> bridges = bridge_small_pieces(neighborhoods_, pieces);
    std::sort(bridges.begin(), bridges.end(),
              [](const Bridge& a, const Bridge& b) { return a.from < b.from; });
    Embedding embedding = embedding_of(sorted_, axes_, options);
    embedding.has_path_lengths = surface_.has_value();
    for (Index u = 0; u < embedding.points.places.size() && surface_; ++u) {
      const auto [x, y, z] = surface_->normal(distinct_.group[u]).parts;
      embedding.normals.push_back(
          {static_cast<float>(x), static_cast<float>(y), static_cast<float>(z)});
    }
    GraphStorage<Scalar> storage{.ordering = std::move(sorted_.ordering),
                                 .embedding = std::move(embedding)};
    std::atomic<Index> doubts = 0;
    const bool has_rules = options.filter || options.length;
    join_with_repeats(
        storage, distinct_, sorted_.unit, options, execution_.part(0.6, 1),
        [&](Node u, Buffer<Arc>& arcs) {
          std::optional<Support> support;
          // Rules may separate the copies of a repeated point, so then both ends judge an edge.
          for_each_candidate(u, has_rules ? Ends::both : Ends::one, [&](Node v, bool is_needed) {
            const auto [length, is_doubtful] = edge(u, v, is_needed, support);
            arcs.push_back({v, 1 / length});
            if (is_doubtful) [[unlikely]] {
              ++doubts;
            }
          });
          const Bridge* bridge = std::partition_point(
              bridges.begin(), bridges.end(), [&](const Bridge& each) { return each.from < u; });
          for (; bridge != bridges.end() && bridge->from == u; ++bridge) {
            arcs.push_back({bridge->to, 1 / bridge->length});
          }
        });
    storage.embedding.doubtful_edges = doubts;
    execution_.meter.finish();
    return Graph<Scalar>(std::move(storage));
  }

 private:
  /// Whether an edge is judged from one of its ends, or from both.
  enum class Ends : std::uint8_t { one, both };

  struct Edge {
    double length = infinity<double>;
    bool is_doubtful = false;
  };

  [[nodiscard]] Index size() const { return distinct_.rows.rows(); }

  /// The connected pieces of the graph, before any bridges.
  [[nodiscard]] Pieces joined() const {
    Pieces result(size());
    const Meter meter = execution_.meter.part(0.55, 0.6);
    std::optional<Support> support = surface_ ? std::optional<Support>(*surface_) : std::nullopt;
    for (Index u = 0; u < size(); ++u) {
      meter.reach(u, size());
      const auto has_edge = [&](Node v, bool is_needed) {
        if (!surface_ || !support) {
          return true;
        }
        const SurfacePath path = surface_->path(u, v, is_needed);
        return path.length < infinity<double> && support->allows(u, v, path, is_needed);
      };
      Node root = result.find(u);
      for_each_candidate(u, Ends::both, [&](Node v, bool is_needed) {
        if (result.find(v) != root && has_edge(v, is_needed)) {
          result.join(u, v);
          root = result.find(u);
        }
      });
    }
    return result;
  }

  static SortedPoints checked_and_sorted(const Matrix<Scalar>& points, const auto& options) {
    const Index count = points.rows();
    const Matrix<double>& normals = options.normals;
    if (normals.size() > 0 && (normals.rows() != count || normals.cols() != 3 ||
                               !std::all_of(normals.data(), normals.data() + (3 * count),
                                            [](double x) { return std::isfinite(x); }))) {
      refuse("normals is ", normals.rows(), " x ", normals.cols(), "; it must be ", count,
             " x 3, and finite");
    }
    require_positive("neighbors", static_cast<double>(options.neighbors));
    require_room<Scalar>(options.memory_limit, count, 2 * std::min(options.neighbors, count),
                         "neighbors", options.neighbors);
    return {points, options.threads};
  }

  /// Calls `visit(v, is_needed)` for the possible edges from u. With `Ends::one`, an edge between
  /// mutual neighbors is left to its lower end, unless it is a needed edge on a surface.
  template <class Visitor>
  void for_each_candidate(Index u, Ends ends, const Visitor& visit) const {
    constexpr std::size_t needed = 5;
    constexpr std::size_t word = 64;
    const std::span<const Node> neighbors = neighborhoods_[u];
    const std::size_t judged_twice = surface_ ? needed : 0;
    const std::size_t first_shared = ends == Ends::both ? neighbors.size() : judged_twice;
    for (std::size_t first = 0; first < neighbors.size(); first += word) {
      // The edges that u judges are collected as bits, since a branch would be unpredictable.
      const std::size_t end = std::min(first + word, neighbors.size());
      std::uint64_t own = ~std::uint64_t{0} >> (first + word - end);
      for (std::size_t rank = std::max(first, first_shared); rank < end; ++rank) {
        const Node v = neighbors[rank];
        own ^= (std::uint64_t{v < u} & std::uint64_t{neighborhoods_.has(v, u)}) << (rank - first);
      }
      for (; own != 0; own &= own - 1) {
        const std::size_t rank = first + static_cast<std::size_t>(std::countr_zero(own));
        visit(neighbors[rank], rank < needed);
      }
    }
    for (const Node v : neighborhoods_.closest(u)) {
      visit(v, true);
    }
  }

  /// `support` is made when it is first needed.
  [[nodiscard]] Edge edge(Index u, Index v, bool is_needed, std::optional<Support>& support) const {
    if (!surface_) {
      return {neighborhoods_.chord(u, v).norm()};
    }
    const SurfacePath path = surface_->path(u, v, is_needed);
    if (std::isinf(path.length)) {
      return {};
    }
    const Evidence verdict =
        (support ? *support : support.emplace(*surface_)).of(u, v, path, is_needed);
    return verdict == Evidence::refuted ? Edge{} : Edge{path.length, verdict == Evidence::doubtful};
  }

  Execution execution_;
  SortedPoints sorted_;
  DistinctPoints distinct_;
  Neighborhoods neighborhoods_;
  Index axes_;
  std::optional<Surface> surface_;
  /// `joined()`, if it is known.
  std::optional<Pieces> pieces_;
};

}  // namespace eikonal::detail
