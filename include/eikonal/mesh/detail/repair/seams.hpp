#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/pieces.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/mesh/detail/mesh.hpp>
#include <eikonal/spatial/detail/box_tree.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <tuple>

namespace eikonal::detail {

/// How wide a gap in a mesh is closed.
struct WeldTolerance {
  double distance = 0;
  /// A tolerance that we chose is used only on rims, and only where the faces are much larger.
  bool is_guess = true;
};

/// Finds where the faces of a mesh touch without sharing an edge: at copies of a vertex that differ
/// by rounding, and at vertices that lie on another face's side.
template <class = Deferred>
class Seams {
 public:
  Seams(const Mesh& mesh, WeldTolerance tolerance) : mesh_(mesh), tolerance_(tolerance) {
    for (Node v = 0; v < mesh.vertices(); ++v) {
      bool is_loose = false;
      mesh.for_each_edge(v, [&](Node side, Node) {
        is_loose = is_loose || !tolerance.is_guess || mesh.twin(side) == side;
      });
      if (is_loose) {
        loose_.push_back(measure(v));
      }
    }
    tree_ = {loose_.size(), [&](Index i, Bounds& box) { box.include(point(i)); }};
  }

  /// The vertices that are to be one, if there are any.
  [[nodiscard]] std::optional<Pieces> copies() const {
    std::optional<Pieces> pieces;
    const auto join = [&](Node u, Node v) {
      (pieces ? *pieces : pieces.emplace(mesh_.vertices())).join(u, v);
    };
    for (Node side = 0; side < mesh_.sides(); ++side) {
      if (const auto [a, b] = mesh_.ends(side); a != b && mesh_.distance(a, b) <= 4 * negligible) {
        join(a, b);
      }
    }
    Buffer<bool> is_taken(loose_.size(), false);
    for (Index i = 0; i < loose_.size(); ++i) {
      const double limit = loose_[i].to_vertices * loose_[i].to_vertices;
      const auto is_close = [&](const Bounds& box) {
        return !is_taken[i] && box.squared_distance(point(i)) <= limit;
      };
      tree_.search(point(i), is_close, [&](Index k) {
        if (k != i && (point(k) - point(i)).square() <= limit) {
          join(loose_[i].vertex, loose_[k].vertex);
          is_taken[k] = true;
        }
      });
    }
    return pieces;
  }

  /// The triangles, cut at each vertex that lies on a side. Empty if none does.
  [[nodiscard]] Buffer<Facet> split_at_junctions(int threads) const {
    const Buffer<Junction> junctions = find_junctions(threads);
    Buffer<Facet> parts;
    for (Index t = 0; t < mesh_.facets().size() && !junctions.empty(); ++t) {
      const auto on = [&](Index k) -> Run {
        const auto side = static_cast<Node>((3 * t) + k);
        const auto first = [&](Node bound) {
          return std::partition_point(junctions.begin(), junctions.end(),
                                      [&](const Junction& each) { return each.side < bound; });
        };
        return {first(side), first(side + 1)};
      };
      split(mesh_.facets()[t], {on(0), on(1), on(2)}, parts);
    }
    return parts;
  }

 private:
  /// A vertex that may be joined to others, and how far it reaches for that.
  struct Loose {
    Node vertex;
    double to_vertices;
    double to_sides;
  };

  struct Junction {
    Node side;
    double share;
    Node vertex;
  };

  /// Junctions of one side, in order from its first end.
  using Run = std::span<const Junction>;

  [[nodiscard]] const Vector3& point(Index i) const { return mesh_.point(loose_[i].vertex); }

  /// How far a vertex may reach. It reaches sides only within half the distance to the far sides of
  /// its own faces, so that what it finds is not already joined to it by the surface.
  [[nodiscard]] Loose measure(Node v) const {
    double shortest = infinity<double>;
    double longest = 0;
    double clearance = infinity<double>;
    for (const Node side : mesh_.opposite(v)) {
      const auto [a, b] = mesh_.ends(side);
      longest = std::max({longest, mesh_.distance(v, a), mesh_.distance(v, b)});
      if (!mesh_.is_wire(side)) {
        shortest = std::min({shortest, mesh_.distance(v, a), mesh_.distance(v, b)});
        const Vector3 foot = nearest_on_segment(mesh_.point(a), mesh_.point(b), mesh_.point(v));
        clearance = std::min(clearance, (foot - mesh_.point(v)).norm());
      }
    }
    // A guess must not collapse a side, nor close a slit that is wide beside the faces along it.
    constexpr double share_of_shortest = 0.25;
    constexpr double share_of_longest = 0.01;
    const double reach = tolerance_.is_guess
                             ? std::min({tolerance_.distance, share_of_shortest * shortest,
                                         share_of_longest * longest})
                             : tolerance_.distance;
    return {v, std::max(reach, 4 * negligible),
            std::min(std::max(reach, 2 * negligible), clearance / 2)};
  }

  [[nodiscard]] Buffer<Junction> find_junctions(int threads) const {
    constexpr Index grain = 1 << 14;
    double margin = 0;
    for (const Loose& each : loose_) {
      margin = std::max(margin, each.to_sides);
    }
    Buffer<Buffer<Junction>> found(divide_up(mesh_.sides(), grain));
    parallel_for(loose_.empty() ? 0 : mesh_.sides(), grain, threads, [&](Range sides) {
      for (auto side = static_cast<Node>(sides.begin); side < sides.end; ++side) {
        if (mesh_.is_wire(side) ? side % 3 == 0 : mesh_.is_last_twin(side)) {
          find_on_edge(side, margin, found[sides.begin / grain]);
        }
      }
    });
    Buffer<Junction> all;
    for (const Buffer<Junction>& some : found) {
      std::for_each(some.begin(), some.end(), [&](const Junction& each) { all.push_back(each); });
    }
    std::sort(all.begin(), all.end(), [](const Junction& a, const Junction& b) {
      return std::tie(a.side, a.share, a.vertex) < std::tie(b.side, b.share, b.vertex);
    });
    return all;
  }

  void find_on_edge(Node side, double margin, Buffer<Junction>& found) const {
    const Vector3& from = mesh_.point(mesh_.ends(side)[0]);
    const Vector3& to = mesh_.point(mesh_.ends(side)[1]);
    const auto is_crossed = [&](const Bounds& box) { return box.meets(from, to, margin); };
    tree_.search(from, is_crossed, [&](Index i) {
      const double share = nearest_share(from, to, point(i));
      if (share > 0 && share < 1 &&
          (from + (share * (to - from)) - point(i)).norm() < loose_[i].to_sides) {
        mesh_.for_each_twin(side, [&](Node each) {
          if (std::ranges::count(mesh_.corners(each), loose_[i].vertex) == 0) {
            found.push_back({each, share, loose_[i].vertex});
          }
        });
      }
    });
  }

  /// Cuts from the middle junction of a side to its apex, and so on. Corners keep their places in
  /// the triangle, and so the sides keep their directions.
  static void split(const Facet& facet, const std::array<Run, 3>& runs, Buffer<Facet>& parts) {
    const auto k =
        static_cast<std::size_t>(std::ranges::max_element(runs, {}, &Run::size) - runs.begin());
    if (runs[k].empty()) {
      parts.push_back(facet);
      return;
    }
    const std::size_t middle = runs[k].size() / 2;
    const std::size_t first = k == 0 ? 1 : 0;
    const std::size_t second = 3 - k - first;
    for (const std::size_t moved : {first, second}) {
      Facet part = facet;
      part.corners[moved] = runs[k][middle].vertex;
      std::array<Run, 3> rest = runs;
      rest[k] = moved == second ? runs[k].first(middle) : runs[k].subspan(middle + 1);
      rest[first + second - moved] = {};
      split(part, rest, parts);
    }
  }

  const Mesh& mesh_;
  WeldTolerance tolerance_;
  Buffer<Loose> loose_;
  BoxTree tree_;
};

}  // namespace eikonal::detail
