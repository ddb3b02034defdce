#pragma once

#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/mesh/detail/simplices/cell_linearization.hpp>
#include <eikonal/mesh/detail/simplices/cell_marching.hpp>
#include <eikonal/mesh/detail/simplices/cell_reader.hpp>
#include <eikonal/mesh/detail/simplices/sight_lines.hpp>
#include <eikonal/spatial/detail/space/cell_space.hpp>

#include <optional>
#include <utility>

namespace eikonal::detail {

/// Tetrahedra or triangles, as the space of their graph.
template <class = Deferred>
class SimplexSpace final : public CellSpace {
 public:
  explicit SimplexSpace(PlacedComplex placed) : placed_(std::move(placed)) {}

  [[nodiscard]] const PlacedComplex& placed() const { return placed_; }

  [[nodiscard]] std::optional<Vector3> nearest(const Vector3& place) const override {
    const CellSpot spot = placed_.nearest(place);
    return spot.cell < 0 ? std::nullopt : std::optional(placed_.complex.place(spot));
  }

  /// A medium by cell has no first order, so its sites are only checked.
  [[nodiscard]] Buffer<PointSeed> seeds(const PlacedProblem& problem,
                                        const Sites& sites) const override {
    const Complex& complex = placed_.complex;
    CellMedium medium(placed_, problem);
    const Buffer<CellSpot> spots = medium.locate(sites);
    Buffer<PointSeed> result;
    for (Index k = 0; k < spots.size() && !placed_.is_medium_by_cell; ++k) {
      const Vector3 place = complex.place(spots[k]);
      const auto add = [&](Node v) {
        const Node node = placed_.copies[v][0];
        const Vector3 offset = complex.point(v) - place;
        const double length = offset.norm() * placed_.unit;
        result.push_back({node, length * medium.potential_at(v), place, offset, k, length, node});
      };
      if (const Node at = complex.vertex_at(spots[k]); medium.is_open(spots[k]) && at >= 0) {
        add(at);
      } else if (medium.is_open(spots[k])) {
        const SightLines lines(complex, spots[k]);
        std::ranges::for_each(lines.vertices(), add);
      }
    }
    return result;
  }

  [[nodiscard]] Settled<double> solve(const PlacedProblem& problem,
                                      const StationaryOptions& options,
                                      Cutoff& cutoff) const override {
    CellMarching<> marching(placed_, problem, CellMarching<>::Steps::dropped);
    marching.run(cutoff);
    return marching.result(options);
  }

  [[nodiscard]] Buffer<double> values_at(const PlacedProblem& problem, const NodeFunction& f,
                                         const Sites& receivers, int threads) const override {
    return read<double>(problem, f, receivers, threads, &CellReader<>::value);
  }

  [[nodiscard]] Buffer<Polyline> rays(const PlacedProblem& problem, const NodeFunction& f,
                                      const Sites& receivers, int threads) const override {
    return read<Polyline>(problem, f, receivers, threads, &CellReader<>::ray);
  }

  [[nodiscard]] Buffer<Buffer<Partial>> jacobian(const PlacedProblem& problem,
                                                 const NodeFunction& f, const Sites& receivers,
                                                 int threads) const override {
    return read<Buffer<Partial>>(problem, f, receivers, threads, &CellReader<>::rates);
  }

  [[nodiscard]] Gradient sensitivity(const PlacedProblem& problem, const NodeFunction& weights,
                                     Index entries) const override {
    CellMarching<> marching(placed_, problem, CellMarching<>::Steps::kept);
    Cutoff never(infinity<double>, {});
    marching.run(never);
    Gradient result;
    const Index nodes = placed_.vertex_of.size();
    Buffer<double> by_vertex(placed_.complex.vertices(), 0);
    for (Index u = 0; u < nodes; ++u) {
      result.values.push_back(marching.value_at_node(u));
      by_vertex[placed_.vertex_of[u]] += marching.is_fixed(u) ? 0 : weights(u);
    }
    CellLinearization solved(marching);
    result.rates = backward_pass<double>(solved, std::move(by_vertex), {entries, nodes});
    for (Index u = 0; u < nodes; ++u) {
      result.rates.initial[u] += marching.is_fixed(u) ? weights(u) : 0;
    }
    return result;
  }

 private:
  static constexpr Index receivers_a_thread = 16;

  template <class Result>
  Buffer<Result> read(const PlacedProblem& problem, const NodeFunction& f, const Sites& receivers,
                      int threads, Result (CellReader<>::*verb)(const CellSpot&)) const {
    CellMedium medium(placed_, problem);
    const CellSources sources(placed_, problem, medium);
    const Buffer<CellSpot> spots = medium.locate(receivers);
    Buffer<Result> results(spots.size());
    parallel_for_with(spots.size(), receivers_a_thread, threads, [&] {
      return [&, reader = CellReader<>(placed_, problem, sources, f)](Index k) mutable {
        results[k] = (reader.*verb)(spots[k]);
      };
    });
    return results;
  }

  PlacedComplex placed_;
};

}  // namespace eikonal::detail
