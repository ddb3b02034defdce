#pragma once

#include <eikonal/grid/detail/axis.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <span>
#include <vector>

// Godunov's upwind equation at one node: Σᵢ ((f − aᵢ)₊ / hᵢ)² = P², where aᵢ is the lower neighbor
// along axis i. Each solver works with differences of neighbors, to keep rounding small.

namespace eikonal::detail {

/// An upwind derivative as a function of the unknown: (slope · x − offset)₊.
struct UpwindTerm {
  double slope;
  double offset;
};

/// The quadratic Σ (slope · x − offset)² of some terms.
struct UpwindSums {
  double slopes = 0;
  double mixed = 0;
  double offsets = 0;

  void add(UpwindTerm term) {
    slopes += term.slope * term.slope;
    mixed += term.slope * term.offset;
    offsets += term.offset * term.offset;
  }

  /// The larger x at which it equals P², or NaN.
  [[nodiscard]] double root(double potential) const {
    const double square = (mixed * mixed) - (slopes * (offsets - (potential * potential)));
    return square >= 0 ? (mixed + std::sqrt(square)) * (1 / slopes)
                       : std::numeric_limits<double>::quiet_NaN();
  }
};

/// The x at which the squares of the terms add up to P². Needs at least one term, and reorders
/// them.
inline double solve_upwind(std::span<UpwindTerm> terms, double potential) {
  for (; terms.size() > 1; terms = terms.first(terms.size() - 1)) {
    UpwindSums sums;
    UpwindTerm* latest = terms.data();  // The last to become positive as x grows.
    for (UpwindTerm& term : terms) {
      sums.add(term);
      latest = term.offset * latest->slope > latest->offset * term.slope ? &term : latest;
    }
    if (const double x = sums.root(potential); latest->slope * x >= latest->offset) {
      return x;
    }
    std::swap(*latest, terms.back());
  }
  return (potential + terms[0].offset) / terms[0].slope;
}

/// The equation on two axes, in closed form.
class PlaneUpdate {
 public:
  PlaneUpdate(double first, double second)
      : first_(first),
        second_(second),
        share_(first * first / ((first * first) + (second * second))),
        reach_(first * second / std::hypot(first, second)),
        mixing_(share_ * (1 - share_)) {}

  double operator()(double a, double b, double potential) const {
    const double from_a = a + (first_ * potential);
    const double from_b = b + (second_ * potential);
    if (from_a <= b || from_b <= a) {
      return std::min(from_a, from_b);
    }
    const double gap = b - a;
    const double cost = reach_ * potential;
    return a + (share_ * gap) + std::sqrt(std::abs((cost * cost) - (mixing_ * gap * gap)));
  }

 private:
  double first_;
  double second_;
  double share_;
  double reach_;
  double mixing_;
};

/// The equation on three axes, in closed form.
class SpaceUpdate {
 public:
  SpaceUpdate(double x, double y, double z)
      : without_x_(y, z),
        without_y_(x, z),
        without_z_(x, y),
        reach_(1 / std::hypot(1 / x, 1 / y, 1 / z)),
        x_(std::pow(reach_ / x, 2)),
        y_(std::pow(reach_ / y, 2)),
        z_(std::pow(reach_ / z, 2)) {}

  double operator()(double a, double b, double c, double potential) const {
    const double ab = b - a;
    const double ac = c - a;
    const double bc = c - b;
    const double cost = reach_ * potential;
    const double square =
        (cost * cost) - (x_ * y_ * ab * ab) - (x_ * z_ * ac * ac) - (y_ * z_ * bc * bc);
    if (square >= 0) {  // Not where a neighbor holds +∞.
      const double value = a + (y_ * ab) + (z_ * ac) + std::sqrt(square);
      if (value >= std::max({a, b, c})) {
        return value;
      }
    }
    if (a >= b && a >= c) {
      return without_x_(b, c, potential);
    }
    return b >= c ? without_y_(a, c, potential) : without_z_(a, b, potential);
  }

 private:
  PlaneUpdate without_x_;
  PlaneUpdate without_y_;
  PlaneUpdate without_z_;
  double reach_;
  double x_;
  double y_;
  double z_;
};

/// The equation on any number of axes, given `lower(axis)`, of which at least one is finite.
template <class Lower>
double godunov_value(const std::vector<Axis>& axes, const Lower& lower, double potential) {
  double base = infinity<double>;
  for (const Axis& axis : axes) {
    base = std::min<double>(base, lower(axis));
  }
  std::array<UpwindTerm, max_axes> terms;
  std::size_t count = 0;
  for (const Axis& axis : axes) {
    if (const double value = lower(axis); value < infinity<double>) {
      terms[count++] = {1 / axis.spacing, (value - base) / axis.spacing};
    }
  }
  return base + solve_upwind(std::span(terms).first(count), potential);
}

}  // namespace eikonal::detail
