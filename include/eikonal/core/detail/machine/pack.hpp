#pragma once

#include <eikonal/core/types.hpp>

#include <array>
#include <concepts>
#include <utility>

// g++ 12 finds a false fault in its own AVX-512 header, and would report it in users' builds.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

// Code that depends on the width of a `Pack` carries the width in its symbol's name, so that a
// program may link files that were compiled for different processors.
#if !defined(__GNUC__)
#define EIKONAL_PACK_ABI
#elif defined(EIGEN_VECTORIZE_AVX512)
#define EIKONAL_PACK_ABI [[gnu::abi_tag("pack64")]]
#elif defined(EIGEN_VECTORIZE_AVX)
#define EIKONAL_PACK_ABI [[gnu::abi_tag("pack32")]]
#else
#define EIKONAL_PACK_ABI [[gnu::abi_tag("pack16")]]
#endif

namespace eikonal::detail {

// What Eigen lacks on x86: a bit for each lane in which a < b, and the plain square root.
// NOLINTBEGIN(portability-simd-intrinsics): other processors take the portable way below.
#if defined(EIGEN_VECTORIZE_SSE2)
inline int less_mask(__m128 a, __m128 b) { return _mm_movemask_ps(_mm_cmplt_ps(a, b)); }
inline int less_mask(__m128d a, __m128d b) { return _mm_movemask_pd(_mm_cmplt_pd(a, b)); }
inline __m128 exact_sqrt(__m128 a) { return _mm_sqrt_ps(a); }
inline __m128d exact_sqrt(__m128d a) { return _mm_sqrt_pd(a); }
#endif
#if defined(EIGEN_VECTORIZE_AVX)
inline int less_mask(__m256 a, __m256 b) {
  return _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ));
}
inline int less_mask(__m256d a, __m256d b) {
  return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ));
}
inline __m256 exact_sqrt(__m256 a) { return _mm256_sqrt_ps(a); }
inline __m256d exact_sqrt(__m256d a) { return _mm256_sqrt_pd(a); }
#endif
#if defined(EIGEN_VECTORIZE_AVX512)
inline int less_mask(__m512d a, __m512d b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
inline __m512d exact_sqrt(__m512d a) { return _mm512_maskz_sqrt_pd(0xff, a); }
#endif
// NOLINTEND(portability-simd-intrinsics)

/// One SIMD register of at most 8 numbers, on Eigen's portable packets. `Eigen::Array` has no
/// vectorized comparison or selection in 3.4, and the inner loops need both.
template <Real Scalar>
struct EIKONAL_PACK_ABI Pack {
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
  /// Correctly rounded on x86, where Eigen's is an approximation, and no faster.
  friend Pack sqrt(Pack a) {
#if defined(EIGEN_VECTORIZE_SSE2)
    return wrap(exact_sqrt(a.value));
#else
    return wrap(Eigen::internal::psqrt(a.value));
#endif
  }

  /// Lane by lane, `a < b ? yes : no`.
  friend Pack if_less(Pack a, Pack b, Pack yes, Pack no) {
#if defined(__GNUC__) && defined(EIGEN_VECTORIZE_SSE2)
    return wrap(a.value < b.value ? yes.value : no.value);  // Eigen's way is slow on AVX-512.
#else
    return wrap(
        Eigen::internal::pselect(Eigen::internal::pcmp_lt(a.value, b.value), yes.value, no.value));
#endif
  }

  /// One bit for each lane in which `a < b`.
  friend unsigned lanes_less(Pack a, Pack b) {
#if defined(EIGEN_VECTORIZE_SSE2)
    return static_cast<unsigned>(less_mask(a.value, b.value));
#else
    unsigned bits = 0;
    for (unsigned lane = 0; lane < size; ++lane) {
      bits |= unsigned{a.lanes()[lane] < b.lanes()[lane]} << lane;
    }
    return bits;
#endif
  }

  /// At most the square root and close to it, where the processor has a quick way.
  friend Pack sqrt_below(Pack a) {
#if defined(EIGEN_VECTORIZE_AVX512)
    if constexpr (std::same_as<Scalar, double>) {
      return (a * (1 - 0x1p-13)) * wrap(_mm512_maskz_rsqrt14_pd(0xff, max(a, 0x1p-1000).value));
    }
#endif
    return sqrt(a);
  }
};

}  // namespace eikonal::detail

#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic pop
#endif
