#pragma once

#include <eikonal/core/detail/machine/batch.hpp>
#include <eikonal/graph/detail/scan/crease.hpp>
#include <eikonal/graph/detail/scan/tangent_planes.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <span>

namespace eikonal::detail {

/// The way between two points that their tangent planes suggest. Whether there is any surface along
/// it is for its `Support` to say.
struct SurfacePath {
  /// +∞ if they suggest none.
  double length = infinity<double>;
  /// From the start to where it crosses a crease, or else to the middle of its chord.
  Vector3 turn{0, 0, 0};
  /// Whether the path might jump from one sheet to another: it leaves both planes steeply, or the
  /// points around both ends are too thick for one sheet.
  bool is_a_guess = false;
  bool crosses_crease = false;
};

/// What the points of a scan tell of their surface. The neighborhoods must outlive this.
class Surface {
 public:
  /// See `TangentPlanes::find`.
  template <class Given>
  Surface(const Neighborhoods& points, const Given& given, const Execution& execution)
      : neighborhoods(points),
        planes(TangentPlanes::find(points, given, execution)),
        places(denoised(points, planes)) {
    measure_spacings(execution.threads);
    measure_gaps();
  }

  /// The path from u to v. `is_needed` tells that v is one of the nearest few of u. A front needs
  /// such edges to cross rough places, so they are kept unless they clearly lead to another sheet.
  [[nodiscard]] SurfacePath path(Index u, Index v, bool is_needed) const {
    // The sines of 20° and 12°: how steeply the chord of a smooth arc may leave the plane at either
    // end, and half of how much the two angles may differ. A step to a parallel sheet has more.
    constexpr double steepest_tangent = 0.342;
    constexpr double most_asymmetry = 0.208;
    // The least gap between two sheets, in spacings. The disks of `Support` may cover such a gap.
    constexpr double sheet_gap = 1.25;
    // The longest path over a crease, in spacings. A longer one would leave the neighborhood.
    constexpr double widest_crease = 4;
    // The same for a *lip*: a flat wall that bends into a strip too narrow to have its own plane.
    constexpr double widest_lip = 2.5;

    const TangentPlane& from = planes[u];
    const TangentPlane& to = planes[v];
    const Vector3 chord = places[v] - places[u];
    const double length = chord.norm();
    if (length == 0) {
      return {0};
    }
    const bool is_angle = from.exists() && to.exists() && is_sharp(from.normal, to.normal);
    const bool is_near_crease = from.is_near_crease && to.is_near_crease;
    if (is_angle && is_near_crease && exceeds_curvature(from, to, length)) {
      return over_crease(u, v, widest_crease);
    }
    const double alpha = from.normal.dot(chord) / length;
    const double beta = to.normal.dot(chord) / length * (from.normal.dot(to.normal) < 0 ? 1 : -1);
    const double noise = 2 * std::min(from.roughness, to.roughness) / length;
    const double step = std::min(std::abs(alpha), std::abs(beta)) * length;
    const bool is_arc =
        std::max(std::abs(alpha), std::abs(beta)) <= steepest_tangent + noise &&
        std::abs(alpha - beta) / 2 <=
            std::max(most_asymmetry + noise, sheet_gap / 2 * neighborhoods.spacing(u) / length);
    const bool changes_sheets = from.is_flat() && to.is_flat() &&
                                step > sheet_gap * std::min(spacings_[u], neighborhoods.spacing(u));
    if (!is_arc && (!is_needed || changes_sheets)) {
      const bool is_lip = is_angle && !is_near_crease && !changes_sheets &&
                          (from.is_wall || to.is_wall) && (from.is_flat() || to.is_flat());
      return is_lip ? over_crease(u, v, widest_lip) : SurfacePath{};
    }
    const bool is_steep = step > ((1 / std::numbers::sqrt2) + noise) * length;
    return {length * arc_over_chord(alpha * alpha, beta * beta, alpha * beta), chord / 2,
            is_steep || !(from.is_thin() || to.is_thin())};
  }

  /// 0 where there is no plane.
  [[nodiscard]] Vector3 normal(Index u) const {
    return planes[u].exists() ? planes[u].normal : Vector3();
  }

  /// How far a place on the surface near a point may be from all points, 19 times in 20.
  [[nodiscard]] double usual_gap(Index u) const { return gap_ * spacings_[u]; }

  const Neighborhoods& neighborhoods;
  Buffer<TangentPlane> planes;
  /// The positions of the points, without their noise.
  Buffer<Vector3> places;

 private:
  /// Whether two planes at this distance differ by far more than their curvature explains.
  static bool exceeds_curvature(const TangentPlane& from, const TangentPlane& to, double distance) {
    constexpr double least_excess = 3;
    // Where a flat face runs into a bend, more than half of the way may lie in the bend.
    constexpr double share_of_bend = 0.6;
    const double curvature = std::max((from.curvature + to.curvature) / 2,
                                      share_of_bend * std::max(from.curvature, to.curvature));
    return cross(from.normal, to.normal).norm() > least_excess * curvature * distance;
  }

  /// The path over a crease, if it is at most `widest` spacings across. The solver recognizes such
  /// an edge by recomputing its length, so the length comes from the points as given, not denoised.
  [[nodiscard]] SurfacePath over_crease(Index u, Index v, double widest) const {
    const Vector3& first = planes[u].normal;
    const Vector3& last = planes[v].normal;
    return {.length = length_over_crease(neighborhoods.chord(u, v), first, last,
                                         widest * neighborhoods.spacing(u)),
            .turn = crossing_of_crease(places[v] - places[u], first, last),
            .crosses_crease = true};
  }

  /// Estimates the spacing at each point from its few nearest, which lie on its own sheet, and
  /// averages over its neighbors. A whole neighborhood may hold other sheets, and look denser.
  void measure_spacings(int threads) {
    constexpr std::size_t few = 12;
    Buffer<double> areas(places.size());
    parallel_for_each(areas.size(), threads, [&](Index u) {
      const std::size_t count = std::min(few, neighborhoods[u].size());
      areas[u] = count == 0 ? 0
                            : neighborhoods.chord(u, neighborhoods[u][count - 1]).square() *
                                  std::numbers::pi / static_cast<double>(count);
    });
    spacings_.resize(areas.size());
    parallel_for(areas.size(), 4096, threads, [&](Range range) {
      for (Index u = range.begin; u < range.end; ++u) {
        double sum = areas[u];
        for (const Node v : neighborhoods[u]) {
          sum += areas[v];
        }
        spacings_[u] = std::sqrt(sum / static_cast<double>(neighborhoods[u].size() + 1));
      }
    });
  }

  /// Estimates `gap_`: the 95th percentile of the distance from the middle of a tangent chord to
  /// the nearest point. It is 0.7 spacings on a lattice, and 1 among random points.
  void measure_gaps() {
    constexpr Index samples = 150;
    constexpr double level_sine = 0.2;
    Buffer<double> gaps;
    Buffer<std::array<Batch, 3>> chords;
    for (Index u = 0; u < places.size(); u += 1 + (places.size() / samples)) {
      const std::span<const Node> neighbors = neighborhoods[u];
      chords.clear();
      for (Index first = 0; first < std::ssize(neighbors); first += Batch::size) {
        const auto part = [&](Index axis) {
          return Batch::generate([&](Index lane) {
            const Index rank = std::min(first + lane, std::ssize(neighbors) - 1);
            return places[neighbors[static_cast<std::size_t>(rank)]][axis] - places[u][axis];
          });
        };
        chords.push_back({part(0), part(1), part(2)});
      }
      for (const Node v : neighbors) {
        const Vector3 chord = places[v] - places[u];
        if (std::max(std::abs(chord.dot(normal(u))), std::abs(chord.dot(normal(v)))) <
            level_sine * chord.norm()) {
          const Vector3 middle = chord / 2;
          Batch least = chord.square() / 4;
          for (const auto& [x, y, z] : chords) {
            const std::array step{x - middle[0], y - middle[1], z - middle[2]};
            least = min(least, (step[0] * step[0]) + (step[1] * step[1]) + (step[2] * step[2]));
          }
          gaps.push_back(std::sqrt(std::ranges::min(least.lanes().items)) / spacings_[u]);
        }
      }
    }
    double* const usual = gaps.begin() + (gaps.size() * 19 / 20);
    std::nth_element(gaps.begin(), usual, gaps.end());
    gap_ = gaps.empty() ? 1 : *usual;
  }

  Buffer<double> spacings_;
  double gap_ = 1;
};

}  // namespace eikonal::detail
