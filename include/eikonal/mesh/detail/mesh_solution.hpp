#pragma once

#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/detail/solution.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/mesh/detail/mesh_march.hpp>
#include <eikonal/mesh/detail/mesh_problem.hpp>

namespace eikonal::detail {

/// A solve at high order on a mesh, from a problem to the values at the nodes of its graph.
///
/// A node of Γ keeps ψ, but being a point it stops no other front.
template <class = Deferred>
class MeshSolution {
 public:
  MeshSolution(const PlacedMesh& placed, const PlacedProblem& problem, Cutoff& cutoff)
      : placed_(placed),
        given_(problem),
        problem_(placed, problem),
        front_(placed.mesh),
        place_in_boundary_(placed.nodes(), -1) {
    for (auto k = static_cast<Node>(problem.boundary.size()); k-- > 0;) {
      place_in_boundary_[problem.boundary[k]] = k;
    }
    with_marching(problem_.medium(), front_, problem_.sources(), {}, [&](auto& method) {
      front_.run(
          method, [](double, const auto&) { return true; }, cutoff,
          [&](double level) { return problem_.outer(level - problem_.rounding(level)); },
          [&](Index i) { return value(i); });
    });
  }

  [[nodiscard]] Settled<double> result(const StationaryOptions& options) const {
    Settled<double> settled;
    for (Index i = 0; i < placed_.nodes(); ++i) {
      settled.values.push_back(value(i));
      if (options.nearest_source) {
        settled.sources.push_back(front_[placed_.vertex_of(i)].source);
      }
      if (options.paths) {
        settled.parents.push_back(predecessor(i));
      }
    }
    return settled;
  }

 private:
  [[nodiscard]] bool is_fixed(Index i) const { return place_in_boundary_[i] >= 0; }

  [[nodiscard]] double value(Index i) const {
    return is_fixed(i) ? given_.values[place_in_boundary_[i]]
                       : problem_.outer(front_[placed_.vertex_of(i)].value);
  }

  /// The node of Γ that a vertex has its value from, or −1.
  [[nodiscard]] Node source_node(Node v) const {
    const Node source = front_[v].source;
    return source >= 0 && source < given_.boundary.size() ? given_.boundary[source] : -1;
  }

  /// The best lower neighbor; where slivers leave none, the last vertex on the geodesic.
  [[nodiscard]] Node predecessor(Index i) const {
    const Node v = placed_.vertex_of(i);
    const Arrival& own = front_[v];
    Node best = -1;
    double least = infinity<double>;
    const auto consider = [&](Node u) {
      const MeshSpot spot = spot_at_vertex(placed_.mesh, v);
      const double value =
          front_[u].value + problem_.medium().cost(spot, spot_at_vertex(placed_.mesh, u));
      if (front_[u].value < own.value && front_[u].source == own.source &&
          !is_fixed(placed_.first_copy(u)) && value < least) {
        least = value;
        best = u;
      }
    };
    const Node source = source_node(v);
    bool is_beside_source = false;
    problem_.medium().for_each_vertex_around(spot_at_vertex(placed_.mesh, v), [&](Node u) {
      is_beside_source = is_beside_source || (source >= 0 && u == placed_.vertex_of(source));
      consider(u);
    });
    if (best < 0 && own.origin >= 0) {
      consider(own.origin);
    }
    return best < 0 || is_beside_source ? source : placed_.first_copy(best);
  }

  const PlacedMesh& placed_;
  const PlacedProblem& given_;
  MeshProblem problem_;
  MeshFront front_;
  /// By node, or −1.
  Buffer<Node> place_in_boundary_;
};

}  // namespace eikonal::detail
