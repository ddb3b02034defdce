#pragma once

#include <eikonal/core/detail/containers/buffer.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <utility>

namespace eikonal::detail {

/// A step between two nodes of a grid, in indices. It moves along three axes in a row at most.
struct Offset {
  std::array<std::int16_t, 3> parts{};
  std::int16_t first_axis = 0;

  static Offset along(Index axis) { return {{1, 0, 0}, static_cast<std::int16_t>(axis)}; }

  Index operator[](Index axis) const {
    const auto k = static_cast<std::size_t>(axis - first_axis);
    return k < parts.size() ? parts[k] : 0;
  }

  /// The number of steps along axes that it takes.
  [[nodiscard]] Index span() const {
    return std::abs(parts[0]) + std::abs(parts[1]) + std::abs(parts[2]);
  }

  Offset operator-() const {
    Offset opposite = *this;
    for (std::int16_t& part : opposite.parts) {
      part = static_cast<std::int16_t>(-part);
    }
    return opposite;
  }

  friend bool operator==(const Offset&, const Offset&) = default;
};

/// Selling's decomposition of a positive definite matrix: D = Σ ρ e eᵀ with ρ ≥ 0 and offsets e,
/// three in two dimensions and six in three. In any other dimension D must be diagonal.
///
/// It turns a *superbase*, m + 1 integer vectors with sum 0, until all its angles are obtuse
/// under D. Each call starts from the last one's, so a smooth field seldom needs a turn.
class Selling {
 public:
  struct Term {
    Offset offset;
    double weight;
  };

  static constexpr Index longest = 2000;

  explicit Selling(Index axes) : axes_(axes), terms_(axes <= 3 ? axes * (axes + 1) / 2 : axes) {
    base_[static_cast<std::size_t>(std::min<Index>(axes, 3))] = {-1, -1, axes == 2 ? 0. : -1.};
  }

  /// Returns false if there is no decomposition, or its offsets are too long.
  bool decompose(const double* dual) {
    if (axes_ != 2 && axes_ != 3) {
      return split_diagonal(dual);
    }
    while (!is_obtuse(dual)) {
      for (const Column& vector : base_) {
        if (std::abs(vector[0]) + std::abs(vector[1]) + std::abs(vector[2]) > longest) {
          return false;
        }
      }
    }
    return true;
  }

  [[nodiscard]] const Buffer<Term>& terms() const { return terms_; }

 private:
  using Column = std::array<double, 3>;

  /// A cosine below this is rounding.
  static constexpr double slack = 1e-13;

  bool split_diagonal(const double* dual) {
    bool is_diagonal = true;
    for (Index i = 0; i < axes_; ++i) {
      terms_[i] = {Offset::along(i), dual[i * (axes_ + 1)]};
      for (Index j = 0; j < i; ++j) {
        is_diagonal = is_diagonal && std::abs(dual[(i * axes_) + j]) <=
                                         slack * std::sqrt(terms_[i].weight * terms_[j].weight);
      }
    }
    return is_diagonal;
  }

  /// Fills in the terms, or else makes one turn.
  bool is_obtuse(const double* dual) {
    const auto m = static_cast<std::size_t>(axes_);
    std::array<Column, 4> images{};
    std::array<double, 4> squares{};
    for (std::size_t i = 0; i <= m; ++i) {
      for (std::size_t row = 0; row < m; ++row) {
        for (std::size_t k = 0; k < m; ++k) {
          images[i][row] += dual[(row * m) + k] * base_[i][k];
        }
      }
      squares[i] = dot(images[i], base_[i]);
    }
    Term* term = terms_.data();
    for (std::size_t j = 1; j <= m; ++j) {
      for (std::size_t i = 0; i < j; ++i) {
        // The image of the shorter vector has the smaller rounding.
        const double product =
            squares[i] < squares[j] ? dot(images[i], base_[j]) : dot(images[j], base_[i]);
        const double rounding = slack * std::min(squares[i], squares[j]);
        if (product > rounding) {
          turn(i, j);
          return false;
        }
        *term++ = {normal_to_others(i, j), product < -rounding ? -product : 0};
      }
    }
    return true;
  }

  void turn(std::size_t i, std::size_t j) {
    for (std::size_t k = 0; k < 3; ++k) {
      for (std::size_t other = 0; std::cmp_less_equal(other, axes_); ++other) {
        base_[other][k] += other == i || other == j ? 0 : base_[i][k] * (axes_ == 2 ? 2 : 1);
      }
      base_[i][k] = -base_[i][k];
    }
  }

  [[nodiscard]] Offset normal_to_others(std::size_t i, std::size_t j) const {
    const std::size_t first = i > 0 ? 0 : 1 + static_cast<std::size_t>(j == 1);
    const Column& a = base_[first];
    const Column b = axes_ == 2 ? Column{0, 0, 1} : base_[6 - i - j - first];
    const auto part = [&](std::size_t p, std::size_t q) {
      return static_cast<std::int16_t>(std::clamp((a[p] * b[q]) - (a[q] * b[p]), -3e4, 3e4));
    };
    return {{part(1, 2), part(2, 0), part(0, 1)}, 0};
  }

  static double dot(const Column& a, const Column& b) {
    return (a[0] * b[0]) + (a[1] * b[1]) + (a[2] * b[2]);
  }

  Index axes_;
  std::array<Column, 4> base_{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}}};
  Buffer<Term> terms_;
};

}  // namespace eikonal::detail
