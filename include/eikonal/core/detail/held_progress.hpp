#pragma once

#include <eikonal/core/observer.hpp>

#include <concepts>
#include <utility>

namespace eikonal::detail {

/// Holds a `Progress` by pointer, so that a struct of options can still be `constexpr`. A member of
/// type `std::function` would forbid that.
class HeldProgress {
 public:
  HeldProgress() = default;

  template <class Function>
    requires(!std::same_as<Function, HeldProgress> && std::constructible_from<Progress, Function>)
  HeldProgress(Function function) : held_(new Progress(std::move(function))) {}

  constexpr HeldProgress(const HeldProgress& other)
      : held_(other.held_ != nullptr ? new Progress(*other.held_) : nullptr) {}
  constexpr HeldProgress(HeldProgress&& other) noexcept
      : held_(std::exchange(other.held_, nullptr)) {}

  // Copy and move are separate operators, for the reason given in `Buffer`.
  constexpr HeldProgress& operator=(const HeldProgress& other) {
    if (this != &other) {
      *this = HeldProgress(other);
    }
    return *this;
  }

  constexpr HeldProgress& operator=(HeldProgress&& other) noexcept {
    std::swap(held_, other.held_);
    return *this;
  }

  constexpr ~HeldProgress() {
    if (held_ != nullptr) {  // NOLINT(readability-delete-null-pointer): for constant evaluation.
      delete held_;
    }
  }

  explicit operator bool() const { return held_ != nullptr && *held_; }

  /// Null if there is none.
  [[nodiscard]] const Progress* get() const { return *this ? held_ : nullptr; }

 private:
  Progress* held_ = nullptr;
};

}  // namespace eikonal::detail
