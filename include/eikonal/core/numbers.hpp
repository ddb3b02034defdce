#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <initializer_list>
#include <vector>

namespace eikonal {

/// An `Eigen::VectorXd` that is also made from a `std::vector`, a row, or braces. Eigen itself
/// would take `{2, 1}` for a size.
class Numbers : public Eigen::VectorXd {
 public:
  Numbers() = default;  ///< An empty list.
  /// @param numbers The entries, in braces.
  Numbers(std::initializer_list<double> numbers) : Numbers(std::vector(numbers)) {}

  /// @param numbers The entries, which are copied.
  template <Real Number>
  Numbers(const std::vector<Number>& numbers) : Eigen::VectorXd(std::ssize(numbers)) {
    std::copy(numbers.begin(), numbers.end(), data());
  }

  /// @param numbers A row or a column to copy. Any other shape throws `InvalidArgument`.
  template <RealMatrix Values>
  Numbers(const Values& numbers)
      : Eigen::VectorXd(numbers.template cast<double>().matrix().reshaped()) {
    if (numbers.rows() > 1 && numbers.cols() > 1) {
      detail::refuse("a position or a list is a ", numbers.rows(), " x ", numbers.cols(),
                     " matrix; it must be a row or a column");
    }
  }
};

/// The coordinates of a point in space.
using Position = Numbers;

namespace detail {

inline Matrix<double> as_row(const Position& position) {
  Matrix<double> row(1, position.size());
  std::copy_n(position.data(), position.size(), row.data());
  return row;
}

}  // namespace detail

}  // namespace eikonal
