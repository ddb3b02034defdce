#pragma once

#include <eikonal/core/types.hpp>

#include <array>
#include <bit>
#include <cstddef>

namespace eikonal::detail {

/// A few `double`s side by side, one in each *lane*, so that a formula runs on several nodes at
/// once. It holds two of Eigen's narrowest packets, so that one hides the latency of the other's
/// roots and quotients. Unlike a `Pack`, its width does not depend on the compiler's flags.
class Batch {
  using Half = Eigen::internal::find_best_packet<double, 2>::type;
  static constexpr int half = sizeof(Half) / sizeof(double);

 public:
  static constexpr Index size = 2 * Index{half};

  /// One item of any other type for each lane.
  template <class T>
  struct Each {
    std::array<T, size> items;

    T& operator[](Index lane) { return items[static_cast<std::size_t>(lane)]; }
    const T& operator[](Index lane) const { return items[static_cast<std::size_t>(lane)]; }
  };

  /// A truth value for each lane.
  struct Mask {
    Half low;
    Half high;

    Mask() = default;
    Mask(const Half& first, const Half& second) : low(first), high(second) {}
    explicit Mask(bool truth) : Mask(Batch(0) < Batch(truth ? 1 : 0)) {}

    /// The mask whose lane i is `holds(i)`.
    template <class Predicate>
    static Mask where(const Predicate& holds) {
      return Batch(0) < generate([&](Index lane) { return holds(lane) ? 1.0 : 0.0; });
    }

    static Mask only(Index lane) { return equal(lane_numbers(), static_cast<double>(lane)); }

    /// A set bit for each lane that is true.
    [[nodiscard, gnu::always_inline]] unsigned bits() const {
#if defined(EIGEN_VECTORIZE_SSE2)
      // NOLINTNEXTLINE(portability-simd-intrinsics): Eigen has none, and others go the way below.
      return static_cast<unsigned>(_mm_movemask_pd(low) | (_mm_movemask_pd(high) << half));
#else
      const Each<double> ones = select(*this, 1, 0).lanes();
      unsigned bits = 0;
      for (Index lane = 0; lane < size; ++lane) {
        bits |= static_cast<unsigned>(ones[lane]) << lane;
      }
      return bits;
#endif
    }

    bool operator[](Index lane) const { return ((bits() >> lane) & 1U) != 0; }

    /// Calls `visit(lane)` for each lane that is true.
    template <class Visitor>
    [[gnu::always_inline]] void for_each(const Visitor& visit) const {
      for (unsigned rest = bits(); rest != 0; rest &= rest - 1) {
        visit(Index{std::countr_zero(rest)});
      }
    }

    [[gnu::always_inline]] friend bool any(const Mask& mask) {
#if defined(EIGEN_VECTORIZE_SSE2)
      // NOLINTNEXTLINE(portability-simd-intrinsics)
      return _mm_movemask_pd(Eigen::internal::por(mask.low, mask.high)) != 0;
#else
      return mask.bits() != 0;
#endif
    }
    [[gnu::always_inline]] friend Mask operator&(const Mask& a, const Mask& b) {
      return {Eigen::internal::pand(a.low, b.low), Eigen::internal::pand(a.high, b.high)};
    }
    [[gnu::always_inline]] friend Mask operator|(const Mask& a, const Mask& b) {
      return {Eigen::internal::por(a.low, b.low), Eigen::internal::por(a.high, b.high)};
    }
    /// The lanes of `a` that are not in `b`.
    [[gnu::always_inline]] friend Mask operator-(const Mask& a, const Mask& b) {
      return {Eigen::internal::pandnot(a.low, b.low), Eigen::internal::pandnot(a.high, b.high)};
    }
  };

  Batch() = default;
  [[gnu::always_inline]] Batch(double number)
      : low_(Eigen::internal::pset1<Half>(number)), high_(low_) {}

  /// The batch whose lane i is `number(i)`.
  template <class Function>
  [[gnu::always_inline]] static Batch generate(const Function& number) {
#if defined(EIGEN_VECTORIZE_SSE2)
    // NOLINTNEXTLINE(portability-simd-intrinsics): a way through memory would stall.
    return {_mm_setr_pd(number(0), number(1)), _mm_setr_pd(number(2), number(3))};
#else
    Each<double> numbers;
    for (Index lane = 0; lane < size; ++lane) {
      numbers[lane] = number(lane);
    }
    return {Eigen::internal::ploadu<Half>(&numbers[0]),
            Eigen::internal::ploadu<Half>(&numbers[half])};
#endif
  }

  /// 0, 1, 2 and so on.
  static Batch lane_numbers() {
    return generate([](Index lane) { return static_cast<double>(lane); });
  }

  [[nodiscard, gnu::always_inline]] Each<double> lanes() const {
    Each<double> numbers;
    Eigen::internal::pstoreu(&numbers[0], low_);
    Eigen::internal::pstoreu(&numbers[half], high_);
    return numbers;
  }
  [[gnu::always_inline]] double operator[](Index lane) const { return lanes()[lane]; }

  [[gnu::always_inline]] friend Batch operator+(const Batch& a, const Batch& b) {
    return {Eigen::internal::padd(a.low_, b.low_), Eigen::internal::padd(a.high_, b.high_)};
  }
  [[gnu::always_inline]] friend Batch operator-(const Batch& a, const Batch& b) {
    return {Eigen::internal::psub(a.low_, b.low_), Eigen::internal::psub(a.high_, b.high_)};
  }
  [[gnu::always_inline]] friend Batch operator*(const Batch& a, const Batch& b) {
    return {Eigen::internal::pmul(a.low_, b.low_), Eigen::internal::pmul(a.high_, b.high_)};
  }
  [[gnu::always_inline]] friend Batch operator/(const Batch& a, const Batch& b) {
    return {Eigen::internal::pdiv(a.low_, b.low_), Eigen::internal::pdiv(a.high_, b.high_)};
  }
  [[gnu::always_inline]] Batch& operator+=(const Batch& other) { return *this = *this + other; }
  [[gnu::always_inline]] Batch& operator-=(const Batch& other) { return *this = *this - other; }

  /// Comparisons are false in the lanes with a NaN.
  [[gnu::always_inline]] friend Mask operator<(const Batch& a, const Batch& b) {
    return {Eigen::internal::pcmp_lt(a.low_, b.low_), Eigen::internal::pcmp_lt(a.high_, b.high_)};
  }
  [[gnu::always_inline]] friend Mask operator<=(const Batch& a, const Batch& b) {
    return {Eigen::internal::pcmp_le(a.low_, b.low_), Eigen::internal::pcmp_le(a.high_, b.high_)};
  }
  [[gnu::always_inline]] friend Mask equal(const Batch& a, const Batch& b) {
    return {Eigen::internal::pcmp_eq(a.low_, b.low_), Eigen::internal::pcmp_eq(a.high_, b.high_)};
  }

  /// Lane by lane, `mask ? yes : no`.
  [[gnu::always_inline]] static Batch select(const Mask& mask, const Batch& yes, const Batch& no) {
    return {Eigen::internal::pselect(mask.low, yes.low_, no.low_),
            Eigen::internal::pselect(mask.high, yes.high_, no.high_)};
  }

  /// 0 in the lanes that are not in the mask.
  [[gnu::always_inline]] friend Batch operator&(const Batch& a, const Mask& mask) {
    return {Eigen::internal::pand(a.low_, mask.low), Eigen::internal::pand(a.high_, mask.high)};
  }

  /// What `min` and `max` make of NaN differs between processors: such a lane must not be used.
  [[gnu::always_inline]] friend Batch min(const Batch& a, const Batch& b) {
    return {Eigen::internal::pmin(a.low_, b.low_), Eigen::internal::pmin(a.high_, b.high_)};
  }
  [[gnu::always_inline]] friend Batch max(const Batch& a, const Batch& b) {
    return {Eigen::internal::pmax(a.low_, b.low_), Eigen::internal::pmax(a.high_, b.high_)};
  }
  [[gnu::always_inline]] friend Batch abs(const Batch& a) {
    return {Eigen::internal::pabs(a.low_), Eigen::internal::pabs(a.high_)};
  }
  [[gnu::always_inline]] friend Batch sqrt(const Batch& a) {
    return {Eigen::internal::psqrt(a.low_), Eigen::internal::psqrt(a.high_)};
  }

 private:
  [[gnu::always_inline]] Batch(const Half& low, const Half& high) : low_(low), high_(high) {}

  Half low_;
  Half high_;
};

using Mask = Batch::Mask;

[[gnu::always_inline]] inline Batch select(const Mask& mask, const Batch& yes, const Batch& no) {
  return Batch::select(mask, yes, no);
}

/// The lanes that are neither +∞ nor NaN.
[[gnu::always_inline]] inline Mask is_bounded(const Batch& a) { return a < infinity<double>; }

[[gnu::always_inline]] inline Batch clamp(const Batch& a, double low, double high) {
  return min(max(a, low), high);
}

}  // namespace eikonal::detail
