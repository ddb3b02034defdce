#pragma once

#include <eikonal/core/types.hpp>

#include <array>
#include <cmath>
#include <cstddef>

namespace eikonal::detail {

/// A few numbers, with the arithmetic of vectors. Every program that solves on a graph compiles the
/// code that uses it, which takes seconds longer with Eigen's expressions.
template <std::size_t size>
struct SmallVector {
  std::array<double, size> parts{};

  SmallVector() = default;
  SmallVector(double x, double y) : parts{x, y} {}
  SmallVector(double x, double y, double z) : parts{x, y, z} {}

  double& operator[](Index k) { return parts[static_cast<std::size_t>(k)]; }
  double operator[](Index k) const { return parts[static_cast<std::size_t>(k)]; }

  [[nodiscard]] double dot(const SmallVector& other) const {
    const double sum = (parts[0] * other[0]) + (parts[1] * other[1]);
    if constexpr (size == 3) {
      return sum + (parts[2] * other[2]);
    }
    return sum;
  }
  [[nodiscard]] double square() const { return dot(*this); }
  [[nodiscard]] double norm() const { return std::sqrt(square()); }

  SmallVector& operator+=(const SmallVector& other) { return *this = *this + other; }
  SmallVector& operator-=(const SmallVector& other) { return *this = *this - other; }

  friend SmallVector operator+(const SmallVector& a, const SmallVector& b) {
    return each([&](Index k) { return a[k] + b[k]; });
  }
  friend SmallVector operator-(const SmallVector& a, const SmallVector& b) {
    return each([&](Index k) { return a[k] - b[k]; });
  }
  friend SmallVector operator*(const SmallVector& a, double factor) {
    return each([&](Index k) { return a[k] * factor; });
  }
  friend SmallVector operator*(double factor, const SmallVector& a) { return a * factor; }
  friend SmallVector operator/(const SmallVector& a, double divisor) { return a * (1 / divisor); }
  friend bool operator==(const SmallVector&, const SmallVector&) = default;

 private:
  template <class Part>
  static SmallVector each(const Part& part) {
    if constexpr (size == 3) {
      return {part(0), part(1), part(2)};
    } else {
      return {part(0), part(1)};
    }
  }
};

using Vector2 = SmallVector<2>;
/// A position or a direction. Points with fewer than three coordinates have 0 for the rest.
using Vector3 = SmallVector<3>;

inline Vector3 unit_or_zero(const Vector3& v) { return v * (v.square() > 0 ? 1 / v.norm() : 0); }

inline double cross(const Vector2& a, const Vector2& b) { return (a[0] * b[1]) - (a[1] * b[0]); }

inline Vector3 cross(const Vector3& a, const Vector3& b) {
  return {(a[1] * b[2]) - (a[2] * b[1]), (a[2] * b[0]) - (a[0] * b[2]),
          (a[0] * b[1]) - (a[1] * b[0])};
}

/// Two directions of length 1 at right angles to one of length 1, and to one another.
inline std::array<Vector3, 2> perpendiculars(const Vector3& direction) {
  // Any axis will do that is not nearly along the direction.
  constexpr double oblique_cosine = 0.6;
  const Vector3 other =
      std::abs(direction[0]) < oblique_cosine ? Vector3(1, 0, 0) : Vector3(0, 1, 0);
  const Vector3 first = unit_or_zero(cross(other, direction));
  return {first, cross(direction, first)};
}

}  // namespace eikonal::detail
