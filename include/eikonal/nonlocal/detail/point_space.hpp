#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/graph/graph.hpp>
#include <eikonal/spatial/detail/spread.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

/// An edge as a path in the space that the points sample.
struct Leg {
  double length;
  /// Its direction at each end, of length 1, or 0 if it has none.
  Vector3 start;
  Vector3 end;
  /// The direction of a sharp crease that it crosses, or 0.
  Vector3 crease{0, 0, 0};
};

/// The curve, surface or volume that the points of a graph sample, as each node sees it. Lengths
/// are in the unit of the `Embedding`.
template <Real Scalar>
class PointSpace {
 public:
  explicit PointSpace(const GraphStorage<Scalar>& graph) : graph_(graph) {}

  /// Keeps the frames of all nodes, for a caller that needs most of them.
  void keep_frames(int threads) {
    Buffer<Frame> frames(graph_.ordering.size());
    parallel_for(frames.size(), 1024, threads, [&](Range nodes) {
      for (Index u = nodes.begin; u < nodes.end; ++u) {
        frames[u] = find_frame(u);
      }
    });
    frames_.swap(frames);
    for (const Frame& frame : frames_) {
      is_flat_.push_back(frame.dimension == graph_.embedding.axes ? 1 : 0);
    }
  }

  [[nodiscard]] const GraphStorage<Scalar>& graph() const { return graph_; }
  [[nodiscard]] const Vector3& point(Index u) const { return graph_.embedding.points[u]; }
  [[nodiscard]] Frame frame(Index u) const { return frames_.empty() ? find_frame(u) : frames_[u]; }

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
    if (!graph_.embedding.normals.empty()) {
      return 1 / (weight * graph_.embedding.unit);
    }
    const Vector3 chord = point(to) - point(from);
    const double square = chord.square();
    if (square == 0 || is_straight(from, to)) {
      return std::sqrt(square);
    }
    const Vector3 first = chord - frame(from).project(chord);
    const Vector3 last = chord - frame(to).project(chord);
    return std::sqrt(square) * arc_over_chord(first.square() / square, last.square() / square,
                                              -first.dot(last) / square);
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
    if (first.dimension == 2 && last.dimension == 2 && is_sharp(first.axis, last.axis) &&
        std::abs(length_over_crease(chord, first.axis, last.axis) - arc) < 1e-4 * arc) {
      const Vector3 crease = unit_or_zero(cross(first.axis, last.axis));
      const double along = chord.dot(crease);
      const auto unfolded = [&](const Frame& own, const Frame& other) -> Vector3 {
        const Vector3 across = cross(own.axis, crease);
        const double side =
            (other.axis.dot(across) * other.axis.dot(chord)) + (1e-5 * across.dot(chord));
        return (along * crease) +
               (std::copysign(std::sqrt(std::abs((arc * arc) - (along * along))), side) * across);
      };
      return {arc, unit_or_zero(unfolded(first, last)), unit_or_zero(unfolded(last, first)),
              crease};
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
  template <class Visitor>
  static void for_each(const Edges<Scalar>& edges, Index u, const Visitor& visit) {
    for (Index entry = edges.lists.offsets[u]; entry < edges.lists.offsets[u + 1]; ++entry) {
      if (edges.weights[entry] > 0 && edges.lists.items[entry] != u) {
        visit(Index{edges.lists.items[entry]}, double{edges.weights[entry]});
      }
    }
  }

  [[nodiscard]] bool is_straight(Index from, Index to) const {
    return !is_flat_.empty() && is_flat_[from] != 0 && is_flat_[to] != 0;
  }

  [[nodiscard]] Frame find_frame(Index u) const {
    const Embedding& embedding = graph_.embedding;
    if (!embedding.frames.empty()) {
      return embedding.frames[u];
    }
    if (!embedding.normals.empty()) {
      const auto& normal = embedding.normals[u];
      const Vector3 axis = unit_or_zero({normal[0], normal[1], normal[2]});
      return {axis, axis.square() > 0 ? 2 : 3};
    }
    if (embedding.axes == 1) {
      return {{1, 0, 0}, 1};
    }
    Moments moments;
    moments.add({0, 0, 0});
    for_each_after(u, [&](Index v, double) { moments.add(point(v) - point(u)); });
    // A few points say little: any two lie on a line, and any three in a plane.
    const Spread spread = moments.spread();
    if (moments.count() > 4 && spread.is_line()) {
      return {spread.longest(), 1};
    }
    if (embedding.axes == 2) {
      return {{0, 0, 1}, 2};
    }
    const bool is_thin = moments.count() > 8 && spread.variances[0] < 0.05 * spread.variances[1];
    return is_thin ? Frame{spread.shortest(), 2} : Frame{};
  }

  const GraphStorage<Scalar>& graph_;
  Buffer<Frame> frames_;
  /// Whether a frame is all of the space that the points have coordinates in.
  Buffer<std::uint8_t> is_flat_;
};

}  // namespace eikonal::detail
