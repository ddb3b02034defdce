// Splits an image into regions from one seed each.
//   segment [IMAGE ROW COLUMN ROW COLUMN...]
// Without a file, the image is three noisy shapes.

#include <eikonal/eikonal.hpp>

#include "support/figure.hpp"
#include "support/guarded.hpp"
#include "support/image.hpp"

#include <cmath>
#include <iostream>

namespace ek = eikonal;

namespace {

pictures::Image noisy_shapes() {
  const ek::Grid<double> grid{.shape = {200, 320}};
  const Eigen::VectorXd gray = grid.sample([](const Eigen::VectorXd& x) {
    const Eigen::Vector2d flower = x - Eigen::Vector2d(100, 95);
    if (flower.norm() < 60 + (18 * std::cos(5 * std::atan2(flower.y(), flower.x())))) {
      return 0.75;
    }
    return std::abs((x - Eigen::Vector2d(100, 245)).norm() - 42) < 16 ? 0.2 : 0.4 + (x[1] / 3000);
  });
  return {grid.shape, gray.replicate(1, 3) + (0.1 * Eigen::MatrixXd::Random(grid.size(), 3))};
}

void run(const examples::Arguments& arguments) {
  const pictures::Image image =
      arguments.empty() ? noisy_shapes() : pictures::read_image(ek::read_file(arguments[0]));
  std::vector<std::vector<Eigen::Index>> seeds{{15, 170}, {100, 95}, {58, 245}, {100, 245}};
  if (!arguments.empty()) {
    seeds.clear();
    for (std::size_t k = 1; k < arguments.size(); k += 2) {
      seeds.push_back({std::stol(arguments[k]), std::stol(arguments.at(k + 1))});
    }
  }
  const ek::Grid<double> grid{.shape = image.shape};
  Eigen::VectorXi labels = Eigen::VectorXi::Constant(grid.size(), -1);
  for (int label = 0; const auto& seed : seeds) {
    labels[grid.node(seed)] = label++;
  }

  const auto regions = ek::segment(image.shape, image.pixels, labels);
  auto figure = pictures::grid_figure(grid, regions.labels.cast<double>(), {}, {.classes = true},
                                      0.3 + image.pixels.rowwise().mean().array());
  for (const auto& seed : seeds) {
    figure.marks(grid.position(grid.node(seed)).transpose());
  }
  figure.save("segment.png");
  std::cout << "Wrote segment.png\n";
}

}  // namespace

int main(int argc, char** argv) { return examples::guarded(argc, argv, run); }
