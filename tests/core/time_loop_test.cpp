#include <eikonal/core/detail/time_loop.hpp>

#include "support/common.hpp"

namespace testing {
namespace {

/// Two nodes one apart, the first on Γ: the second obeys f' = 1 − f, with stability limit 0.5.
ek::Evolution<double> relax(const ek::EvolveOptions<double>& options) {
  return ek::evolve(Stored<double>::build(numbers({0, 1}), 2), {.boundary = {0}}, options);
}

}  // namespace

TEST_CASE("A step is shortened to the largest that divides the final time") {
  const auto run = relax({.final_time = 1, .time_step = 0.3});
  CHECK(run.steps == 4);
  CHECK(run.time_step == 0.25);
  CHECK(run.time == 1);
  CHECK(run.status == ek::Status::finished);
  CHECK(relax({.final_time = 0.1}).steps == 1);
  CHECK(relax({.final_time = 0}).steps == 0);
}

TEST_CASE("Rounding adds no step where the step divides the final time") {
  for (const double dt : {0.1, 0.01, 0.07, 1.0 / 3, 0.003}) {
    for (int steps = 1; steps <= 120; ++steps) {
      const auto run = relax({.final_time = steps * dt, .time_step = dt});
      REQUIRE(run.steps == steps);
      REQUIRE(run.time == steps * dt);
    }
  }
  CHECK(relax({.final_time = 1.000001, .time_step = 0.1}).steps == 11);
}

TEST_CASE("The observer sees the start and every step, and can stop the run") {
  std::vector<double> times;
  std::vector<Index> done;
  const auto run =
      relax({.final_time = 5,
             .observer =
                 [&](double time, const VectorXd& values) {
                   times.push_back(time);
                   CHECK_THAT(values[1], WithinAbs(1 - std::pow(0.5, 2 * time), 1e-14));
                   return time < 1 ? ek::Control::proceed : ek::Control::stop;
                 },
             .progress =
                 [&](Index step, Index total) {
                   done.push_back(step);
                   CHECK(total == 10);
                 }});
  CHECK(times == std::vector{0.0, 0.5, 1.0});
  CHECK(done == std::vector<Index>{1, 2});
  CHECK(run.status == ek::Status::stopped);
  CHECK(run.time == 1);
  CHECK(run.steps == 2);
}

TEST_CASE("An observer's exception arrives intact") {
  struct Own {};
  CHECK_THROWS_AS(relax({.observer = [](double, const VectorXd&) { throw Own{}; }}), Own);
}

TEST_CASE("Snapshots fall on the asked times and leave the run as it was") {
  const auto run = relax({.final_time = 1.5, .snapshot_times = {1.5, 0.75, 0, 0.5, 0.5}});
  REQUIRE(run.snapshots.size() == 5);
  const VectorXd times = numbers({0, 0.5, 0.5, 0.75, 1.5});
  const VectorXd values = numbers({0, 0.5, 0.5, 0.625, 0.875});
  for (Index i = 0; const auto& snapshot : run.snapshots) {
    CHECK(snapshot.time == times[i]);
    CHECK_THAT(snapshot.values[1], WithinAbs(values[i++], 1e-14));
  }
  CHECK(run.values == relax({.final_time = 1.5}).values);

  const auto implicit = relax({.final_time = 4,
                               .time_step = 4,
                               .scheme = ek::Scheme::backward_euler,
                               .snapshot_times = {1}});
  CHECK_THAT(implicit.snapshots.at(0).values[1], WithinAbs(0.5, 1e-14));
  CHECK_THAT(implicit.values[1], WithinAbs(0.8, 1e-14));
}

TEST_CASE("A run stops at the first step that is slower than the steady tolerance") {
  const auto run = relax({.final_time = 100, .snapshot_times = {1, 50}, .steady_tolerance = 0.01});
  CHECK(run.status == ek::Status::steady);
  CHECK(run.steps == 8);  // Step k moves at speed 2^(1 - k).
  CHECK(run.snapshots.size() == 1);
  CHECK(relax({.final_time = inf, .steady_tolerance = 0}).status == ek::Status::steady);
  const auto endless = relax({.final_time = inf, .steady_tolerance = 1e-9, .max_steps = 3});
  CHECK(endless.status == ek::Status::step_limit);
  CHECK(endless.time == 1.5);
}

TEST_CASE("A snapshot that rounding puts past the final time falls on it") {
  const auto run = relax({.final_time = 0.3, .snapshot_times = {0.1 * 3}});
  CHECK(run.snapshots.at(0).time == 0.3);
  CHECK(run.snapshots.at(0).values == run.values);
}

TEST_CASE("However small the values are, they keep moving") {
  const auto run = ek::evolve(Stored<double>::build(numbers({0, 1}), 2),
                              {.boundary = {0}, .potential = 0x1p-100}, {.final_time = 3});
  CHECK(run.values == 0x1p-100 * relax({.final_time = 3}).values);
}

TEST_CASE("Values that rounding keeps in a cycle are steady, and values that grow are not") {
  struct Flipper {
    double value = 0;
    double step(double /*dt*/) {
      value = 1e-9 - value;
      return 1e-9;
    }
    void read(VectorXd& values) const { values = numbers({value, inf}); }
  };
  const ek::EvolveOptions<double> options{
      .final_time = inf, .steady_tolerance = 0, .max_steps = 999};
  CHECK(ek::detail::run_time_loop(
            Flipper(), ek::detail::make_schedule(ek::Problem<double>{}, options, 0, 1), options)
            .status == ek::Status::steady);
  CHECK(ek::evolve(Stored<double>::build(numbers({0, 9}), 2), {.boundary = {0}}, options).status ==
        ek::Status::step_limit);
}

TEST_CASE("A run that goes on from an earlier result equals the whole run") {
  const auto scheme = GENERATE(ek::Scheme::forward_euler, ek::Scheme::backward_euler);
  const auto graph = Stored<double>::build(numbers({0, 1, 2, 3}), 2);
  const ek::Problem<double> problem{.boundary = {0}, .potential = numbers({1, 1, 2, inf})};
  const auto until = [&](double time) {
    return ek::EvolveOptions<double>{.final_time = time, .time_step = 0.1, .scheme = scheme};
  };
  auto first = ek::evolve(graph, problem, until(100));
  const auto second = ek::evolve(graph, problem, first, until(100.3));
  CHECK(second.steps == 3);
  CHECK(second.time == 100.3);
  first = ek::evolve(graph, problem, until(0.7));
  CHECK(difference(ek::evolve(graph, problem, first, until(1.2)).values,
                   ek::evolve(graph, problem, until(1.2)).values) < 1e-14);
  check_refused([&] { ek::evolve(graph, problem, first, until(0.5)); },
                {"final_time is 0.5", "at least 0.7"});
  check_refused([&] { ek::evolve(graph, {}, first, until(1)); }, {"values[3] is inf"});
}

TEST_CASE("Bad options are refused with the value and the remedy") {
  check_refused([] { relax({.final_time = -1}); }, {"final_time is -1"});
  check_refused([] { relax({.final_time = not_a_number}); }, {"final_time is nan"});
  check_refused([] { relax({.final_time = inf}); }, {"steady_tolerance"});
  check_refused([] { relax({.time_step = 0}); }, {"time_step is 0", "positive"});
  check_refused([] { relax({.time_step = 1e-300}); }, {"max_steps = 10000000"});
  check_refused([] { relax({.final_time = 2, .max_steps = 3}); }, {"4 steps", "max_steps = 3"});
  check_refused([] { relax({.max_steps = 0}); }, {"max_steps is 0"});
  check_refused([] { relax({.snapshot_times = {0.5, 2}}); }, {"snapshot_times[1] is 2", "[0, 1]"});
  check_refused([] { relax({.steady_tolerance = -1}); }, {"steady_tolerance is -1"});
}

}  // namespace testing
