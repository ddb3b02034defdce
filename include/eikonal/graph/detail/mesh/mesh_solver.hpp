#pragma once

#include <eikonal/graph/detail/face_solver.hpp>
#include <eikonal/graph/detail/mesh/mesh_problem.hpp>
#include <eikonal/graph/detail/mesh/mesh_ray.hpp>
#include <eikonal/graph/detail/mesh/mesh_solution.hpp>
#include <eikonal/graph/detail/surface/unfolding.hpp>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

namespace eikonal::detail {

template <class = Deferred>
class MeshSolver final : public FaceSolver {
 public:
  /// `angle` is that of the graph's edges.
  MeshSolver(std::shared_ptr<const PlacedMesh> placed, double angle)
      : placed_(std::move(placed)), angle_(angle) {}

  [[nodiscard]] StationarySolution<double> solve(const Problem<double>& problem,
                                                 const StationaryOptions& options) const override {
    return MeshSolution<>(*placed_, problem, options).result();
  }

  [[nodiscard]] Buffer<PointSeed> seeds(const Problem<double>& problem,
                                        std::string_view list) const override {
    const MeshProblem posed(*placed_, problem, list);
    const Unfolding<> unfolding(placed_->mesh, angle_);
    Buffer<PointSeed> result;
    Buffer<Arc> arcs;
    for (Index k = std::ssize(problem.boundary); k < posed.sources().size(); ++k) {
      const MeshSource& source = posed.sources()[k];
      arcs.clear();
      if (source.spot.kind == MeshSpot::Kind::vertex) {
        arcs.push_back({source.spot.index, infinity<double>});
      } else {
        unfolding.find_lines(source.spot, arcs);
      }
      for (const Arc& arc : arcs) {
        const double value = source.arrival.value + (posed.medium().at(arc.to) / arc.weight);
        result.push_back({.node = placed_->first_copy[arc.to],
                          .value = posed.outer(value),
                          .source = k,
                          .length = placed_->placement.unit / arc.weight,
                          .anchor = placed_->first_copy[arc.to]});
      }
    }
    return result;
  }

  [[nodiscard]] Buffer<Vector3> ray(const Problem<double>& problem, const Vector<double>& values,
                                    const Position& start) const override {
    const MeshSpot spot = placed_->locate(start, "start");
    for (const Index node : problem.boundary) {
      if (spot.kind == MeshSpot::Kind::vertex && spot.index == placed_->vertex_of[node]) {
        return {1, spot.place};
      }
    }
    const MeshProblem posed(*placed_, problem);
    return MeshRay<>(*placed_, posed, values).trace(spot).places;
  }

  [[nodiscard]] double value(const Problem<double>& problem, const Vector<double>& values,
                             const Position& position) const override {
    const MeshSpot spot = placed_->locate(position, "position");
    if (spot.kind == MeshSpot::Kind::vertex) {
      return values[placed_->first_copy[spot.index]];
    }
    const MeshProblem posed(*placed_, problem);
    return posed.outer(MeshRay<>(*placed_, posed, values).trace(spot).value);
  }

  [[nodiscard]] Vector3 place(Index vertex) const override {
    return placed_->mesh.point(placed_->vertex_of[vertex]);
  }

  [[nodiscard]] std::shared_ptr<const FaceSolver> stretched(
      const Stretch& stretch, const Placement& placement) const override {
    Buffer<Vector3> points = placed_->mesh.points();
    std::transform(points.begin(), points.end(), points.begin(), stretch);
    PlacedMesh placed{{std::move(points), placed_->mesh.facets()},
                      placed_->vertex_of,
                      placed_->first_copy,
                      placement};
    return std::make_shared<MeshSolver>(std::make_shared<const PlacedMesh>(std::move(placed)),
                                        angle_);
  }

 private:
  std::shared_ptr<const PlacedMesh> placed_;
  double angle_;
};

}  // namespace eikonal::detail
