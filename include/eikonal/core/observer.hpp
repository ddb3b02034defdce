#pragma once

#include <eikonal/core/types.hpp>

#include <concepts>
#include <functional>
#include <type_traits>
#include <utility>

namespace eikonal {

/// What an observer asks of the run.
enum class Control : std::uint8_t {
  proceed,  ///< Take the next step.
  stop,     ///< End the run, with `Status::stopped`.
};

namespace detail {

template <class Function, class Scalar>
concept ObserverFunction =
    std::same_as<std::invoke_result_t<Function&, double, const Vector<Scalar>&>, Control> ||
    std::is_void_v<std::invoke_result_t<Function&, double, const Vector<Scalar>&>>;

}  // namespace detail

/// A callback that sees the values during `evolve`, and may stop the run.
template <Real Scalar>
class Observer {
 public:
  Observer() = default;  ///< No callback.

  // A constraint would fail deep inside the braces of the options, and not say why.
  /// @param function Takes `(double time, const Vector<Scalar>& values)`, and returns `Control` or
  ///   nothing.
  template <class Function>
    requires(!std::is_arithmetic_v<Function>)
  Observer(Function function) {
    static_assert(detail::ObserverFunction<Function, Scalar>,
                  "An observer takes (double time, const Vector<Scalar>& values) with the domain's "
                  "Scalar, and returns Control or nothing");
    if constexpr (detail::ObserverFunction<Function, Scalar>) {
      function_ = [call = std::move(function)](double time, const Vector<Scalar>& values) mutable {
        if constexpr (std::is_void_v<decltype(call(time, values))>) {
          call(time, values);
          return Control::proceed;
        } else {
          return call(time, values);
        }
      };
    }
  }

  /// Whether there is a callback.
  explicit operator bool() const { return static_cast<bool>(function_); }

  /// Calls the callback. One that returns nothing gives `Control::proceed`.
  /// @param time,values The time that the run has reached, and f at each node then.
  Control operator()(double time, const Vector<Scalar>& values) const {
    return function_(time, values);
  }

 private:
  std::function<Control(double, const Vector<Scalar>&)> function_;
};

/// A callback that is told how many of the `total` units of some work are `done`.
using Progress = std::function<void(Index done, Index total)>;

}  // namespace eikonal
