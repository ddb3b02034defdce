#pragma once

// Every domain and order, behind one type. A new solver joins the suite by a line in `solvers`, and
// a new geometry by a test case as well.

#include "support/common.hpp"
#include "support/meshes.hpp"
#include "support/volumes.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <string>
#include <vector>

namespace testing::conformance {

using Problem = ek::Problem<double>;
using Solution = ek::StationarySolution<double>;

/// The verbs on one domain. The last two are empty if it has nothing between its nodes.
struct Verbs {
  std::function<Solution(const Problem&, const ek::StationaryOptions&)> solve;
  std::function<MatrixXd(const Problem&, const Solution&, const VectorXd&)> ray{};
  std::function<double(const Problem&, const Solution&, const VectorXd&)> value{};
};

template <class Domain>
Verbs verbs_on(const Domain& domain) {
  Verbs verbs{[=](const Problem& problem, const ek::StationaryOptions& options) {
    return ek::solve_stationary(domain, problem, options);
  }};
  if constexpr (!std::same_as<Domain, ek::KernelCloud<double>>) {
    verbs.ray = [=](const Problem& problem, const Solution& solution, const VectorXd& start) {
      return MatrixXd(ek::trace_ray(domain, problem, solution, start));
    };
    verbs.value = [=](const Problem& problem, const Solution& solution, const VectorXd& position) {
      return ek::value_at(domain, problem, solution, position);
    };
  }
  return verbs;
}

/// Nodes that fill the unit square or cube, until they are moved.
struct Nodes {
  MatrixXd points;
  /// Along each axis.
  Index side;
  double spacing;
  ek::Faces faces{};
  Tetrahedra tetrahedra{};

  [[nodiscard]] Index size() const { return points.rows(); }
  [[nodiscard]] Index dimension() const { return points.cols(); }
};

/// In the order of a grid. Those inside are moved by up to `jitter` spacings.
inline Nodes make_nodes(Index dimension, double jitter, Random& random) {
  const Index side = dimension == 2 ? 19 : 8;
  const Index count = dimension == 2 ? side * side : side * side * side;
  Nodes nodes{MatrixXd(count, dimension), side, 1 / static_cast<double>(side - 1)};
  for (Index u = 0; u < count; ++u) {
    for (Index k = dimension - 1, rest = u; k >= 0; --k, rest /= side) {
      const Index index = rest % side;
      const double shift = index > 0 && index < side - 1 ? random.uniform(-jitter, jitter) : 0;
      nodes.points(u, k) = (static_cast<double>(index) + shift) * nodes.spacing;
    }
  }
  if (dimension == 2) {
    nodes.faces = flat_square(side).faces;
  } else {
    nodes.tetrahedra = lattice_tetrahedra({side, side, side});
  }
  return nodes;
}

enum class Geometry : std::uint8_t { grid, points, mesh, cloud };

struct Solver {
  std::string name;
  Geometry geometry;
  Index dimension;
  ek::Order order;
  std::function<Verbs(const Nodes&)> build;
};

/// `geodesic_graph` is not among them, as it gives one of these graphs.
inline std::vector<Solver> solvers() {
  std::vector<Solver> all;
  const auto add = [&](const std::string& name, Geometry geometry, Index dimension,
                       const std::function<Verbs(const Nodes&)>& build) {
    all.push_back({name + ", first order", geometry, dimension, ek::Order::first, build});
    if (geometry != Geometry::cloud) {
      all.push_back({name + ", high order", geometry, dimension, ek::Order::high, build});
    }
  };
  const auto grid = [](const Nodes& nodes) {
    const auto axes = static_cast<std::size_t>(nodes.dimension());
    const VectorXd corner = nodes.points.row(0);
    return verbs_on(ek::Grid<double>{std::vector<Index>(axes, nodes.side),
                                     std::vector<double>(axes, nodes.spacing),
                                     {corner.data(), corner.data() + axes}});
  };
  // The rim is not jittered. No two of its nodes lie at this radius, so rounding decides no edge.
  const auto within = [](double radius) {
    return [radius](const Nodes& nodes) {
      return verbs_on(ek::epsilon_graph(nodes.points, radius * nodes.spacing));
    };
  };
  add("grid", Geometry::grid, 2, grid);
  add("grid in space", Geometry::grid, 3, grid);
  add("epsilon", Geometry::points, 2, within(3.3));
  add("epsilon in space", Geometry::points, 3, within(2.1));
  add("knn", Geometry::points, 2,
      [](const Nodes& nodes) { return verbs_on(ek::knn_graph(nodes.points, 24)); });
  add("surface", Geometry::points, 2,
      [](const Nodes& nodes) { return verbs_on(ek::surface_graph(nodes.points)); });
  add("mesh", Geometry::mesh, 2,
      [](const Nodes& nodes) { return verbs_on(ek::mesh_graph(nodes.points, nodes.faces)); });
  add("tetrahedra", Geometry::mesh, 3, [](const Nodes& nodes) {
    return verbs_on(ek::tetrahedral_graph(nodes.points, nodes.tetrahedra));
  });
  add("cloud", Geometry::cloud, 2, [](const Nodes& nodes) {
    return verbs_on(ek::kernel_cloud(nodes.points, 3.3 * nodes.spacing));
  });
  return all;
}

}  // namespace testing::conformance
