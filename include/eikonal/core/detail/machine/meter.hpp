#pragma once

#include <eikonal/core/detail/held_progress.hpp>
#include <eikonal/core/observer.hpp>

#include <algorithm>

namespace eikonal::detail {

/// Reports to a `Progress` how much of some work is done, in thousandths. The count only rises.
/// Only the calling thread may report, and a meter must outlive the meters made by its `part`.
class Meter {
 public:
  Meter() = default;
  explicit Meter(const Progress& progress) : progress_(progress ? &progress : nullptr) {}
  explicit Meter(const HeldProgress& progress) : progress_(progress.get()) {}

  /// Whether anyone listens.
  explicit operator bool() const { return progress_ != nullptr; }

  /// A meter for the stretch of this meter's work between the fractions `from` and `to`.
  [[nodiscard]] Meter part(double from, double to) const {
    Meter result = *this;
    result.whole_ = &whole();
    result.from_ = from_ + (from * span_);
    result.span_ = (to - from) * span_;
    return result;
  }

  /// Reports the fraction `done / total` of this part. Only `finish` reports the last thousandth.
  void reach(Index done, Index total) const {
    if (progress_ != nullptr) {
      const double share = from_ + (span_ * static_cast<double>(done) / static_cast<double>(total));
      tell(std::min(static_cast<Index>(share * steps), steps - 1));
    }
  }

  void finish() const {
    if (progress_ != nullptr) {
      tell(steps);
    }
  }

 private:
  static constexpr Index steps = 1000;

  [[nodiscard]] const Meter& whole() const { return whole_ != nullptr ? *whole_ : *this; }

  void tell(Index done) const {
    if (done > whole().told_) {
      whole().told_ = done;
      (*progress_)(done, steps);
    }
  }

  const Progress* progress_ = nullptr;
  /// Null unless this is a part.
  const Meter* whole_ = nullptr;
  mutable Index told_ = 0;
  double from_ = 0;
  double span_ = 1;
};

}  // namespace eikonal::detail
