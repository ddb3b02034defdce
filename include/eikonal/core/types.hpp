#pragma once

#include <eikonal/core/detail/linkage.hpp>

#include <Eigen/Core>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "eikonal needs infinities for obstacles and unreached nodes: drop -ffast-math and -Ofast."
#elif defined(_M_FP_FAST)
#error "eikonal needs infinities for obstacles and unreached nodes: drop /fp:fast."
#endif

namespace eikonal {

/// The signed integer for sizes and node numbers. Nodes count from 0, in the caller's order.
using Index = Eigen::Index;

/// The types that values are computed in.
template <class T>
concept Real = std::same_as<T, float> || std::same_as<T, double>;

/// A dense Eigen matrix, array, map or expression of `float` or `double`.
template <class T>
concept RealMatrix = Real<typename T::Scalar> && requires(const T& matrix) {
  []<class Derived>(const Eigen::DenseBase<Derived>&) {}(matrix);
};

/// A column, usually with one value a node.
template <class Scalar>
using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;

/// A row-major matrix, usually with one point a row.
template <class Scalar>
using Matrix = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

namespace detail {

/// The default parameter of a large class that needs none. As a template, it is compiled only in
/// the programs that use it.
struct Deferred;

/// Numbers a node inside a domain. Half the width of `Index`, since edges are mostly indices.
using Node = std::int32_t;

inline constexpr Index max_nodes = std::numeric_limits<Node>::max() - 1024;

template <Real Scalar>
inline constexpr Scalar infinity = std::numeric_limits<Scalar>::infinity();

template <Real Scalar>
inline constexpr Scalar machine_epsilon = std::numeric_limits<Scalar>::epsilon();

/// A copy with one point a row.
template <RealMatrix Points>
Matrix<double> in_double(const Points& points) {
  return points.template cast<double>();
}

/// The half-open interval of indices [begin, end).
struct Range {
  Index begin = 0;
  Index end = 0;

  [[nodiscard]] constexpr Index size() const { return end - begin; }
};

constexpr Index divide_up(Index numerator, Index denominator) {
  return (numerator + denominator - 1) / denominator;
}

}  // namespace detail
}  // namespace eikonal
