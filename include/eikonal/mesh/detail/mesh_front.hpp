#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/indexed_heap.hpp>
#include <eikonal/core/detail/containers/lazy_array.hpp>
#include <eikonal/core/detail/marching.hpp>
#include <eikonal/mesh/detail/weighted/face_medium.hpp>

#include <array>

namespace eikonal::detail {

/// How a front gets somewhere.
struct Arrival {
  double value = infinity<double>;
  /// Counts through `boundary`, and on through `point_sources`.
  Node source = -1;
  /// The last vertex on the way, or −1.
  Node origin = -1;
};

struct MeshSource {
  MeshSpot spot;
  Arrival arrival;
};

/// Where the best way to a point of a face crosses one of its sides, and its value at that point.
struct Foot {
  double x = 0;
  double value = infinity<double>;
};

/// The values at the vertices, and the one queue of vertices to leave and of sides to cross.
class MeshFront {
 public:
  explicit MeshFront(const Mesh& mesh)
      : mesh_(mesh),
        arrivals_(mesh.vertices(), Arrival{}),
        queue_(mesh.vertices() + mesh.sides()) {}

  const Arrival& operator[](Node v) const { return arrivals_[v]; }

  /// Returns whether that lowered the vertex by more than rounding.
  bool reach(Node v, const Arrival& arrival) {
    constexpr double sum_rounding = 1e-14;  // Of the lengths along a way.
    const bool is_lower = arrival.value * (1 + sum_rounding) < arrivals_[v].value;
    if (is_lower) {
      arrivals_.at(v) = arrival;
      queue_.offer({arrival.value, v});
    }
    return is_lower;
  }

  /// Queues a side on which the front has changed. `value` is the least of the new values.
  void wake(Node side, double value) {
    queue_.offer({value, static_cast<Node>(mesh_.vertices() + side)});
  }

  /// Hands the vertices to `method.leave` and the sides to `method.cross`, in order of value, if
  /// `is_wanted(value, ends)`; a vertex is both of its ends. The cut-off is given `shown(level)`,
  /// where all values below `level` are final, and reads the value of a node by `value(node)`.
  template <class Method, class IsWanted, class Shown, class ValueOf>
  void run(Method& method, const IsWanted& is_wanted, Cutoff& cutoff, const Shown& shown,
           const ValueOf& value) {
    const auto accept = [&](Label<double> item) { return shown(item.value - method.lag()); };
    const auto advance = [&](Label<double> item) {
      const auto side = static_cast<Node>(item.node - mesh_.vertices());
      if (is_wanted(item.value, side < 0 ? std::array{item.node, item.node} : mesh_.ends(side))) {
        method.advance(item.value);
        side < 0 ? method.leave(item.node) : method.cross(side);
      }
    };
    march(queue_, cutoff, accept, advance, value);
  }

  /// The same, until all up to a `horizon` is settled.
  template <class Method, class IsWanted>
  void run(Method& method, const IsWanted& is_wanted, double horizon) {
    Cutoff cutoff(horizon, {});
    run(method, is_wanted, cutoff, std::identity(), [](Index) { return 0.0; });
  }

 private:
  const Mesh& mesh_;
  LazyArray<Arrival> arrivals_;
  IndexedHeap<double> queue_;
};

}  // namespace eikonal::detail
