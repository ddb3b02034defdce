#pragma once

#include <eikonal/core/observer.hpp>

#include <algorithm>
#include <memory>

namespace eikonal::detail {

/// A part of some work, which tells a `Progress` how far the whole is, in thousandths. The count
/// only rises. It is for the calling thread alone.
class Meter {
 public:
  Meter() = default;
  explicit Meter(const Progress& progress)
      : whole_(progress ? std::make_shared<Whole>(Whole{&progress}) : nullptr) {}

  /// Whether anyone listens.
  explicit operator bool() const { return whole_ != nullptr; }

  /// What lies between these shares of this part.
  [[nodiscard]] Meter part(double from, double to) const {
    Meter result = *this;
    result.from_ = from_ + (from * span_);
    result.span_ = (to - from) * span_;
    return result;
  }

  /// Only `finish` tells that all is done.
  void reach(Index done, Index total) const {
    if (whole_) {
      const double share = from_ + (span_ * static_cast<double>(done) / static_cast<double>(total));
      tell(std::min(static_cast<Index>(share * steps), steps - 1));
    }
  }

  void finish() const {
    if (whole_) {
      tell(steps);
    }
  }

 private:
  static constexpr Index steps = 1000;

  struct Whole {
    const Progress* progress = nullptr;
    Index told = 0;
  };

  void tell(Index done) const {
    if (done > whole_->told) {
      whole_->told = done;
      (*whole_->progress)(done, steps);
    }
  }

  std::shared_ptr<Whole> whole_;
  double from_ = 0;
  double span_ = 1;
};

}  // namespace eikonal::detail
