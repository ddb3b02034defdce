#include "support/common.hpp"

#include <sstream>

namespace testing {
namespace {

ek::Region unit_ball(Index dimension) { return ek::Ball<double>{VectorXd::Zero(dimension), 1}; }

/// The order may not fall under the proved one by more than its noise, and the noise must be small
/// enough to tell the order from 0.
void check_order(const ek::Study& study) {
  CAPTURE(study);
  CHECK(study.fit().high >= study.proved_order);
  CHECK(study.fit().low > 0);
}

template <class Profile = ek::Tent>
void check_rate(Index dimension, ek::StudyOptions options,
                const ek::DistanceProblemOptions& data = {}, const Profile& kernel = {}) {
  options.sizes = {500, 1500, 4500};
  options.repeats = 4;
  const ek::Region shape = unit_ball(dimension);
  check_order(ek::convergence_study(
      shape, kernel, ek::distance_problem(shape.boundary_distance(), data), options));
}

}  // namespace

TEST_CASE("In continuous time the error falls as epsilon to the min(nu, 1/2)") {
  check_rate(2, {.time_step = [](double epsilon) { return epsilon / 20; },
                 .scale = ek::StudyScale::epsilon,
                 .sampling = {.nu = GENERATE(0.25, 0.5, 1.0)}});
}

TEST_CASE("Random graphs converge at the proved rate in n") {
  for (const Index dimension : {1, 2, 3}) {
    check_rate(dimension, {});
  }
  check_rate(2, {}, {}, ek::InverseDistance{});
  check_rate(2, {}, {}, ek::Gaussian{});
  check_rate(2, {}, {}, ek::Indicator{});
  check_rate(2, {.sampling = {.density = {[](const VectorXd& x) { return 2 + x[0]; }, 3}}});
  check_rate(2, {.scheme = ek::Scheme::backward_euler},
             {.potential_slope = 2, .initial_slope = 0.5});
}

TEST_CASE("Far past the explicit limit, backward Euler converges as the root of the step") {
  const ek::Region line = unit_ball(1);
  const auto sample = ek::sample_graph(line, 30'000, ek::Tent{}, {.nu = 0.01});
  const auto graph = ek::epsilon_graph(sample.points, sample.epsilon, ek::Tent{});
  ek::Study study{.proved_order = 0.5};
  for (const double dt : {0.125, 0.0625, 0.03125}) {
    const auto run =
        ek::evolve(graph, {.boundary = sample.boundary},
                   {.final_time = 0.5, .time_step = dt, .scheme = ek::Scheme::backward_euler});
    study.measurements.push_back(
        {dt, ek::sup_error(sample.points, run.values,
                           ek::distance_problem(line.boundary_distance()).solution, 0.5)});
  }
  CHECK_THAT(study.fit().order, WithinAbs(0.5, 0.05));
}

TEST_CASE("With the theorem's epsilon the covering fails no more often than n to the minus tau") {
  const ek::Box<double> line{numbers({0}), numbers({1})};
  for (const Index n : {10, 40}) {
    double failures = 0;
    for (std::uint64_t seed = 0; seed < 4000; ++seed) {
      auto sample = ek::sample_graph(line, n, ek::Tent{}, {.tau = 0.25, .seed = seed});
      auto x = sample.points.col(0);
      std::sort(x.begin(), x.end());
      failures += std::max({x[0], 1 - x[n - 1], (x.tail(n - 1) - x.head(n - 1)).maxCoeff() / 2}) >
                          sample.band / 2
                      ? 1
                      : 0;
    }
    CHECK(failures > 0);
    CHECK(failures / 4000 < std::pow(n, -0.25));
  }
}

TEST_CASE("The closed forms and the grid reference agree within the reference's estimate") {
  const ek::Region disk = unit_ball(2);
  const auto problem = ek::distance_problem(
      disk.boundary_distance(), {.potential = 0.5, .potential_slope = 2, .initial_slope = 0.3});
  const auto reference = ek::grid_reference(disk, problem, {.final_time = 0.6, .nodes = 10'000});
  const auto points = ek::sample_graph(disk, 2000).points;
  double error = 0;
  for (const double time : {0.0, 0.21, 0.6}) {
    for (const auto x : points.rowwise()) {
      error = std::max(error, std::abs(reference.solution(x, time) - problem.solution(x, time)));
    }
  }
  CHECK(reference.error_estimate < 0.03);
  CHECK(error < 2 * reference.error_estimate);
  CHECK(error > reference.error_estimate / 4);
  check_refused(
      [] {
        ek::distance_problem([](const VectorXd& x) {
          return x.norm() - 1;
        }).solution(numbers({0.5, 0}), 1);
      },
      {"distance is -0.5"});
  check_refused([&] { reference.solution(numbers({0, 0}), 0.7); }, {"time is 0.7"});
  check_refused([&] { ek::distance_problem(disk.boundary_distance(), {.potential = -1}); },
                {"-1", "at least 0"});
}

TEST_CASE("The constant-potential formula takes the better of the start and the boundary") {
  const auto tilted = ek::constant_potential_problem(
      2, [](const VectorXd& x) { return (0.6 * x[0]) + (0.8 * x[1]); },
      numbers({0, 0}).transpose());
  CHECK_THAT(tilted.solution(numbers({3, 4}), 1), WithinAbs(2 + 4, 1e-9));
  CHECK_THAT(tilted.solution(numbers({3, 4}), 9), WithinAbs(10, 1e-9));
  CHECK(tilted.solution(numbers({3, 4}), 0) == tilted.initial(numbers({3, 4})));
  const auto bowl =
      ek::constant_potential_problem(1, [](const VectorXd& x) { return x.squaredNorm(); });
  CHECK_THAT(bowl.solution(numbers({0.3, 0.4}), 0.2), WithinAbs(0.2 + 0.09, 1e-9));
  CHECK_THAT(bowl.solution(numbers({0.3, 0.4}), 2), WithinAbs(2, 1e-9));
}

TEST_CASE("A study without a solution takes one from the grid") {
  const ek::Region line = unit_ball(1);
  const ek::StudyOptions options{
      .sizes = {300, 3000},
      .sampling = {.interior_distance = [](const VectorXd& x) { return x.norm(); }}};
  const ek::Study study = ek::convergence_study(line, ek::Tent{}, {}, options);
  const ek::Study exact = ek::convergence_study(
      line, ek::Tent{},
      ek::distance_problem([](const VectorXd& x) { return std::min(x.norm(), 1 - x.norm()); }),
      options);
  CHECK(study.reference_error > 0);
  CHECK_THAT(study.measurements.back().error,
             WithinAbs(exact.measurements.back().error, study.reference_error));
  check_refused([&] { ek::convergence_study(line, ek::Tent{}, {}, {.sizes = {50, 50}}); },
                {"two different sizes"});
}

TEST_CASE("A fitted order has Student's confidence interval") {
  const auto fit = ek::fit_order(numbers({0, 1, 2, 3}).array().exp(),
                                 numbers({0.1, 1.9, 3.9, 6.1}).array().exp());
  CHECK_THAT(fit.order, WithinAbs(2, 1e-12));
  CHECK_THAT(fit.constant, WithinAbs(1, 1e-12));
  CHECK_THAT(fit.high - fit.order, WithinRel(4.30265 * std::sqrt(0.02 / 5), 1e-5));
  CHECK_THAT(ek::detail::student_95(1), WithinRel(12.7062, 1e-5));
  CHECK_THAT(ek::detail::student_95(1000), WithinRel(1.96234, 1e-5));
  CHECK(ek::fit_order(numbers({1, 2}), numbers({1, 4})).high == inf);
  check_refused([] { ek::fit_order(numbers({1, 2}), numbers({1, 0})); }, {"errors[1] is 0"});
}

TEST_CASE("A study's label stays text in its table, CSV and SVG") {
  const ek::Study study{"=A1 <b>\"&", "h", 0.5, {{1, 1, 10}, {0.25, 0.25, 40}, {0.5, 0.5, 20}}};
  CHECK(ek::to_csv({study}).ends_with("\n\"'=A1 <b>\"\"&\",h,0.5,0.5,20,0,0,0\n"));
  CHECK(ek::to_svg({study}).find(">=A1 &lt;b&gt;&quot;&amp;</text>") != std::string::npos);
  CHECK((std::ostringstream() << study)
            .str()
            .ends_with("order in h: 1 (95%: 1 to 1); proved: 0.5\n"));
}

TEST_CASE("A grid reference in many dimensions is refused before it is made") {
  check_refused([] { ek::grid_reference(ek::Ball<double>{VectorXd::Zero(10), 1}, {}); },
                {"10 dimensions", "MB"});
}

}  // namespace testing
