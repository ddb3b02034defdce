#include "support/common.hpp"
#include "support/surfaces.hpp"

namespace testing {

TEST_CASE("Surface distances on a sphere hold up under uneven density and noise") {
  Random random(1);
  const auto error = [&](double skew, double noise, bool with_normals) {
    const MatrixXd sphere = sphere_points(random, 10'000, skew);
    const MatrixXd points = sphere + random.matrix(10'000, 3, -noise, noise);
    const VectorXd exact = (sphere * sphere.row(0).transpose()).array().min(1).acos();
    return relative_errors(distances_on(ek::surface_graph(
                               points, {.normals = with_normals ? 3 * sphere : MatrixXd()})),
                           exact)
        .mean();
  };
  CHECK(error(1, 0, false) < 0.0015);
  CHECK(error(1, 0, true) < 0.0015);
  CHECK(error(3, 0, false) < 0.0025);
  CHECK(error(1, 0.01, false) < 0.003);
  check_refused([] { ek::surface_graph(MatrixXd(MatrixXd::Zero(5, 4))); }, {"4 columns"});
  check_refused(
      [] { ek::surface_graph(MatrixXd(MatrixXd::Zero(5, 3)), {.normals = MatrixXd::Zero(4, 3)}); },
      {"normals is 4 x 3"});
}

TEST_CASE("Surface distances go around a tight fold and over a sharp edge") {
  MatrixXd flat = Random(1).matrix(10'000, 2, -1, 1);
  flat.row(0) << -0.7, 0;
  const VectorXd exact = (flat.rowwise() - flat.row(0)).rowwise().norm();
  const Eigen::ArrayXd s = flat.col(0);
  MatrixXd bent(10'000, 3);
  bent << s.max(0), flat.col(1), s.min(0);
  CHECK(relative_errors(distances_on(ek::surface_graph(bent)), exact).mean() < 0.003);

  // The sheets are 0.06 apart, and the 48 nearest points reach 0.08.
  const Eigen::ArrayXd angle = (s / 0.03).min(std::numbers::pi / 2).max(-std::numbers::pi / 2);
  bent << (s - (0.03 * angle)).abs() - (0.03 * angle.cos()), flat.col(1), 0.03 * angle.sin();
  CHECK(relative_errors(distances_on(ek::surface_graph(bent)), exact).mean() < 0.005);
}

}  // namespace testing
