#pragma once

#include <eikonal/core/types.hpp>

#include <initializer_list>
#include <vector>

namespace eikonal {

/// A short list of numbers, given in braces, as a `std::vector`, or as an Eigen row or column.
class Numbers {
 public:
  Numbers() = default;
  Numbers(std::initializer_list<double> numbers)
      : values_(Eigen::VectorXd::Map(numbers.begin(), std::ssize(numbers))) {}
  Numbers(const std::vector<double>& numbers)
      : values_(Eigen::VectorXd::Map(numbers.data(), std::ssize(numbers))) {}

  template <RealMatrix Values>
  Numbers(const Values& numbers) : values_(numbers.template cast<double>().matrix().reshaped()) {}

  [[nodiscard]] const Eigen::VectorXd& values() const { return values_; }

 private:
  Eigen::VectorXd values_;
};

/// The coordinates of a point in space.
using Position = Numbers;

}  // namespace eikonal
