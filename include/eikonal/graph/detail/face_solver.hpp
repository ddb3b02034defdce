#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/numbers.hpp>
#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/graph/detail/embedding.hpp>
#include <eikonal/graph/detail/stretch.hpp>

#include <memory>
#include <string_view>

namespace eikonal::detail {

/// What a graph that is made from a mesh does on its faces. It is abstract so that only a program
/// that builds such a graph compiles it. Problems are checked, and all is in the caller's
/// numbering.
class FaceSolver {
 public:
  FaceSolver() = default;
  FaceSolver(const FaceSolver&) = delete;
  FaceSolver(FaceSolver&&) = delete;
  FaceSolver& operator=(const FaceSolver&) = delete;
  FaceSolver& operator=(FaceSolver&&) = delete;
  virtual ~FaceSolver() = default;

  /// At high order. Values beyond the cut-off may be too high.
  [[nodiscard]] virtual StationarySolution<double> solve(
      const Problem<double>& problem, const StationaryOptions& options) const = 0;

  /// What the point sources reach by lines like the edges of first order. Messages call them
  /// `list`.
  [[nodiscard]] virtual Buffer<PointSeed> seeds(const Problem<double>& problem,
                                                std::string_view list) const = 0;

  /// In the unit of the `Placement`.
  [[nodiscard]] virtual Buffer<Vector3> ray(const Problem<double>& problem,
                                            const Vector<double>& values,
                                            const Position& start) const = 0;

  /// What the ray from a position costs.
  [[nodiscard]] virtual double value(const Problem<double>& problem, const Vector<double>& values,
                                     const Position& position) const = 0;

  /// Of one of the caller's vertices, in the unit of the `Placement`.
  [[nodiscard]] virtual Vector3 place(Index vertex) const = 0;

  /// For the same faces with their places stretched.
  [[nodiscard]] virtual std::shared_ptr<const FaceSolver> stretched(
      const Stretch& stretch, const Placement& placement) const = 0;
};

inline const Problem<double>& in_double(const Problem<double>& problem) {
  return problem;  // NOLINT(bugprone-return-const-ref-from-parameter): it spares a copy.
}

template <Real Scalar>
Problem<double> in_double(const Problem<Scalar>& problem) {
  const auto widen = [](const Field<Scalar>& field) {
    return field.is_constant() ? Field<double>(field[0]) : Field<double>(field.values());
  };
  return {problem.boundary, widen(problem.potential), widen(problem.initial),
          problem.point_sources};
}

}  // namespace eikonal::detail
