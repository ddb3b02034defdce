#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/graph/detail/scan/neighborhoods.hpp>
#include <eikonal/spatial/detail/spread.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

namespace eikonal::detail {

struct TangentPlane {
  // Bounds on the `thickness`, which is a ratio of squares.

  /// Thicker points make no plane at all, as those of a tree do not.
  static constexpr double thickest = 0.3;
  /// A third as thick as it is wide, which points in a volume seldom are.
  static constexpr double thin = 0.1;
  /// A tenth as thick as it is wide.
  static constexpr double flat = 0.01;
  /// Flat to the rounding of a file, as on a machined part.
  static constexpr double exact = 1e-7;

  /// Of length 1, and of either sign.
  Vector3 normal{0, 0, 1};
  /// How far the nearest points scatter off the plane.
  double roughness = 0;
  /// The variance off the plane over the least within it.
  double thickness = infinity<double>;
  /// How far off the plane the point lies, if the nearest points are too noisy to give one; else 0.
  double noise = 0;
  /// The normal of sheets that lie close together here, or 0.
  Vector3 layering{0, 0, 0};

  [[nodiscard]] bool exists() const { return thickness < thickest; }
  [[nodiscard]] bool is_thin() const { return thickness < thin; }
  [[nodiscard]] bool is_flat() const { return thickness <= flat; }
  [[nodiscard]] bool is_face() const { return thickness < exact; }
};

/// Fits a plane to a point and its nearest 8, 16, 32, … neighbors, and keeps the flattest. On a
/// clean surface that is the smallest set; noise calls for a larger. Points along a line have none.
inline TangentPlane fit_tangent_plane(const Neighborhoods& neighborhoods, Index u) {
  const std::span<const Node> neighbors = neighborhoods[u];
  TangentPlane best;
  Moments moments;
  moments.add({0, 0, 0});
  for (std::size_t count = 1; count <= neighbors.size() && !best.is_flat(); ++count) {
    moments.add(neighborhoods.chord(u, neighbors[count - 1]));
    if (count == neighbors.size() || count == 8 || count == 16 || count == 32) {
      const Spread spread = moments.spread();
      const auto [off, across, along] = spread.variances;
      if (!spread.is_line() && off / across < best.thickness) {
        best = {spread.shortest(), std::sqrt(off), off / across};
        best.noise = count >= 32 ? -best.normal.dot(moments.mean()) : 0;
      }
    }
  }
  return best;
}

/// A point beside a crease takes the plane of a neighboring face that it lies on.
inline TangentPlane extend_faces(const Neighborhoods& neighborhoods,
                                 const Buffer<TangentPlane>& planes, Index u) {
  constexpr double on_face = 1e-3;  // In spacings: a few times the height of an exact plane.
  for (const Node v : neighborhoods[u].first(planes[u].is_face() ? 0 : neighborhoods[u].size())) {
    if (planes[v].is_face() && std::abs(planes[v].normal.dot(neighborhoods.chord(u, v))) <
                                   on_face * neighborhoods.spacing(u)) {
      return planes[v];
    }
  }
  return planes[u];
}

/// Beside another sheet, a point's nearest are not flat, or are so by chance. Such a point learns
/// of the sheets from its flat neighbors, and takes their plane if it lies on one.
inline TangentPlane separate_sheets(const Neighborhoods& neighborhoods,
                                    const Buffer<TangentPlane>& planes, Index u) {
  // The sine of 17°. A neighbor that rises more steeply from a plane does not agree with it.
  constexpr double agreeing_sine = 0.3;
  // Another plane must agree this much better than the point's own. With two sheets among the
  // neighbors, none agrees by more than `best_agreement`.
  constexpr double advantage = 1.5;
  constexpr double best_agreement = 0.6;
  // The cosine of 26°, within which two sheets are parallel.
  constexpr double parallel_cosine = 0.9;
  // In spacings: the heights within which a point is on a sheet, and beyond which it is on another.
  constexpr double on_sheet = 0.2;
  constexpr double off_sheet = 1.2;

  const std::span<const Node> neighbors = neighborhoods[u];
  const auto sine = [&](const TangentPlane& plane, Node v) {
    const Vector3 chord = neighborhoods.chord(u, v);
    return std::abs(plane.normal.dot(chord)) / chord.norm();
  };
  // The share of the nearer half that lies along a plane through the point.
  const auto agreement = [&](const TangentPlane& plane) {
    const std::span<const Node> nearest =
        neighbors.first(plane.is_flat() ? neighbors.size() / 2 : 0);
    double sum = 0;
    for (const Node v : nearest) {
      sum += std::max(0.0, 1 - std::pow(sine(plane, v) / agreeing_sine, 2)) /
             static_cast<double>(nearest.size());
    }
    return sum;
  };
  double most = advantage * agreement(planes[u]);
  const TangentPlane* best = nullptr;
  for (const Node v : neighbors.first(most > best_agreement ? 0 : neighbors.size())) {
    if (const double score = agreement(planes[v]); score > most) {
      most = score;
      best = &planes[v];
    }
  }
  int on_own = 0;
  int on_other = 0;
  for (const Node v : neighbors.first(best == nullptr ? 0 : neighbors.size())) {
    if (planes[v].is_flat()) {
      const double height = std::abs(best->normal.dot(neighborhoods.chord(u, v)));
      const bool is_parallel = std::abs(planes[v].normal.dot(best->normal)) > parallel_cosine;
      on_own += std::abs(planes[v].normal.dot(neighborhoods.chord(u, v))) <
                        on_sheet * neighborhoods.spacing(u)
                    ? 1
                    : 0;
      on_other += is_parallel && height > off_sheet * neighborhoods.spacing(u) ? 1 : 0;
    }
  }
  if (on_other < 2) {
    return planes[u];
  }
  TangentPlane result = on_own >= 2 && on_other >= 3 && !planes[u].is_face() ? *best : planes[u];
  result.layering = best->normal;
  return result;
}

inline Buffer<TangentPlane> tangent_planes(const Neighborhoods& neighborhoods,
                                           const Execution& execution) {
  Buffer<TangentPlane> planes(neighborhoods.points().rows());
  const auto renew = [&](double from, double to, const auto& plane_at) {
    Buffer<TangentPlane> next(planes.size());
    parallel_for(planes.size(), 512, execution.part(from, to), [&](Range range) {
      for (Index u = range.begin; u < range.end; ++u) {
        next[u] = plane_at(u);
      }
    });
    planes.swap(next);
  };
  renew(0, 0.7, [&](Index u) { return fit_tangent_plane(neighborhoods, u); });
  const Index faces =
      std::count_if(planes.begin(), planes.end(), [](auto& plane) { return plane.is_face(); });
  for (int round = 0; round < 4 && faces > 0 && faces < planes.size(); ++round) {
    renew(0.7 + (0.03 * round), 0.73 + (0.03 * round),
          [&](Index u) { return extend_faces(neighborhoods, planes, u); });
  }
  renew(0.82, 1, [&](Index u) { return separate_sheets(neighborhoods, planes, u); });
  return planes;
}

/// The points without their noise, which would lengthen every short chord. What a point shares with
/// its neighbors is curvature, and stays.
inline Buffer<Vector3> denoised(const Neighborhoods& neighborhoods,
                                const Buffer<TangentPlane>& planes) {
  Buffer<Vector3> places(planes.size());
  for (Index u = 0; u < places.size(); ++u) {
    places[u] = neighborhoods.point(u);
    if (planes[u].noise != 0 && planes[u].exists()) {
      double shared = 0;
      double count = 0;
      for (const Node v : neighborhoods[u]) {
        shared += planes[v].noise * planes[v].normal.dot(planes[u].normal);
        count += planes[v].noise != 0 ? 1 : 0;
      }
      if (2 * count > static_cast<double>(neighborhoods[u].size())) {
        places[u] -= (planes[u].noise - (shared / count)) * planes[u].normal;
      }
    }
  }
  return places;
}

}  // namespace eikonal::detail
