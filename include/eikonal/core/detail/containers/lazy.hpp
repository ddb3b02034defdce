#pragma once

#include <atomic>
#include <memory>
#include <mutex>

namespace eikonal::detail {

/// A value that is made when it is first needed, by one thread while any others wait.
template <class T>
class Lazy {
 public:
  /// The value, from `make()` if there is none yet. If that throws, the next call tries again.
  template <class Make>
  [[nodiscard]] const T& get(const Make& make) const {
    if (!state_->is_made) {
      const std::scoped_lock lock(state_->mutex);
      if (!state_->is_made) {
        state_->value = make();
        state_->is_made = true;
      }
    }
    return state_->value;
  }

  /// Null until it is made.
  [[nodiscard]] const T* peek() const { return state_->is_made ? &state_->value : nullptr; }

 private:
  struct State {
    T value{};
    std::atomic<bool> is_made = false;
    std::mutex mutex;
  };

  std::unique_ptr<State> state_ = std::make_unique<State>();
};

}  // namespace eikonal::detail
