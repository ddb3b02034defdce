#pragma once

// Every domain and order on the same square, behind one type.

#include "support/directed.hpp"
#include "support/meshes.hpp"

#include <array>
#include <functional>
#include <string>

namespace testing {

struct Contender {
  using Solution = ek::StationarySolution<double>;

  std::string name;
  bool is_high;
  /// n × 2, in the unit square and in the order of a grid.
  MatrixXd places;
  std::function<Solution(const ek::Problem<double>&, ek::StationaryOptions)> solve;
  std::function<MatrixXd(const ek::Problem<double>&, const Solution&, const VectorXd&)> ray;

  /// Whether it fits fronts among points, which no formula makes exact.
  [[nodiscard]] bool is_fitted() const { return is_high && name != "grid" && name != "mesh"; }

  [[nodiscard]] VectorXd values(const ek::Problem<double>& problem) const {
    return solve(problem, {}).values;
  }
};

/// `geodesic_graph` is not among them, as it gives one of these graphs.
inline std::vector<Contender> contenders(Index side, double jitter) {
  std::vector<Contender> all;
  const auto add = [&](const char* name, const MatrixXd& places, const auto& domain) {
    for (const ek::Order order : {ek::Order::first, ek::Order::high}) {
      all.push_back({name, order == ek::Order::high, places,
                     [=](const ek::Problem<double>& problem, ek::StationaryOptions options) {
                       options.order = order;
                       return ek::solve_stationary(domain, problem, options);
                     },
                     [=](const ek::Problem<double>& problem, const Contender::Solution& solution,
                         const VectorXd& start) -> MatrixXd {
                       return ek::trace_ray(domain, problem, solution, start);
                     }});
    }
  };
  const double h = 1 / static_cast<double>(side - 1);
  const Mesh mesh = flat_square(side, jitter);
  const MatrixXd places = mesh.points.leftCols(2);

  add("grid", lattice(side, h), ek::Grid<double>{{side, side}, {h, h}});
  add("epsilon", places, ek::epsilon_graph(places, 3.3 * h));
  add("knn", places, ek::knn_graph(places, 24));
  add("surface", places, ek::surface_graph(places));
  add("mesh", places, ek::mesh_graph(places, mesh.faces));
  return all;
}

/// A constant medium in the plane, in which no step costs over 1.6 times its length.
struct Bearing {
  enum Kind : std::uint8_t { plain, stretched, windy };

  Kind kind;
  MatrixXd metric = oblique_metric(2, 0.625);
  VectorXd wind = numbers({0.3, -0.2});

  [[nodiscard]] ek::Problem<double> operator()(ek::Problem<double> problem) const {
    if (kind == stretched) {
      problem.metric = metric;
    } else if (kind == windy) {
      problem.drift = wind;
    }
    return problem;
  }

  [[nodiscard]] double time(const VectorXd& step) const {
    if (kind == plain) {
      return step.norm();
    }
    return kind == stretched ? length_under(metric, step) : time_in_wind(step, wind);
  }

  [[nodiscard]] VectorXd times(const MatrixXd& places, const VectorXd& source) const {
    return VectorXd::NullaryExpr(places.rows(),
                                 [&](Index u) { return time(places.row(u).transpose() - source); });
  }

  /// The most that a step of this length takes.
  [[nodiscard]] double cell(double h) const { return kind == plain ? h : 1.6 * h; }

  /// Smooth and between 0.7 and 1.3; but 1 in a wind, where graphs take no other at high order.
  [[nodiscard]] VectorXd potential(const MatrixXd& places) const {
    return 1 + ((kind == windy ? 0 : 0.3) * (places * numbers({3, 2})).array().sin());
  }
};

inline std::array<Bearing, 3> bearings() {
  return {Bearing{Bearing::plain}, Bearing{Bearing::stretched}, Bearing{Bearing::windy}};
}

}  // namespace testing
