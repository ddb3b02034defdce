// Recovers a checkerboard of speeds between two wells from noisy travel times, by Gauss and
// Newton's method. Each step is a sparse least-squares problem.
//   tomography

#include <eikonal/eikonal.hpp>

#include "support/figure.hpp"
#include "support/guarded.hpp"

#include <Eigen/IterativeLinearSolvers>

#include <cmath>
#include <filesystem>
#include <iostream>
#include <numbers>
#include <random>
#include <string>
#include <utility>
#include <vector>

namespace ek = eikonal;

namespace {

using Rows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

constexpr ek::Index stations = 32;  // In each well.
constexpr double depth = 120;
constexpr double width = 60;
constexpr double noise = 1e-5;  // In seconds.

double true_slowness(const Eigen::VectorXd& x) {
  const double checkers =
      std::sin(std::numbers::pi * x[0] / 20) * std::sin(std::numbers::pi * x[1] / 20);
  return 1 / (2000 + (80 * checkers));
}

ek::Grid<double> section(double spacing) {
  return {.shape = {std::lround(depth / spacing) + 1, std::lround(width / spacing) + 1},
          .spacing = {spacing, spacing}};
}

/// The time from each source to each receiver, and its derivative by the slowness.
std::pair<Eigen::VectorXd, Rows> survey(const ek::Grid<double>& grid,
                                        const Eigen::VectorXd& slowness) {
  Eigen::MatrixX2d receivers(stations, 2);
  receivers << Eigen::VectorXd::LinSpaced(stations, 0, depth),
      Eigen::VectorXd::Constant(stations, width);
  Eigen::VectorXd times(stations * stations);
  Rows rows(times.size(), grid.size());
  for (ek::Index k = 0; k < stations; ++k) {
    const ek::Problem<double> problem{.potential = slowness,
                                      .point_sources = {{{receivers(k, 0), 0}}}};
    const auto solution = ek::solve_stationary(grid, problem, {.order = ek::Order::high});
    times.segment(k * stations, stations) = ek::interpolate(grid, solution.values, receivers);
    rows.middleRows(k * stations, stations) = ek::jacobian(grid, problem, solution, receivers);
  }
  return {times, rows};
}

/// The differences between neighbors, down and across.
Rows differences(const ek::Grid<double>& grid) {
  Rows rows(2 * grid.size(), grid.size());
  for (ek::Index u = 0; u < grid.size(); ++u) {
    for (const ek::Index axis : {0, 1}) {
      if (grid.indices(u).at(axis == 0 ? 0 : 1) > 0) {
        rows.insert((2 * u) + axis, u) = 1;
        rows.insert((2 * u) + axis, u - (axis == 0 ? grid.shape[1] : 1)) = -1;
      }
    }
  }
  return rows;
}

/// The truth, the result and the misfits, side by side.
pictures::Figure draw(const ek::Grid<double>& grid, const Eigen::VectorXd& slowness,
                      const std::vector<double>& misfits) {
  const ek::Grid<double> sheet{.shape = {261, 421}, .spacing = {0.5, 0.5}, .origin = {-10, 0}};
  const Eigen::VectorXd speeds = sheet.sample([&](const Eigen::VectorXd& x) -> double {
    if (x[0] >= 0 && x[1] >= 70 && x[1] <= 70 + width) {
      return 1 / ek::interpolate(grid, slowness, {x[0], x[1] - 70});
    }
    return x[0] >= 0 && x[1] <= width ? 1 / true_slowness(x) : NAN;
  });
  auto figure = pictures::grid_figure(sheet, speeds, speeds * NAN, {.label = "speed (m/s)"});
  figure.text({-6, 0}, "truth");
  figure.text({-6, 70}, "result");
  figure.text({-6, 140}, "misfit (us) by iteration");
  ek::Matrix<double> curve(misfits.size(), 2);
  for (ek::Index k = 0; const double misfit : misfits) {
    curve.row(k) << 15 + (60 * std::log10(misfits[0] / misfit)),
        142 + (15 * static_cast<double>(k));
    figure.text({curve(k, 0) - 6, curve(k, 1)}, std::to_string(std::lround(misfit)));
    ++k;
  }
  figure.curve(curve);
  figure.marks(curve);
  return figure;
}

void run(const examples::Arguments& /*arguments*/) {
  const ek::Grid<double> fine = section(0.5);
  Eigen::VectorXd data = survey(fine, fine.sample(true_slowness)).first;
  std::mt19937 bits(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): each run draws the same picture.
  for (double& time : data) {
    time += std::normal_distribution(0.0, noise)(bits);
  }

  const ek::Grid<double> grid = section(2);
  const Rows roughness = 8 * differences(grid);
  Eigen::VectorXd slowness = Eigen::VectorXd::Constant(grid.size(), 1 / 2000.0);
  std::vector<double> misfits;
  for (int iteration = 0;; ++iteration) {
    const auto [times, rows] = survey(grid, slowness);
    misfits.push_back(1e6 * (data - times).norm() / stations);
    std::cout << "Iteration " << iteration << ": misfit " << misfits.back() << " us\n";
    if (iteration == 4) {
      break;
    }
    Rows system(rows.rows() + roughness.rows(), grid.size());
    system.topRows(rows.rows()) = rows;
    system.bottomRows(roughness.rows()) = roughness;
    Eigen::VectorXd goal(system.rows());
    goal << data - times, -(roughness * slowness);
    slowness += Eigen::LeastSquaresConjugateGradient<Rows>(system).setTolerance(1e-6).solve(goal);
  }

  draw(grid, slowness, misfits).save("tomography.png");
  std::cout << "Wrote " << std::filesystem::absolute("tomography.png").string() << '\n';
}

}  // namespace

int main(int argc, char** argv) { return examples::guarded(argc, argv, run); }
