#pragma once

#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/grid/detail/high_order/coordinates.hpp>
#include <eikonal/grid/detail/sources.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace eikonal::detail::high_order {

/// What a step costs at each node for P = 1, laid out for many reads: √(vᵀ A v) + b · v as in
/// `LocalNorm`, or a user's function. The problem must outlive this.
template <class Dimension>
class NodeNorms {
 public:
  enum class Kind : std::uint8_t { shared, varying, custom };

  template <Real Scalar>
  NodeNorms(const GridProblem<Scalar>& problem, Dimension m, int threads)
      : m_(m),
        coordinates_(moving_coordinates(problem.axes)),
        given_axes_(std::ssize(problem.axes)),
        step_cost_(&problem.data.step_cost) {
    const auto& fields = problem.fields;
    if (fields && (fields->varies() || fields->has_drift())) {
      kind_ = Kind::varying;
      stride_ = m * (m + 1);
    } else if (problem.data.step_cost) {
      kind_ = Kind::custom;
    }
    const Index count = kind_ == Kind::varying ? problem.nodes : 1;
    // The node after the last stands for all that lies beyond the edge, and idle lanes read it too.
    numbers_.resize((count * m * (m + 1)) + stride_);
    write(count, nullptr);
    const Anisotropy none({}, {}, problem.nodes, given_axes_);
    parallel_for(count, 1 << 13, threads, [&](Range nodes) {
      LocalNorm norm(fields ? *fields : none, coordinates_);
      for (Index u = nodes.begin; u < nodes.end; ++u) {
        const bool is_read = kind_ != Kind::varying || !problem.is_obstacle(u);
        if (is_read) {
          norm.move_to(u, kind_ == Kind::varying ? problem.data.potential[u] : 0);
        }
        write(u, is_read ? &norm : nullptr);
      }
    });
    compare_with_reference(problem, threads);
  }

  [[nodiscard]] Kind kind() const { return kind_; }
  /// A, row by row. With a user's function it is the matrix of Euclidean length.
  [[nodiscard]] const double* gram(Index u) const { return numbers_.data() + (u * stride_); }
  /// b.
  [[nodiscard]] const double* one_form(Index u) const { return gram(u) + (m_ * m_); }

  /// The A of a typical node.
  [[nodiscard]] const double* reference() const { return gram(typical_); }
  /// At no node does a step cost less than this times its length under the `reference`.
  [[nodiscard]] double least_stretch() const { return least_stretch_; }
  /// Where the norm varies: by at most what factor that of a node differs from the `reference`.
  [[nodiscard]] double stretch_at(Index u) const { return stretches_[u]; }

  /// At a node that is no obstacle.
  [[nodiscard, gnu::always_inline]] double length(Index u, const Cells<Dimension>& step) const {
    if (kind_ == Kind::custom) {
      return custom_length(u, step);
    }
    return std::sqrt(square_under(m_, gram(u), step)) + dot(m_, one_form(u), step);
  }

 private:
  template <Real Scalar>
  void compare_with_reference(const GridProblem<Scalar>& problem, int threads) {
    if (kind_ != Kind::varying) {
      least_stretch_ = kind_ == Kind::shared ? 1 : 0;
      return;
    }
    // The reference is a sampled node with a low trace, such as one on the level part of a terrain.
    constexpr Index samples = 101;
    Buffer<std::pair<double, Index>> traces;
    for (Index u = 0; u < problem.nodes; u += 1 + (problem.nodes / samples)) {
      double trace = 0;
      for (Index k = 0; k < m_; ++k) {
        trace += gram(u)[k * (m_ + 1)];
      }
      if (!problem.is_obstacle(u)) {
        traces.push_back({trace, u});
      }
    }
    std::sort(traces.begin(), traces.end());
    typical_ = traces.empty() ? 0 : traces[traces.size() / 10].second;
    Buffer<double> inverse(m_ * m_);
    std::copy_n(reference(), inverse.size(), inverse.data());
    invert_positive(inverse.data(), m_);
    stretches_.resize(problem.nodes + 1);
    stretches_[problem.nodes] = 1;
    SharedMaximum<double> most_shrinkage;
    parallel_for(problem.nodes, 1 << 13, threads, [&](Range nodes) {
      double shrinkage = 0;
      for (Index u = nodes.begin; u < nodes.end; ++u) {
        if (const double potential = problem.data.potential[u]; potential < infinity<double>) {
          const auto [low, high] = stretch_between(m_, inverse.data(), gram(u));
          const double calm = 1 - problem.fields->drift_share(u, potential);
          shrinkage = std::max(shrinkage, 1 / (low * calm));
          stretches_[u] = static_cast<float>(std::max(high, 1 / (low * calm)));
        }
      }
      most_shrinkage.include(shrinkage);
    });
    least_stretch_ = 1 / std::max(most_shrinkage.value(), 1.0);
  }

  /// Stores the norm of a node. An obstacle has none, and gets the identity.
  void write(Index u, const LocalNorm* norm) {
    double* const gram = numbers_.data() + (u * stride_);
    for (Index i = 0; i < m_; ++i) {
      for (Index j = 0; j < m_; ++j) {
        gram[(i * m_) + j] = norm != nullptr ? norm->gram()[(i * m_) + j] : double(i == j);
      }
      gram[(m_ * m_) + i] = norm != nullptr ? norm->one_form()[i] : 0;
    }
    constexpr double rounding = 1e-13;  // Of a cosine.
    for (Index i = 0; i < m_ && m_ > 3; ++i) {
      for (Index j = 0; j < i; ++j) {
        if (std::abs(gram[(i * m_) + j]) >
            rounding * std::sqrt(gram[i * (m_ + 1)] * gram[j * (m_ + 1)])) {
          refuse_oblique(u);
        }
      }
    }
  }

  [[nodiscard, gnu::noinline]] double custom_length(Index u, const Cells<Dimension>& step) const {
    thread_local Eigen::VectorXd spaced;
    spaced.setZero(given_axes_);
    for (Index k = 0; k < m_; ++k) {
      spaced[coordinates_[k].axis] = step[k] * coordinates_[k].unit;
    }
    return checked_cost(*step_cost_, u, spaced);
  }

  Dimension m_;
  Buffer<LocalNorm::Coordinate> coordinates_;
  Index given_axes_;
  const StepCost* step_cost_;
  Kind kind_ = Kind::shared;
  Index stride_ = 0;
  Buffer<double> numbers_;
  Index typical_ = 0;
  double least_stretch_ = 1;
  Buffer<float> stretches_;
};

}  // namespace eikonal::detail::high_order
