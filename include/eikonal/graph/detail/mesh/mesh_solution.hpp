#pragma once

#include <eikonal/core/detail/cutoff.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/graph/detail/mesh/mesh_march.hpp>
#include <eikonal/graph/detail/mesh/mesh_problem.hpp>

#include <cmath>

namespace eikonal::detail {

/// A solve at high order on a mesh, from the caller's problem to the caller's numbering.
///
/// A node of Γ keeps ψ, but being a point it stops no other front.
template <class = Deferred>
class MeshSolution {
 public:
  MeshSolution(const PlacedMesh& placed, const Problem<double>& problem,
               const StationaryOptions& options)
      : placed_(placed),
        given_(problem),
        options_(options),
        problem_(placed, problem),
        front_(placed.mesh),
        place_in_boundary_(placed.vertex_of.size(), -1) {
    for (auto k = static_cast<Node>(problem.boundary.size()); k-- > 0;) {
      place_in_boundary_[problem.boundary[static_cast<std::size_t>(k)]] = k;
    }
    Cutoff cutoff(options.max_distance, options.targets, Meter(options.progress),
                  placed.vertex_of.size());
    with_marching(problem_.medium(), front_, problem_.sources(), false, [&](auto& method) {
      front_.run(method, [&](double front, const auto& /*ends*/) {
        // The values may yet be rounded to `float`.
        const double settled = problem_.outer(front - method.lag());
        return cutoff.is_passed(settled - (1e-6 * std::abs(settled)),
                                [&](Index i) { return value(i); })
                   ? Turn::stop
                   : Turn::take;
      });
    });
  }

  /// Values beyond the cut-off may be too high.
  [[nodiscard]] StationarySolution<double> result() const {
    const Index nodes = placed_.vertex_of.size();
    StationarySolution<double> solution;
    solution.values.resize(nodes);
    solution.nearest_source.resize(options_.nearest_source ? nodes : 0);
    solution.predecessors.resize(options_.paths ? nodes : 0);
    for (Index i = 0; i < nodes; ++i) {
      solution.values[i] = value(i);
      if (options_.nearest_source) {
        solution.nearest_source[i] =
            is_fixed(i) ? place_in_boundary_[i] : front_[placed_.vertex_of[i]].source;
      }
      if (options_.paths) {
        solution.predecessors[i] = is_fixed(i) ? -1 : predecessor(i);
      }
    }
    return solution;
  }

 private:
  [[nodiscard]] bool is_fixed(Index i) const { return place_in_boundary_[i] >= 0; }

  [[nodiscard]] double value(Index i) const {
    return is_fixed(i) ? given_.initial[i] : problem_.outer(front_[placed_.vertex_of[i]].value);
  }

  /// The node of Γ that a vertex has its value from, or −1.
  [[nodiscard]] Index source_node(Node v) const {
    const auto source = static_cast<std::size_t>(front_[v].source);
    return source < given_.boundary.size() ? given_.boundary[source] : -1;
  }

  /// The best lower neighbor; where slivers leave none, the last vertex on the geodesic.
  [[nodiscard]] Index predecessor(Index i) const {
    const Node v = placed_.vertex_of[i];
    const Arrival& own = front_[v];
    Node best = -1;
    double least = infinity<double>;
    const auto consider = [&](Node u) {
      const MeshSpot spot = spot_at_vertex(placed_.mesh, v);
      const double value =
          front_[u].value + problem_.medium().cost(spot, spot_at_vertex(placed_.mesh, u));
      if (front_[u].value < own.value && front_[u].source == own.source &&
          !is_fixed(placed_.first_copy[u]) && value < least) {
        least = value;
        best = u;
      }
    };
    const Index source = source_node(v);
    bool is_beside_source = false;
    problem_.medium().for_each_vertex_around(spot_at_vertex(placed_.mesh, v), [&](Node u) {
      is_beside_source = is_beside_source || (source >= 0 && u == placed_.vertex_of[source]);
      consider(u);
    });
    if (best < 0 && own.origin >= 0) {
      consider(own.origin);
    }
    return best < 0 || is_beside_source ? source : placed_.first_copy[best];
  }

  const PlacedMesh& placed_;
  const Problem<double>& given_;
  const StationaryOptions& options_;
  MeshProblem problem_;
  MeshFront front_;
  /// By the caller's node, or −1.
  Buffer<Node> place_in_boundary_;
};

}  // namespace eikonal::detail
