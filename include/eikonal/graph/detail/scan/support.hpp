#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/batch.hpp>
#include <eikonal/graph/detail/scan/surface.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>

namespace eikonal::detail {

enum class Evidence : std::uint8_t { supported, doubtful, refuted };

/// Whether there is surface along a path, by the neighbors of its start. Each thread needs its own.
///
/// Each point stands for a small *disk* of its tangent plane. A place that no disk covers lies in a
/// gap. If a nearby disk *faces* it, the gap is air or solid, and the path is refuted. Otherwise it
/// is a hole in a single sheet, which the scanner may have left.
///
/// Random points leave narrow gaps by chance, and on a thin plate the other side faces them all. So
/// a narrow gap refutes a path only if the disk that faces it is that of a wall across the path.
class Support {
 public:
  /// The surface must outlive this.
  explicit Support(const Surface& surface) : surface_(surface) {}

  /// Whether `of` would not refute a path. It skips the neighbors if the disks of the two ends
  /// cover the whole path.
  bool allows(Index u, Index v, const SurfacePath& path, bool is_needed) {
    const Vector3 onward = surface_.places[v] - surface_.places[u] - path.turn;
    const double radius = radius_of_disks(u, v, is_needed);
    const double first = path.turn.norm();
    const double second = onward.norm();
    return covered(u, path.turn, first, radius) >=
               first + second - covered(v, onward, second, radius) ||
           of(u, v, path, is_needed) != Evidence::refuted;
  }

  /// Judges the path from u to v. It is quickest if paths from one start follow one another.
  Evidence of(Index u, Index v, const SurfacePath& path, bool is_needed) {
    const Vector3 chord = surface_.places[v] - surface_.places[u];
    if (std::exchange(start_, u) != u) {
      look_around();
    }
    const Evidence verdict =
        is_faced_ ? follow(v, path, radius_of_disks(u, v, is_needed)) : Evidence::supported;
    return verdict == Evidence::supported &&
                   (path.is_a_guess ||
                    lies_in_hole(chord, path.turn, hole_radius * usual_gap(u, v)))
               ? Evidence::doubtful
               : verdict;
  }

 private:
  // These four lengths are in units of `Surface::usual_gap`.

  /// The radius of a disk. Among random points, one place in a hundred is then not covered.
  static constexpr double disk_radius = 1.2;
  /// A gap is *wide* if disks of this radius leave it open, as they do at one random place in
  /// 1,000. Only a wide gap refutes a path that `is_needed`.
  static constexpr double wide_radius = 1.55;
  /// Random points leave a hole of this radius at one place in 100,000.
  static constexpr double hole_radius = 1.95;
  /// A disk faces a place only if the place is this high above it, beyond what curvature explains.
  static constexpr double least_height = 0.85;

  /// A disk is half as thick as it is wide: its squared heights count this much more.
  static constexpr double flatness = 3;
  /// The least step along a path, as a share of a disk's radius. A shorter gap may be overlooked.
  static constexpr double least_step = 0.2;

  /// A few disks, one in each lane. Their centers are counted from the start.
  struct Disks {
    std::array<Batch, 3> center;
    std::array<Batch, 3> normal;
    Batch curvature;

    /// The squared distance to a place, and its height.
    [[nodiscard, gnu::always_inline]] std::array<Batch, 2> toward(
        const std::array<Batch, 3>& place) const {
      const std::array offset{place[0] - center[0], place[1] - center[1], place[2] - center[2]};
      return {(offset[0] * offset[0]) + (offset[1] * offset[1]) + (offset[2] * offset[2]),
              (offset[0] * normal[0]) + (offset[1] * normal[1]) + (offset[2] * normal[2])};
    }
  };

  /// A straight part of a path, from one of its ends to the crease or to the other end.
  struct Straight {
    Vector3 from;
    Vector3 to;
  };

  static std::array<Batch, 3> in_each_lane(const Vector3& place) {
    return {place[0], place[1], place[2]};
  }

  [[nodiscard]] double usual_gap(Index u, Index v) const {
    return (surface_.usual_gap(u) + surface_.usual_gap(v)) / 2;
  }

  [[nodiscard]] double radius_of_disks(Index u, Index v, bool is_needed) const {
    return usual_gap(u, v) * (is_needed ? wide_radius : disk_radius);
  }

  /// How much of a leg from u, of this length, the disk of u covers.
  [[nodiscard]] double covered(Index u, const Vector3& leg, double length, double radius) const {
    const double height = leg.dot(surface_.normal(u));
    const double weighted = std::sqrt(leg.square() + (flatness * height * height));
    return weighted > radius ? length * radius / weighted : length;
  }

  /// +∞ for a disk that faces nothing.
  [[nodiscard]] double curvature(Index u) const {
    const TangentPlane& plane = surface_.planes[u];
    return plane.is_wall ? plane.curvature * plane.clean_share : infinity<double>;
  }

  [[gnu::flatten]] void look_around() {
    const std::span<const Node> neighbors = surface_.neighborhoods[start_];
    disks_.resize(divide_up(std::ssize(neighbors) + 1, Batch::size));
    for (std::size_t next = 0; Disks & some : disks_) {
      Batch::Each<Index> points;
      Batch::Each<Vector3> normals;
      for (Index lane = 0; lane < Batch::size; ++lane, ++next) {
        points[lane] = next < neighbors.size() ? neighbors[next] : start_;
        normals[lane] = surface_.normal(points[lane]);
      }
      for (Index k = 0; k < 3; ++k) {
        const auto axis = static_cast<std::size_t>(k);
        some.center[axis] =
            Batch::generate([&](Index lane) { return surface_.places[points[lane]][k]; }) -
            surface_.places[start_][k];
        some.normal[axis] = Batch::generate([&](Index lane) { return normals[lane][k]; });
      }
      some.curvature = Batch::generate([&](Index lane) { return curvature(points[lane]); });
    }
    floor_ = least_height * surface_.usual_gap(start_);
    // On a single sheet no path can be refuted. Another sheet is near if the start or a neighbor
    // lies before the other's disk, or if the far rim of the start's plane lies before a neighbor's
    // disk, as on the lip of a groove.
    const Disks own{{0, 0, 0}, in_each_lane(surface_.normal(start_)), curvature(start_)};
    const double rim = surface_.neighborhoods.radius(start_);
    is_faced_ = std::any_of(disks_.begin(), disks_.end(), [&](const Disks& some) {
      const auto [square, height] = own.toward(some.center);
      const Batch cosine = own.toward(some.normal)[1];
      return any(lies_before(square, height, own.curvature) |
                 lies_before(square, some.toward(own.center)[1], some.curvature) |
                 lies_before(rim * rim, rim * sqrt(abs(1 - (cosine * cosine))), some.curvature));
    });
  }

  /// The distance from a place to the center of a disk that covers it, or else of the nearest disk.
  /// Heights are weighted by `flatness`. The disks that covered the last place are tried first.
  double distance(const Vector3& place, double radius) {
    const std::array<Batch, 3> there = in_each_lane(place);
    Batch least = infinity<double>;
    for (Index tried = 0; tried < disks_.size(); ++tried) {
      const auto [square, height] = disks_[latest_].toward(there);
      least = min(least, square + (flatness * height * height));
      if (any(least <= radius * radius)) {
        break;
      }
      latest_ = latest_ + 1 < disks_.size() ? latest_ + 1 : 0;
    }
    return std::sqrt(std::ranges::min(least.lanes().items));
  }

  /// How far the disks that `distance` found reach from a place that they cover, along a heading.
  [[nodiscard]] double reach(const Vector3& place, const Vector3& heading, double radius) const {
    const Disks& some = disks_[latest_];
    const auto [square, height] = some.toward(in_each_lane(place));
    Batch along = 0;
    Batch slope = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      along += (place.parts[k] - some.center[k]) * heading.parts[k];
      slope += some.normal[k] * heading.parts[k];
    }
    // The larger root of a t² + 2 b t + c.
    const Batch a = 1 + (flatness * slope * slope);
    const Batch b = along + (flatness * height * slope);
    const Batch c = square + (flatness * height * height) - (radius * radius);
    return std::ranges::max((((sqrt(abs((b * b) - (a * c))) - b) / a) & (c <= 0)).lanes().items);
  }

  /// Where a place lies before a disk: higher than twice what the disk's curvature explains.
  [[nodiscard, gnu::always_inline]] Mask lies_before(const Batch& square, const Batch& height,
                                                     const Batch& curvature) const {
    // The sine of 24°. A place at a flatter angle lies beside the disk.
    constexpr double least_sine = 0.4;
    return (least_sine * least_sine * square < height * height) &
           (floor_ + (curvature * square) < abs(height));
  }

  /// The disks whose planes pass through a part of a path, or through its start. One through its
  /// far end is that of the face onto which the path goes on.
  [[nodiscard]] Mask lie_across(const Disks& some, const Straight& part) const {
    const Batch first = some.toward(in_each_lane(part.from))[1];
    const Batch last = some.toward(in_each_lane(part.to))[1];
    const double on_plane = floor_ / 2;
    return (abs(first) < on_plane) | ((first * last < 0) & (on_plane < abs(last)));
  }

  /// Judges a place that no disk covers, at the distance `nearest` from their centers. Near a noisy
  /// crease, the place is doubtful if a disk would face it but for that disk's curvature.
  [[nodiscard]] Evidence of_gap(const Vector3& place, double nearest, const Straight& part) const {
    const std::array<Batch, 3> there = in_each_lane(place);
    const Mask is_wide(nearest > wide_radius * surface_.usual_gap(start_));
    const double within = 2 * nearest;
    Mask is_doubted(false);
    for (const Disks& some : disks_) {
      const auto [square, height] = some.toward(there);
      const Mask is_near = (square < within * within) & (is_wide | lie_across(some, part));
      if (any(is_near & lies_before(square, height, some.curvature))) {
        return Evidence::refuted;
      }
      is_doubted = is_doubted | (is_near & lies_before(square, height, 0));
    }
    const TangentPlane& own = surface_.planes[start_];
    return any(is_doubted) && own.clean_share < 1 && own.is_near_crease ? Evidence::doubtful
                                                                        : Evidence::supported;
  }

  /// Goes along the path, from the rim of one disk to that of the next.
  Evidence follow(Index end, const SurfacePath& path, double radius) {
    const Vector3 start(0, 0, 0);
    const Vector3 chord = surface_.places[end] - surface_.places[start_];
    const Vector3& turn = path.turn;
    const Vector3 onward = chord - turn;
    const double first = turn.norm();
    const double second = onward.norm();
    const double last = first + second - covered(end, onward, second, radius);
    Evidence verdict = Evidence::supported;
    for (double along = covered(start_, turn, first, radius);
         along < last && verdict != Evidence::refuted;) {
      const bool is_before = along < first;
      const Vector3 heading = is_before ? turn / first : onward / second;
      const Vector3 place = turn + ((along - first) * heading);
      if (const double nearest = distance(place, radius); nearest > radius) {
        const Straight part = is_before ? Straight{start, path.crosses_crease ? turn : chord}
                                        : Straight{chord, path.crosses_crease ? turn : start};
        verdict = std::max(verdict, of_gap(place, nearest, part));
      } else {
        const double onward_end = is_before && path.crosses_crease ? first : last;
        along = std::min(along + reach(place, heading, radius), onward_end);
      }
      along += least_step * radius;
    }
    return verdict;
  }

  [[nodiscard]] bool lies_in_hole(const Vector3& chord, const Vector3& middle,
                                  double radius) const {
    if (std::min(middle.square(), (chord - middle).square()) <= radius * radius) {
      return false;
    }
    const std::array<Batch, 3> there = in_each_lane(middle);
    return std::none_of(disks_.begin(), disks_.end(), [&](const Disks& some) {
      return any(some.toward(there)[0] <= radius * radius);
    });
  }

  const Surface& surface_;
  Index start_ = -1;
  Buffer<Disks> disks_;
  Index latest_ = 0;
  /// The `least_height` around the start.
  double floor_ = 0;
  /// Whether any of the disks may face a place on a path from the start.
  bool is_faced_ = false;
};

}  // namespace eikonal::detail
