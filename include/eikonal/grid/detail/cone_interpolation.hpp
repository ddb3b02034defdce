#pragma once

#include <eikonal/core/problem.hpp>
#include <eikonal/grid/detail/cell.hpp>
#include <eikonal/grid/detail/medium.hpp>
#include <eikonal/grid/detail/neighbors.hpp>
#include <eikonal/grid/detail/places.hpp>
#include <eikonal/grid/detail/sources.hpp>
#include <eikonal/grid/interpolate.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Interpolates a solution. About a source that is a point, f is a cone, whose tip would be rounded
/// off. There the mean cost τ = (f − f₀) / r is interpolated instead.
template <Real Scalar>
class ConeInterpolation {
 public:
  ConeInterpolation(const std::vector<Axis>& axes, const Problem<Scalar>& problem,
                    const Vector<Scalar>& f)
      : axes_(axes), blocks_(blocks_of(axes)), problem_(problem), sources_(problem), f_(f) {
    for (Index source = 0; source < sources_.size(); ++source) {
      const Eigen::VectorXd place = place_of_source(axes, sources_, source);
      in_block_.emplace(node_near(blocks_, among_blocks(place)), source);
    }
    if (is_directed(problem)) {
      fields_.emplace(problem.metric, problem.drift, f.size(), std::ssize(axes));
    }
  }

  [[nodiscard]] double operator()(const Eigen::VectorXd& receiver) const {
    const double plain = interpolate_at(axes_, f_, receiver);
    double result = plain;
    double closest = reach;
    const auto consider = [&](Index source) {
      const Eigen::VectorXd tip =
          unwrapped(axes_, place_of_source(axes_, sources_, source), receiver);
      const Index node = sources_.node(source);
      const double value = sources_.value(source);
      if (const double cells = (tip - receiver).norm();
          cells < closest && (node < 0 || is_point(node))) {
        if (const std::optional<double> rise = rise_from(tip, value, receiver)) {
          closest = cells;
          result = std::lerp(plain, value + *rise, std::min(2 - (2 * cells / reach), 1.0));
        }
      }
    };
    for_each_corner(blocks_, among_blocks(receiver), [&](Index block, double /*weight*/) {
      for (auto [entry, end] = in_block_.equal_range(block); entry != end; ++entry) {
        consider(entry->second);
      }
    });
    return result;
  }

 private:
  /// In cells. Over its outer half, the cone gives way to plain interpolation.
  static constexpr double reach = 6;

  /// A mean cost that misses the P of a cell by more than this share is not that of a cone.
  static constexpr double cone_tolerance = 0.25;

  /// A coarser grid, whose cells are at least twice the reach. So the sources within reach of a
  /// place are nearest to the corners of its cell there.
  static std::vector<Axis> blocks_of(std::vector<Axis> axes) {
    for (Index stride = 1; Axis & axis : axes) {
      const Index cells = std::max<Index>(axis.extent / static_cast<Index>(2 * reach), 1);
      // An axis that is too short for two cells is not cut at all.
      axis.spacing = cells > 1 ? static_cast<double>(axis.extent) / static_cast<double>(cells)
                               : infinity<double>;
      axis.extent = axis.periodic || cells == 1 ? cells : cells + 1;
      axis.stride = std::exchange(stride, stride * axis.extent);
    }
    return axes;
  }

  [[nodiscard]] Eigen::VectorXd among_blocks(Eigen::VectorXd place) const {
    for (Index k = 0; const Axis& axis : blocks_) {
      place[k++] /= axis.spacing;
    }
    return place;
  }

  /// Whether a node of Γ lies alone.
  [[nodiscard]] bool is_point(Index node) const {
    return is_isolated(axes_, node, [&](Index u) {
      const auto [first, end] =
          in_block_.equal_range(node_near(blocks_, among_blocks(place_of(axes_, u))));
      return std::any_of(first, end,
                         [&](const auto& entry) { return sources_.node(entry.second) == u; });
    });
  }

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
      if (mean < (1 - cone_tolerance) * least || mean > (1 + cone_tolerance) * most ||
          std::isnan(mean)) {
        return {};
      }
      sum += weight * mean;
      total += weight;
    }
    return length(place) * sum / total;
  }

  const std::vector<Axis>& axes_;
  std::vector<Axis> blocks_;
  const Problem<Scalar>& problem_;
  Sources<Scalar> sources_;
  /// Their numbers.
  std::unordered_multimap<Index, Index> in_block_;
  const Vector<Scalar>& f_;
  std::optional<Anisotropy> fields_;
};

}  // namespace eikonal::detail
