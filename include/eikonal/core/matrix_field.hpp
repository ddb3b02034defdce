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
  MatrixField() = default;

  /// A copy of any dense Eigen matrix, array or expression.
  template <RealMatrix Values>
  MatrixField(const Values& values) : values_(values.template cast<double>()) {}

  template <class Derived>
  MatrixField(const Eigen::DiagonalBase<Derived>& diagonal)
      : MatrixField(diagonal.toDenseMatrix()) {}

  /// One vector for all nodes.
  MatrixField(std::initializer_list<double> vector) : values_(1, std::ssize(vector)) {
    std::copy(vector.begin(), vector.end(), values_.data());
  }

  template <Real Number>
  MatrixField(const std::vector<Number>& vector) : MatrixField(Numbers(vector)) {}

  [[nodiscard]] bool empty() const { return values_.size() == 0; }

  /// The numbers, as they were given.
  [[nodiscard]] const Matrix<double>& values() const { return values_; }

 private:
  Matrix<double> values_;
};

}  // namespace eikonal
