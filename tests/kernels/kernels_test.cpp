#include "support/common.hpp"

#include <functional>

namespace testing {
namespace {

ek::KernelConstants measure(std::function<double(double)> profile, double radius = 1) {
  return ek::CustomKernel(std::move(profile), radius).constants();
}

}  // namespace

TEST_CASE("The measured constants of each built-in profile equal its closed forms") {
  const auto check = [](const auto& kernel) {
    const ek::KernelConstants exact = kernel.constants();
    const ek::KernelConstants measured = measure(kernel);
    CHECK_THAT(measured.normalization, WithinRel(exact.normalization, 1e-12));
    CHECK_THAT(measured.maximum, WithinRel(exact.maximum, 1e-12));
    CHECK(measured.core_radius == exact.core_radius);
    CHECK_THAT(measured.core_value, WithinRel(exact.core_value, 1e-12));
    CHECK_THAT(measured.lipschitz, WithinRel(exact.lipschitz, 1e-2));
  };
  check(ek::Indicator{});
  check(ek::Tent{});
  check(ek::Gaussian{});
  check(ek::Gaussian{2});
  check(ek::InverseDistance{});
}

TEST_CASE("The scaled kernel is g over epsilon C_g on the closed ball") {
  CHECK(ek::scaled_kernel(ek::Tent{}, 2, 1) == 1);
  CHECK(ek::scaled_kernel(ek::Indicator{}, 2, 2) == 0.5);
  CHECK(ek::scaled_kernel(ek::Indicator{}, 2, 2.001) == 0);
  CHECK_THAT(ek::scaled_kernel(ek::Gaussian{}, 3, 1.5), WithinRel(1 / 1.5, 1e-14));
  CHECK_THAT(ek::scaled_kernel(ek::InverseDistance{}, 3, 0.7), WithinRel(1 / 0.7, 1e-14));
  CHECK(ek::stability_limit(ek::Tent{}, 2) == 0.5);
  CHECK_THAT(ek::stability_limit(ek::InverseDistance{}, 2), WithinRel(0.2, 1e-14));
}

TEST_CASE("A profile may rise again, and may end before its radius") {
  const auto wave = measure([](double t) { return 2 + std::cos(t); }, 8);
  CHECK_THAT(wave.core_radius, WithinAbs(std::numbers::pi, 2e-3));
  CHECK_THAT(wave.lipschitz, WithinRel(1, 1e-3));
  const auto step = measure([](double t) { return t <= 0.3 ? 1 : 0; });
  CHECK_THAT(step.normalization, WithinRel(0.3, 1e-12));
  CHECK_THAT(step.core_radius, WithinAbs(0.15, 1e-3));
  CHECK(step.lipschitz == 0);
  CHECK_THAT(measure([](double t) { return 1 - (t * t); }).normalization,
             WithinRel(2 / std::sqrt(27), 1e-12));
}

TEST_CASE("Inadmissible profiles are refused with the reason") {
  check_refused([] { measure([](double t) { return 0.5 - t; }); }, {"at least 0"});
  check_refused([] { measure([](double t) { return 1 / t; }); }, {"inf at t = 0"});
  check_refused([] { measure([](double) { return 0; }); }, {"positive near 0"});
  check_refused([] { measure([](double t) { return 1 + t; }); }, {"not increase"});
  check_refused([] { measure([](double t) { return t < 0.7 ? 1 : 0.9; }); }, {"Lipschitz", "0.69"});
  check_refused([] { measure([](double t) { return std::sqrt(1 - t); }); }, {"Lipschitz"});
  check_refused([] { measure(ek::Tent{}, -1); }, {"radius is -1"});
  check_refused([] { ek::stability_limit(ek::Gaussian{0}, 1); }, {"sigma is 0"});
  check_refused([] { ek::stability_limit(ek::InverseDistance{2}, 1); }, {"delta is 2"});
  check_refused([] { ek::scaled_kernel(ek::Tent{}, 1, -1); }, {"distance is -1"});
}

TEST_CASE("A profile that rounds to just under 0 is 0 there") {
  const ek::CustomKernel parabola(std::function([](double t) { return 1 - (t * t / 2); }),
                                  std::numbers::sqrt2);
  CHECK(parabola(std::numbers::sqrt2) == 0);
  const auto wendland =
      measure([](double t) { return 1 + (t * t * (-10 + (t * (20 + (t * (-15 + (4 * t))))))); });
  CHECK_THAT(wendland.lipschitz, WithinRel(135.0 / 64, 1e-3));
}

}  // namespace testing
