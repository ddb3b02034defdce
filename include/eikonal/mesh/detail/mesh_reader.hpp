#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/detail/containers/lazy.hpp>
#include <eikonal/mesh/detail/mesh_march.hpp>
#include <eikonal/mesh/detail/mesh_problem.hpp>
#include <eikonal/mesh/detail/weighted/descent.hpp>
#include <eikonal/spatial/detail/space/space.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_map>
#include <unordered_set>

namespace eikonal::detail {

/// Reads a solution between the vertices of a mesh. Threads may share it.
///
/// The values at the vertices do not say where a geodesic crosses the edges. So a second front
/// spreads from the receiver, but only through the corridor in which the two fronts add up to the
/// receiver's value.
template <class = Deferred>
class MeshReader {
 public:
  /// The arguments must outlive this.
  MeshReader(const PlacedMesh& placed, const PlacedProblem& problem, const NodeFunction& f)
      : placed_(placed), mesh_(placed.mesh), given_(problem), problem_(placed, problem), f_(f) {
    for (Node source = 0; source < problem_.sources().size(); ++source) {
      for_each_corner(problem_.sources()[source].spot,
                      [&](Node v) { sources_beside_.emplace(v, source); });
      source_spots_.add(mesh_, problem_.sources()[source].spot);
    }
  }

  [[nodiscard]] Buffer<Polyline> rays(const Sites& receivers, int threads) const {
    const Buffer<MeshSpot> spots = placed_.locate(receivers, medium());
    Buffer<Polyline> result(spots.size());
    parallel_for(spots.size(), 1, threads, [&](Range turn) {
      const MeshSpot& spot = spots[turn.begin];
      const bool is_fixed = spot.kind == MeshSpot::Kind::vertex && is_on_boundary(spot.index);
      result[turn.begin] = is_fixed ? Polyline(1, spot.place) : trace(spot).places;
    });
    return result;
  }

  /// What the geodesics cost.
  [[nodiscard]] Buffer<double> values(const Sites& receivers, int threads) const {
    const Buffer<MeshSpot> spots = placed_.locate(receivers, medium());
    Buffer<double> result =
        spots.size() < many ? Buffer<double>(spots.size(), infinity<double>) : march_over(spots);
    parallel_for(spots.size(), 1, threads, [&](Range turn) {
      const MeshSpot& spot = spots[turn.begin];
      double& value = result[turn.begin];
      value = spot.kind == MeshSpot::Kind::vertex
                  ? f_(placed_.first_copy(spot.index))
                  : problem_.outer(
                        held_to_corners(std::isinf(value) ? trace(spot).value : value, spot));
    });
    return result;
  }

 private:
  /// This many corridors cost about as much as one front over the whole mesh.
  static constexpr Index many = 64;
  /// As shares of a value, by how much a geodesic may cost more than the vertices say: through
  /// rounding, and because first order or the samples of a varying P gave them.
  static constexpr double exact_slack = 1e-9;
  static constexpr double solver_slack = 0.02;

  struct Way {
    /// From the start on.
    Polyline places{};
    /// At the start. Here all values are the inner ones of `MeshProblem`.
    double value = infinity<double>;
  };

  [[nodiscard]] const FaceMedium& medium() const { return problem_.medium(); }
  [[nodiscard]] double value(Node v) const { return problem_.inner(f_(placed_.first_copy(v))); }

  /// The vertices of the open faces that a spot lies in; or the one that it is at.
  template <class Visitor>
  void for_each_corner(const MeshSpot& spot, const Visitor& visit) const {
    spot.kind == MeshSpot::Kind::vertex ? visit(spot.index)
                                        : medium().for_each_vertex_around(spot, visit);
  }

  /// Calls `visit(source)` for each source that lies at v, or in a face with the corner v.
  template <class Visitor>
  void for_each_source_beside(Node v, const Visitor& visit) const {
    for (auto [entry, end] = sources_beside_.equal_range(v); entry != end; ++entry) {
      visit(problem_.sources()[entry->second]);
    }
  }

  [[nodiscard]] bool is_on_boundary(Node v) const {
    bool is_found = false;
    for_each_source_beside(v, [&](const MeshSource& source) {
      is_found = is_found || source.arrival.source < given_.boundary.size();
    });
    return is_found;
  }

  /// An upper bound on the value at a spot, by straight lines from its corners.
  [[nodiscard]] double value_above(const MeshSpot& spot) const {
    double least = infinity<double>;
    if (std::isfinite(medium().at(spot))) {
      for_each_corner(spot, [&](Node v) {
        least = std::min(least, value(v) + medium().cost(spot, spot_at_vertex(mesh_, v)));
      });
    }
    return least;
  }

  /// A lower bound on the front's value at a vertex. On Γ the stored value is ψ and not the
  /// front's, so the bound is 0. A vertex that was cut off is at least as high as all that were
  /// not.
  [[nodiscard]] double value_below(Node v) const {
    if (is_on_boundary(v)) {
      return 0;
    }
    return std::isfinite(value(v)) ? value(v) : highest_.get([&] {
      double highest = 0;
      for (Node u = 0; u < mesh_.vertices(); ++u) {
        highest = std::isinf(value(u)) || is_on_boundary(u) ? highest : std::max(highest, value(u));
      }
      return highest;
    });
  }

  /// Clamps a value to what the straight lines from the corners, and to the closest corner, allow.
  /// So it is continuous with the values at the vertices, whichever order gave those.
  [[nodiscard]] double held_to_corners(double estimate, const MeshSpot& spot) const {
    const double least = std::min(estimate, value_above(spot));
    Node closest = mesh_.ends(spot.index)[0];
    const auto square = [&](Node v) { return (mesh_.point(v) - spot.place).square(); };
    for_each_corner(spot, [&](Node v) { closest = square(v) < square(closest) ? v : closest; });
    // First order pays the P at the end of a line, and the solution may be in `float`.
    const double dearest = std::max(medium().at(spot), medium().at(closest)) * (1 + float_rounding);
    const double floor = value(closest) - (dearest * std::sqrt(square(closest)));
    return std::isfinite(floor) && floor > least * (1 + exact_slack) && !is_on_boundary(closest)
               ? floor
               : least;
  }

  /// The least value at which the front reaches a vertex that has none; +∞ if nothing was cut off.
  [[nodiscard]] double find_cutoff() const {
    double least = infinity<double>;
    const auto step_from = [&](const MeshSpot& spot, double from) {
      medium().for_each_vertex_around(spot, [&](Node v) {
        if (std::isinf(value(v))) {
          least = std::min(least, from + medium().cost(spot, spot_at_vertex(mesh_, v)));
        }
      });
    };
    for (const MeshSource& source : problem_.sources()) {
      step_from(source.spot, source.arrival.value);
    }
    for (Node u = 0; u < mesh_.vertices(); ++u) {
      if (std::isfinite(value(u))) {
        step_from(spot_at_vertex(mesh_, u), value(u));
      }
    }
    return least;
  }

  [[nodiscard]] double widened(double bound, double slack) const {
    return (bound * (1 + slack)) + problem_.rounding(bound);
  }

  /// Empty if `start` is unreached.
  [[nodiscard]] Way trace(const MeshSpot& start) const {
    const double bound = value_above(start);
    if (std::isinf(bound)) {
      // A cut-off may take all the corners of a long face, and yet not this spot.
      const bool is_open =
          start.kind != MeshSpot::Kind::vertex && std::isfinite(medium().at(start));
      const double limit = is_open ? cutoff_.get([&] { return find_cutoff(); }) : infinity<double>;
      return std::isinf(limit) ? Way{} : trace_within(start, widened(limit, solver_slack));
    }
    for (const double limit :
         {widened(bound, exact_slack), widened(bound, solver_slack), infinity<double>}) {
      if (Way way = trace_within(start, limit); !way.places.empty()) {
        return way;
      }
    }
    refuse("no source can be reached from start over open faces; the solution must be this ",
           "problem's, and at high order if there are obstacles");
  }

  [[nodiscard]] Way trace_within(const MeshSpot& start, double bound) const {
    std::unordered_set<Index> met;
    const auto meet = [&](Node v) {
      for_each_source_beside(v,
                             [&](const MeshSource& source) { met.insert(source.arrival.source); });
    };
    for_each_corner(start, meet);
    const auto is_in_corridor = [&](double spent, const std::array<Node, 2>& ends) {
      const auto [a, b] = ends;
      meet(a);
      meet(b);
      const double cost = mesh_.distance(a, b) * std::max(medium().at(a), medium().at(b));
      return !(spent + ((value_below(a) + value_below(b) - cost) / 2) > bound);
    };
    MeshFront front(mesh_);
    Way way;
    with_marching(medium(), front, {1, {start, {0, 0}}}, {.spots = &source_spots_, .ways = true},
                  [&](auto& method) {
                    front.run(method, is_in_corridor, infinity<double>);
                    Descent descent(medium(), front, method, start);
                    const MeshSource* best = nullptr;
                    double least = infinity<double>;
                    for (const Index number : met) {
                      const MeshSource* const source = &problem_.sources()[number];
                      const double total = source->arrival.value + descent.value(source->spot);
                      if (total < least || (total == least && best != nullptr && source < best)) {
                        least = total;
                        best = source;
                      }
                    }
                    if (best != nullptr && least <= bound) {
                      way = {descent.from(best->spot), least};
                    }
                  });
    std::reverse(way.places.begin(), way.places.end());
    return way;
  }

  /// Sends the problem's own front over the mesh once more, and reads it in the faces of the spots.
  /// A spot whose value it does not settle gets +∞.
  [[nodiscard]] Buffer<double> march_over(const Buffer<MeshSpot>& spots) const {
    SpotsByFace wanted;
    Buffer<double> bounds;
    double horizon = -infinity<double>;
    for (const MeshSpot& spot : spots) {
      bounds.push_back(spot.kind == MeshSpot::Kind::vertex ? infinity<double> : value_above(spot));
      if (std::isfinite(bounds.back())) {
        horizon = std::max(horizon, widened(bounds.back(), solver_slack));
        wanted.add(mesh_, spot);
      }
    }
    Buffer<double> result(spots.size(), infinity<double>);
    MeshFront front(mesh_);
    with_marching(medium(), front, problem_.sources(), {.spots = &wanted}, [&](auto& method) {
      front.run(method, [](double, const auto&) { return true; }, horizon);
      const Descent descent(medium(), front, method, MeshSpot{});
      for (Index k = 0; k < spots.size(); ++k) {
        if (std::isfinite(bounds[k])) {
          const double least = std::min(descent.value(spots[k]), value_in_sight(spots[k]));
          result[k] = least <= horizon ? least : infinity<double>;
        }
      }
    });
    return result;
  }

  /// The least value at a spot by a straight line from a source that shares a face with it.
  [[nodiscard]] double value_in_sight(const MeshSpot& spot) const {
    double least = infinity<double>;
    for_each_corner(spot, [&](Node v) {
      for_each_source_beside(v, [&](const MeshSource& source) {
        if (medium().sees(spot, source.spot)) {
          least = std::min(least, source.arrival.value + medium().cost(spot, source.spot));
        }
      });
    });
    return least;
  }

  const PlacedMesh& placed_;
  const Mesh& mesh_;
  const PlacedProblem& given_;
  MeshProblem problem_;
  const NodeFunction& f_;
  /// By vertex.
  std::unordered_multimap<Index, Index> sources_beside_;
  SpotsByFace source_spots_;
  /// These two take a pass over the vertices, and only a cut-off calls for them.
  Lazy<double> highest_;
  Lazy<double> cutoff_;
};

}  // namespace eikonal::detail
