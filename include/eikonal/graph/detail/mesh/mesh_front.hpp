#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/indexed_heap.hpp>
#include <eikonal/graph/detail/mesh/face_medium.hpp>

#include <array>
#include <cstdint>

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

/// What the front loop does with the next vertex or side.
enum class Turn : std::uint8_t { take, skip, stop };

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
    const bool is_lower = arrival.value * (1 + 1e-14) < arrivals_[v].value;
    if (is_lower) {
      arrivals_[v] = arrival;
      queue_.offer({arrival.value, v});
    }
    return is_lower;
  }

  /// Queues a side that has news, of which the least value is given.
  void wake(Node side, double value) {
    queue_.offer({value, static_cast<Node>(mesh_.vertices() + side)});
  }

  /// Hands the vertices to `method.leave` and the sides to `method.cross`, in order of value.
  /// `turn(value, ends)` decides on each; a vertex is both of its ends.
  template <class Method, class Decide>
  void run(Method& method, const Decide& turn) {
    while (!queue_.empty()) {
      const auto [value, item] = queue_.pop();
      const auto side = static_cast<Node>(item - mesh_.vertices());
      const Turn next = turn(value, side < 0 ? std::array{item, item} : mesh_.ends(side));
      if (next == Turn::stop) {
        return;
      }
      if (next == Turn::take) {
        method.advance(value);
        side < 0 ? method.leave(item) : method.cross(side);
      }
    }
  }

 private:
  const Mesh& mesh_;
  Buffer<Arrival> arrivals_;
  IndexedHeap<double> queue_;
};

}  // namespace eikonal::detail
