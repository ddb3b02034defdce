#pragma once

#include <eikonal/core/detail/way_down.hpp>
#include <eikonal/grid/detail/cell.hpp>
#include <eikonal/grid/detail/directed/problem.hpp>
#include <eikonal/grid/detail/neighbors.hpp>
#include <eikonal/grid/detail/places.hpp>
#include <eikonal/grid/detail/sources.hpp>
#include <eikonal/grid/detail/taut_path.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <unordered_map>
#include <vector>

namespace eikonal::detail {

/// Follows the characteristic upstream, by the midpoint rule. Where that stalls, at a wall, a kink
/// or a plateau, or would enter a costly voxel, it walks from node to node. Either way the value at
/// the nearest node falls, so the ray ends. Pulling it taut then takes out the steps, and the error
/// of ∇f near the source. Each thread needs its own copy.
template <Real Scalar>
class RayTracer {
 public:
  RayTracer(const GridProblem<Scalar>& problem, const Vector<Scalar>& f, int threads)
      : problem_(problem), axes_(problem.axes), f_(f) {
    if (problem.fields) {
      directed_ = std::make_shared<DirectedProblem<Scalar>>(problem, *problem.fields, problem.seeds,
                                                            Order::high, threads);
    }
    for (const Seed& seed : directed_ ? directed_->seeds : problem.seeds) {
      // First order has no seeds in the core of a cone, but is no earlier than they are.
      if (seed.holds(f[seed.node]) || (directed_ && f[seed.node] > seed.value)) {
        sources_[seed.node] = seed.source;
      }
    }
  }

  /// In fractional indices, which run on across a periodic edge.
  std::vector<Eigen::VectorXd> trace(const Eigen::VectorXd& start) {
    const auto corners = open_corners(axes_, start, [&](Index u) { return std::isfinite(f_[u]); });
    if (corners.empty()) {
      return {};
    }
    node_ = corners[0].node;
    places_ = {start};
    if (node_ != node_near(axes_, start)) {
      move_to(place_of(axes_, node_));
    }
    while (!sources_.contains(node_)) {
      if (!glide()) {
        walk();
      }
    }
    const Eigen::VectorXd source = problem_.place(sources_.at(node_));
    if (medium_.passage(places_.back(), unwrapped(axes_, source, places_.back())).worst >
        2 * problem_.data.potential[node_]) {
      move_to(place_of(axes_, node_));  // From there the line is the one that the seed paid for.
    }
    move_to(source);
    pull_taut(medium_, places_);
    return places_;
  }

  /// The one at which the last ray ended.
  [[nodiscard]] Index source() const { return sources_.at(node_); }
  [[nodiscard]] const Medium<Scalar>& medium() const { return medium_; }

 private:
  [[nodiscard]] double value(Index node) const { return node < 0 ? infinity<double> : f_[node]; }

  /// Centered where f is smooth; at a ridge or a wall, one-sided toward the lower neighbor.
  [[nodiscard]] double derivative(const Axis& axis, Index u) const {
    const double before = value(axis.neighbor(u, axis.index_of(u), -1)) - f_[u];
    const double after = value(axis.neighbor(u, axis.index_of(u), 1)) - f_[u];
    const double lower = std::min(before, after);
    const double higher = std::max(before, after);
    if (higher >= 0 && (lower < 0 ? higher <= -4 * lower : higher < infinity<double>)) {
      return (after - before) / (2 * axis.spacing);
    }
    return std::min(lower, 0.0) * (before < after ? -1 : 1) / axis.spacing;
  }

  /// The heading is that of the front at a reached node, in indices.
  void subtract_heading(Index u, double weight, Eigen::VectorXd& direction) const {
    if (!directed_) {
      for (Index k = 0; const Axis& axis : axes_) {
        direction[k++] -= weight * derivative(axis, u) / axis.spacing;
      }
      return;
    }
    const Ground& ground = directed_->ground;
    DirectedScheme::Slope slope;
    directed_->scheme.measure(u, f_.data(), ground.potential(u), slope);
    for (const auto& pull : slope.pulls()) {
      for (Index k = 0; k < ground.dimension(); ++k) {
        direction[ground.given_axis(k)] -=
            weight * pull.weight * pull.sign * static_cast<double>(pull.arm->offset[k]);
      }
    }
  }

  /// `place`, moved upstream by `cells` against the heading that the front has at `probe`.
  [[nodiscard]] Eigen::VectorXd advance(Eigen::VectorXd place, const Eigen::VectorXd& probe,
                                        double cells) const {
    Eigen::VectorXd direction = Eigen::VectorXd::Zero(place.size());
    for_each_corner(axes_, probe, [&](Index u, double weight) {
      if (std::isfinite(f_[u])) {
        subtract_heading(u, weight, direction);
      }
    });
    place += cells * direction.stableNormalized();
    for (Index k = 0; const Axis& axis : axes_) {
      place[k] = axis.periodic ? place[k]
                               : std::clamp(place[k], 0.0, static_cast<double>(axis.extent - 1));
      ++k;
    }
    return place;
  }

  /// Whether every node that a step between two places passes near is reached, and has much the
  /// same P as the last one.
  [[nodiscard]] bool is_clear(const Eigen::VectorXd& from, const Eigen::VectorXd& to) const {
    const Field<Scalar>& potential = problem_.data.potential;
    bool clear = true;
    Eigen::VectorXd middle = from;
    for (Index k = 0; k < middle.size(); ++k) {
      middle[k] = (std::round(from[k]) + std::round(to[k])) / 2;
    }
    for_each_corner(axes_, middle, [&](Index u, double) {
      clear = clear && std::isfinite(f_[u]) && potential[u] <= 1.5 * potential[node_];
    });
    return clear;
  }

  /// Takes smooth steps until the nearest node is lower; if a few do not get there, none.
  bool glide() {
    const std::size_t before = places_.size();
    // Beside a fast direction, the nodes are late by many steps along it.
    const Index patience = directed_ ? 128 : 4 + (2 * std::ssize(axes_));
    for (Index step = 0; step < patience; ++step) {
      const Eigen::VectorXd here = places_.back();
      const Eigen::VectorXd next = advance(here, advance(here, here, 0.25), 0.5);
      if (!is_clear(here, next)) {
        break;
      }
      places_.push_back(next);
      if (const Index node = node_near(axes_, next); f_[node] < f_[node_]) {
        node_ = node;
        return true;
      }
    }
    places_.resize(before);
    return false;
  }

  void walk() {
    const std::vector<Index> way =
        way_down([&](Index u) { return value(u); }, node_, f_.size(),
                 [&](Index u, const auto& visit) { for_each_neighbor(axes_, u, visit); },
                 [&](Index u) { return sources_.contains(u); });
    if (way.empty()) {
      refuse("no source can be reached from node ", node_, "; the solution must be this problem's");
    }
    std::for_each(way.rbegin(), way.rend(), [&](Index u) { move_to(place_of(axes_, u)); });
    node_ = way.front();
  }

  /// Goes straight there, in steps of at most half a cell along any axis.
  void move_to(const Eigen::VectorXd& place) {
    const Eigen::VectorXd from = places_.back();
    const Eigen::VectorXd to = unwrapped(axes_, place, from);
    const double steps = std::ceil(2 * (to - from).template lpNorm<Eigen::Infinity>());
    for (Index step = 1; static_cast<double>(step) < steps; ++step) {
      places_.emplace_back(from + (static_cast<double>(step) / steps * (to - from)));
    }
    if (steps > 0) {
      places_.push_back(to);
    }
  }

  const GridProblem<Scalar>& problem_;
  const std::vector<Axis>& axes_;
  Medium<Scalar> medium_{axes_, problem_.data.potential, problem_.fields};
  std::shared_ptr<const DirectedProblem<Scalar>> directed_;
  const Vector<Scalar>& f_;
  std::unordered_map<Index, Index> sources_;
  std::vector<Eigen::VectorXd> places_;
  Index node_ = 0;
};

}  // namespace eikonal::detail
