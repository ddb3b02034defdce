#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lazy_array.hpp>
#include <eikonal/mesh/detail/exact/kept_windows.hpp>
#include <eikonal/mesh/detail/exact/shadow.hpp>
#include <eikonal/mesh/detail/exact/window.hpp>
#include <eikonal/mesh/detail/exact/window_lists.hpp>
#include <eikonal/mesh/detail/mesh_front.hpp>

#include <algorithm>
#include <cstddef>

namespace eikonal::detail {

/// The exact polyhedral distance, by passing windows from face to face.
///
/// This is Chen and Han's method, with Xin and Wang's filter. As in the work of Qin and others, the
/// windows of a side move together, so that the queue is short and neighbors can trim one another.
template <class = Deferred>
class WindowMarching {
 public:
  WindowMarching(const FaceMedium& medium, MeshFront& front, const Queries& queries)
      : medium_(medium),
        mesh_(medium.mesh()),
        front_(front),
        shadow_(medium),
        approaches_(mesh_.vertices(), Approach{}),
        waiting_(mesh_.sides()),
        kept_(mesh_, queries) {}

  /// No value falls below that of the front.
  static double lag() { return 0; }
  static void advance(double /*value*/) {}

  /// From a source that is at no vertex.
  void start(const MeshSource& source) {
    medium_.for_each_vertex_around(source.spot, [&](Node v) {
      const double length = (mesh_.point(v) - source.spot.place).norm();
      reach(v, {source.arrival.value + length, source.arrival.source}, {});
    });
    for_each_side_around(mesh_, source.spot, [&](Node side) {
      if (medium_.is_open(side)) {
        shine(source.spot.place, source.arrival, side, 0, mesh_.layout(side).length);
      }
    });
  }

  void leave(Node v) {
    const Arrival from{front_[v].value, front_[v].source, v};
    mesh_.for_each_edge(v, [&](Node edge, Node end) {
      const double value = from.value + mesh_.distance(v, end);
      if (value < front_[end].value && medium_.is_passable(edge)) {
        reach(end, {value, from.source, v}, approach_along(edge, v));
      }
    });
    shadow_.find(v, approaches_[v], [&](Node side, double begin, double end) {
      shine(mesh_.point(v), from, side, begin, end);
    });
  }

  void cross(Node side) {
    waiting_.take(side, [&](Buffer<Window>& windows) { cross(side, windows); });
  }

  /// `target` is in the `Layout` of the side.
  [[nodiscard]] Foot foot(Node side, const Vector2& target, double /*potential*/) const {
    return kept_.foot(side, target);
  }

  /// Call it for each point at which a path that is followed back crosses a side.
  void retrace(Node side, double at) { kept_.retrace(side, at); }

  /// How many windows there is room for, which is most of the memory among slivers.
  [[nodiscard]] Index capacity() const { return waiting_.capacity() + kept_.size(); }

 private:
  // Lengths are on a mesh whose extent is about 1.

  /// A face no higher than this has no area: squares of its height are lost beside its length.
  static constexpr double least_height = 1e-7;
  /// Two ways that agree to this share tie, so that rounding prunes no window.
  static constexpr double tie = 1e-12;
  /// In radians, by how much a direction may be off: that of a ray, and that of a way which bends,
  /// or ties with one that does.
  static constexpr double ray_doubt = 1e-7;
  static constexpr float bend_doubt = 1e-3F;
  /// In radians. A narrower window holds no ray that its neighbors do not.
  static constexpr double least_angle = 1e-14;
  /// A point on a side counts as this far behind it, to light the half plane beyond.
  static constexpr double least_depth = 1e-100;

  void reach(Node v, const Arrival& arrival, const Approach& approach) {
    if (front_.reach(v, arrival)) {
      approaches_.at(v) = approach;
    }
  }

  void cross(Node side, Buffer<Window>& windows) {
    tidy(windows);
    const Layout layout = mesh_.layout(side);
    const Vector2 apex = layout.place(mesh_.point(mesh_.apex(side)));
    const bool is_thin = apex[1] < least_height;
    if (is_thin || mesh_.is_fork(side)) {
      kept_.keep_only_news(side, windows);
    } else {
      kept_.keep_for_queries(side, windows);
    }
    light_apex(windows, side, apex);
    if (is_thin) {
      bend_to(windows, mesh_.ends(side)[0], {0, 0});
      bend_to(windows, mesh_.ends(side)[1], {layout.length, 0});
      bend_to(windows, mesh_.apex(side), apex);
    }
    pass_on<0>(windows, side, layout.length, apex);
    pass_on<1>(windows, side, layout.length, {layout.length - apex[0], apex[1]});
  }

  /// A way that ties with this one to rounding may come from a slightly different direction.
  [[nodiscard]] Approach approach_along(Node edge, Node from) const {
    if (!medium_.is_open(edge)) {
      return {};
    }
    const Node side = Mesh::flanks(edge)[mesh_.ends(edge)[0] == from ? 0 : 1];
    return {side, bend_doubt, {mesh_.ends(side)[0] == from ? 0 : mesh_.layout(side).length, 0}};
  }

  /// Sends a window from a point of a face out through a stretch of one of its sides.
  void shine(const Vector3& point, const Arrival& from, Node side, double begin, double end) {
    if (begin < end) {
      const Vector2 place = mesh_.layout(side).place(point);
      const double depth = std::max(place[1], least_depth);
      const Window window{begin, end, place[0], depth, from.value, from.source, from.origin};
      leaving_.clear();
      leaving_.push_back(window);
      deliver(side, window.value(std::clamp(window.x, begin, end)), false);
    }
  }

  void light_apex(const Buffer<Window>& windows, Node side, const Vector2& apex) {
    for (const Window& window : windows) {
      const double aim = window.crossing(apex[0], apex[1]);
      if (window.lights(aim)) {
        const double x = std::clamp(aim, window.begin, window.end);
        const double value = window.value(x) + (apex - Vector2(x, 0)).norm();
        const double doubt =
            x == aim ? ray_doubt + (tie / (value - window.start)) : double{bend_doubt};
        reach(mesh_.apex(side), {value, window.source, window.origin},
              {side, static_cast<float>(doubt), {window.x, -window.depth}});
      }
    }
  }

  /// In a face with no area, the way to a corner runs along the side, where no ray of a window
  /// does.
  void bend_to(const Buffer<Window>& windows, Node v, const Vector2& place) {
    for (const Window& window : windows) {
      const double x = std::clamp(place[0], window.begin, window.end);
      reach(v, {window.value(x) + (place - Vector2(x, 0)).norm(), window.source, window.origin},
            {});
    }
  }

  /// Passes the windows on to the flank at one end of the side, the pivot. That end is the origin
  /// here, and `apex` is measured from it.
  template <std::size_t end>
  void pass_on(const Buffer<Window>& windows, Node side, double base, const Vector2& apex) {
    const Node flank = Mesh::flanks(side)[end];
    if (mesh_.twin(flank) == flank) {
      return;
    }
    const Node pivot = mesh_.ends(side)[end];
    const double length = apex.norm();
    const Vector2 along = apex / length;
    // A window is of no use if a way by a corner of this face is shorter to all of it.
    const auto value_at = [&](Node v) { return front_[v].value * (1 + tie); };
    const double by_pivot = value_at(pivot);
    const double by_apex = value_at(mesh_.apex(side)) + length;
    const double by_third = value_at(mesh_.ends(side)[1 - end]);
    const Vector2 third = base * along;
    const bool is_reversed = pivot > mesh_.apex(side);

    double least = infinity<double>;
    leaving_.clear();
    for (const Window& given : windows) {
      const Window old = end == 0 ? given : given.mirrored(base);
      Window window = old;
      window.x = (old.x * along[0]) - (old.depth * along[1]);
      window.depth = (old.x * along[1]) + (old.depth * along[0]);
      // The ray through `at` meets the flank at the ratio of these two components.
      const auto ray = [&](double at) {
        return Vector2(at * old.depth, window.depth - (at * along[1]));
      };
      // Rounding may put a window a hair outside its side, which a grazing ray would magnify.
      const Vector2 first = ray(std::max(old.begin, 0.0));
      if (first[0] >= length * first[1]) {
        continue;
      }
      const Vector2 last = ray(std::clamp(old.end, 0.0, base));
      window.begin = first[0] / first[1];
      window.end = last[0] < length * last[1] ? last[0] / last[1] : length;

      const double to_begin = window.radius(window.begin);
      const double to_end = window.radius(window.end);
      const bool has_foot = window.x > window.begin && window.x < window.end;
      const bool is_wide =
          (window.end - window.begin) * window.depth > least_angle * to_begin * to_end;
      const double lead = window.start + to_begin - by_third;
      if (window.start + to_end > by_pivot + window.end ||
          window.start + to_begin > by_apex - window.begin ||
          (lead > 0 && lead * lead > (third - Vector2(window.begin, 0)).square()) ||
          (!has_foot && !is_wide)) {
        continue;
      }
      least =
          std::min(least, window.start + (has_foot ? window.depth : std::min(to_begin, to_end)));
      leaving_.push_back(is_reversed ? window.mirrored(length) : window);
    }
    if (!leaving_.empty()) {
      deliver(flank, least, is_reversed != (end == 1));
    }
  }

  /// Hands the windows that leave through a side to the faces beyond it.
  void deliver(Node side, double least, bool is_backward) {
    for (Node next = mesh_.twin(side); next != side; next = mesh_.twin(next)) {
      if (medium_.is_open(next)) {
        Window* const place = waiting_.extend(next, leaving_.size());
        is_backward ? std::reverse_copy(leaving_.begin(), leaving_.end(), place)
                    : std::copy(leaving_.begin(), leaving_.end(), place);
        front_.wake(next, least);
      }
    }
  }

  const FaceMedium& medium_;
  const Mesh& mesh_;
  MeshFront& front_;
  Shadow<> shadow_;
  LazyArray<Approach> approaches_;
  WindowLists waiting_;
  KeptWindows kept_;

  /// The windows that leave through the current side.
  Buffer<Window> leaving_;
};

}  // namespace eikonal::detail
