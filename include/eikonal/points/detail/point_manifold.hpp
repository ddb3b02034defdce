#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/graph/detail/scan/crease.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/points/detail/leg.hpp>
#include <eikonal/spatial/detail/space/stretch.hpp>
#include <eikonal/spatial/detail/spread.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

/// The frames of all nodes, for a caller that needs most of them.
struct Frames {
  Buffer<Frame> by_node{};
  /// Whether a frame is all of the space that the points have coordinates in.
  Buffer<bool> is_flat{};
};

/// The other end of an edge.
struct Adjacent {
  Index node;
  double weight;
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

  /// The frames of all nodes, mapped by `stretch` unless it is null. They are found among the
  /// original points, since a stretched neighborhood looks thinner than it is.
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

  /// Lists the edges into u from the nodes for which `is_chosen(v)` holds.
  template <class Predicate>
  void choose_before(Index u, const Predicate& is_chosen, Buffer<Adjacent>& chosen) const {
    choose(graph_.incoming(), u, is_chosen, chosen);
  }

  /// The same for the edges out of u.
  template <class Predicate>
  void choose_after(Index u, const Predicate& is_chosen, Buffer<Adjacent>& chosen) const {
    choose(graph_.outgoing, u, is_chosen, chosen);
  }

  /// Hints that the length of an edge to v will be asked for soon.
  void prefetch_end(Index v) const {
    prefetch(&point(v));
    if (frames_ != nullptr && !frames_->is_flat[v]) {
      prefetch(&frames_->by_node[v]);
    }
  }

  /// Prefetches the offset of the edges into u, which `prefetch_node` reads.
  void prefetch_row(Index u) const { prefetch(&graph_.incoming().lists.offsets[u]); }

  /// Hints that the edges into u, and its frame, will be read soon.
  void prefetch_node(Index u) const {
    constexpr auto line = static_cast<Index>(cache_line);
    const Edges<Scalar>& edges = graph_.incoming();
    const Range row = edges.lists.range(u);
    const auto fetch = [&]<class T>(const Buffer<T>& entries) {
      for (Index entry = row.begin; entry < row.end; entry += line / Index{sizeof(T)}) {
        prefetch(&entries[entry]);
      }
      prefetch(&entries[row.end]);
    };
    fetch(edges.lists.items);
    fetch(edges.weights);
    if (frames_ != nullptr) {
      prefetch(&frames_->by_node[u]);
    }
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
    // By reference where they are kept, as copies would cost as much as the rest.
    return frames_ == nullptr
               ? curved_leg(chord, find_frame(from), find_frame(to), arc)
               : curved_leg(chord, frames_->by_node[from], frames_->by_node[to], arc);
  }

  /// Whether three faces of a scan meet around a node. Along a crease a surface unfolds into a
  /// plane, but around a corner it does not.
  [[nodiscard]] bool is_at_corner(Index u) const {
    const Vector3 normal = frame(u).axis;
    Vector3 crease(0, 0, 0);
    for_each_before(u, [&](Index v, double) {
      const Vector3 line = cross(normal, frame(v).axis);
      crease = line.square() > crease.square() ? line : crease;
    });
    crease = unit_or_zero(crease);
    bool has_third_face = false;
    for_each_before(u, [&](Index v, double) {
      has_third_face |= std::abs(crease.dot(frame(v).axis)) > crease_sine;
    });
    return has_third_face;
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
  /// Any two points lie on a line, and any three in a plane. So a neighborhood must have more
  /// points than these to count as a curve, or as a surface.
  static constexpr double points_of_a_curve = 4;
  static constexpr double points_of_a_surface = 8;
  /// The variance off a surface, over the least along it: about a fifth as thick as it is wide.
  static constexpr double surface_thickness = 0.05;

  /// The factor by which a chord is longer than between the graph's own, unstretched points.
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

  /// This loop has no branch, since which neighbors a front has passed is unpredictable.
  template <class Predicate>
  static void choose(const Edges<Scalar>& edges, Index u, const Predicate& is_chosen,
                     Buffer<Adjacent>& chosen) {
    const Range row = edges.lists.range(u);
    chosen.resize(row.size());
    Adjacent* next = chosen.data();
    for (Index entry = row.begin; entry < row.end; ++entry) {
      const Adjacent edge{edges.lists.items[entry], edges.weights[entry]};
      *next = edge;
      next += Index{edge.weight > 0} & Index{edge.node != u} & Index{is_chosen(edge.node)};
    }
    chosen.resize(next - chosen.data());
  }

  [[nodiscard]] bool is_straight(Index from, Index to) const {
    const auto is_flat = [&](Index u) {
      return frames_ == nullptr ? find_frame(u).dimension == graph_.embedding.axes
                                : frames_->is_flat[u];
    };
    return is_flat(from) && is_flat(to);
  }

  [[nodiscard, gnu::noinline, gnu::flatten]] Frame find_frame(Index u) const {
    const Embedding& embedding = graph_.embedding;
    if (is_scan()) {
      const auto normal_at = [&](Index v) {
        return Vector3(embedding.normals[v][0], embedding.normals[v][1], embedding.normals[v][2]);
      };
      const Vector3 axis = unit_or_zero(normal_at(u));
      const Index dimension = axis.square() > 0 ? 2 : 3;
      if (embedding.axes < 3) {
        return {axis, dimension};  // A plane has no creases.
      }
      Vector3 sum(0, 0, 0);
      double count = 1;
      for_each_after(u, [&](Index v, double) {
        if (!is_sharp(axis, normal_at(v))) {
          sum += point(v) - point(u);
          ++count;
        }
      });
      return {axis, dimension, sum / count};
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
