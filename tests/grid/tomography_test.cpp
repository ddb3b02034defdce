#include "support/files.hpp"
#include "support/grid_reference.hpp"

#include <deque>

namespace testing {
namespace {

struct Misfit {
  double value = 0;
  VectorXd gradient;
};

/// L-BFGS's two loops, over pairs of a step and the change of the gradient.
VectorXd descent(VectorXd direction, const std::deque<std::pair<VectorXd, VectorXd>>& pairs) {
  std::vector<double> shares;
  for (const auto& [step, change] : pairs) {
    direction -= shares.emplace_back(step.dot(direction) / step.dot(change)) * change;
  }
  direction *= pairs.empty() ? 0.02 / direction.cwiseAbs().maxCoeff()
                             : pairs[0].first.dot(pairs[0].second) / pairs[0].second.squaredNorm();
  for (std::size_t k = pairs.size(); k-- > 0;) {
    const auto& [step, change] = pairs[k];
    direction += (shares[k] - (change.dot(direction) / step.dot(change))) * step;
  }
  return -direction;
}

/// Looks for a step that meets Wolfe's conditions. Returns its length, or 0 if ten trials fail.
template <class Function>
double search_line(const Function& misfit, const VectorXd& x, const VectorXd& direction,
                   Misfit& here) {
  const double slope = here.gradient.dot(direction);
  double shortest = 0;
  double longest = inf;
  for (int trial = 0; trial < 10; ++trial) {
    const double length = longest < inf ? (shortest + longest) / 2 : std::max(2 * shortest, 1.0);
    const Misfit there = misfit(x + (length * direction));
    if (there.value > here.value + (1e-4 * length * slope)) {
      longest = length;
    } else if (there.gradient.dot(direction) < 0.9 * slope) {
      shortest = length;
    } else {
      here = there;
      return length;
    }
  }
  return 0;
}

}  // namespace

TEST_CASE("On a window of Marmousi, L-BFGS on the sensitivity finishes its line searches") {
  const auto folder = data_folder();
  if (folder.empty()) {
    return;
  }
  const auto speed = ek::read_npy(folder / "grids/marmousi_10m.npy");
  const ek::Grid<double> grid{.shape = {40, 50}, .spacing = {10, 10}};
  // The unknowns are the logarithms of P, between two wells.
  const VectorXd truth = grid.sample([&](const VectorXd& x) {
    return -std::log(speed.values[std::lround((100 * (x[0] + 1000)) + (x[1] / 10) + 480)]);
  });
  const VectorXd is_receiver = grid.sample([](const VectorXd& x) { return x[1] == 490; });
  const auto shot = [](const VectorXd& model, Index number) {
    return ek::Problem<double>{.potential = VectorXd(model.array().exp()),
                               .point_sources = {{{15 + (120 * static_cast<double>(number)), 3}}}};
  };
  constexpr ek::StationaryOptions options{.order = ek::Order::high, .threads = 1};
  MatrixXd observed(grid.size(), 4);
  for (Index k = 0; k < observed.cols(); ++k) {
    observed.col(k) = ek::solve_stationary(grid, shot(truth, k), options).values;
  }
  const auto misfit = [&](const VectorXd& model) {
    Misfit sum{0, VectorXd::Zero(grid.size())};
    for (Index k = 0; k < observed.cols(); ++k) {
      const auto problem = shot(model, k);
      const auto solution = ek::solve_stationary(grid, problem, options);
      const VectorXd residual = (solution.values - observed.col(k)).cwiseProduct(is_receiver);
      sum.value += residual.squaredNorm() / 2;
      sum.gradient += ek::sensitivity(grid, problem, solution, residual, {.threads = 1})
                          .potential.cwiseProduct(problem.potential.values());
    }
    return sum;
  };

  VectorXd model = VectorXd::Constant(grid.size(), truth.mean());
  Misfit here = misfit(model);
  const double first = here.value;
  std::deque<std::pair<VectorXd, VectorXd>> pairs;
  for (int iteration = 0; iteration < 20; ++iteration) {
    const VectorXd direction = descent(here.gradient, pairs);
    const VectorXd before = here.gradient;
    const double length = search_line(misfit, model, direction, here);
    CAPTURE(iteration, here.value / first);
    REQUIRE(length > 0);
    model += length * direction;
    pairs.emplace_front(length * direction, here.gradient - before);
  }
  CHECK(here.value < 0.02 * first);
}

}  // namespace testing
