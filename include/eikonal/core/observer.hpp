#pragma once

#include <eikonal/core/types.hpp>

#include <concepts>
#include <functional>
#include <type_traits>
#include <utility>

namespace eikonal {

/// What an observer asks of the run.
enum class Control : std::uint8_t { proceed, stop };

/// A callable `(double time, const Vector<Scalar>& values)` that returns `Control` or nothing.
template <class Function, class Scalar>
concept ObserverFunction =
    std::same_as<std::invoke_result_t<Function&, double, const Vector<Scalar>&>, Control> ||
    std::is_void_v<std::invoke_result_t<Function&, double, const Vector<Scalar>&>>;

/// Holds an `ObserverFunction`, or nothing.
template <Real Scalar>
class Observer {
 public:
  Observer() = default;

  template <ObserverFunction<Scalar> Function>
  Observer(Function function)
      : function_([call = std::move(function)](double time, const Vector<Scalar>& values) mutable {
          if constexpr (std::is_void_v<decltype(call(time, values))>) {
            call(time, values);
            return Control::proceed;
          } else {
            return call(time, values);
          }
        }) {}

  explicit operator bool() const { return static_cast<bool>(function_); }

  Control operator()(double time, const Vector<Scalar>& values) const {
    return function_(time, values);
  }

 private:
  std::function<Control(double, const Vector<Scalar>&)> function_;
};

/// Told how many of the `total` units of some work are `done`.
using Progress = std::function<void(Index done, Index total)>;

}  // namespace eikonal
