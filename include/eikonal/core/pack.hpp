#pragma once

#include <eikonal/core/types.hpp>

#include <array>

namespace eikonal::detail {

/// One SIMD register of at most 8 numbers, on Eigen's portable packets. `Eigen::Array` has no
/// vectorized comparison or selection in 3.4, and the inner loops need both.
template <Real Scalar>
struct Pack {
  using Register = typename Eigen::internal::find_best_packet<Scalar, 8>::type;
  static constexpr int size = sizeof(Register) / sizeof(Scalar);

  Register value;

  Pack() = default;
  Pack(Scalar number) : value(Eigen::internal::pset1<Register>(number)) {}

  static Pack wrap(const Register& raw) {
    Pack pack;
    pack.value = raw;
    return pack;
  }
  static Pack load(const Scalar* from) { return wrap(Eigen::internal::ploadu<Register>(from)); }
  void store(Scalar* to) const { Eigen::internal::pstoreu(to, value); }

  /// The pack whose lane i is `function(i)`.
  template <class Function>
  static Pack generate(const Function& function) {
    return [&]<std::size_t... lane>(std::index_sequence<lane...>) {
      return load(std::array<Scalar, size>{function(static_cast<int>(lane))...}.data());
    }(std::make_index_sequence<size>{});
  }

  [[nodiscard]] std::array<Scalar, size> lanes() const {
    std::array<Scalar, size> numbers;
    store(numbers.data());
    return numbers;
  }
  [[nodiscard]] Scalar largest() const { return Eigen::internal::predux_max(value); }

  friend Pack operator+(Pack a, Pack b) { return wrap(Eigen::internal::padd(a.value, b.value)); }
  friend Pack operator-(Pack a, Pack b) { return wrap(Eigen::internal::psub(a.value, b.value)); }
  friend Pack operator*(Pack a, Pack b) { return wrap(Eigen::internal::pmul(a.value, b.value)); }
  friend Pack operator/(Pack a, Pack b) { return wrap(Eigen::internal::pdiv(a.value, b.value)); }

  /// What `min` and `max` make of NaN differs between processors: pass none.
  friend Pack min(Pack a, Pack b) { return wrap(Eigen::internal::pmin(a.value, b.value)); }
  friend Pack max(Pack a, Pack b) { return wrap(Eigen::internal::pmax(a.value, b.value)); }
  /// `max(a, b)`, but `a` in the lanes where `b` is NaN, as it is after 0 · ∞ or ∞ − ∞.
  friend Pack raised(Pack a, Pack b) {
#if defined(EIGEN_VECTORIZE_SSE2)
    return max(a, b);  // Eigen orders the operands of x86's instruction to match std::max.
#else
    return if_less(a, b, b, a);
#endif
  }
  friend Pack exp(Pack a) { return wrap(Eigen::internal::pexp(a.value)); }
  /// Within a few units of rounding, for finite lanes.
  friend Pack sqrt(Pack a) { return wrap(Eigen::internal::psqrt(a.value)); }

  /// Lane by lane, `a < b ? yes : no`.
  friend Pack if_less(Pack a, Pack b, Pack yes, Pack no) {
    return wrap(
        Eigen::internal::pselect(Eigen::internal::pcmp_lt(a.value, b.value), yes.value, no.value));
  }
};

}  // namespace eikonal::detail
