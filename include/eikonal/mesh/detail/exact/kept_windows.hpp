#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/mesh/detail/exact/window.hpp>
#include <eikonal/mesh/detail/mesh_front.hpp>

#include <algorithm>
#include <cstddef>
#include <unordered_map>
#include <utility>

namespace eikonal::detail {

/// Spots that are not at vertices, grouped by the triangles that they lie in.
class SpotsByFace {
 public:
  void add(const Mesh& mesh, const MeshSpot& spot) {
    if (spot.kind == MeshSpot::Kind::edge) {
      mesh.for_each_twin(spot.index, [&](Node side) { places_[side / 3].push_back(spot.place); });
    } else if (spot.kind == MeshSpot::Kind::face) {
      places_[spot.index / 3].push_back(spot.place);
    }
  }

  /// Null if the side's triangle has none.
  [[nodiscard]] const Buffer<Vector3>* beyond(Node side) const {
    const auto found = places_.find(side / 3);
    return found == places_.end() ? nullptr : &found->second;
  }

 private:
  std::unordered_map<Node, Buffer<Vector3>> places_;
};

/// What will be asked of a front afterward, besides its values at the vertices.
struct Queries {
  /// Where its value is wanted.
  const SpotsByFace* spots = nullptr;
  /// Whether the ways to those, and to the vertices, are wanted too.
  bool ways = false;
};

/// The windows that are remembered once they have entered a face.
///
/// Among n slivers, n windows each cross n sides, so not all can be kept. The windows that reach a
/// queried point are enough: from there a path runs straight back, and `retrace` unfolds it again.
class KeptWindows {
 public:
  KeptWindows(const Mesh& mesh, const Queries& queries) : mesh_(mesh), queries_(queries) {}

  [[nodiscard]] Index size() const {
    Index count = 0;
    for (const auto& entry : kept_) {
      count += entry.second.size();
    }
    return count;
  }

  /// Keeps what the queries need of the windows that enter a face.
  void keep_for_queries(Node side, const Buffer<Window>& windows) {
    if (queries_.spots == nullptr) {
      return;
    }
    const Layout layout = mesh_.layout(side);
    targets_.clear();
    if (queries_.ways) {
      targets_.push_back(layout.place(mesh_.point(mesh_.apex(side))));
    }
    if (const Buffer<Vector3>* const places = queries_.spots->beyond(side)) {
      for (const Vector3& place : *places) {
        targets_.push_back(layout.place(place));
      }
    }
    // Where faces fork, a window does not tell from which of them it came.
    const auto [first, second] = Mesh::flanks(side);
    const bool keeps_all = queries_.ways && (mesh_.is_fork(first) || mesh_.is_fork(second));
    for (const Window& window : windows) {
      const auto is_lit = [&](const Vector2& target) {
        return window.lights(window.crossing(target[0], target[1]));
      };
      if (keeps_all || std::any_of(targets_.begin(), targets_.end(), is_lit)) {
        kept_[side].push_back(window);
      }
    }
  }

  /// Drops the parts of windows that earlier ones on this side already cover, and keeps the rest.
  /// Windows fork where three faces or more meet, and faces with no area may form a tube. Without
  /// this, paths of equal length would multiply or circle there without end.
  void keep_only_news(Node side, Buffer<Window>& windows) {
    Buffer<Window>& kept = kept_[side];
    Index count = 0;
    for (Window window : windows) {
      std::for_each(kept.begin(), kept.end(), [&](const Window& old) { cut_back(window, old); });
      const auto echoes = [&](const Window& old) { return is_echo(window, old); };
      if (window.begin < window.end &&
          std::count_if(kept.begin(), kept.end(), echoes) < most_echoes) {
        kept.push_back(window);
        windows[count++] = window;
      }
    }
    windows.resize(count);
    if (kept.size() > spare_windows + mesh_.sides()) {
      refuse("the front circles among faces that have no area; give mesh_graph a larger weld, or ",
             "remove those faces");
    }
  }

  /// `target` is in the `Layout` of the side.
  [[nodiscard]] Foot foot(Node side, const Vector2& target) const {
    return best(side, target).first;
  }

  /// Finds again by which ray the way to a point of a side entered the face before it.
  void retrace(Node side, double at) {
    const Node exit = mesh_.twin(side);
    if (exit == side || mesh_.is_fork(side)) {
      return;
    }
    auto [found, ray] = best(side, {at, 0});
    ray.begin = ray.end = found.x;
    for (const Node entry : Mesh::flanks(exit)) {
      pass_back(ray, exit, entry);
    }
  }

 private:
  /// How often a window may go around a tube of faces, and how many windows a side may hold beyond
  /// one for each side of the mesh. Shortest paths need fewer, so more are due to rounding.
  static constexpr int most_echoes = 16;
  static constexpr Index spare_windows = 4096;

  [[nodiscard]] std::pair<Foot, Window> best(Node side, const Vector2& target) const {
    std::pair<Foot, Window> result{};
    if (const auto found = kept_.find(side); found != kept_.end()) {
      for (const Window& window : found->second) {
        const double x =
            std::clamp(window.crossing(target[0], target[1]), window.begin, window.end);
        if (const double value = window.value(x) + (target - Vector2(x, 0)).norm();
            value < result.first.value) {
          result = {{x, value}, window};
        }
      }
    }
    return result;
  }

  /// Undoes `WindowMarching::pass_on`, from the same numbers, so that their errors cancel.
  void pass_back(const Window& ray, Node exit, Node entry) {
    const Layout layout = mesh_.layout(entry);
    const std::size_t end = Mesh::flanks(entry)[0] == exit ? 0 : 1;
    Vector2 apex = layout.place(mesh_.point(mesh_.apex(entry)));
    apex[0] = end == 0 ? apex[0] : layout.length - apex[0];
    const Vector2 along = apex / apex.norm();
    const Window given =
        mesh_.ends(entry)[end] > mesh_.apex(entry) ? ray.mirrored(apex.norm()) : ray;
    Window old = given;
    old.x = (given.x * along[0]) + (given.depth * along[1]);
    old.depth = (given.depth * along[0]) - (given.x * along[1]);
    old.begin = old.end = old.crossing(given.begin * along[0], given.begin * along[1]);
    // A ray that starts in this face cannot be traced further back. One that touches the far corner
    // may have passed on either side of it, so the path goes on from that vertex.
    const double clearance = (layout.length - old.end) * old.depth / old.radius(old.end);
    if (old.depth > layout_rounding && clearance > layout_rounding) {
      kept_[entry].push_back(end == 0 ? old : old.mirrored(layout.length));
    }
  }

  const Mesh& mesh_;
  Queries queries_;
  std::unordered_map<Node, Buffer<Window>> kept_;
  /// The queried points of the current face.
  Buffer<Vector2> targets_;
};

}  // namespace eikonal::detail
