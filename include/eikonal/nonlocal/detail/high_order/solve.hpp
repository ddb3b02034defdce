#pragma once

#include <eikonal/core/options.hpp>
#include <eikonal/core/problem.hpp>
#include <eikonal/core/results.hpp>
#include <eikonal/graph/detail/face_solver.hpp>
#include <eikonal/nonlocal/detail/directed/straightening.hpp>
#include <eikonal/nonlocal/detail/high_order/point_marching.hpp>
#include <eikonal/nonlocal/detail/node_data.hpp>

#include <cmath>
#include <memory>
#include <optional>
#include <utility>

namespace eikonal::detail {

template <Real Scalar>
StationarySolution<Scalar> solve_among_points(const PointSpace<Scalar>& space,
                                              const Problem<Scalar>& problem,
                                              const StationaryOptions& options) {
  const Ordering& ordering = space.graph().ordering;
  Cutoff cutoff = make_cutoff(ordering, options);
  PointMarching<Scalar> marching(space, problem, options.threads);
  marching.run(cutoff);

  StationarySolution<Scalar> solution;
  solution.values.resize(ordering.size());
  solution.nearest_source.resize(options.nearest_source ? ordering.size() : 0);
  solution.predecessors.resize(options.paths ? ordering.size() : 0);
  for (Index i = 0; i < ordering.size(); ++i) {
    const Index u = ordering.node(i);
    solution.values[i] = marching.value(u);
    if (options.nearest_source) {
      solution.nearest_source[i] = marching.source(u);
    }
    if (options.paths) {
      const Node parent = marching.parent(u);
      solution.predecessors[i] = parent < 0 ? -1 : ordering.caller_index(parent);
    }
  }
  return solution;
}

template <Real Scalar>
StationarySolution<Scalar> solve_on_faces(const FaceSolver& faces, const Problem<Scalar>& problem,
                                          const StationaryOptions& options) {
  StationarySolution<double> wide = faces.solve(in_double(problem), options);
  return {wide.values.cast<Scalar>(), std::move(wide.nearest_source), std::move(wide.predecessors)};
}

/// Solves problems at high order on one graph. On a mesh it reads no edge.
template <Real Scalar>
class HighOrderSolver {
 public:
  /// For this problem, or one with fewer sources.
  HighOrderSolver(const Graph<Scalar>& given, const Problem<Scalar>& problem,
                  const StationaryOptions& options) {
    outline_of(given).embedding.require("order is high");
    if (std::isfinite(options.p)) {
      refuse("p is ", options.p,
             ", but high order solves the local equation; leave p or order out");
    }
    if (is_directed(problem)) {
      straight_ =
          std::make_shared<Straightening<Scalar>>(given, problem, "order is high", options.threads);
    }
    const Graph<Scalar>& graph = straight_ ? straight_->graph() : given;
    faces_ = outline_of(graph).embedding.faces.get();
    if (faces_ == nullptr) {
      space_.emplace(storage_of(graph)).keep_frames(options.threads);
    }
  }

  /// The problem and the options are checked.
  StationarySolution<Scalar> operator()(const Problem<Scalar>& problem,
                                        const StationaryOptions& options) const {
    StationarySolution<Scalar> solution;
    if (straight_) {
      StationaryOptions whole = options;
      whole.max_distance = infinity<double>;
      whole.targets.clear();
      solution = solve(straight_->posed(problem), whole);
      solution.values = straight_->tilted(std::move(solution.values), 1);
      for (const Index node : problem.boundary) {
        solution.values[node] = problem.initial[node];
      }
    } else {
      solution = solve(problem, options);
    }
    apply_cutoff(solution, problem.boundary, options);
    return solution;
  }

 private:
  [[nodiscard]] StationarySolution<Scalar> solve(const Problem<Scalar>& problem,
                                                 const StationaryOptions& options) const {
    return space_ ? solve_among_points(*space_, problem, options)
                  : solve_on_faces(*faces_, problem, options);
  }

  std::shared_ptr<const Straightening<Scalar>> straight_;
  const FaceSolver* faces_ = nullptr;
  std::optional<PointSpace<Scalar>> space_;
};

}  // namespace eikonal::detail
