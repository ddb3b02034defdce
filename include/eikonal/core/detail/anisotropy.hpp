#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/error.hpp>
#include <eikonal/core/problem.hpp>

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>

namespace eikonal::detail {

/// Inverts a symmetric m × m matrix in place. Returns false unless it is positive definite.
inline bool invert_positive(double* matrix, Index m) {
  for (Index k = 0; k < m; ++k) {
    double* const own = matrix + (k * m);
    if (own[k] <= 0 || !std::isfinite(own[k])) {
      return false;
    }
    const double inverse = 1 / own[k];
    own[k] = 1;
    std::for_each(own, own + m, [&](double& entry) { entry *= inverse; });
    for (double* row = matrix; row < matrix + (m * m); row += m) {
      if (row != own) {
        const double factor = row[k];
        row[k] = 0;
        for (Index j = 0; j < m; ++j) {
          row[j] -= factor * own[j];
        }
      }
    }
  }
  return true;
}

/// The metric and the drift of a problem, checked, as functions of the node. Neither is read at an
/// obstacle. The problem must outlive this.
class Anisotropy {
 public:
  /// Neither is set.
  Anisotropy() = default;

  /// Checks only their shapes.
  Anisotropy(const MatrixField& metric, const MatrixField& drift, FieldSites sites, Index axes)
      : axes_(axes),
        noun_(sites.noun),
        metric_(rows_of("metric", metric.values(), sites.count, axes)),
        drift_(rows_of("drift", drift.values(), sites.count, 1)) {
    if (drift_.stride == 0 && has_drift() &&
        std::all_of(drift_.first, drift_.first + axes, [](double w) { return w == 0; })) {
      drift_ = {};
    }
  }

  template <Real Scalar>
  Anisotropy(const Problem<Scalar>& problem, FieldSites sites, Index axes)
      : Anisotropy(problem.metric, problem.drift, sites, axes) {
    double checked = -1;
    Buffer<double> scratch(axes * axes);
    for (Index u = 0; u < sites.count; ++u) {
      const double potential = problem.potential[u];
      if (std::isfinite(potential) && (varies() || potential > checked)) {
        require_metric(u, scratch);
        require_drift(u, potential);
        checked = potential;
        if (!varies() && (!has_drift() || problem.potential.is_constant())) {
          return;
        }
      }
    }
  }

  /// Checks their values at one node, for a caller that reads only a few.
  void require_at(Index u, double potential) const {
    if (std::isfinite(potential)) {
      Buffer<double> scratch(axes_ * axes_);
      require_metric(u, scratch);
      require_drift(u, potential);
    }
  }

  [[nodiscard]] Index axes() const { return axes_; }
  [[nodiscard]] bool is_set() const { return metric_.first != nullptr || has_drift(); }
  [[nodiscard]] bool has_drift() const { return drift_.first != nullptr; }
  [[nodiscard]] bool metric_varies() const { return metric_.stride != 0; }
  [[nodiscard]] bool drift_varies() const { return drift_.stride != 0; }
  [[nodiscard]] bool varies() const { return metric_varies() || drift_varies(); }

  [[nodiscard]] double metric(Index u, Index i, Index j) const {
    if (metric_.first == nullptr) {
      return i == j ? 1 : 0;
    }
    return (metric_.at(u)[(i * axes_) + j] + metric_.at(u)[(j * axes_) + i]) / 2;
  }

  [[nodiscard]] double drift(Index u, Index k) const { return has_drift() ? drift_.at(u)[k] : 0; }

  /// √(vᵀ M v) at a node, for the vector with the parts `part(k)`.
  template <class Part>
  [[nodiscard]] double length(Index u, const Part& part) const {
    double square = 0;
    for (Index i = 0; i < axes_; ++i) {
      for (Index j = 0; j < axes_; ++j) {
        square += part(i) * metric(u, i, j) * part(j);
      }
    }
    return std::sqrt(square);
  }

  /// The drift's share of the front's own speed.
  [[nodiscard]] double drift_share(Index u, double potential) const {
    return has_drift() ? potential * length(u, [&](Index k) { return drift(u, k); }) : 0;
  }

  /// Whether there is no drift, and the metric is constant and diagonal.
  [[nodiscard]] bool only_scales_axes() const {
    bool is_diagonal = !varies() && !has_drift();
    for (Index k = 0; k < axes_ * axes_ && is_diagonal; ++k) {
      is_diagonal = k / axes_ == k % axes_ ? metric(0, k / axes_, k / axes_) > 0
                                           : metric(0, k / axes_, k % axes_) == 0;
    }
    return is_diagonal;
  }

 private:
  /// The most that ((Mᵢⱼ − Mⱼᵢ) / 2)² / (Mᵢᵢ Mⱼⱼ) may be: the error of a product of `float`
  /// matrices.
  static constexpr double squared_skew_limit = 1e-11;

  struct Rows {
    const double* first = nullptr;
    Index stride = 0;

    [[nodiscard]] const double* at(Index u) const { return first + (u * stride); }
  };

  /// Each node has `height` × m numbers.
  [[nodiscard]] Rows rows_of(std::string_view name, const Matrix<double>& given, Index nodes,
                             Index height) const {
    const Index count = height * axes_;
    const double* const first = given.data();
    if (given.size() == 0) {
      return {};
    }
    if (given.rows() == nodes && given.cols() == count) {
      return {first, std::equal(first + count, first + given.size(), first) ? 0 : count};
    }
    if (given.size() != count || (given.rows() != axes_ && given.rows() != 1)) {
      refuse(name, " is ", given.rows(), " x ", given.cols(), "; with ", nodes, " ", noun_, "s in ",
             axes_, " dimensions it must be ", height, " x ", axes_, ", or ", nodes, " x ", count,
             " with a row for each ", noun_);
    }
    return {first, 0};
  }

  [[nodiscard]] std::string described(std::string_view name, Rows rows, Index u,
                                      Index count) const {
    std::string text = concat(name, rows.stride == 0 ? "" : concat(" at ", noun_, " ", u), " is (");
    for (Index k = 0; k < count; ++k) {
      text += concat(rows.at(u)[k], k + 1 < count ? ", " : ")");
    }
    return text;
  }

  void require_metric(Index u, Buffer<double>& scratch) const {
    if (metric_.first == nullptr) {
      return;
    }
    bool is_symmetric = true;
    for (Index i = 0; i < axes_; ++i) {
      for (Index j = 0; j < axes_; ++j) {
        scratch[(i * axes_) + j] = metric(u, i, j);

        const double skew = metric_.at(u)[(i * axes_) + j] - metric(u, i, j);
        is_symmetric =
            is_symmetric && !(skew * skew > squared_skew_limit * metric(u, i, i) * metric(u, j, j));
      }
    }
    if (!is_symmetric || !invert_positive(scratch.data(), axes_)) {
      refuse(described("metric", metric_, u, scratch.size()),
             "; it must be a finite, symmetric, positive definite matrix",
             std::isnan(metric(u, 0, 0))
                 ? ". Where there is no data, set the potential to +infinity"
                 : "");
    }
  }

  void require_drift(Index u, double potential) const {
    if (const double share = drift_share(u, potential); !(share < 1)) {
      refuse(described("drift", drift_, u, axes_), ", which is ", rounded(share, 6),
             " times the front's own speed at ", noun_, " ", u,
             "; it must be slower than the front");
    }
  }

  Index axes_ = 3;
  std::string_view noun_;
  Rows metric_;
  Rows drift_;
};

}  // namespace eikonal::detail
