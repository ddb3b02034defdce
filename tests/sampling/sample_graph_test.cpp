#include "support/common.hpp"

#include <numbers>

namespace testing {
namespace {

ek::Ball<double> ball(Index dimension, double radius = 1) {
  return {VectorXd::Zero(dimension), radius};
}

/// Kolmogorov's distance of some numbers from the uniform law on [0, 1], times √n. It passes 2 with
/// probability under 0.001.
double distance_from_uniform(VectorXd values) {
  std::sort(values.begin(), values.end());
  return (values - VectorXd::LinSpaced(values.size(), 0, 1)).cwiseAbs().maxCoeff() *
         std::sqrt(values.size());
}

}  // namespace

TEST_CASE("Balls and annuli are sampled uniformly, also in 50 dimensions") {
  const Index m = GENERATE(1, 2, 3, 50);
  const auto power = static_cast<double>(m);
  const auto points = ek::sample_graph(ball(m), 5000, ek::Tent{}).points;
  CHECK(distance_from_uniform(points.rowwise().norm().array().pow(power)) < 2);
  CHECK(difference(MatrixXd((power + 2) * points.transpose() * points / 5000),
                   MatrixXd::Identity(m, m)) < 0.09);

  const auto ring =
      ek::sample_graph(ek::Annulus<double>{VectorXd::Ones(m), 1.9, 2}, 5000, ek::Tent{}).points;
  const double hole = std::pow(0.95, power);
  CHECK(distance_from_uniform((((ring.array() - 1).rowwise().norm() / 2).pow(power) - hole) /
                              (1 - hole)) < 2);
}

TEST_CASE("A density and a shape of one's own are sampled by rejection") {
  const ek::Box<float> box{Eigen::Vector2f(0, -1), Eigen::Vector2f(1, 3)};
  const auto skewed = ek::sample_graph(box, 5000, ek::Tent{},
                                       {.density = {[](const VectorXd& x) { return 5 * x[0]; }, 5}})
                          .points;
  CHECK(distance_from_uniform(skewed.col(0).cast<double>().array().square()) < 2);
  CHECK(distance_from_uniform((skewed.col(1).cast<double>().array() + 1) / 4) < 2);

  const ek::Region disk([](const VectorXd& x) { return x.norm() - 1; },
                        {numbers({-1, -2}), numbers({2, 1})});
  const auto sample = ek::sample_graph(disk, 5000, ek::Tent{});
  CHECK(distance_from_uniform(sample.points.rowwise().squaredNorm()) < 2);
  CHECK_THAT(sample.epsilon, WithinRel(ek::sample_graph(ball(2), 5000, ek::Tent{}).epsilon, 0.02));
}

TEST_CASE("Where its box cuts a shape, the cut is part of the boundary") {
  const ek::Region half([](const VectorXd& x) { return x.norm() - 1; }, {{0, -1}, {1, 1}});
  CHECK(half.boundary_distance()(numbers({0.125, 0})) == 0.125);
  CHECK(half.boundary_distance()(numbers({0.75, 0})) == 0.25);
  CHECK(half.signed_distance(numbers({-0.5, 0})) == 0.5);
}

TEST_CASE("The band and epsilon follow the paper's formulas") {
  const double nu = GENERATE(0.25, 0.5, 1.0);
  const auto sample = ek::sample_graph(ball(2), 10'000, ek::Tent{}, {.nu = nu});
  const double rate = std::sqrt(std::log(1e4) / 1e4);
  CHECK_THAT(std::pow(sample.epsilon, 1 + nu), WithinRel(2 * rate, 1e-12));
  CHECK_THAT(sample.band, WithinRel(0.5 * 2 * rate / (2 * std::numbers::sqrt2), 1e-12));
  const auto in_band = sample.points.rowwise().norm().array() >= 1 - sample.band;
  CHECK(std::ssize(sample.boundary) == in_band.count());
  CHECK(in_band.eval()(sample.boundary).all());

  const double theorem = 32;  // (8 √2 / ½) √(1 + τ), as c · vol B₁ = 1.
  CHECK_THAT(
      std::pow(ek::sample_graph(ball(2), 10'000, ek::Tent{}, {.nu = nu, .tau = 1}).epsilon, 1 + nu),
      WithinRel(theorem * rate, 1e-12));
  const ek::Density halved{[](const VectorXd& x) { return 2 + x[0]; }, 3, 1};
  CHECK_THAT(std::pow(ek::sample_graph(ball(2), 10'000, ek::Tent{},
                                       {.nu = nu, .tau = 1, .density = halved})
                          .epsilon,
                      1 + nu),
             WithinRel(std::numbers::sqrt2 * theorem * rate, 0.01));
}

TEST_CASE("A sample scales with its shape") {
  const auto unit = ek::sample_graph(ball(2), 3000, ek::Tent{});
  for (const double scale : {1e-9, 1e9}) {
    const auto scaled = ek::sample_graph(ball(2, scale), 3000, ek::Tent{});
    CHECK_THAT(scaled.epsilon, WithinRel(scale * unit.epsilon, 1e-12));
    CHECK(scaled.boundary ==
          ek::sample_graph(ball(2, std::cbrt(scale)), 3000, ek::Tent{}).boundary);
  }
}

TEST_CASE("The boundary may gain interior sets, or be any set") {
  const auto to_center = [](const VectorXd& x) { return std::max(x.norm() - 0.1, 0.0); };
  const auto rim = ek::sample_graph(ball(2), 3000, ek::Tent{}).boundary;
  const auto core =
      ek::sample_graph(ball(2), 3000, ek::Tent{}, {.boundary_distance = to_center}).boundary;
  std::vector<Index> both;
  std::ranges::merge(rim, core, std::back_inserter(both));
  CHECK(ek::sample_graph(ball(2), 3000, ek::Tent{}, {.interior_distance = to_center}).boundary ==
        both);
}

TEST_CASE("A seed gives the same points on every platform and thread count") {
  const auto draw = [](Index count, std::uint64_t seed, int threads) {
    return ek::sample_graph(ball(3), count, ek::Tent{}, {.seed = seed, .threads = threads}).points;
  };
  CHECK(draw(5000, 1, 1) == draw(9000, 1, 3).topRows(5000));
  CHECK(draw(5000, 1, 1) != draw(5000, 2, 1));
  // Recorded on x86-64 with libstdc++. Any other platform must give the same bits.
  CHECK(draw(5000, 1, 0)(4999, 2) == -0x1.1b98fe195ae64p-7);
}

TEST_CASE("Samples that cannot be made are refused with the cause") {
  const auto refused = [](const ek::Region& shape, const ek::SampleOptions& options,
                          std::initializer_list<std::string_view> parts) {
    check_refused([&] { ek::sample_graph(shape, 100, ek::Tent{}, options); }, parts);
  };
  refused(ball(2), {.epsilon = 1e-6}, {"band is empty", "more points"});
  refused(ball(2), {.density = {[](const VectorXd& x) { return 2 + x[0]; }, 2}},
          {"the density is 2.", "[0, 2]"});
  refused(ball(2), {.density = {[](const VectorXd&) { return 0.0; }}}, {"0 passed the density"});
  refused(ball(2), {.tau = 1, .density = {[](const VectorXd&) { return 1.0; }}}, {"lower_bound"});
  refused(
      {[](const VectorXd& x) { return x.norm() - 1; }, {-VectorXd::Ones(30), VectorXd::Ones(30)}},
      {}, {"0 hit the shape"});
  refused(ball(2), {.nu = 0}, {"nu is 0"});
  refused(ball(2), {.tau = 1, .epsilon = 1}, {"both epsilon and tau"});
  refused(ball(2), {.boundary_distance = [](const VectorXd&) { return not_a_number; }},
          {"nan at point 0"});
  check_refused([] { ek::sample_graph(ball(2), 1); }, {"count is 1"});
  check_refused([] { ek::sample_graph(ball(2, -1), 9); }, {"radius is -1"});
  check_refused([] { ek::sample_graph(ball(0), 9); }, {"at least 1"});
  check_refused([] { ek::sample_graph(ek::Annulus<double>{numbers({0}), 2, 1}, 9); },
                {"inner_radius is 2"});
  check_refused([] { ek::sample_graph(ek::Box<double>{numbers({0, 1}), numbers({1, 1})}, 9); },
                {"width along axis 1 is 0"});
}

}  // namespace testing
