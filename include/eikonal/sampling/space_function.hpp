#pragma once

#include <eikonal/core/types.hpp>

#include <concepts>
#include <functional>
#include <type_traits>
#include <utility>

namespace eikonal {

/// A function of a position, a constant, or nothing. It may be called from several threads at once.
class SpaceFunction {
 public:
  SpaceFunction() = default;
  SpaceFunction(double constant)
      : function_([constant](const Eigen::VectorXd& /*x*/) { return constant; }) {}

  template <class Function>
    requires(!std::same_as<Function, SpaceFunction>) &&
            std::is_invocable_r_v<double, Function&, const Eigen::VectorXd&>
  SpaceFunction(Function function) : function_(std::move(function)) {}

  explicit operator bool() const { return static_cast<bool>(function_); }
  double operator()(const Eigen::VectorXd& position) const { return function_(position); }

 private:
  std::function<double(const Eigen::VectorXd&)> function_;
};

}  // namespace eikonal
