#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/graph/detail/scan/crease.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/spatial/detail/space/stretch.hpp>
#include <eikonal/spatial/detail/spread.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

/// The directions in which one can move from a point.
struct Frame {
  /// The tangent of a curve, or the normal of a surface.
  Vector3 axis{0, 0, 1};
  Index dimension = 3;
  /// On a scan: to the middle of the neighbors on the same face. For a point on a crease, nothing
  /// else tells on which side that face lies.
  Vector3 inward{0, 0, 0};

  [[nodiscard]] Vector3 project(const Vector3& v) const {
    const double part = dimension == 3 ? 0 : axis.dot(v);
    return dimension == 1 ? Vector3(part * axis) : Vector3(v - (part * axis));
  }
};

/// The frames of all nodes, for a caller that needs most of them.
struct Frames {
  Buffer<Frame> by_node{};
  /// Whether a frame is all of the space that the points have coordinates in.
  Buffer<bool> is_flat{};
};

/// An edge as a path in the space that the points sample.
struct Leg {
  double length;
  /// Its direction at each end, of length 1, or 0 if it has none.
  Vector3 start;
  Vector3 end;
  /// The direction of a sharp crease that it crosses, or 0.
  Vector3 crease{0, 0, 0};
  /// The direction straight across that crease, before it and after it.
  Vector3 before{0, 0, 0};
  Vector3 after{0, 0, 0};
};

/// The curve, surface or volume that the points of a graph sample, as each node sees it. Lengths
/// are in its `unit`. It is a view: all that it is made from must outlive it.
template <Real Scalar>
class PointManifold {
 public:
  explicit PointManifold(const GraphStorage<Scalar>& graph)
      : PointManifold(graph, graph.embedding.points, graph.embedding.unit, nullptr) {}

  /// The `points` are the graph's own, or else stretched ones, which need their `frames`. Without
  /// those, each frame is found when it is asked for.
  PointManifold(const GraphStorage<Scalar>& graph, const IndexedPoints& points, double unit,
                const Frames* frames)
      : graph_(graph), points_(points), unit_(unit), frames_(frames) {}

  /// The frames of all nodes, after a `stretch`. It cannot wait for the stretched points, as a
  /// stretched neighborhood looks thinner than it is.
  [[nodiscard]] Frames find_frames(const Stretch* stretch, int threads) const {
    Frames result{Buffer<Frame>(size()), Buffer<bool>(size())};
    parallel_for(size(), 1024, threads, [&](Range nodes) {
      for (Index u = nodes.begin; u < nodes.end; ++u) {
        Frame& own = result.by_node[u] = frame(u);
        if (stretch != nullptr) {
          own.axis =
              unit_or_zero(own.dimension == 1 ? (*stretch)(own.axis) : stretch->normal(own.axis));
          own.inward = (*stretch)(own.inward);
        }
        result.is_flat[u] = own.dimension == graph_.embedding.axes;
      }
    });
    return result;
  }

  [[nodiscard]] const GraphStorage<Scalar>& graph() const { return graph_; }
  [[nodiscard]] Index size() const { return graph_.ordering.size(); }
  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] const Vector3& point(Index u) const { return points_[u]; }
  [[nodiscard]] Index nearest(const Vector3& place) const { return points_.nearest(place); }

  /// Whether the builder took the points for a surface.
  [[nodiscard]] bool is_scan() const { return !graph_.embedding.normals.empty(); }

  [[nodiscard]] Frame frame(Index u) const {
    return frames_ == nullptr ? find_frame(u) : frames_->by_node[u];
  }

  /// Calls `visit(v, weight)` for the edges into u.
  template <class Visitor>
  void for_each_before(Index u, const Visitor& visit) const {
    for_each(graph_.incoming(), u, visit);
  }

  /// Calls `visit(v, weight)` for the edges out of u.
  template <class Visitor>
  void for_each_after(Index u, const Visitor& visit) const {
    for_each(graph_.outgoing, u, visit);
  }

  [[nodiscard]] double length(Index from, Index to, double weight) const {
    if (is_scan()) {
      return stretch_of(from, to) / (weight * graph_.embedding.unit);
    }
    const Vector3 chord = point(to) - point(from);
    const double square = chord.square();
    if (square == 0 || is_straight(from, to)) {
      return std::sqrt(square);
    }
    return smooth_length(chord, frame(from), frame(to));
  }

  [[nodiscard]] Leg leg(Index from, Index to, double weight) const {
    const Vector3 chord = point(to) - point(from);
    if (is_straight(from, to)) {
      const double length = chord.norm();
      const Vector3 direction = chord * (length > 0 ? 1 / length : 0);
      return {length, direction, direction};
    }
    const double arc = length(from, to, weight);
    const Frame first = frame(from);
    const Frame last = frame(to);
    // Over a sharp crease, the chord says little. Unfolded, the leg runs to the crease and on from
    // it.
    if (first.dimension == 2 && last.dimension == 2 && crosses_crease(chord, first, last, arc)) {
      const Vector3 crease = unit_or_zero(cross(first.axis, last.axis));
      const double along = chord.dot(crease);
      const Vector3 between_faces = chord + last.inward - first.inward;
      const auto across = [&](const Frame& own, const Frame& other) {
        const Vector3 line = cross(own.axis, crease);
        return other.axis.dot(line) * other.axis.dot(between_faces) < 0 ? -1 * line : line;
      };
      const Vector3 before = across(first, last);
      const Vector3 after = across(last, first);
      const double over = std::sqrt(std::abs((arc * arc) - (along * along)));
      return {arc,
              unit_or_zero((along * crease) + (over * before)),
              unit_or_zero((along * crease) + (over * after)),
              crease,
              before,
              after};
    }
    return {arc, unit_or_zero(first.project(chord)), unit_or_zero(last.project(chord))};
  }

  /// The root mean square of the chords from a node.
  [[nodiscard]] double reach(Index u) const {
    double sum = 0;
    double count = 0;
    for_each_after(u, [&](Index v, double) {
      sum += (point(v) - point(u)).square();
      ++count;
    });
    return std::sqrt(sum / std::max(count, 1.0));
  }

 private:
  /// Two lengths that agree to this share are one path's: weights and normals are kept in `float`.
  static constexpr double same_length = 1e-4;
  /// A few points say little: any two lie on a line, and any three in a plane. It takes more than
  /// so many to tell a curve, and a surface.
  static constexpr double points_of_a_curve = 4;
  static constexpr double points_of_a_surface = 8;
  /// The variance off a surface, over the least along it: about a fifth as thick as it is wide.
  static constexpr double surface_thickness = 0.05;

  static double smooth_length(const Vector3& chord, const Frame& from, const Frame& to) {
    const double square = chord.square();
    const Vector3 first = chord - from.project(chord);
    const Vector3 last = chord - to.project(chord);
    return std::sqrt(square) * arc_over_chord(first.square() / square, last.square() / square,
                                              -first.dot(last) / square);
  }

  /// Whether an edge of this length was unfolded over a crease. Over a blunt one the two may agree
  /// by chance, and there it does no harm to take the edge for smooth.
  static bool crosses_crease(const Vector3& chord, const Frame& from, const Frame& to, double arc) {
    constexpr double blunt_cosine = 0.8;  // Of 37°.
    constexpr double blunt_detour = 1.05;
    return is_sharp(from.axis, to.axis) &&
           std::abs(length_over_crease(chord, from.axis, to.axis) - arc) < same_length * arc &&
           (std::abs(from.axis.dot(to.axis)) < blunt_cosine ||
            arc > blunt_detour * smooth_length(chord, from, to));
  }

  /// By which a chord is longer than in the graph's own points.
  [[nodiscard]] double stretch_of(Index from, Index to) const {
    const IndexedPoints& own = graph_.embedding.points;
    const double square = &points_ == &own ? 0 : (own[to] - own[from]).square();
    return square > 0 ? std::sqrt((point(to) - point(from)).square() / square) : 1;
  }

  template <class Visitor>
  static void for_each(const Edges<Scalar>& edges, Index u, const Visitor& visit) {
    for (Index entry = edges.lists.offsets[u]; entry < edges.lists.offsets[u + 1]; ++entry) {
      if (edges.weights[entry] > 0 && edges.lists.items[entry] != u) {
        visit(Index{edges.lists.items[entry]}, double{edges.weights[entry]});
      }
    }
  }

  [[nodiscard]] bool is_straight(Index from, Index to) const {
    const auto is_flat = [&](Index u) {
      return frames_ == nullptr ? find_frame(u).dimension == graph_.embedding.axes
                                : frames_->is_flat[u];
    };
    return is_flat(from) && is_flat(to);
  }

  [[nodiscard]] Frame find_frame(Index u) const {
    const Embedding& embedding = graph_.embedding;
    if (is_scan()) {
      const auto normal_at = [&](Index v) {
        return Vector3(embedding.normals[v][0], embedding.normals[v][1], embedding.normals[v][2]);
      };
      const Vector3 axis = unit_or_zero(normal_at(u));
      Vector3 sum(0, 0, 0);
      double count = 1;
      for_each_after(u, [&](Index v, double) {
        if (!is_sharp(axis, normal_at(v))) {
          sum += point(v) - point(u);
          ++count;
        }
      });
      return {axis, axis.square() > 0 ? 2 : 3, sum / count};
    }
    if (embedding.axes == 1) {
      return {{1, 0, 0}, 1};
    }
    Moments moments;
    moments.add({0, 0, 0});
    for_each_after(u, [&](Index v, double) { moments.add(point(v) - point(u)); });

    const Spread spread = moments.spread();
    if (moments.count() > points_of_a_curve && spread.is_line()) {
      return {spread.longest(), 1};
    }
    if (embedding.axes == 2) {
      return {{0, 0, 1}, 2};
    }
    const bool is_thin = moments.count() > points_of_a_surface &&
                         spread.variances[0] < surface_thickness * spread.variances[1];
    return is_thin ? Frame{spread.shortest(), 2} : Frame{};
  }

  const GraphStorage<Scalar>& graph_;
  const IndexedPoints& points_;
  double unit_;
  const Frames* frames_;
};

}  // namespace eikonal::detail
