#pragma once

#include <eikonal/grid/detail/godunov.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

namespace eikonal::detail {

/// The upwind equation at a node beside an interface.
///
/// Half of the way from a neighbor lies in each voxel, and the derivative along the interface is
/// the same in both, which is Snell's law. So a difference δ across it, and the derivative g in the
/// node's own voxel, have
///
///     2 δ = g + √(g² + Δ),    Δ = P(neighbor)² − P(node)².
///
/// Then Σ g² = P² is exact for a plane wave or a head wave at an interface normal to an axis. Where
/// several axes cross the interface, each gets the share of Δ that it has of the normal.
class RefractedEquation {
 public:
  void clear() { count_ = 0; }

  /// Adds an axis. `ratio` is the neighbor's P over the node's, or 1 if P does not jump there.
  void add(UpwindTerm difference, double ratio) { terms_[count_++] = {difference, ratio, 0}; }

  /// The solution of Σ (δ / mean P of the edge)² = 1. It is `solve` if all axes cross, or none.
  /// There is at least one axis, and P > 0.
  [[nodiscard]] double estimate(double potential) {
    for (std::size_t k = 0; k < count_; ++k) {
      const double weight = terms_[k].weight();
      scaled_[k] = {weight * terms_[k].difference.slope, weight * terms_[k].difference.offset};
    }
    return solve_upwind(std::span(scaled_).first(count_), potential);
  }

  [[nodiscard]] double solve(double potential) {
    const double x = estimate(potential);
    const auto square = [&](const Term& term) {
      const double part = std::max(term.delta(x), 0.0) * term.weight() / potential;
      return part * part;
    };
    double across = 0;
    double along = 0;
    for (const Term& term : terms()) {
      (term.ratio == 1 ? along : across) += square(term);
    }
    if (across == 0 || along == 0) {
      return x;
    }
    for (Term& term : terms()) {
      const double share = square(term) > 0 ? square(term) / across : 1;
      term.contrast = ((term.ratio * term.ratio) - 1) * share;
    }
    return find_root(x, potential);
  }

 private:
  struct Term {
    UpwindTerm difference;
    double ratio;
    double contrast;  ///< Δ / P²

    [[nodiscard]] double weight() const { return 2 / (1 + ratio); }
    [[nodiscard]] double delta(double x) const {
      return (difference.slope * x) - difference.offset;
    }
    [[nodiscard]] double where(double delta) const {
      return (delta + difference.offset) / difference.slope;
    }
  };

  std::span<Term> terms() { return std::span(terms_).first(count_); }

  /// Newton's method on ‖g‖ / P = 1, inside a bracket.
  double find_root(double x, double potential) {
    double low = infinity<double>;
    double high = infinity<double>;
    for (const Term& term : terms()) {
      low = std::min(low, term.where(0));
      high = std::min(high, term.where(potential * (1 + std::sqrt(1 + term.contrast)) / 2));
    }
    const double tolerance = 1e-7 * (high - low);
    x = std::min(x, high);
    for (int step = 0; step < 40; ++step) {
      double sum = 0;
      double slope = 0;
      for (const Term& term : terms()) {
        if (const double delta = term.delta(x) / potential;
            delta > 0 && 4 * delta * delta > term.contrast) {
          // Beyond the critical angle, the neighbor's half costs nothing.
          const double bend = std::max(term.contrast / (4 * delta * delta), -1.0);
          const double g = delta * (1 - bend);
          sum += g * g;
          slope += g * (bend > -1 ? 1 + bend : 2) * term.difference.slope;
        }
      }
      const double norm = std::sqrt(sum);
      (norm > 1 ? high : low) = x;
      const double next = x - (potential * norm * (norm - 1) / slope);
      if (std::abs(next - x) <= tolerance) {
        return next;
      }
      x = next > low && next <= high ? next : (low + high) / 2;
    }
    return x;
  }

  std::array<Term, max_axes> terms_{};
  std::array<UpwindTerm, max_axes> scaled_{};
  std::size_t count_ = 0;
};

}  // namespace eikonal::detail
