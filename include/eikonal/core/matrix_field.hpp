#pragma once

#include <eikonal/core/numbers.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <initializer_list>
#include <vector>

namespace eikonal {

/// A vector or a matrix at each node of a domain: one for all, or a row of numbers for each node.
/// It is empty by default. The solver that reads it checks its shape.
class MatrixField {
 public:
  MatrixField() = default;  ///< An empty field, which a `Problem` takes as not set.

  /// @param values Any dense Eigen matrix, array or expression, which is copied.
  template <RealMatrix Values>
  MatrixField(const Values& values) : values_(values.template cast<double>()) {}

  /// @param diagonal One diagonal matrix for all nodes, such as `v.asDiagonal()`.
  template <class Derived>
  MatrixField(const Eigen::DiagonalBase<Derived>& diagonal)
      : MatrixField(diagonal.toDenseMatrix()) {}

  /// @param vector One vector for all nodes, in braces.
  MatrixField(std::initializer_list<double> vector) : values_(1, std::ssize(vector)) {
    std::copy(vector.begin(), vector.end(), values_.data());
  }

  /// @param vector One vector for all nodes.
  template <Real Number>
  MatrixField(const std::vector<Number>& vector) : MatrixField(Numbers(vector)) {}

  /// Whether it holds no numbers.
  [[nodiscard]] bool empty() const { return values_.size() == 0; }

  /// The numbers, as they were given.
  [[nodiscard]] const Matrix<double>& values() const { return values_; }

 private:
  Matrix<double> values_;
};

}  // namespace eikonal
