#include "cli/maps/solved_grid.hpp"

#include <algorithm>
#include <memory>
#include <utility>

namespace cli {

SolvedGrid::SolvedGrid(const ek::Grid<double>& grid, const std::optional<EastAxis>& east,
                       const ek::Matrix<double>& positions)
    : grid_(grid) {
  if (east && east->period > 0) {
    grid_.shape[east->axis] = east->period;
    grid_.periodic[east->axis] = true;
  }
  std::vector<Index> before(grid.shape.size());
  for (std::size_t axis = 0; axis < before.size(); ++axis) {
    const auto places =
        (positions.col(static_cast<Index>(axis)).array() - grid.origin[axis]) / grid.spacing[axis];
    const auto last = static_cast<double>(grid.shape[axis] - 1);
    if (!grid_.periodic[axis]) {
      before[axis] = (places < -position_rounding).any() ? 1 : 0;
      grid_.shape[axis] += before[axis] + ((places > last + position_rounding).any() ? 1 : 0);
      grid_.origin[axis] -= static_cast<double>(before[axis]) * grid.spacing[axis];
    }
  }
  if (grid_.shape != grid.shape) {
    nodes_ = node_map(grid.shape, grid_.shape, [&](std::size_t axis, Index k) {
      return (k + before[axis]) % grid_.shape[axis];
    });
    originals_ = node_map(grid_.shape, grid.shape, [&](std::size_t axis, Index k) {
      return std::clamp<Index>(k - before[axis], 0, grid.shape[axis] - 1);
    });
  }
}

ek::Problem<double> SolvedGrid::carried_over(ek::Problem<double> problem) const {
  if (is_same()) {
    return problem;
  }
  for (ek::Field<double>* field : {&problem.potential, &problem.initial}) {
    if (!field->is_constant()) {
      *field = field->values()(originals_).eval();
    }
  }
  for (ek::MatrixField* field : {&problem.metric, &problem.drift}) {
    if (field->values().rows() == std::ssize(nodes_)) {
      *field = field->values()(originals_, Eigen::indexing::all);
    }
  }
  if (problem.step_cost) {
    problem.step_cost = [cost = std::move(problem.step_cost),
                         originals = std::make_shared<const std::vector<Index>>(originals_)](
                            Index node, const Eigen::VectorXd& step) {
      return cost(*(originals->begin() + node), step);
    };
  }
  return problem;
}

}  // namespace cli
