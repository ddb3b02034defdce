#include "support/figure.hpp"

#include <Eigen/Geometry>
#include <Eigen/LU>
#include <Eigen/SVD>
#include <nanoflann.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace pictures {
namespace {

using Points = eikonal::Matrix<double>;

constexpr double frame = 760;
constexpr double largest_radius = 14;

/// Rows: right, down and away from the viewer.
Eigen::Matrix3Xd choose_view(const Points& centered, const Points& sources) {
  const Index dimension = centered.cols();
  Eigen::Matrix3Xd view = Eigen::Matrix3Xd::Identity(3, dimension);
  view.row(1) *= -1;
  if (dimension <= 2) {
    return view;
  }
  // The principal axes. Products by coefficient, and Jacobi's method, are the quickest to compile.
  const Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::NoQRPreconditioner> axes(
      centered.transpose().lazyProduct(centered), Eigen::ComputeFullV);
  view = axes.matrixV().leftCols<3>().transpose();
  if (sources.rows() > 0 && view.row(2).dot(sources.row(0)) > 0) {
    view.row(2) *= -1;
  }
  if (dimension == 3) {
    // Scans have z or y up, so keep upright whichever the view shows better.
    const Eigen::Vector3d away = view.row(2);
    const Eigen::Vector3d up =
        Eigen::Vector3d::Unit(std::abs(away.z()) < std::abs(away.y()) ? 2 : 1);
    const Eigen::Vector3d down = ((up.dot(away) * away) - up).normalized();
    view << down.cross(away).transpose(), down.transpose(), away.transpose();
  }
  return view;
}

/// For each point, a radius in pixels at which disks close the gaps to its neighbors.
Eigen::VectorXd disk_radii(const Points& placed) {
  constexpr std::size_t count = 10;  // The point itself is one of them.
  const nanoflann::KDTreeEigenMatrixAdaptor<Points, 3, nanoflann::metric_L2_Simple> tree(3, placed);
  Eigen::VectorXd radii(placed.rows());
  for (Index i = 0; i < placed.rows(); ++i) {
    std::array<Index, count> nearest{};
    std::array<double, count> squares{};
    tree.query(&placed(i, 0), std::min(count, static_cast<std::size_t>(placed.rows())),
               nearest.data(), squares.data());
    radii[i] = std::clamp(std::sqrt(std::ranges::max(squares)), 1.5, largest_radius);
  }
  return radii;
}

/// Calls `visit(point, x, y, weight)` for the pixels of each point's disk.
template <class Visitor>
void for_each_splat(const Points& placed, const Eigen::VectorXd& radii, const Visitor& visit) {
  for (Index i = 0; i < placed.rows(); ++i) {
    const Position center = placed.row(i).head<2>();
    for (Index y = std::lround(center.y() - radii[i]); y <= std::lround(center.y() + radii[i]);
         ++y) {
      for (Index x = std::lround(center.x() - radii[i]); x <= std::lround(center.x() + radii[i]);
           ++x) {
        const double squared = (Position(x, y) - center).squaredNorm() / (radii[i] * radii[i]);
        if (squared < 1) {
          visit(i, x, y, (1 - squared) * (1 - squared));
        }
      }
    }
  }
}

/// Lights a surface from the upper left, and dims what lies far away.
Eigen::ArrayXXd shade(const Eigen::ArrayXXd& depth) {
  Eigen::ArrayXXd light = Eigen::ArrayXXd::Ones(depth.rows(), depth.cols());
  const Eigen::Vector3d lamp = Eigen::Vector3d(-0.4, -0.5, -1).normalized();
  for (Index y = 2; y + 2 < depth.cols(); ++y) {
    for (Index x = 2; x + 2 < depth.rows(); ++x) {
      const Eigen::Vector3d normal(depth(x + 2, y) - depth(x - 2, y),
                                   depth(x, y + 2) - depth(x, y - 2), -4);
      const double lit = normal.allFinite() ? std::max(0.0, normal.normalized().dot(lamp)) : 0.3;
      light(x, y) = (0.5 + (0.55 * lit)) * (1 - (0.25 * depth(x, y) / frame));
    }
  }
  return light;
}

/// Values and depths, pixel by pixel; NaN where there is nothing.
struct Layer {
  Eigen::ArrayXXd values;
  Eigen::ArrayXXd depth;
};

/// Disks near the front surface are blended; those behind it are hidden.
Layer draw_disks(const Points& placed, const Eigen::VectorXd& values, bool blend,
                 const Eigen::ArrayXXd& blank) {
  const Eigen::VectorXd radii = disk_radii(placed);
  Eigen::ArrayXXd front = Eigen::ArrayXXd::Constant(blank.rows(), blank.cols(), HUGE_VAL);
  for_each_splat(placed, radii, [&](Index i, Index x, Index y, double /*weight*/) {
    front(x, y) = std::min(front(x, y), placed(i, 2) + (3 * radii[i]));
  });
  Eigen::ArrayXXd total = Eigen::ArrayXXd::Zero(blank.rows(), blank.cols());
  Eigen::ArrayXXd mixed = total;
  Eigen::ArrayXXd depth = total;
  Eigen::ArrayXXd heaviest = total;
  Eigen::ArrayXXd nearest = blank;
  for_each_splat(placed, radii, [&](Index i, Index x, Index y, double weight) {
    if (placed(i, 2) <= front(x, y)) {
      total(x, y) += weight;
      mixed(x, y) += weight * values[i];
      depth(x, y) += weight * placed(i, 2);
      if (weight > heaviest(x, y)) {
        heaviest(x, y) = weight;
        nearest(x, y) = values[i];
      }
    }
  });
  return {blend ? mixed.isFinite().select(mixed / total, nearest) : nearest, depth / total};
}

void draw_triangle(const Points& placed, const Eigen::VectorXd& values,
                   const std::array<Index, 3>& corners, bool blend, Layer& layer) {
  const Eigen::Matrix3d places = placed(corners, Eigen::seqN(0, 3));
  const Eigen::Vector3d heights = values(corners);
  Eigen::Matrix3d flat = places.transpose();
  flat.row(2).setOnes();
  const Eigen::Matrix3d to_weights = flat.inverse();
  for (Index y = std::lround(places.col(1).minCoeff()); y <= std::lround(places.col(1).maxCoeff());
       ++y) {
    for (Index x = std::lround(places.col(0).minCoeff());
         x <= std::lround(places.col(0).maxCoeff()); ++x) {
      const Eigen::Vector3d weights = to_weights * Eigen::Vector3<Index>(x, y, 1).cast<double>();
      const double depth = weights.dot(places.col(2));
      if ((weights.array() > -1e-9).all() && std::isfinite(depth) && !(depth > layer.depth(x, y))) {
        layer.depth(x, y) = depth;
        layer.values(x, y) = blend && heights.allFinite()
                                 ? weights.dot(heights)
                                 : heights[std::ranges::max_element(weights) - weights.begin()];
      }
    }
  }
}

void draw_segment(const Points& placed, const Eigen::VectorXd& values, Index from, Index to,
                  Layer& layer) {
  const double steps = std::ceil((placed.row(to) - placed.row(from)).norm()) + 1;
  for (int k = 0; k <= steps; ++k) {
    const double share = k / steps;
    const Eigen::Vector3d place = ((1 - share) * placed.row(from)) + (share * placed.row(to));
    const auto paint = [&](Eigen::ArrayXXd& pixels, double value) {
      pixels.block<3, 3>(std::lround(place.x()) - 1, std::lround(place.y()) - 1) = value;
    };
    const bool is_reached = std::isfinite(values[from] + values[to]);
    paint(layer.values, is_reached ? std::lerp(values[from], values[to], share) : HUGE_VAL);
    paint(layer.depth, place.z());
  }
}

Layer draw_faces(const Points& placed, const eikonal::Faces& faces, const Eigen::VectorXd& values,
                 bool blend, const Eigen::ArrayXXd& blank) {
  Layer layer{blank, blank};
  for (Index face = 0; face < faces.size(); ++face) {
    const auto corners = faces[face];
    if (corners.size() == 2) {
      draw_segment(placed, values, corners[0], corners[1], layer);
    }
    for (std::size_t k = 2; k < corners.size(); ++k) {
      draw_triangle(placed, values, {corners[0], corners[k - 1], corners[k]}, blend, layer);
    }
  }
  return layer;
}

}  // namespace

Figure point_figure(const Points& points, const Eigen::VectorXd& values,
                    const std::vector<Index>& sources, const Style& style) {
  return surface_figure(points, {}, values, points(sources, Eigen::indexing::all), style);
}

Figure surface_figure(const Points& points, const eikonal::Faces& faces,
                      const Eigen::VectorXd& values, const Points& sources, const Style& style) {
  const Eigen::RowVectorXd mean = points.colwise().mean();
  const Points centered = points.rowwise() - mean;
  Eigen::Matrix3Xd view =
      choose_view(centered, sources.rows() > 0 ? Points(sources.rowwise() - mean) : sources);
  Points placed = centered.lazyProduct(view.transpose());
  const Eigen::RowVector3d low = placed.colwise().minCoeff();
  const Eigen::RowVector3d extent = placed.colwise().maxCoeff() - low;
  const double scale = extent.maxCoeff() > 0 ? frame / extent.maxCoeff() : 1;
  const double border = largest_radius + 1;
  placed = (scale * (placed.rowwise() - low)).array() + border;
  view *= scale;

  const Eigen::ArrayXXd blank =
      Eigen::ArrayXXd::Constant(std::lround((scale * extent.x()) + (2 * border) + 1),
                                std::lround((scale * extent.y()) + (2 * border) + 1), NAN);
  const Layer layer = faces.size() > 0 ? draw_faces(placed, faces, values, !style.classes, blank)
                                       : draw_disks(placed, values, !style.classes, blank);
  const Eigen::Vector3d origin =
      border - ((scale * low.transpose()) + view.lazyProduct(mean.transpose())).array();
  const auto is_hidden = [view, origin, depth = layer.depth](const Eigen::VectorXd& point) {
    const Eigen::Vector3d place = view.lazyProduct(point) + origin;
    const Index x = std::clamp<Index>(std::lround(place.x()), 0, depth.rows() - 1);
    const Index y = std::clamp<Index>(std::lround(place.y()), 0, depth.cols() - 1);
    return place.z() > depth(x, y) + (3 * largest_radius);
  };
  const bool is_network = faces.size() > 0 && std::ssize(faces.corners) == 2 * faces.size();
  Figure figure({.values = layer.values,
                 .contours = is_network ? blank : layer.values,
                 .light = points.cols() == 3 && !is_network
                              ? shade(layer.depth)
                              : Eigen::ArrayXXd::Ones(blank.rows(), blank.cols()),
                 .projection = view.topRows<2>(),
                 .origin = origin.head<2>(),
                 .is_hidden = is_hidden},
                style);
  figure.marks(sources);
  return figure;
}

}  // namespace pictures
