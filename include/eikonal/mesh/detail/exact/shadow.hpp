#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/mesh/detail/weighted/face_medium.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>

namespace eikonal::detail {

/// The direction from which a path gets to a vertex.
struct Approach {
  /// The side opposite the vertex in the last face, or −1 if there is none.
  Node side = -1;
  /// In radians: by how much the direction may be off.
  float doubt = 0;
  /// A point of the last straight leg, in the `Layout` of that side.
  Vector2 from{};
};

/// Finds the directions in which a shortest path may go on from a vertex: those that make an angle
/// of π or more with its approach, either way around. Only saddles, and corners of rims and
/// obstacles, have any.
template <class = Deferred>
class Shadow {
 public:
  explicit Shadow(const FaceMedium& medium) : medium_(medium), mesh_(medium.mesh()) {}

  /// Calls `shine(side, begin, end)` for the stretches of the opposite sides that are in the
  /// shadow.
  template <class Shine>
  void find(Node v, const Approach& approach, const Shine& shine) {
    const Index open =
        std::ranges::count_if(mesh_.opposite(v), [&](Node side) { return medium_.is_open(side); });
    sectors_.clear();
    if (approach.side >= 0) {
      walk_around(approach);
    }
    // Where the faces do not form one fan, or one is too thin to have angles, a path may go on in
    // any direction.
    if (approach.side < 0 || sectors_.size() - (is_closed_ ? 0 : 1) != open ||
        std::ranges::any_of(sectors_, &Sector::is_thin)) {
      for (const Node side : mesh_.opposite(v)) {
        if (medium_.is_open(side)) {
          shine(side, 0.0, mesh_.layout(side).length);
        }
      }
      return;
    }
    for (const Sector& sector : sectors_) {
      if (const double width = sector.limit - std::numbers::pi; width > least_shadow) {
        clip(sector, std::numbers::pi - approach.doubt, sector.limit + approach.doubt, shine);
      }
    }
  }

 private:
  /// In radians. A narrower shadow is the rounding in the angles around a flat vertex.
  static constexpr double least_shadow = 1e-10;
  /// A face is thin if its area is below about this times its length. Rounding decides its angles.
  static constexpr double least_area = 1e-8;

  /// The corner of a face. Angles are from the approach, in the direction of the walk.
  struct Sector {
    Node side;
    /// Whether the walk goes from the first end of the side to the second.
    bool is_forward;
    double length;
    Vector2 apex;
    double begin;
    double angle;
    /// Where the shadow ends.
    double limit = 0;

    [[nodiscard]] bool is_thin() const {
      return length * apex[1] < least_area * std::max(length, std::abs(apex[0]));
    }

    /// The angle between the perpendicular to the side and the line from the apex to a point.
    [[nodiscard]] double bearing(const Vector2& point) const {
      return std::atan2(point[0] - apex[0], apex[1] - point[1]);
    }
  };

  [[nodiscard]] Sector sector(Node side, bool is_forward, double begin) const {
    const Layout layout = mesh_.layout(side);
    const Vector2 apex = layout.place(mesh_.point(mesh_.apex(side)));
    const double angle =
        std::atan2(layout.length * apex[1], apex.square() - (layout.length * apex[0]));
    return {side, is_forward, layout.length, apex, begin, angle};
  }

  void walk_around(const Approach& approach) {
    Sector first = sector(approach.side, true, 0);
    first.begin = first.bearing({0, 0}) - first.bearing(approach.from);
    walk(first);
    if (!is_closed_) {
      first.is_forward = false;
      first.begin = -first.begin - first.angle;
      walk(first);
    }
  }

  void walk(const Sector& first) {
    const Index start = sectors_.size();
    is_closed_ = false;
    for (Sector next = first;;) {
      sectors_.push_back(next);
      const std::size_t exit = next.is_forward ? 1 : 0;
      const Node vertex = mesh_.ends(next.side)[exit];
      const Node edge = Mesh::flanks(next.side)[exit];
      const Node twin = mesh_.twin(edge);
      if (twin == edge || mesh_.is_fork(edge) || !medium_.is_open(twin)) {
        break;
      }
      const Node side = Mesh::flanks(twin)[mesh_.ends(twin)[0] == vertex ? 0 : 1];
      is_closed_ = side == first.side;
      if (is_closed_) {
        break;
      }
      next = sector(side, mesh_.ends(side)[0] == vertex, next.begin + next.angle);
    }
    const double end = sectors_.back().begin + sectors_.back().angle;
    for (Index i = start; i < sectors_.size(); ++i) {
      sectors_[i].limit = is_closed_ ? end - first.begin - std::numbers::pi : end;
    }
  }

  template <class Shine>
  static void clip(const Sector& sector, double low, double high, const Shine& shine) {
    low -= sector.begin;
    high -= sector.begin;
    if (high <= 0 || low >= sector.angle) {
      return;
    }
    const double from = sector.is_forward ? low : sector.angle - high;
    const double to = sector.is_forward ? high : sector.angle - low;
    const double first = sector.bearing({0, 0});
    const auto crossing = [&](double angle) {
      const double x = sector.apex[0] + (sector.apex[1] * std::tan(first + angle));
      return std::clamp(x, 0.0, sector.length);
    };
    shine(sector.side, from <= 0 ? 0 : crossing(from),
          to >= sector.angle ? sector.length : crossing(to));
  }

  const FaceMedium& medium_;
  const Mesh& mesh_;
  Buffer<Sector> sectors_;
  bool is_closed_ = false;
};

}  // namespace eikonal::detail
