#pragma once

#include <eikonal/grid/detail/reading/source_index.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

namespace eikonal::detail {

/// Reads a solution between the nodes. Each thread needs its own.
///
/// It interpolates f between the corners of the cell. Near a point source it interpolates the mean
/// cost (f − f₀) / r instead, which keeps the tip of the cone sharp. In rough ground f has kinks
/// inside the cell, so the result is clamped to what straight lines from and to the corners allow.
template <Real Scalar>
class Receiver {
 public:
  Receiver(const GridProblem<Scalar>& problem, const SourceIndex<Scalar>& sources,
           const Vector<Scalar>& f)
      : problem_(problem), sources_(sources), f_(f) {}

  double operator()(const Eigen::VectorXd& place) {
    const Index nearest = node_near(problem_.axes, place);
    place_ = place;
    from_node_ = (problem_.end_of_line(place, nearest) - place).template lpNorm<Eigen::Infinity>();
    if (from_node_ == 0 || std::isnan(f_[nearest])) {
      return f_[nearest];
    }
    const double rough = find_corners();
    double value = infinity<double>;
    if (!corners_.empty()) {
      value = along_cone(mean_of([&](const Corner& corner) { return f_[corner.node]; }));
      value = rough > 0 ? std::lerp(value, held_to_corners(value), rough) : value;
    }
    return held_to_sources(value);
  }

 private:
  /// With no more sources than this, the cone of each is followed at any distance.
  static constexpr Index few_sources = 32;
  /// A cone is rejected if, at some corner, the time from its source misses the cost of the
  /// straight line by this share. It fades out from half of this.
  static constexpr double cone_tolerance = 0.25;
  /// A cone's correction is left out if it is below the first share of the time from the source,
  /// and counts in full above the second.
  static constexpr double least_sag = 7e-4;
  static constexpr double full_sag = 9e-4;
  /// Within this many cells of a node, the bounds from the other corners fade out.
  static constexpr double node_reach = 0.25;

  struct Corner {
    Index node;
    double weight;
    Eigen::VectorXd place;
    /// The cost of the straight line from the corner to the receiver.
    double cost;
  };

  template <class Part>
  [[nodiscard]] double mean_of(const Part& part) const {
    const double first = part(corners_[0]);
    double sum = 0;
    double total = 0;
    for (const Corner& corner : corners_) {
      sum += corner.weight * (part(corner) - first);
      total += corner.weight;
    }
    return first + (sum / total);
  }

  /// Keeps the corners that are reached and not walled off. Returns the roughness of the cell.
  double find_corners() {
    corners_.clear();
    double rough = 0;
    for_each_corner(problem_.axes, place_, [&](Index u, double /*weight*/) {
      problem_.require_fields_at(u);
      rough = std::isfinite(f_[u]) ? std::max(rough, medium_.roughness_at(u)) : 1;
    });
    for (const auto [u, weight] : problem_.corners_around(place_)) {
      Corner corner{u, weight, problem_.end_of_line(place_, u), 0};
      corner.cost =
          rough > 0 ? medium_.cost(corner.place, place_, problem_.stand_in(place_, u)) : 0;
      if (std::isfinite(f_[u]) && corner.cost < infinity<double>) {
        corners_.push_back(std::move(corner));
      }
    }
    return rough;
  }

  /// Corrects a plain interpolation by the cone that fits the corners best.
  double along_cone(double plain) {
    double result = plain;
    double least_misfit = cone_tolerance;
    const Index own = corners_[0].node;
    const auto consider = [&](Index source) {
      const Eigen::VectorXd tip = unwrapped(problem_.axes, problem_.place(source), place_);
      const double start = problem_.sources.value(source);
      double misfit = 0;
      const double mean = mean_of([&](const Corner& corner) {
        const double cost = medium_.cost_at(own, corner.place - tip);
        const double ratio = cost > 0 ? (f_[corner.node] - start) / cost : 1;
        misfit = std::max(misfit, std::abs(ratio - 1));
        return ratio;
      });
      const double rise = mean * medium_.cost_at(own, place_ - tip);
      if (misfit < least_misfit && rise < infinity<double> && sources_.is_point(source)) {
        least_misfit = misfit;
        const double sag = std::abs(plain - start - rise);
        const double share =
            std::min({sag > 0 ? ((sag / rise) - least_sag) / (full_sag - least_sag) : 0,
                      2 - (2 * misfit / cone_tolerance), 1.0});
        result = std::lerp(plain, start + rise, std::max(share, 0.0));
      }
    };
    if (problem_.sources.size() > few_sources) {
      sources_.for_each_near(place_, consider);
    } else {
      for (Index source = 0; source < problem_.sources.size(); ++source) {
        consider(source);
      }
    }
    return result;
  }

  /// Clamps a value to the bounds that straight lines from and to the corners give. At first order
  /// those bounds may contradict one another, so close to a corner only its own count.
  double held_to_corners(double value) {
    double floor = -infinity<double>;
    double ceiling = infinity<double>;
    double nearest = value;
    for (const Corner& corner : corners_) {
      const double own = f_[corner.node];
      ceiling = std::min(ceiling, own + corner.cost);
      // Γ keeps its value, though a front comes earlier.
      if (!sources_.is_on_boundary(corner.node)) {
        floor = std::max(floor, own - medium_.cost(place_, corner.place,
                                                   problem_.stand_in(place_, corner.node)));
      }
      nearest = &corner == corners_.data() ? std::min(std::max(value, floor), ceiling) : nearest;
    }
    return std::lerp(nearest, std::min(std::max(nearest, floor), ceiling),
                     std::min(from_node_ / node_reach, 1.0));
  }

  /// No later than by the straight line from a source in the same cell or the next.
  double held_to_sources(double value) {
    constexpr double reach = 2;  // In cells. Over its outer half the line gives way.
    double least = value;
    sources_.for_each_near(place_, [&](Index source) {
      const Eigen::VectorXd tip = unwrapped(problem_.axes, problem_.place(source), place_);
      const double cells = (tip - place_).template lpNorm<Eigen::Infinity>();
      if (cells >= reach || problem_.sources.node(source) >= 0 || corners_.empty()) {
        return;
      }
      // Only within a cell may a line run through the air above a surface.
      const Index stand_in = cells < 1 ? std::max(problem_.stand_in(tip, corners_[0].node),
                                                  problem_.stand_in(place_, corners_[0].node))
                                       : -1;
      const double direct = problem_.sources.value(source) + medium_.cost(tip, place_, stand_in);
      const double share = std::min({from_node_ / std::min(cells, node_reach), reach - cells, 1.0});
      if (direct < value && (stand_in < 0 || shares_a_corner(tip))) {
        least = std::min(least, std::lerp(value, direct, share));
      }
    });
    return least;
  }

  /// Whether another place lies on the same side of any wall.
  [[nodiscard]] bool shares_a_corner(const Eigen::VectorXd& other) const {
    return std::ranges::any_of(problem_.corners_around(other), [&](CellCorner corner) {
      return std::ranges::count(corners_, corner.node, &Corner::node) > 0;
    });
  }

  const GridProblem<Scalar>& problem_;
  const SourceIndex<Scalar>& sources_;
  const Vector<Scalar>& f_;
  Medium<Scalar> medium_ = problem_.medium();
  Eigen::VectorXd place_;
  /// The distance to the nearest node, in cells and in the maximum norm.
  double from_node_ = 0;
  /// The nearest comes first.
  std::vector<Corner> corners_;
};

}  // namespace eikonal::detail
