#pragma once

#include <eikonal/core/numbers.hpp>
#include <eikonal/core/types.hpp>

#include <concepts>
#include <functional>
#include <initializer_list>
#include <type_traits>
#include <utility>

namespace eikonal {

namespace detail {

/// A `std::function` of a position and `More`, which may be a constant, and reads braces as
/// coordinates.
template <class... More>
class PositionFunction {
 public:
  PositionFunction() = default;
  PositionFunction(double constant)
      : function_([constant](const Eigen::VectorXd& /*x*/, More... /*more*/) { return constant; }) {
  }

  template <class Function>
    requires(!std::same_as<Function, PositionFunction>) &&
            std::is_invocable_r_v<double, Function&, const Eigen::VectorXd&, More...>
  PositionFunction(Function function) : function_(std::move(function)) {}

  explicit operator bool() const { return static_cast<bool>(function_); }

  double operator()(const Eigen::VectorXd& position, More... more) const {
    return function_(position, more...);
  }
  double operator()(std::initializer_list<double> position, More... more) const {
    return function_(Position(position), more...);
  }

 private:
  std::function<double(const Eigen::VectorXd&, More...)> function_;
};

}  // namespace detail

/// A function from a position, an `Eigen::VectorXd`, to a number. It is made from a callable or a
/// constant, and is empty by default. It may be called from several threads at once.
using SpaceFunction = detail::PositionFunction<>;

/// As `SpaceFunction`, but of a position and a time.
using SpaceTimeFunction = detail::PositionFunction<double>;

}  // namespace eikonal
