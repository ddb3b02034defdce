// Classification from one label a class, and data depth.
//   classify [TABLE LABEL_COLUMN]
// The table's labels are numbers from 0; all but the first of each class are hidden. Without a
// file, the data are three noisy spiral arms.

#include <eikonal/eikonal.hpp>
#include <eikonal/io.hpp>

#include "support/figure.hpp"
#include "support/guarded.hpp"

#include <iostream>
#include <set>

namespace ek = eikonal;

namespace {

ek::Geometry spiral_arms() {
  const Eigen::Index n = 9000;
  const ek::Matrix<double> draws =
      ek::sample_graph(ek::Box<double>{Eigen::Vector3d::Zero(), Eigen::Vector3d::Ones()}, n).points;
  const Eigen::ArrayXd arm = (3 * draws.col(0).array()).floor();
  const Eigen::ArrayXd radius = 0.2 + draws.col(1).array();
  const Eigen::ArrayXd angle =
      (4 * radius) + (2.094 * arm) + (0.55 * (2 * draws.col(2).array() - 1).asin());
  ek::Geometry data{.points = ek::Matrix<double>(n, 2), .values = arm};
  data.points << radius * angle.cos(), radius * angle.sin();
  return data;
}

void run(const examples::Arguments& arguments) {
  if (arguments.size() == 1) {
    throw ek::InvalidArgument("name the label column after the table");
  }
  const ek::Geometry data = arguments.empty()
                                ? spiral_arms()
                                : ek::read_geometry(arguments[0], {.values = {arguments[1]}});
  const Eigen::VectorXi truth = data.values.col(0).cast<int>();
  Eigen::VectorXi labels = Eigen::VectorXi::Constant(truth.size(), -1);
  std::vector<Eigen::Index> known;
  std::set<int> seen;
  for (Eigen::Index u = 0; u < truth.size(); ++u) {
    if (seen.insert(truth[u]).second) {
      labels[known.emplace_back(u)] = truth[u];
    }
  }

  const auto classes = ek::classify(data.points, labels,
                                    {.class_priors = Eigen::VectorXd::Ones(truth.maxCoeff() + 1)});
  std::cout << (classes.labels.array() == truth.array()).count() << " of " << truth.size()
            << " right, from " << known.size() << " labels\n";
  pictures::point_figure(data.points, classes.labels.cast<double>(), known, {.classes = true})
      .save("classify.png");

  const auto depth = ek::data_depth(data.points);
  pictures::point_figure(data.points, depth.values, {depth.median}, {.label = "depth"})
      .save("depth.png");
  std::cout << "The median is point " << depth.median << "\nWrote classify.png and depth.png\n";
}

}  // namespace

int main(int argc, char** argv) { return examples::guarded(argc, argv, run); }
