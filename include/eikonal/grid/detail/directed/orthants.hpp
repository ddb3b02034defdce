#pragma once

#include <eikonal/grid/detail/directed/stencil_maker.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>

namespace eikonal::detail {

/// Godunov's upwind norm on the neighbors along the axes, for an oblique metric in up to three
/// dimensions: the steepest fall of f along any direction that leads to open neighbors.
///
/// It smears a thin front more than Selling's arms do, but holds where those are barred: at an
/// edge, along a wall, and in a corridor one node wide.
class Orthants {
 public:
  using Triple = std::array<double, 3>;
  /// For each axis, f at the neighbors before and after the node, plus any drift term; or +∞.
  using Feet = std::array<std::array<double, 2>, 3>;

  /// A direction of travel, along the axes that have a sign.
  struct Face {
    /// The square of the norm.
    double square = 0;
    /// 1 if the front comes from the neighbor before, and −1 if from the one after.
    Triple signs{};
    /// The velocity of the front, times the norm.
    Triple heading{};
    std::size_t axes = 0;
  };

  /// From Selling's arms, which add up to A⁻¹.
  explicit Orthants(std::span<const Arm> arms) {
    Square& whole = duals_[7];
    whole[2][2] = arms.size() == 3 ? 1 : 0;
    for (const Arm& arm : arms) {
      for (std::size_t i = 0; i < 3; ++i) {
        for (std::size_t j = 0; j < 3; ++j) {
          whole[i][j] += arm.weight * arm.offset.parts[i] * arm.offset.parts[j];
        }
      }
    }
    // To rule out motion along an axis is to take a Schur complement.
    for (std::size_t k = 0; k < 3; ++k) {
      rule_out(7, k);
    }
    for (std::size_t k = 0; k < 3; ++k) {
      rule_out(7 ^ (1U << ((k + 1) % 3)), (k + 2) % 3);
      lengths_[k] = 1 / std::sqrt(duals_[1U << k][k][k]);
    }
  }

  /// The steepest direction if the node has this value.
  [[nodiscard]] Face steepest(const Feet& feet, double value) const {
    // With a missing neighbor the square is not finite.
    Feet slopes;
    for (std::size_t k = 0; k < 3; ++k) {
      slopes[k] = {value - feet[k][0], feet[k][1] - value};
    }
    Face best;
    const auto try_face = [&]<std::size_t number>() {
      constexpr std::array<std::size_t, 3> sides{number % 3, number / 3 % 3, number / 9};
      constexpr std::array signs{sign_of[sides[0]], sign_of[sides[1]], sign_of[sides[2]]};
      constexpr std::size_t axes =
          (sides[0] < 2 ? 1 : 0) + (sides[1] < 2 ? 2 : 0) + (sides[2] < 2 ? 4 : 0);
      Triple heading{};
      double square = 0;
      double least = infinity<double>;
      for (std::size_t i = 0; i < 3; ++i) {
        if (sides[i] < 2) {
          for (std::size_t j = 0; j < 3; ++j) {
            if (sides[j] < 2) {
              heading[i] += duals_[axes][i][j] * slopes[j][sides[j]];
            }
          }
          square += heading[i] * slopes[i][sides[i]];
          least = std::min(least, heading[i] * signs[i]);
        }
      }
      if (std::min(least, square - best.square) > 0 && square < infinity<double>) {
        best = {square, signs, heading, axes};
      }
    };
    [&]<std::size_t... numbers>(std::index_sequence<numbers...>) {
      (try_face.template operator()<numbers>(), ...);
    }(std::make_index_sequence<26>());
    return best;
  }

  /// The value at which the norm is P, or `bound` if that is lower. The norm is convex in the
  /// value, so each step from above stays above.
  [[nodiscard]] double solve(const Feet& feet, double bound, double potential) const {
    for (std::size_t k = 0; k < 3; ++k) {
      bound = std::min(bound, std::min(feet[k][0], feet[k][1]) + (potential * lengths_[k]));
    }
    for (int round = 0; round < 32 && bound < infinity<double>; ++round) {
      const Face face = steepest(feet, bound);
      const double excess = face.square - (potential * potential);
      const double mixed = dot(face.heading, face.signs);
      if (!(excess > 2 * mixed * machine_epsilon<double> * std::abs(bound))) {
        break;
      }
      const Triple turn = times(duals_[face.axes], face.signs);
      const double fall =
          excess / (mixed + std::sqrt((mixed * mixed) - (dot(turn, face.signs) * excess)));
      const Triple heading{face.heading[0] - (fall * turn[0]), face.heading[1] - (fall * turn[1]),
                           face.heading[2] - (fall * turn[2])};
      // The face's own root if it is still upwind there, and else Newton's step.
      const double norm = std::sqrt(face.square);
      const double step = agrees(heading, face.signs) ? fall : (norm - potential) * norm / mixed;
      bound -= step;
      if (step <= 1e-13 * potential * norm / mixed) {
        break;
      }
    }
    return bound;
  }

 private:
  using Square = std::array<Triple, 3>;

  /// For the neighbor before, the one after, and neither.
  static constexpr Triple sign_of{1, -1, 0};

  static double dot(const Triple& a, const Triple& b) {
    return (a[0] * b[0]) + (a[1] * b[1]) + (a[2] * b[2]);
  }
  static Triple times(const Square& matrix, const Triple& v) {
    return {dot(matrix[0], v), dot(matrix[1], v), dot(matrix[2], v)};
  }
  static bool agrees(const Triple& heading, const Triple& signs) {
    return heading[0] * signs[0] >= 0 && heading[1] * signs[1] >= 0 && heading[2] * signs[2] >= 0;
  }

  void rule_out(std::size_t axes, std::size_t k) {
    const Square& matrix = duals_[axes];
    const double inverse = 1 / matrix[k][k];
    for (const std::size_t i : {(k + 1) % 3, (k + 2) % 3}) {
      for (const std::size_t j : {(k + 1) % 3, (k + 2) % 3}) {
        duals_[axes ^ (1U << k)][i][j] = matrix[i][j] - (matrix[i][k] * matrix[k][j] * inverse);
      }
    }
  }

  /// For each set of axes, as bits: the inverse of that part of A.
  std::array<Square, 8> duals_{};
  /// The length of a step along each axis.
  Triple lengths_{};
};

}  // namespace eikonal::detail
