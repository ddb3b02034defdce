#pragma once

#include <eikonal/core/problem.hpp>
#include <eikonal/grid/detail/medium.hpp>
#include <eikonal/grid/interpolate.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

namespace eikonal::detail {

/// Interpolates a solution. About a source that is a point, f is a cone, whose tip would be rounded
/// off. There the mean cost τ = (f − f₀) / r is interpolated instead.
template <Real Scalar>
class ConeInterpolation {
 public:
  ConeInterpolation(const std::vector<Axis>& axes, const Problem<Scalar>& problem,
                    const Vector<Scalar>& f)
      : axes_(axes), problem_(problem), f_(f) {
    if (is_directed(problem)) {
      fields_.emplace(problem.metric, problem.drift, f.size(), std::ssize(axes));
    }
  }

  [[nodiscard]] double operator()(const Eigen::VectorXd& receiver) const {
    const double plain = interpolate_at(axes_, f_, receiver);
    double result = plain;
    double closest = reach;
    const auto consider = [&](const Eigen::VectorXd& center, double value, const auto& is_point) {
      const Eigen::VectorXd tip = unwrapped(axes_, center, receiver);
      if (const double cells = (tip - receiver).norm(); cells < closest && is_point()) {
        if (const std::optional<double> rise = rise_from(tip, value, receiver)) {
          closest = cells;
          result = std::lerp(plain, value + *rise, std::min(2 - (2 * cells / reach), 1.0));
        }
      }
    };
    for (Index k = 0; const PointSource& source : problem_.point_sources) {
      consider(locate(axes_, source.position, "point_sources[", k++, "]"), source.value,
               [] { return true; });
    }
    const std::vector<Index>& boundary = problem_.boundary;
    const auto is_source = [&](Index u) {
      return std::find(boundary.begin(), boundary.end(), u) != boundary.end();
    };
    for (const Index u : boundary) {
      consider(place_of(axes_, u), f_[u], [&] { return is_isolated(axes_, u, is_source); });
    }
    return result;
  }

 private:
  /// In cells. Over its outer half, the cone gives way to plain interpolation.
  static constexpr double reach = 6;

  /// Nothing unless all the reached corners of the cell lie on that cone, more or less.
  [[nodiscard]] std::optional<double> rise_from(const Eigen::VectorXd& tip, double value,
                                                const Eigen::VectorXd& place) const {
    const auto corners = open_corners(axes_, place, [&](Index u) { return std::isfinite(f_[u]); });
    if (corners.empty()) {
      return {};
    }
    std::optional<LocalNorm> norm;
    if (fields_) {
      norm.emplace(norm_of_places(*fields_, axes_))
          .move_to(corners[0].node, problem_.potential[corners[0].node]);
    }
    const auto length = [&](const Eigen::VectorXd& to) {
      const Eigen::VectorXd step = to - tip;
      double square = 0;
      for (Index k = 0; const Axis& axis : axes_) {
        square += std::pow(step[k++] * axis.spacing, 2);
      }
      return norm ? norm->length(step) : std::sqrt(square);
    };
    double least = infinity<double>;
    double most = 0;
    for (const CellCorner corner : corners) {
      least = std::min<double>(least, problem_.potential[corner.node]);
      most = std::max<double>(most, problem_.potential[corner.node]);
    }
    double sum = 0;
    double total = 0;
    for (const auto [u, weight] : corners) {
      const double r = length(unwrapped(axes_, place_of(axes_, u), place));
      const double mean = r > 0 ? (f_[u] - value) / r : problem_.potential[u];
      if (mean < 0.75 * least || mean > 1.25 * most || std::isnan(mean)) {
        return {};
      }
      sum += weight * mean;
      total += weight;
    }
    return length(place) * sum / total;
  }

  const std::vector<Axis>& axes_;
  const Problem<Scalar>& problem_;
  const Vector<Scalar>& f_;
  std::optional<Anisotropy> fields_;
};

}  // namespace eikonal::detail
