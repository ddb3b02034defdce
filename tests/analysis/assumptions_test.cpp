#include "support/common.hpp"

#include <sstream>

namespace testing {
namespace {

/// A lattice on [0, 1] that meets every assumption, until a test spoils one.
struct Sound {
  MatrixXd points = VectorXd::LinSpaced(1001, 0, 1);
  double epsilon = 0.1;
  ek::Problem<double> problem{
      .boundary = {0, 1000}, .potential = 1 + points.array(), .initial = points / 2};
  ek::AssumptionOptions options{.shape = ek::Box<double>{numbers({0}), numbers({1})}};

  template <class Profile = ek::Tent>
  [[nodiscard]] ek::AssumptionReport report(const Profile& kernel = {}) const {
    return ek::check_assumptions(points, epsilon, kernel, problem, options);
  }
};

struct RisingKernel : ek::Indicator {
  double operator()(double t) const { return t <= 1 ? (1 + t) / 2 : 0; }
};

}  // namespace

TEST_CASE("Sound data meet every assumption, with the right figures") {
  const auto report = Sound().report();
  CAPTURE(report);
  CHECK(report.passed());
  CHECK_THAT(report.finding("fill distance").measured, WithinRel(0.0005, 0.01));
  CHECK_THAT(report.finding("fill distance").limit, WithinRel(0.5 * std::pow(0.1, 1.5) / 4, 1e-12));
  CHECK(report.finding("fill distance").is_estimate);
  CHECK_THAT(report.finding("initial Lipschitz").measured, WithinRel(0.5, 1e-9));
  CHECK(report.finding("epsilon").limit == 0.25);
  check_refused([&] { return report.finding("luck"); }, {"'luck'"});

  Sound blind;
  blind.options.shape.reset();
  CHECK(blind.report().finding("boundary distance").verdict == ek::Verdict::not_checked);
  CHECK_THAT(blind.report().finding("fill distance").measured, WithinRel(0.0005, 1e-9));
}

TEST_CASE("Each broken assumption is found, and its line says what to change") {
  const auto check = [](const std::string& name, const std::function<void(Sound&)>& spoil) {
    Sound data;
    spoil(data);
    const auto report = name == "kernel" ? data.report(RisingKernel{}) : data.report();
    CAPTURE(name, report);
    CHECK_FALSE(report.passed());
    CHECK(report.finding(name).verdict == ek::Verdict::fails);
    CHECK_FALSE(report.finding(name).advice.empty());
    CHECK((std::ostringstream() << report).str().find("FAILS    " + name) != std::string::npos);
  };
  check("kernel", [](Sound&) {});
  check("fill distance", [](Sound& s) { s.points.middleRows(500, 20).setConstant(0.5); });
  check("boundary distance", [](Sound& s) { s.problem.boundary = {0}; });
  check("boundary distance", [](Sound& s) { s.problem.boundary.push_back(500); });
  check("epsilon", [](Sound& s) { s.epsilon = 0.3; });
  check("stability", [](Sound& s) { s.options.time_step = 0.03; });
  check("connectivity", [](Sound& s) { s.epsilon = 1e-4; });
  check("compatibility", [](Sound& s) { s.problem.initial = 3 * s.points; });
  check("initial Lipschitz", [](Sound& s) { s.problem.initial = s.points.array().round() / 10; });
  check("potential Lipschitz",
        [](Sound& s) { s.problem.potential = 1 + s.points.array().round(); });
}

}  // namespace testing
