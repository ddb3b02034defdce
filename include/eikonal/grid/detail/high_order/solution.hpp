#pragma once

#include <eikonal/grid/detail/high_order/explanation.hpp>
#include <eikonal/grid/detail/high_order/marching.hpp>
#include <eikonal/grid/detail/high_order/seeding.hpp>

#include <cmath>
#include <memory>
#include <optional>
#include <vector>

namespace eikonal::detail::high_order {

/// A problem that is solved at high order, in whichever dimension. The problem must outlive this.
template <Real Scalar>
class Solution {
 public:
  Solution() = default;
  Solution(const Solution&) = delete;
  Solution(Solution&&) = delete;
  Solution& operator=(const Solution&) = delete;
  Solution& operator=(Solution&&) = delete;
  virtual ~Solution() = default;

  /// Values beyond the cut-off may be too high.
  [[nodiscard]] virtual Vector<Scalar> values(int threads) const = 0;
  [[nodiscard]] virtual bool is_reached(Index u) const = 0;
  /// As in `Explanation`.
  virtual Index explain(Index u, Dependence& dependence, bool bends) = 0;

  /// The form that `backward_pass` calls.
  void explain(Index u, Dependence& dependence) { explain(u, dependence, true); }
};

template <Real Scalar, class Dimension>
class SolutionIn final : public Solution<Scalar> {
 public:
  SolutionIn(const GridProblem<Scalar>& problem, const std::vector<Seed>& seeds, Dimension m,
             Cutoff& cutoff, const Execution& execution)
      : problem_(problem), state_(problem, seeds, m, execution.threads) {
    Seeding(problem, state_).plant(seeds);
    history_ = Marching(state_, execution.threads).run(cutoff, execution.meter);
  }

  [[nodiscard]] Vector<Scalar> values(int threads) const override {
    Vector<Scalar> result(problem_.nodes);
    advise_huge_pages(result.data(), result.size());
    parallel_for_each(result.size(), threads,
                      [&](Index u) { result[u] = static_cast<Scalar>(state_.nodes[u].value); });
    return result;
  }

  [[nodiscard]] bool is_reached(Index u) const override {
    return std::isfinite(state_.nodes[u].value);
  }

  Index explain(Index u, Dependence& dependence, bool bends) override {
    if (!explanation_) {
      explanation_.emplace(problem_, state_, history_);
    }
    return explanation_->explain(u, dependence, bends);
  }

 private:
  const GridProblem<Scalar>& problem_;
  MarchingState<Dimension> state_;
  History history_{0};
  std::optional<Explanation<Scalar, Dimension>> explanation_;
};

/// Solves the problem from the sources that these seeds belong to.
template <Real Scalar>
std::unique_ptr<Solution<Scalar>> solve(const GridProblem<Scalar>& problem,
                                        const std::vector<Seed>& seeds, Cutoff cutoff,
                                        const Execution& execution) {
  std::unique_ptr<Solution<Scalar>> solution;
  const auto solve_in = [&]<class Dimension>(Dimension m) {
    solution = std::make_unique<SolutionIn<Scalar, Dimension>>(problem, without_tolls(seeds), m,
                                                               cutoff, execution);
  };
  with_dimension(std::ssize(moving_axes(problem.axes)), solve_in);
  return solution;
}

/// Solves a problem again, as far as the given values reach.
template <Real Scalar>
std::unique_ptr<Solution<Scalar>> solve_again(const GridProblem<Scalar>& problem,
                                              const Vector<Scalar>& f, int threads) {
  double highest = -infinity<double>;
  for (const Scalar value : f) {
    highest = std::isfinite(value) ? std::max<double>(highest, value) : highest;
  }
  constexpr double margin = 0.01;  // For values that another solver or precision has given.
  return solve(problem, problem.seeds, {highest + (margin * std::abs(highest)), {}}, threads);
}

}  // namespace eikonal::detail::high_order
