#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/graph/detail/building/memory_limit.hpp>
#include <eikonal/graph/detail/building/repeated_points.hpp>
#include <eikonal/graph/detail/scan/bridges.hpp>
#include <eikonal/graph/detail/scan/neighborhoods.hpp>
#include <eikonal/graph/detail/scan/surface_length.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace eikonal::detail {

/// Points in space as a scanner leaves them, on their way to a graph. The options are
/// `SurfaceGraphOptions`.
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
    planes_ = tangent_planes(neighborhoods_, execution_.part(0.48, 0.55));
    for (Index u = 0; u < planes_.size() && normals.size() > 0; ++u) {
      const double* given = &normals(sorted_.ordering.caller_index(distinct_.firsts[u]), 0);
      if (const double length = std::hypot(given[0], given[1], given[2]); length > 0) {
        TangentPlane& plane = planes_[u];
        plane.normal = Vector3(given[0], given[1], given[2]) / length;
        if (!plane.is_flat()) {  // It is now, but what was fitted may have spanned two sheets.
          const double flat_roughness = std::sqrt(TangentPlane::flat) * neighborhoods_.spacing(u);
          plane = {plane.normal, std::min(plane.roughness, flat_roughness), TangentPlane::flat,
                   plane.noise};
        }
      }
    }
    places_ = denoised(neighborhoods_, planes_);
  }

  /// Undoes `take_as_surface`, and returns false, if the points fill a volume. Then few of them
  /// have thin neighborhoods; or all do, but in a stack of separate slices.
  bool keep_if_surface() {
    const Index thin = std::count_if(planes_.begin(), planes_.end(),
                                     [](const TangentPlane& plane) { return plane.is_thin(); });
    const bool is_thin = 5 * thin > 2 * size();
    if (is_thin && 10 * pieces_.emplace(joined()).largest() > 3 * size()) {
      return true;
    }
    pieces_.reset();
    Buffer<TangentPlane> planes = std::exchange(planes_, {});
    if (is_thin && 10 * joined().largest() < 9 * size()) {  // Many objects, well apart.
      planes_.swap(planes);
    }
    return !planes_.empty();
  }

  /// Uses the points up.
  Graph<Scalar> graph(const auto& options) && {
    Pieces pieces = pieces_ ? std::move(*pieces_) : joined();
    Buffer<Bridge> bridges = bridge_small_pieces(neighborhoods_, pieces);
    std::sort(bridges.begin(), bridges.end(),
              [](const Bridge& a, const Bridge& b) { return a.from < b.from; });
    Embedding embedding = embedding_of(sorted_, axes_, options);
    embedding.has_path_lengths = !planes_.empty();
    for (Index u = 0; u < embedding.points.places.size() && !planes_.empty(); ++u) {
      const TangentPlane& plane = planes_[distinct_.group[u]];
      const auto [x, y, z] = (plane.exists() ? plane.normal : Vector3()).parts;
      embedding.normals.push_back(
          {static_cast<float>(x), static_cast<float>(y), static_cast<float>(z)});
    }
    GraphStorage<Scalar> storage{.ordering = std::move(sorted_.ordering),
                                 .embedding = std::move(embedding)};
    join_with_repeats(
        storage, distinct_, sorted_.unit, options, execution_.part(0.6, 1),
        [&](Node u, Buffer<Arc>& arcs) {
          for_each_candidate(
              u, [&](Node v, bool is_needed) { arcs.push_back({v, 1 / length(u, v, is_needed)}); });
          const Bridge* bridge = std::partition_point(
              bridges.begin(), bridges.end(), [&](const Bridge& each) { return each.from < u; });
          for (; bridge != bridges.end() && bridge->from == u; ++bridge) {
            arcs.push_back({bridge->to, 1 / bridge->length});
          }
        });
    execution_.meter.finish();
    return Graph<Scalar>(std::move(storage));
  }

 private:
  [[nodiscard]] Index size() const { return distinct_.rows.rows(); }

  /// What the edges join, before any bridges.
  [[nodiscard]] Pieces joined() const {
    Pieces result(size());
    const Meter meter = execution_.meter.part(0.55, 0.6);
    for (Index u = 0; u < size(); ++u) {
      meter.reach(u, size());
      for_each_candidate(u, [&](Node v, bool is_needed) {
        if (result.find(u) != result.find(v) && length(u, v, is_needed) < infinity<double>) {
          result.join(u, v);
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

  /// Calls `visit(v, is_needed)`.
  template <class Visitor>
  void for_each_candidate(Index u, const Visitor& visit) const {
    for (Index rank = 0; const Node v : neighborhoods_[u]) {
      visit(v, rank++ < 5);
    }
    for (const Node v : neighborhoods_.closest(u)) {
      visit(v, true);
    }
  }

  [[nodiscard]] double length(Index u, Index v, bool is_needed) const {
    return planes_.empty() ? neighborhoods_.chord(u, v).norm()
                           : surface_length(places_[v] - places_[u], planes_[u], planes_[v],
                                            neighborhoods_.spacing(u), is_needed);
  }

  Execution execution_;
  SortedPoints sorted_;
  DistinctPoints distinct_;
  Neighborhoods neighborhoods_;
  Index axes_;
  Buffer<TangentPlane> planes_;
  Buffer<Vector3> places_;
  /// `joined()`, if it is known.
  std::optional<Pieces> pieces_;
};

}  // namespace eikonal::detail
