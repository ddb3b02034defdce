#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lazy_array.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/mesh/detail/exact/shadow.hpp>
#include <eikonal/mesh/detail/exact/window.hpp>
#include <eikonal/mesh/detail/mesh_front.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <unordered_map>
#include <utility>

namespace eikonal::detail {

/// Chooses some sides of a mesh. An empty one chooses none.
using SideFilter = std::function<bool(Node side)>;

/// The exact polyhedral distance, by passing windows from face to face.
///
/// This is Chen and Han's method, with Xin and Wang's filter. As in the work of Qin and others, the
/// windows of a side move together, so that the queue is short and neighbors can trim one another.
template <class = Deferred>
class WindowMarching {
 public:
  /// On the sides for which it `keeps_windows`, it can tell the `foot` of a way afterward.
  WindowMarching(const FaceMedium& medium, MeshFront& front, SideFilter keeps_windows)
      : medium_(medium),
        mesh_(medium.mesh()),
        front_(front),
        keeps_windows_(std::move(keeps_windows)),
        shadow_(medium),
        approaches_(mesh_.vertices(), Approach{}),
        list_of_(mesh_.sides(), -1) {}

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
    windows_.clear();
    spare_.push_back(std::exchange(list_of_.written(side), -1));
    windows_.swap(lists_[spare_.back()]);
    tidy(windows_);
    const Layout layout = mesh_.layout(side);
    const Vector2 apex = layout.place(mesh_.point(mesh_.apex(side)));
    const bool is_thin = apex[1] < least_height;
    if (is_thin || mesh_.twin(mesh_.twin(side)) != side) {
      keep_only_news(kept_[side]);
    } else if (keeps_windows_ && keeps_windows_(side)) {
      Buffer<Window>& kept = kept_[side];
      std::for_each(windows_.begin(), windows_.end(), [&](const Window& w) { kept.push_back(w); });
    }
    light_apex(side, apex);
    if (is_thin) {
      bend_to(mesh_.ends(side)[0], {0, 0});
      bend_to(mesh_.ends(side)[1], {layout.length, 0});
      bend_to(mesh_.apex(side), apex);
    }
    pass_on<0>(side, layout.length, apex);
    pass_on<1>(side, layout.length, {layout.length - apex[0], apex[1]});
  }

  /// `target` is in the `Layout` of the side.
  [[nodiscard]] Foot foot(Node side, const Vector2& target, double /*potential*/) const {
    Foot best;
    if (const auto found = kept_.find(side); found != kept_.end()) {
      for (const Window& window : found->second) {
        const double x =
            std::clamp(window.crossing(target[0], target[1]), window.begin, window.end);
        if (const double value = window.value(x) + (target - Vector2(x, 0)).norm();
            value < best.value) {
          best = {x, value};
        }
      }
    }
    return best;
  }

 private:
  // Lengths are on a mesh whose extent is about 1.

  /// A face no higher than this has no area: squares of its height are lost beside its length.
  static constexpr double least_height = 1e-7;
  /// Two ways that agree to this share tie, so that rounding prunes no window.
  static constexpr double tie = 1e-12;
  /// The widest hairline gap that rounding leaves between two windows.
  static constexpr double hairline = 1e-6;
  /// In radians, by how much a direction may be off: that of a ray, and that of a way which bends,
  /// or ties with one that does.
  static constexpr double ray_doubt = 1e-7;
  static constexpr float bend_doubt = 1e-3F;
  /// In radians. A narrower window holds no ray that its neighbors do not.
  static constexpr double least_angle = 1e-14;
  /// A point on a side counts as this far behind it, to light the half plane beyond.
  static constexpr double least_depth = 1e-100;
  /// How often a window may go around a tube of faces, and how many a side may hold beyond one for
  /// each side of the mesh. Shortest ways need fewer, so more are rounding that has run away.
  static constexpr int most_echoes = 16;
  static constexpr Index spare_windows = 4096;

  void reach(Node v, const Arrival& arrival, const Approach& approach) {
    if (front_.reach(v, arrival)) {
      approaches_.at(v) = approach;
    }
  }

  /// Where three faces or more meet, windows fork, and faces with no area may form a tube. Ways of
  /// equal length would multiply or circle without end, so there each is held against all that came
  /// before.
  void keep_only_news(Buffer<Window>& kept) {
    Index count = 0;
    for (Window window : windows_) {
      std::for_each(kept.begin(), kept.end(), [&](const Window& old) { cut_back(window, old); });
      const auto echoes = [&](const Window& old) { return is_echo(window, old); };
      if (window.begin < window.end &&
          std::count_if(kept.begin(), kept.end(), echoes) < most_echoes) {
        kept.push_back(window);
        windows_[count++] = window;
      }
    }
    windows_.resize(count);
    if (kept.size() > spare_windows + mesh_.sides()) {
      refuse("the front circles among faces that have no area; give mesh_graph a larger weld, or ",
             "remove those faces");
    }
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

  /// Rounding may leave a hairline gap between two windows, so one that misses the apex by little
  /// still reaches it, with a bend.
  void light_apex(Node side, const Vector2& apex) {
    for (const Window& window : windows_) {
      const double aim = window.crossing(apex[0], apex[1]);
      if (aim > window.begin - hairline && aim < window.end + hairline) {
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
  void bend_to(Node v, const Vector2& place) {
    for (const Window& window : windows_) {
      const double x = std::clamp(place[0], window.begin, window.end);
      reach(v, {window.value(x) + (place - Vector2(x, 0)).norm(), window.source, window.origin},
            {});
    }
  }

  /// Passes the windows on to the flank at one end of the side, the pivot. That end is the origin
  /// here, and `apex` is measured from it.
  template <std::size_t end>
  void pass_on(Node side, double base, const Vector2& apex) {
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
    for (const Window& given : windows_) {
      const Window old = end == 0 ? given : given.mirrored(base);
      Window window = old;
      window.x = (old.x * along[0]) - (old.depth * along[1]);
      window.depth = (old.x * along[1]) + (old.depth * along[0]);
      // The ray through `at` meets the flank at the first of these over the second.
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
    if (is_backward) {
      std::reverse(leaving_.begin(), leaving_.end());
    }
    for (Node next = mesh_.twin(side); next != side; next = mesh_.twin(next)) {
      if (medium_.is_open(next)) {
        Buffer<Window>& list = waiting_at(next);
        const Index before = list.size();
        list.resize(before + leaving_.size());
        std::copy(leaving_.begin(), leaving_.end(), &list[before]);
        front_.wake(next, least);
      }
    }
  }

  Buffer<Window>& waiting_at(Node side) {
    Node& list = list_of_.at(side);
    if (list < 0) {
      if (spare_.empty()) {
        spare_.push_back(static_cast<Node>(lists_.size()));
        lists_.resize(lists_.size() + 1);
      }
      list = spare_.back();
      spare_.pop_back();
    }
    return lists_[list];
  }

  const FaceMedium& medium_;
  const Mesh& mesh_;
  MeshFront& front_;
  SideFilter keeps_windows_;
  Shadow<> shadow_;
  LazyArray<Approach> approaches_;
  /// The windows that wait to enter a face through a side. Only the front has any, so the lists are
  /// used over and over.
  LazyArray<Node> list_of_;
  Buffer<Buffer<Window>> lists_;
  Buffer<Node> spare_;
  std::unordered_map<Node, Buffer<Window>> kept_;

  // Of the side at hand.
  Buffer<Window> windows_;
  Buffer<Window> leaving_;
};

}  // namespace eikonal::detail
