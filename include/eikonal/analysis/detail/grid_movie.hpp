#pragma once

#include <eikonal/analysis/continuum_problem.hpp>
#include <eikonal/grid/evolve.hpp>
#include <eikonal/grid/interpolate.hpp>
#include <eikonal/sampling/region.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

namespace eikonal::detail {

/// A run of the high-order grid solver, interpolated between evenly spaced snapshots.
template <Real Scalar>
class GridMovie {
 public:
  GridMovie(const Region& region, const ContinuumProblem& problem, const auto& options,
            double spacing, int frames)
      : final_time_(options.final_time) {
    const Box<double>& box = region.bounds();
    for (Index k = 0; k < region.dimension(); ++k) {
      grid_.shape.push_back(4 + std::llround((box.upper[k] - box.lower[k]) / spacing));
      grid_.spacing.push_back(spacing);
      grid_.origin.push_back(box.lower[k] - spacing);
    }
    axes_ = checked_axes(grid_);
    if (grid_.size() > std::max(4 * options.nodes, Index{1'000'000})) {
      refuse("a reference in ", region.dimension(), " dimensions needs ", grid_.size(),
             " nodes and ", grid_.size() * (frames + 1) * Index{sizeof(Scalar)} / 1'000'000,
             " MB; give the problem a solution, or raise nodes");
    }
    // No point is further than this from its nearest node.
    const double reach = spacing * std::sqrt(region.dimension()) / 2;
    const auto is_boundary = [&](const Eigen::VectorXd& x) {
      if (!options.boundary_distance) {
        return region.signed_distance(x) >= 0;
      }
      return options.boundary_distance(x) <= reach;
    };
    Problem<Scalar> discrete{.initial = grid_.sample(problem.initial)};
    Index u = 0;
    discrete.potential = grid_.sample([&](const Eigen::VectorXd& x) {
      if (const Index node = u++; is_boundary(x)) {
        discrete.boundary.push_back(node);
        return 0.0;
      }
      return region.signed_distance(x) > reach ? infinity<double> : problem.potential(x);
    });
    EvolveOptions<Scalar> run{
        .final_time = final_time_, .order = Order::high, .threads = options.threads};
    for (int frame = 0; frame <= frames; ++frame) {
      run.snapshot_times.push_back(final_time_ * frame / frames);
    }
    frames_ = evolve(grid_, discrete, run).snapshots;
  }

  double operator()(const Eigen::VectorXd& x, double time) const {
    if (std::isnan(time) || time < 0 || time > final_time_) {
      refuse("time is ", time, "; the reference covers [0, ", final_time_, "]");
    }
    const double place = time / final_time_ * static_cast<double>(frames_.size() - 1);
    const std::size_t before = std::min(static_cast<std::size_t>(place), frames_.size() - 2);
    const Eigen::VectorXd at = locate(axes_, x, "the position");
    return std::lerp(interpolate_at(axes_, frames_[before].values, at),
                     interpolate_at(axes_, frames_[before + 1].values, at),
                     place - static_cast<double>(before));
  }

  /// The largest difference from another run, at the nodes of this one that lie in `region`.
  [[nodiscard]] double difference(const GridMovie& other, const Region& region) const {
    double largest = 0;
    for (Index u = 0; u < frames_[0].values.size(); ++u) {
      const Eigen::VectorXd x = position_at(axes_, place_of(axes_, u));
      if (region.signed_distance(x) < 0) {
        for (std::size_t k = 1; k < frames_.size(); k += 7) {
          largest = std::max(largest, std::abs(frames_[k].values[u] - other(x, frames_[k].time)));
        }
      }
    }
    return largest;
  }

 private:
  double final_time_;
  Grid<Scalar> grid_;
  std::vector<Axis> axes_;
  std::vector<Snapshot<Scalar>> frames_;
};

}  // namespace eikonal::detail
