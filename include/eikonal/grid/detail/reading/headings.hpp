#pragma once

#include <eikonal/grid/detail/high_order/rings/reduced_basis.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

namespace eikonal::detail {

/// Which way the front of a solution moves at a node. Each thread needs its own.
template <Real Scalar>
class Headings {
 public:
  Headings(const GridProblem<Scalar>& problem, const Vector<Scalar>& f)
      : problem_(problem), f_(f), moving_(moving_coordinates(problem.axes)), m_(moving_.size()) {
    if (problem.fields) {
      norm_.emplace(*problem.fields, moving_);
    }
  }

  /// The steps to the nearest nodes under the norm of an open node, one for each moving axis.
  const std::vector<Eigen::VectorXd>& basis_at(Index u) {
    high_order::LatticeBasis reduced = high_order::axis_basis;
    if (norm_) {
      problem_.require_fields_at(u);
      norm_->move_to(u, problem_.data.potential[u]);
      reduced = m_ == 2 || m_ == 3 ? high_order::reduced_basis(m_, norm_->gram().data()) : reduced;
    }
    is_oblique_ = reduced != high_order::axis_basis;
    basis_.resize(static_cast<std::size_t>(m_));
    for (std::size_t i = 0; i < basis_.size(); ++i) {
      basis_[i].setZero(std::ssize(problem_.axes));
      for (std::size_t k = 0; k < basis_.size(); ++k) {
        basis_[i][moving_[static_cast<Index>(k)].axis] = is_oblique_ ? reduced[i][k] : int{i == k};
      }
    }
    return basis_;
  }

  /// Whether the last basis was not that of the axes.
  [[nodiscard]] bool is_oblique() const { return is_oblique_; }

  /// At a reached node, in cells: A⁻¹ (∇f − P b), from differences along its basis.
  Eigen::VectorXd at(Index u) {
    const std::vector<Eigen::VectorXd>& basis = basis_at(u);
    Buffer<double> inverse(m_ * m_, 0);
    Buffer<double> slopes(m_);
    for (Index i = 0; const Eigen::VectorXd& step : basis) {
      slopes[i] =
          difference(u, step) - (norm_ ? problem_.data.potential[u] * norm_->odd(moving(step)) : 0);
      for (Index j = 0; j < m_ && norm_; ++j) {
        const Buffer<double> other = moving(basis[static_cast<std::size_t>(j)]);
        inverse[(i * m_) + j] =
            high_order::dot(m_, high_order::times(m_, norm_->gram().data(), moving(step)), other);
      }
      inverse[i * (m_ + 1)] += norm_ ? 0 : moving_[i].unit * moving_[i].unit;
      ++i;
    }
    invert_positive(inverse.data(), m_);
    Eigen::VectorXd heading = Eigen::VectorXd::Zero(basis[0].size());
    for (Index i = 0; const Eigen::VectorXd& step : basis) {
      heading += high_order::dot(m_, &inverse[m_ * i++], slopes) * step;
    }
    return heading;
  }

  /// The node a whole step from another, or −1 past an edge.
  [[nodiscard]] Index shifted(Index u, const Eigen::VectorXd& step, Index times) const {
    for (Index k = 0; k < step.size() && u >= 0; ++k) {
      const Axis& axis = problem_.axes[static_cast<std::size_t>(k)];
      u = step[k] == 0 ? u : axis.neighbor(u, axis.index_of(u), times * std::lround(step[k]));
    }
    return u;
  }

 private:
  /// If f rises on one side of a node this many times as fast as it falls on the other, the rising
  /// side lies past a kink.
  static constexpr double kink = 4;

  [[nodiscard]] Buffer<double> moving(const Eigen::VectorXd& step) const {
    Buffer<double> parts;
    for (const LocalNorm::Coordinate coordinate : moving_) {
      parts.push_back(step[coordinate.axis]);
    }
    return parts;
  }

  /// Centered where f is smooth; at a ridge or a wall, one-sided toward the lower neighbor.
  [[nodiscard]] double difference(Index u, const Eigen::VectorXd& step) const {
    const auto rise = [&](Index side) {
      const Index v = shifted(u, step, side);
      return v < 0 ? infinity<double> : double{f_[v]} - f_[u];
    };
    const double before = rise(-1);
    const double after = rise(1);
    const double lower = std::min(before, after);
    const double higher = std::max(before, after);
    if (higher >= 0 && (lower < 0 ? higher <= -kink * lower : higher < infinity<double>)) {
      return (after - before) / 2;
    }
    return std::min(lower, 0.0) * (before < after ? -1 : 1);
  }

  const GridProblem<Scalar>& problem_;
  const Vector<Scalar>& f_;
  Buffer<LocalNorm::Coordinate> moving_;
  Index m_;
  std::optional<LocalNorm> norm_;
  std::vector<Eigen::VectorXd> basis_;
  bool is_oblique_ = false;
};

}  // namespace eikonal::detail
