#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/batch.hpp>
#include <eikonal/graph/detail/scan/surface.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <utility>

namespace eikonal::detail {

enum class Evidence : std::uint8_t { supported, doubtful, refuted };

/// Whether there is surface along a path, by the neighbors of its start. Each thread needs its own.
///
/// Each point stands for a small *disk* of its tangent plane. A place that no disk covers lies in a
/// gap. If a nearby disk *faces* it, the gap is air or solid, and the path is refuted. Otherwise it
/// is a hole in a single sheet, which the scanner may have left.
class Support {
 public:
  /// The surface must outlive this.
  explicit Support(const Surface& surface) : surface_(surface) {}

  /// Whether `of` does not refute a path. One that the disks of its ends cover needs no look
  /// around.
  bool allows(Index u, Index v, const SurfacePath& path, bool is_needed) {
    const Vector3 onward = surface_.places[v] - surface_.places[u] - path.turn;
    const double radius = usual_gap(u, v) * (is_needed ? needed_radius : disk_radius);
    const double first = path.turn.norm();
    const double second = onward.norm();
    return covered(u, path.turn, first, radius) >=
               first + second - covered(v, onward, second, radius) ||
           of(u, v, path, is_needed) != Evidence::refuted;
  }

  /// It is quickest if paths from one start follow one another.
  Evidence of(Index u, Index v, const SurfacePath& path, bool is_needed) {
    const Vector3 chord = surface_.places[v] - surface_.places[u];
    const double gap = usual_gap(u, v);
    if (std::exchange(start_, u) != u) {
      look_around();
    }
    const Evidence verdict =
        is_faced_ ? follow(v, chord, path.turn, gap * (is_needed ? needed_radius : disk_radius))
                  : Evidence::supported;
    return verdict == Evidence::supported &&
                   (path.is_a_guess || lies_in_hole(chord, path.turn, hole_radius * gap))
               ? Evidence::doubtful
               : verdict;
  }

 private:
  // In usual gaps.

  /// Of a disk. Among random points one place in a hundred is then not covered.
  static constexpr double disk_radius = 1.2;
  /// The same for a path that is needed, which is given up only on clearer evidence.
  static constexpr double needed_radius = 1.55;
  /// Random points leave a hole of this radius at one place in 100,000.
  static constexpr double hole_radius = 1.95;
  /// A disk does not face a place that is less high above it than this, and than its curvature
  /// explains.
  static constexpr double least_height = 0.85;

  /// A disk is half as thick as it is wide: its squared heights count this much more.
  static constexpr double flatness = 3;
  /// Of a disk's radius: the shortest step along a path.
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

  static std::array<Batch, 3> in_each_lane(const Vector3& place) {
    return {place[0], place[1], place[2]};
  }

  [[nodiscard]] double usual_gap(Index u, Index v) const {
    return (surface_.usual_gap(u) + surface_.usual_gap(v)) / 2;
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
    // On a single sheet no path can be refuted.
    floor_ = least_height * surface_.usual_gap(start_);
    const Disks own{{0, 0, 0}, in_each_lane(surface_.normal(start_)), curvature(start_)};
    is_faced_ = std::any_of(disks_.begin(), disks_.end(), [&](const Disks& some) {
      const auto [square, height] = own.toward(some.center);
      return any(lies_before(square, height, own.curvature) |
                 lies_before(square, some.toward(own.center)[1], some.curvature));
    });
  }

  /// The distance from a place to the center of a disk that covers it, with heights that count
  /// more. If none does, it is that to the nearest. The disk for the last place is tried first.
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

  /// Where a place lies before a disk: higher than twice what the disk's curvature explains.
  [[nodiscard, gnu::always_inline]] Mask lies_before(const Batch& square, const Batch& height,
                                                     const Batch& curvature) const {
    // The sine of 24°. A place at a flatter angle lies beside the disk.
    constexpr double least_sine = 0.4;
    return (least_sine * least_sine * square < height * height) &
           (floor_ + (curvature * square) < abs(height));
  }

  /// For a place that no disk covers. Near a noisy crease, it is in doubt if only their curvature
  /// excuses it.
  [[nodiscard]] Evidence of_gap(const Vector3& place, double within) const {
    const std::array<Batch, 3> there = in_each_lane(place);
    Mask is_doubted(false);
    for (const Disks& some : disks_) {
      const auto [square, height] = some.toward(there);
      const Mask is_near = square < within * within;
      if (any(is_near & lies_before(square, height, some.curvature))) {
        return Evidence::refuted;
      }
      is_doubted = is_doubted | (is_near & lies_before(square, height, 0));
    }
    const TangentPlane& own = surface_.planes[start_];
    return any(is_doubted) && own.clean_share < 1 && own.is_near_crease ? Evidence::doubtful
                                                                        : Evidence::supported;
  }

  /// Goes along the path, each time by as much as the nearest disk is sure to cover.
  Evidence follow(Index end, const Vector3& chord, const Vector3& turn, double radius) {
    const Vector3 onward = chord - turn;
    const double first = turn.norm();
    const double second = onward.norm();
    const double last = first + second - covered(end, onward, second, radius);
    Evidence verdict = Evidence::supported;
    for (double along = covered(start_, turn, first, radius);
         along < last && verdict != Evidence::refuted;) {
      const Vector3 place =
          along < first ? turn * (along / first) : turn + (onward * ((along - first) / second));
      const double nearest = distance(place, radius);
      if (nearest > radius) {
        verdict = std::max(verdict, of_gap(place, 2 * nearest));
      }
      along += std::max(radius - nearest, least_step * radius);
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
  /// Whether any of them may face a place on a path from the start.
  bool is_faced_ = false;
};

}  // namespace eikonal::detail
