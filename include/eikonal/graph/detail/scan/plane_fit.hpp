#pragma once

#include <eikonal/core/detail/anisotropy.hpp>
#include <eikonal/graph/detail/scan/neighborhoods.hpp>
#include <eikonal/spatial/detail/spread.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>

namespace eikonal::detail {

struct TangentPlane {
  // Bounds on the `thickness`, which is a ratio of squares.

  /// Thicker points make no plane at all, as those of a tree do not.
  static constexpr double thickest = 0.3;
  /// A third as thick as it is wide, which points in a volume seldom are.
  static constexpr double thin = 0.1;
  /// A tenth as thick as it is wide.
  static constexpr double flat = 0.01;

  /// Of length 1, and of either sign.
  Vector3 normal{0, 0, 1};
  /// How far the points that it was fitted to scatter off it.
  double roughness = 0;
  /// Their variance off the plane over the least within it.
  double thickness = infinity<double>;
  /// The signed height of the point itself above the plane.
  double height = 0;
  /// How fast the normal turns from here along the surface, not counting creases.
  double curvature = 0;
  /// The share of `curvature` that the noise of the scan does not explain.
  double clean_share = 1;
  /// Whether the nearest points were too noisy to give a plane, so that the fit took 32 or more.
  bool is_noisy = false;
  /// Whether the plane was taken from a neighbor.
  bool is_borrowed = false;
  /// Whether planes that differ sharply from it may meet it in a crease.
  bool is_near_crease = false;
  /// Whether the plane is reliable enough to bound a gap. That on the curled rim of a hole is not.
  bool is_wall = false;

  [[nodiscard]] bool exists() const { return thickness < thickest; }
  [[nodiscard]] bool is_thin() const { return thickness < thin; }
  [[nodiscard]] bool is_flat() const { return thickness <= flat; }
};

/// Fits a plane to a point and its nearest 8, 16, 32, … neighbors, and keeps the flattest. On a
/// clean surface that is the smallest set; noise calls for a larger. Points along a line have no
/// plane. The curvature is that of a sphere whose points would scatter as far off the plane.
[[gnu::flatten]] inline TangentPlane fit_tangent_plane(const Neighborhoods& neighborhoods,
                                                       Index u) {
  const std::span<const Node> neighbors = neighborhoods[u];
  TangentPlane best;
  Moments moments;
  moments.add({0, 0, 0});
  for (std::size_t count = 1; count <= neighbors.size() && !best.is_flat(); ++count) {
    moments.add(neighborhoods.chord(u, neighbors[count - 1]));
    if (count == neighbors.size() || count == 8 || count == 16 || count == 32) {
      const Spread spread = moments.spread();
      const auto [off, across, along] = spread.variances;
      if (!spread.is_line() && off / across < best.thickness) {
        best = {spread.shortest(), std::sqrt(off), off / across};
        best.height = -best.normal.dot(moments.mean());
        best.curvature = std::sqrt(12 * off) / (across + along);
        best.is_noisy = count >= 32;
      }
    }
  }
  return best;
}

struct Quadric {
  /// The normal at the point that the quadric was fitted around.
  Vector3 normal;
  /// The variance of the points about it: what curvature does not explain.
  double misfit = 0;
};

/// Fits a quadratic height function to a point and its nearest neighbors, over a plane with this
/// normal. If the neighbors are too few, the normal stays and the misfit is 0.
inline Quadric fit_quadric(const Neighborhoods& neighborhoods, Index u, const Vector3& normal) {
  constexpr std::size_t terms = 6;
  constexpr std::size_t nearest = 2 * terms;
  // A ridge term, which keeps at 0 the coefficients that the points do not determine.
  constexpr double stiffness = 1e-9;
  if (neighborhoods[u].size() < nearest) {
    return {normal};
  }
  const double unit = neighborhoods.spacing(u);
  const auto [first, second] = perpendiculars(normal);
  std::array<double, terms * terms> products{1};  // The point itself has only the constant term.
  std::array<double, terms> pull{};
  double rest = 0;
  for (const Node v : neighborhoods[u].first(nearest)) {
    const Vector3 chord = neighborhoods.chord(u, v) / unit;
    const double x = chord.dot(first);
    const double y = chord.dot(second);
    const double z = chord.dot(normal);
    const std::array row{1.0, x, y, x * x, x * y, y * y};
    for (std::size_t i = 0; i < terms; ++i) {
      pull[i] += row[i] * z;
      for (std::size_t j = 0; j < terms; ++j) {
        products[(i * terms) + j] += (row[i] * row[j]) + (i == j ? stiffness : 0);
      }
    }
    rest += z * z;
  }
  if (!invert_positive(products.data(), terms)) {
    return {normal};
  }
  std::array<double, terms> factors{};
  for (std::size_t k = 0; k < products.size(); ++k) {
    factors[k / terms] += products[k] * pull[k % terms];
    rest -= pull[k / terms] * products[k] * pull[k % terms];
  }
  return {unit_or_zero(normal - (factors[1] * first) - (factors[2] * second)),
          std::max(rest, 0.0) * unit * unit / (nearest + 1 - terms)};
}

}  // namespace eikonal::detail
