#pragma once

// Vectors of `float` whose width is chosen when the program runs, so that it needs no -march. They
// serve only to rule candidates out. The remaining candidates are computed by code that is the same
// at each width, so results do not depend on the width.

#include <algorithm>
#include <atomic>
#include <cstdint>

#if defined(__GNUC__)
#define EIKONAL_HAS_LANES
#endif
// On Windows, g++ does not align the stack for wider vectors.
#if defined(__GNUC__) && defined(__x86_64__) && !defined(_WIN32)
#define EIKONAL_CHOOSES_LANES
#endif

namespace eikonal::detail {

/// Tests lower this, to take each path that the machine has. At 0 no loop uses `Lanes`.
inline std::atomic<int> lane_limit = 16;

/// 16 with AVX-512, 8 with AVX2, else 4; and 0 if the compiler has no vector types.
inline int lane_count() {
#if defined(EIKONAL_CHOOSES_LANES)
  static const int widest = [] {
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) {
      return 4;
    }
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? 16 : 8;
  }();
#elif defined(EIKONAL_HAS_LANES)
  constexpr int widest = 4;
#else
  constexpr int widest = 0;
#endif
  return std::min(widest, lane_limit.load(std::memory_order_relaxed));
}

#if defined(EIKONAL_HAS_LANES)

/// SIMD vectors of `width` lanes. Code that uses them must be `always_inline`, pass them by
/// reference only, and use no comparison, which g++ would compile for the baseline processor. The
/// sign bit of a difference serves instead.
template <int width>
struct Lanes {
  using Floats [[gnu::vector_size(4 * width)]] = float;
  using Ints [[gnu::vector_size(4 * width)]] = std::int32_t;
};

/// One bit for each lane that is negative.
inline unsigned sign_bits(const Lanes<4>::Ints& lanes) {
#if defined(EIKONAL_CHOOSES_LANES)
  return static_cast<unsigned>(__builtin_ia32_movmskps(reinterpret_cast<Lanes<4>::Floats>(lanes)));
#else
  const Lanes<4>::Ints bits = (lanes >> 31) & Lanes<4>::Ints{1, 2, 4, 8};
  return static_cast<unsigned>(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

#endif
#if defined(EIKONAL_CHOOSES_LANES)

[[gnu::target("avx2")]] inline unsigned sign_bits(const Lanes<8>::Ints& lanes) {
  return static_cast<unsigned>(
      __builtin_ia32_movmskps256(reinterpret_cast<Lanes<8>::Floats>(lanes)));
}

[[gnu::target("avx512f,avx512dq")]] inline unsigned sign_bits(const Lanes<16>::Ints& lanes) {
  return __builtin_ia32_cvtd2mask512(lanes);
}

template <class Loop>
[[gnu::target("avx2,fma")]] void run_on_8_lanes(Loop& loop) {
  loop.template run<8>();
}

template <class Loop>
[[gnu::target("avx2,fma,avx512f,avx512dq")]] void run_on_16_lanes(Loop& loop) {
  loop.template run<16>();
}

#endif

/// Calls `loop.run<width>()`, compiled for that width. `width` is a `lane_count()` above 0.
template <class Loop>
void run_on_lanes([[maybe_unused]] int width, [[maybe_unused]] Loop& loop) {
#if defined(EIKONAL_CHOOSES_LANES)
  if (width > 4) {
    width > 8 ? run_on_16_lanes(loop) : run_on_8_lanes(loop);
    return;
  }
#endif
#if defined(EIKONAL_HAS_LANES)
  loop.template run<4>();
#endif
}

}  // namespace eikonal::detail
