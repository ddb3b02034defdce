#include "support/common.hpp"
#include "support/surfaces.hpp"

namespace testing {
namespace {

template <class Domain>
std::array<VectorXd, 3> all_solvers(const Domain& domain, const ek::Problem<double>& problem,
                                    double time) {
  const auto own = ek::Problem<typename Domain::Scalar>(problem);
  return {
      ek::solve_stationary(domain, own).values.template cast<double>(),
      ek::evolve(domain, own, {.final_time = time}).values.template cast<double>(),
      ek::evolve(domain, own,
                 {.final_time = time, .time_step = time / 20, .scheme = ek::Scheme::backward_euler})
          .values.template cast<double>()};
}

}  // namespace

TEMPLATE_TEST_CASE("Nothing leaks through a wall of obstacles one node thick", "", ALL_DOMAINS) {
  VectorXd potential = VectorXd::Ones(400);
  potential.segment(200, 20).setConstant(inf);
  const auto [rest, forward, backward] = all_solvers(
      TestType::build(lattice(20, 1), 1.9), {.boundary = {0}, .potential = potential}, 100);
  CHECK(rest.head(200).allFinite());
  CHECK((rest.tail(200).array() == inf).all());
  for (const VectorXd& values : {forward, backward}) {
    CHECK((values.segment(200, 20).array() == inf).all());
    CHECK(difference(VectorXd(values.tail(180)), VectorXd::Constant(180, 100)) < 1e-5);
  }
}

TEMPLATE_TEST_CASE("Isolated nodes and other components stay unreached", "", ALL_DOMAINS) {
  const auto domain = TestType::build(numbers({-50, 0, 1, 2, 20, 21, 90}), 2);
  const auto [rest, forward, backward] = all_solvers(domain, {.boundary = {1}}, 64);
  CHECK(difference(rest, numbers({inf, 0, 1, 2, inf, inf, inf})) < 1e-6);
  CHECK(difference(forward, numbers({64, 0, 1, 2, 64, 64, 64})) < 1e-6);
  CHECK(difference(backward, numbers({64, 0, 1, 2, 64, 64, 64})) < 1e-6);
  CHECK(difference(all_solvers(domain, {}, 1)[0], VectorXd::Constant(7, inf)) == 0);
}

TEMPLATE_TEST_CASE("The boundary keeps its values, whatever reaches it", "", ALL_DOMAINS) {
  const ek::Problem<double> problem{.boundary = {0, 2, 2},
                                    .potential = numbers({inf, 1, 1, 1}),
                                    .initial = numbers({0, 0, 9, 0})};
  for (const VectorXd& values :
       all_solvers(TestType::build(numbers({0, 1, 2, 3}), 2), problem, 100)) {
    CHECK(difference(values, numbers({0, 1, 9, 10})) < 1e-5);
  }
}

TEMPLATE_TEST_CASE("Points that are all the same are connected", "", ALL_DOMAINS) {
  VectorXd expected = VectorXd::Constant(300, 0.5);
  expected[5] = 0;
  for (const VectorXd& values :
       all_solvers(TestType::build(MatrixXd::Constant(300, 3, 7), 2), {.boundary = {5}}, 50)) {
    CHECK(difference(values, expected) < 1e-6);
  }
}

TEMPLATE_TEST_CASE("Lattice neighbors at exactly epsilon count", "", ALL_DOMAINS) {
  const double spacing = GENERATE(1.0, 0.1, 1.0 / 3, 1e-9, 1e9);
  const MatrixXd points = lattice(30, spacing, 3 * spacing);
  const VectorXd rest =
      all_solvers(TestType::build(points, spacing, ek::Indicator{}), {.boundary = {0}}, spacing)[0];
  CHECK(difference(VectorXd(rest / spacing), lattice(30, 1).rowwise().sum()) < 1e-5);
}

TEMPLATE_TEST_CASE("Map coordinates give the answer of the centered problem", "", DOUBLE_DOMAINS) {
  const MatrixXd points = Random(4).matrix(2000, 2);
  const auto centered = all_solvers(TestType::build(points, 0.06), {.boundary = {0}}, 1);
  const auto far = all_solvers(TestType::build(points.array() + 5e6, 0.06), {.boundary = {0}}, 1);
  for (std::size_t solver = 0; solver < 3; ++solver) {
    CHECK(difference(far[solver], centered[solver]) < 1e-6);
  }
}

TEMPLATE_TEST_CASE("Bad problems are refused with the index and the value", "", DOUBLE_DOMAINS) {
  const auto domain = TestType::build(numbers({0, 1, 2}), 2);
  const auto check = [&](const ek::Problem<double>& problem,
                         std::initializer_list<std::string_view> parts) {
    check_refused([&] { ek::evolve(domain, problem); }, parts);
    check_refused([&] { ek::solve_stationary(domain, problem); }, parts);
    check_refused([&] { ek::stationary_residual(domain, problem, 0); }, parts);
  };
  check({.boundary = {0, 3}}, {"boundary[1] is 3", "[0, 3)"});
  check_refused([&] { ek::evolve(domain, {.point_sources = {{{0}}}}); },
                {"point_sources", "only a Grid"});
  check_refused([&] { ek::evolve(domain, {}, {.order = ek::Order::high}); }, {"order is high"});
  check({.boundary = {-1}}, {"boundary[0] is -1"});
  check({.potential = -2}, {"potential is -2", "at least 0"});
  check({.potential = numbers({1, not_a_number, 1})}, {"potential[1] is nan"});
  check({.potential = numbers({1})}, {"potential has 1 values", "3 nodes"});
  check({.initial = numbers({0, 0, inf})}, {"initial[2] is inf", "finite"});
  check({.initial = VectorXd()}, {"initial has 0 values"});
  check_refused([] { return ek::Field<double>(MatrixXd::Ones(2, 3)); }, {"2 x 3", "vector"});
  check_refused([&] { ek::upwind_gradient_norm(domain, numbers({0, -inf, 0})); },
                {"values[1] is -inf"});
  check_refused([&] { ek::evolve(domain, {}, {.time_step = 0.51}); },
                {"0.51", "limit 0.5", "backward Euler"});
  check_refused([&] { ek::solve_stationary(domain, {}, {.threads = -1}); }, {"threads is -1"});
}

TEMPLATE_TEST_CASE("A potential that jumps by 10^4 gives no less than distance times the least", "",
                   ALL_DOMAINS) {
  Random random(1);
  const MatrixXd points = random.matrix(1500, 2);
  const VectorXd potential = 1 + (1e4 * random.vector(1500).array().round());
  const auto values =
      all_solvers(TestType::build(points, 0.08), {.boundary = {0}, .potential = potential}, 2);
  for (const VectorXd& f : values) {
    CHECK(f.allFinite());
    CHECK((f.tail(1499).array() > 0).all());
  }
  CHECK((values[0].array() >=
         (1 - 1e-5) * (points.rowwise() - points.row(0)).rowwise().norm().array())
            .all());
}

}  // namespace testing
