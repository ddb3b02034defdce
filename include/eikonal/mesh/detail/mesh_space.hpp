#pragma once

#include <eikonal/mesh/detail/mesh_problem.hpp>
#include <eikonal/mesh/detail/mesh_reader.hpp>
#include <eikonal/mesh/detail/mesh_solution.hpp>
#include <eikonal/mesh/detail/simplices/simplex_space.hpp>
#include <eikonal/mesh/detail/unfolding.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

namespace eikonal::detail {

/// The faces of a mesh, as the space of its graph.
template <class = Deferred>
class MeshSpace final : public Space {
 public:
  /// `angle` is that of the graph's edges.
  MeshSpace(std::shared_ptr<const PlacedMesh> placed, double angle)
      : placed_(std::move(placed)), angle_(angle) {}

  [[nodiscard]] std::optional<Vector3> nearest(const Vector3& place) const override {
    const MeshSpot spot = placed_->nearest(place);
    return spot.index < 0 ? std::nullopt : std::optional(spot.place);
  }

  [[nodiscard]] Buffer<PointSeed> seeds(const PlacedProblem& problem,
                                        const Sites& sites) const override {
    const FaceMedium medium = medium_of(*placed_, problem);
    const Unfolding<> unfolding(placed_->mesh, angle_);
    Buffer<PointSeed> result;
    Buffer<Line> lines;
    for (Index k = 0; const MeshSpot& spot : placed_->locate(sites, medium)) {
      lines.clear();
      if (std::isfinite(medium.at(spot))) {
        spot.kind == MeshSpot::Kind::vertex ? lines.push_back({spot.index, 0})
                                            : unfolding.find_lines(spot, lines);
      }
      for (const Line& line : lines) {
        const Node node = placed_->first_copy(line.to);
        const double length = line.length * placed_->unit;
        result.push_back({node, length * medium.unit() * medium.at(line.to), spot.place,
                          placed_->mesh.point(line.to) - spot.place, k, length, node});
      }
      ++k;
    }
    return result;
  }

  [[nodiscard]] Settled<double> solve(const PlacedProblem& problem,
                                      const StationaryOptions& options,
                                      Cutoff& cutoff) const override {
    return MeshSolution<>(*placed_, problem, cutoff).result(options);
  }

  [[nodiscard]] Buffer<double> values_at(const PlacedProblem& problem, const NodeFunction& f,
                                         const Sites& receivers, int threads) const override {
    return MeshReader<>(*placed_, problem, f).values(receivers, threads);
  }

  [[nodiscard]] Buffer<Polyline> rays(const PlacedProblem& problem, const NodeFunction& f,
                                      const Sites& receivers, int threads) const override {
    return MeshReader<>(*placed_, problem, f).rays(receivers, threads);
  }

  [[nodiscard]] const CellSpace* cells() const override {
    return cells_.get([&] { return std::make_unique<const SimplexSpace<>>(as_complex()); }).get();
  }

 private:
  [[nodiscard]] PlacedComplex as_complex() const {
    const Mesh& mesh = placed_->mesh;
    Buffer<Simplex> cells;
    for (Node side = 0; const Facet& facet : mesh.facets()) {
      Simplex cell = Simplex::spanned_by(facet.corners, facet.polygon);
      for (std::size_t k = 0; k < facet.corners.size(); ++k) {
        cell.diagonals |= static_cast<std::uint8_t>(mesh.is_diagonal(side++) ? only_corner(k) : 0);
      }
      cells.push_back(cell);
    }
    return {{mesh.points(), std::move(cells)},
            placed_->copies.group,
            placed_->unit,
            placed_->is_medium_by_cell};
  }

  [[nodiscard]] std::shared_ptr<const Space> make_stretched(const Stretch& stretch,
                                                            int /*threads*/) const override {
    Buffer<Vector3> points = placed_->mesh.points();
    std::transform(points.begin(), points.end(), points.begin(), stretch);
    PlacedMesh placed{{std::move(points), placed_->mesh.facets()},
                      placed_->copies,
                      placed_->unit * stretch.scale()};
    return std::make_shared<MeshSpace>(std::make_shared<const PlacedMesh>(std::move(placed)),
                                       angle_);
  }

  std::shared_ptr<const PlacedMesh> placed_;
  double angle_;
  Lazy<std::unique_ptr<const CellSpace>> cells_;
};

}  // namespace eikonal::detail
