#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/graph/detail/mesh/descent.hpp>
#include <eikonal/graph/detail/mesh/mesh_march.hpp>
#include <eikonal/graph/detail/mesh/mesh_problem.hpp>

#include <algorithm>
#include <cmath>

namespace eikonal::detail {

/// Finds the geodesic from a spot to its source.
///
/// The values at the vertices do not say where it crosses the edges. So a second front spreads from
/// the spot, but only through the corridor in which the two fronts add up to the spot's value.
template <class = Deferred>
class MeshRay {
 public:
  /// `values` are the caller's.
  MeshRay(const PlacedMesh& placed, const MeshProblem& problem, const Vector<double>& values)
      : problem_(problem),
        medium_(problem.medium()),
        mesh_(placed.mesh),
        values_(mesh_.vertices(), infinity<double>) {
    for (Index i = 0; const Node v : placed.vertex_of) {
      const double given = values[i++];
      values_[v] = std::min(values_[v], problem.inner(given));
      if (std::isfinite(given)) {
        // The solution may be in `float`.
        rounding_ = std::max(
            rounding_, problem.inner(given + (1e-6 * std::abs(given))) - problem.inner(given));
      }
    }
  }

  struct Way {
    /// From the start on.
    Buffer<Vector3> places{};
    /// At the start, as in `MeshProblem`.
    double value = infinity<double>;
  };

  /// Empty if `start` is unreached.
  Way trace(const MeshSpot& start) {
    const double bound = value_above(start);
    if (std::isinf(bound)) {
      // A cut-off may take all the corners of a long face, and yet not this spot.
      const bool is_open = start.kind != MeshSpot::Kind::vertex && std::isfinite(medium_.at(start));
      const double limit = is_open ? value_above_cutoff() : infinity<double>;
      bound_values_below();
      return std::isinf(limit) ? Way{} : trace_within(start, (1.02 * limit) + rounding_);
    }
    bound_values_below();
    // A solution at first order is no bound, and needs a wider corridor.
    for (const double slack : {1e-9 * bound, 0.02 * bound, infinity<double>}) {
      Way way = trace_within(start, bound + slack + rounding_);
      if (!way.places.empty()) {
        return way;
      }
    }
    refuse("no source can be reached from start over open faces; the solution must be this ",
           "problem's, and at high order if there are obstacles");
  }

 private:
  [[nodiscard]] double value_above(const MeshSpot& start) const {
    if (std::isinf(medium_.at(start))) {
      return infinity<double>;
    }
    if (start.kind == MeshSpot::Kind::vertex) {
      return values_[start.index];
    }
    double least = infinity<double>;
    medium_.for_each_vertex_around(start, [&](Node v) {
      least = std::min(least, values_[v] + medium_.cost(start, spot_at_vertex(mesh_, v)));
    });
    return least;
  }

  /// What it takes to reach the first vertex that has no value; +∞ if nothing was cut off.
  [[nodiscard]] double value_above_cutoff() const {
    double least = infinity<double>;
    const auto step_from = [&](const MeshSpot& spot, double value) {
      medium_.for_each_vertex_around(spot, [&](Node v) {
        if (std::isinf(values_[v])) {
          least = std::min(least, value + medium_.cost(spot, spot_at_vertex(mesh_, v)));
        }
      });
    };
    for (const MeshSource& source : problem_.sources()) {
      step_from(source.spot, source.arrival.value);
    }
    for (Node u = 0; u < values_.size(); ++u) {
      if (std::isfinite(values_[u])) {
        step_from(spot_at_vertex(mesh_, u), values_[u]);
      }
    }
    return least;
  }

  /// Γ hides the front that passes it, and a cut-off hides what is higher than all the rest.
  void bound_values_below() {
    for (const MeshSource& source : problem_.sources()) {
      if (source.spot.kind == MeshSpot::Kind::vertex) {
        values_[source.spot.index] = 0;
      }
    }
    double highest = 0;
    for (const double value : values_) {
      highest = std::isinf(value) ? highest : std::max(highest, value);
    }
    for (double& value : values_) {
      value = std::min(value, highest);
    }
  }

  [[nodiscard]] Way trace_within(const MeshSpot& start, double bound) const {
    const auto turn = [&](double value, const std::array<Node, 2>& ends) {
      const auto [a, b] = ends;
      const double cost = mesh_.distance(a, b) * std::max(medium_.at(a), medium_.at(b));
      const double rest = (values_[a] + values_[b] - cost) / 2;
      return value + rest > bound ? Turn::skip : Turn::take;
    };
    MeshFront front(mesh_);
    Way way;
    with_marching(medium_, front, {1, {start, {0, 0}}}, true, [&](auto& method) {
      front.run(method, turn);
      Descent descent(medium_, front, method, start);
      const MeshSource* best = nullptr;
      double least = infinity<double>;
      for (const MeshSource& source : problem_.sources()) {
        if (const double value = source.arrival.value + descent.value(source.spot); value < least) {
          least = value;
          best = &source;
        }
      }
      if (best != nullptr && least <= bound) {
        way = {descent.from(best->spot), least};
      }
    });
    std::reverse(way.places.begin(), way.places.end());
    return way;
  }

  const MeshProblem& problem_;
  const FaceMedium& medium_;
  const Mesh& mesh_;
  /// By vertex, and as in `MeshProblem`.
  Buffer<double> values_;
  double rounding_ = 0;
};

}  // namespace eikonal::detail
