#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/graph/detail/scan/plane_fit.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>

namespace eikonal::detail {

/// The tangent planes of all points of a scan.
///
/// Beside a crease or another sheet, a point's nearest lie on several faces, and their plane fits
/// none. Such a point *borrows* the plane of a neighbor whose nearest lie on one.
class TangentPlanes {
 public:
  /// `given(u)` is a normal of length 1, or 0 if it is to be estimated.
  template <class Given>
  static Buffer<TangentPlane> find(const Neighborhoods& neighborhoods, const Given& given,
                                   const Execution& execution) {
    TangentPlanes all(neighborhoods, execution);
    all.renew(0, 0.6, [&](Index u) { return fit_tangent_plane(neighborhoods, u); });
    all.measure_noise();
    if (all.noise_ <= exact) {
      all.renew(0.6, 0.6, [&](Index u) { return all.on_narrow_face(u); });
    }
    for (int round = 0; round < rounds; ++round) {
      all.renew(0.6 + (0.075 * round), 0.675 + (0.075 * round),
                [&](Index u) { return all.borrow(u); });
    }
    all.renew(0.9, 0.95, [&](Index u) { return all.upright(u); });
    for (Index u = 0; u < all.planes_.size(); ++u) {
      all.take_normal(u, given(u));
    }
    all.renew(0.95, 1, [&](Index u) { return all.among_neighbors(u); });
    return std::move(all.planes_);
  }

 private:
  /// Rounds of borrowing. Each carries a plane up to three spacings further.
  static constexpr int rounds = 4;

  // Variances, in squared spacings.

  /// A smaller variance is the rounding of a file, so all planes below it count as equally good.
  static constexpr double exact = 1e-7;
  /// The variance of a gently curved face, with a radius of 10 spacings.
  static constexpr double gentle = 3e-4;
  /// Less than this may be the fine detail of a clean scan, and does not count as noise.
  static constexpr double least_noise = 1.5e-3;

  TangentPlanes(const Neighborhoods& neighborhoods, const Execution& execution)
      : neighborhoods_(neighborhoods),
        execution_(execution),
        planes_(neighborhoods.points().rows()),
        next_(planes_.size()) {}

  template <class PlaneAt>
  void renew(double from, double to, const PlaneAt& plane_at) {
    parallel_for(planes_.size(), 512, execution_.part(from, to), [&](Range range) {
      for (Index u = range.begin; u < range.end; ++u) {
        next_[u] = plane_at(u);
      }
    });
    planes_.swap(next_);
  }

  /// Estimates the noise as the lower tercile of the misfits in a sample. Creases disturb up to
  /// half of the points of a machined part, so the median would be too high.
  void measure_noise() {
    constexpr Index samples = 300;
    Buffer<double> variances;
    for (Index u = 0; u < planes_.size(); u += 1 + (planes_.size() / samples)) {
      // A quadric takes more points than a plane, and so may reach another sheet.
      const double misfit = std::min(fit_quadric(neighborhoods_, u, planes_[u].normal).misfit,
                                     std::pow(2 * planes_[u].roughness, 2));
      variances.push_back(misfit > 0 ? misfit / std::pow(neighborhoods_.spacing(u), 2) : 0);
    }
    double* const third = variances.begin() + (variances.size() / 3);
    std::nth_element(variances.begin(), third, variances.end());
    noise_ = std::max(variances.empty() ? 0 : *third, exact);
  }

  /// On a face that is three spacings wide, the 8 nearest of every point reach over a crease. If
  /// the scan has no noise, five points that lie in a plane are proof enough of it.
  [[nodiscard]] TangentPlane on_narrow_face(Index u) const {
    constexpr std::size_t few = 4;
    const TangentPlane& own = planes_[u];
    if (own.thickness < exact || neighborhoods_[u].size() < few) {
      return own;
    }
    Moments moments;
    moments.add({0, 0, 0});
    for (const Node v : neighborhoods_[u].first(few)) {
      moments.add(neighborhoods_.chord(u, v));
    }
    const Spread spread = moments.spread();
    const auto [off, across, along] = spread.variances;
    return off < exact * across && !spread.is_line()
               ? TangentPlane{spread.shortest(), std::sqrt(off), off / across}
               : own;
  }

  /// Whether the points of a plane lie on a single face. `unit` is the squared spacing.
  [[nodiscard]] bool is_face(const TangentPlane& plane, double unit) const {
    constexpr double noise_margin = 1.3;  // The variance of a few points is itself noisy.
    const double most = noise_ < least_noise ? gentle : noise_margin * noise_;
    return plane.is_thin() && plane.roughness * plane.roughness < most * unit;
  }

  [[nodiscard]] TangentPlane borrow(Index u) const {
    // By what factor a neighbor's plane must fit better than the point's own, and than a quadric.
    constexpr double advantage = 3;
    // The point must lie on the plane to within this multiple of the plane's roughness.
    constexpr double most_deviations = 4;
    // A plane's misfit doubles at this squared distance, so that the nearer of two is taken.
    constexpr double doubling_square = 10;

    const TangentPlane& own = planes_[u];
    const double unit = std::pow(neighborhoods_.spacing(u), 2);
    const double floor = noise_ * unit;
    double least = (own.exists() ? own.roughness * own.roughness : unit) / advantage;
    if (least <= floor) {
      return own;
    }
    TangentPlane best = own;
    const TangentPlane* lender = nullptr;
    for (const Node v : neighborhoods_[u].first(neighborhoods_[u].size() / 2)) {
      const TangentPlane& other = planes_[v];
      const double variance = other.roughness * other.roughness;
      if (!is_face(other, unit) || (own.exists() && 2 * other.curvature >= own.curvature)) {
        continue;
      }
      const Vector3 chord = neighborhoods_.chord(v, u);
      const double height = other.height + other.normal.dot(chord);
      const double misfit = (std::max(variance, floor) + (height * height / 2)) *
                            (1 + (chord.square() / (doubling_square * unit)));
      if (misfit < least &&
          height * height < most_deviations * most_deviations * (variance + (exact * unit))) {
        least = misfit;
        lender = &other;
        best = other;
        best.height = height;
        best.is_borrowed = true;
      }
    }
    const bool is_curved = lender != nullptr && own.exists() &&
                           fit_quadric(neighborhoods_, u, own.normal).misfit < advantage * least;
    return is_curved ? own : best;
  }

  /// On a rim the nearest points lie to one side, so a tight bend tilts their plane. A
  /// quadric has no such bias, but more noise, so it gives the normal only where it fits far
  /// better.
  [[nodiscard]] TangentPlane upright(Index u) const {
    constexpr double advantage = 10;
    TangentPlane plane = planes_[u];
    if (plane.exists() && !plane.is_flat() && !plane.is_borrowed && !plane.is_noisy) {
      const Quadric quadric = fit_quadric(neighborhoods_, u, plane.normal);
      if (advantage * quadric.misfit < plane.roughness * plane.roughness) {
        plane.normal = quadric.normal;
      }
    }
    return plane;
  }

  void take_normal(Index u, const Vector3& normal) {
    if (normal.square() == 0) {
      return;
    }
    TangentPlane& plane = planes_[u];
    plane.height *= plane.normal.dot(normal);
    plane.normal = normal;
    plane.is_near_crease = true;  // A given normal is trusted beside a crease too.
    if (!plane.is_flat()) {       // The fit may have spanned two sheets, so it is overruled.
      plane.thickness = TangentPlane::flat;
      plane.roughness =
          std::min(plane.roughness, std::sqrt(TangentPlane::flat) * neighborhoods_.spacing(u));
    }
  }

  /// Completes a plane from its neighbors' planes. Near a crease, noise and other faces make a
  /// plane rough, so its curvature is bounded by the third lowest rate at which the normal turns
  /// toward the 8 nearest: a crease turns it toward only some of them, and true curvature toward
  /// most.
  [[nodiscard]] TangentPlane among_neighbors(Index u) const {
    TangentPlane plane = planes_[u];
    const std::span<const Node> neighbors = neighborhoods_[u];
    const auto has_borrowed = [&](Node v) { return planes_[v].is_borrowed; };
    plane.is_near_crease |= std::count_if(neighbors.begin(), neighbors.end(), has_borrowed) > 1;
    const double unit = std::pow(neighborhoods_.spacing(u), 2);
    plane.is_wall = plane.is_near_crease || is_face(plane, unit);
    if (noise_ >= least_noise) {
      const double variance = std::max(plane.roughness * plane.roughness, noise_ * unit);
      plane.clean_share = std::sqrt(1 - (noise_ * unit / variance));
    }
    std::array<double, 8> rates{};
    if (plane.is_near_crease && neighbors.size() >= rates.size()) {
      for (std::size_t k = 0; k < rates.size(); ++k) {
        rates[k] = cross(plane.normal, planes_[neighbors[k]].normal).square() /
                   neighborhoods_.chord(u, neighbors[k]).square();
      }
      std::nth_element(rates.begin(), rates.begin() + 2, rates.end());
      plane.curvature = std::min(plane.curvature, std::sqrt(rates[2]));
    }
    return plane;
  }

  const Neighborhoods& neighborhoods_;
  Execution execution_;
  Buffer<TangentPlane> planes_;
  Buffer<TangentPlane> next_;
  /// The variance of the points about their surface, in squared spacings.
  double noise_ = exact;
};

/// The points without their noise, which would lengthen every short chord. The mean height that a
/// point's neighbors have above their planes comes from curvature, and is kept.
inline Buffer<Vector3> denoised(const Neighborhoods& neighborhoods,
                                const Buffer<TangentPlane>& planes) {
  Buffer<Vector3> places(planes.size());
  for (Index u = 0; u < places.size(); ++u) {
    places[u] = neighborhoods.point(u);
    if (planes[u].is_noisy && planes[u].exists()) {
      double shared = 0;
      double count = 0;
      for (const Node v : neighborhoods[u]) {
        if (planes[v].is_noisy) {
          shared += planes[v].height * planes[v].normal.dot(planes[u].normal);
          ++count;
        }
      }
      if (2 * count > static_cast<double>(neighborhoods[u].size())) {
        places[u] -= (planes[u].height - (shared / count)) * planes[u].normal;
      }
    }
  }
  return places;
}

}  // namespace eikonal::detail
