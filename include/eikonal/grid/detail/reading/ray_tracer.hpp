#pragma once

#include <eikonal/core/detail/way_down.hpp>
#include <eikonal/grid/detail/reading/headings.hpp>
#include <eikonal/grid/detail/reading/source_index.hpp>
#include <eikonal/grid/detail/reading/taut_path.hpp>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Follows a solution upstream. In smooth ground the ray *glides* along the characteristic, by the
/// midpoint rule. Elsewhere it *hops* to the nearby node that minimizes f plus the cost of the
/// segment. Either way the value at the nearest node falls, so the ray ends. Pulling it taut then
/// removes the zigzags. Each thread needs its own.
template <Real Scalar>
class RayTracer {
 public:
  RayTracer(const GridProblem<Scalar>& problem, const SourceIndex<Scalar>& sources,
            const Vector<Scalar>& f)
      : problem_(problem), axes_(problem.axes), sources_(sources), f_(f), hops_(hops_on(axes_)) {}

  /// In fractional indices, which run on across a periodic edge.
  std::vector<Eigen::VectorXd> trace(const Eigen::VectorXd& start) {
    places_ = {start};
    is_crooked_ = false;
    if (!find_first_node()) {
      return {};
    }
    const double value = f_[node_];
    for (source_ = source_of(node_, false); source_ < 0;) {
      const bool is_dead_end = !glide() && !hop();
      source_ = source_of(node_, is_dead_end);
      if (is_dead_end && source_ < 0) {
        cross_plateau();
        source_ = source_of(node_, false);
      }
    }
    places_.push_back(place_of_node());
    places_.push_back(unwrapped(axes_, problem_.place(source_), places_.back()));
    tighten(value - problem_.sources.value(source_));
    return subdivided(places_);
  }

  /// The source at which the last ray ended.
  [[nodiscard]] Index source() const { return source_; }

 private:
  /// Pulls the ray taut. Hops keep to nodes, which costs much where the cheap direction is narrow
  /// and turns. Such a ray, or one that costs more than `time`, is relaxed until it gains little.
  void tighten(double time) {
    constexpr double slack = 1;           // In steps of the ray.
    constexpr double least_gain = 0.004;  // Of its cost.
    pull_taut(medium_, places_);
    double cost = cost_of_path(medium_, places_);
    const double step = cost / static_cast<double>(places_.size());
    for (bool pays = hopped_; pays && (is_crooked_ || cost > time + (slack * step));) {
      relax_path(medium_, places_,
                 [&](const Eigen::VectorXd& place) { return inside(place) == place; });
      pull_taut(medium_, places_);
      const double before = std::exchange(cost, cost_of_path(medium_, places_));
      pays = cost < (1 - least_gain) * before;
    }
  }

  /// The steps of high order's rings, and those between them.
  static std::vector<Eigen::VectorXd> hops_on(const std::vector<Axis>& axes) {
    const Index m = std::ssize(moving_axes(axes));
    const Index radius = high_order::outer_radius(m);
    std::vector<Eigen::VectorXd> steps{Eigen::VectorXd::Zero(std::ssize(axes))};
    for (Index k = 0; const Axis& axis : axes) {
      // Beyond three dimensions, only those along the axes.
      for (std::size_t i = m > 3 ? 1 : steps.size(); i-- > 0 && axis.extent > 1;) {
        for (Index part = -radius; part <= radius; part += part == -1 ? 2 : 1) {
          steps.push_back(steps[i]);
          steps.back()[k] = static_cast<double>(part);
        }
      }
      ++k;
    }
    steps.erase(steps.begin());
    return steps;
  }

  [[nodiscard]] Eigen::VectorXd inside(Eigen::VectorXd place) const {
    for (Index k = 0; const Axis& axis : axes_) {
      place[k] = axis.periodic ? place[k]
                               : std::clamp(place[k], 0.0, static_cast<double>(axis.extent - 1));
      ++k;
    }
    return place;
  }

  [[nodiscard]] Eigen::VectorXd place_of_node() const {
    return problem_.end_of_line(places_.back(), node_);
  }

  /// The nearest node if that is reached; else the corner of the cell that the front comes from.
  bool find_first_node() {
    const Eigen::VectorXd& start = places_.back();
    hopped_ = false;
    node_ = node_near(axes_, start);
    if (std::isfinite(f_[node_])) {
      return true;
    }
    double least = infinity<double>;
    for (const auto [u, weight] : problem_.corners_around(start)) {
      const double total =
          f_[u] + medium_.cost(problem_.end_of_line(start, u), start, problem_.stand_in(start, u));
      node_ = total < least ? u : node_;
      least = std::min(least, total);
    }
    places_.push_back(place_of_node());
    return least < infinity<double>;
  }

  /// The source whose straight line gives a node its value, or −1. Only sources in the cells beside
  /// the node count, unless `is_any` is set, as it is at a dead end.
  Index source_of(Index u, bool is_any) {
    // The share of a line's cost by which high order may undercut it. A dead end allows more.
    const double slack = is_any ? 0.5 : 0.01;
    const Eigen::VectorXd node = place_of(axes_, u);
    Index best = -1;
    double least = infinity<double>;
    const auto consider = [&](Index source) {
      const Index own = problem_.sources.node(source);
      const Eigen::VectorXd tip = unwrapped(axes_, problem_.place(source), node);
      const double start = problem_.sources.value(source);
      const bool is_corner = (tip - node).template lpNorm<Eigen::Infinity>() < 1;
      if (own == u && (least > -infinity<double> || source < best)) {
        best = source;
        least = -infinity<double>;
      } else if (own != u && (is_corner || (is_any && static_cast<Scalar>(start) <= f_[u]))) {
        const bool may_stand_in =
            is_corner && std::ranges::count(problem_.corners_around(tip), u, &CellCorner::node) > 0;
        const double cost = medium_.cost(tip, node, may_stand_in ? problem_.stand_in(tip, u) : -1);
        if (start + cost < least && static_cast<Scalar>(start + ((1 - slack) * cost)) <= f_[u]) {
          best = source;
          least = start + cost;
        }
      }
    };
    if (is_any) {
      for (Index source = 0; source < problem_.sources.size(); ++source) {
        consider(source);
      }
    } else {
      sources_.for_each_near(node, consider);
    }
    return best;
  }

  /// `place`, moved upstream by `cells` against the heading that the front has at `probe`.
  Eigen::VectorXd advance(const Eigen::VectorXd& place, const Eigen::VectorXd& probe,
                          double cells) {
    Eigen::VectorXd direction = Eigen::VectorXd::Zero(place.size());
    for_each_corner(axes_, probe, [&](Index u, double weight) {
      if (std::isfinite(f_[u])) {
        direction -= weight * headings_.at(u);
      }
    });
    return inside(place + (cells * direction.stableNormalized()));
  }

  /// Whether the corners around a place are reached, and the differences there lie in smooth
  /// ground.
  bool is_smooth_at(const Eigen::VectorXd& place) {
    bool is_smooth = !problem_.data.step_cost;
    for_each_corner(axes_, place, [&](Index u, double /*weight*/) {
      is_smooth = is_smooth && std::isfinite(f_[u]) && medium_.roughness_at(u) < 1;
    });
    return is_smooth;
  }

  /// Whether the long steps of an oblique basis cost about what they would in the node's own
  /// medium.
  bool is_steady() {
    constexpr double most_change = 0.1;
    const std::vector<Eigen::VectorXd>& basis = headings_.basis_at(node_);
    const Eigen::VectorXd node = place_of(axes_, node_);
    return !headings_.is_oblique() || std::ranges::all_of(basis, [&](const Eigen::VectorXd& step) {
      const double own = 2 * medium_.cost_at(node_, step);
      return headings_.shifted(node_, step, -1) >= 0 && headings_.shifted(node_, step, 1) >= 0 &&
             std::abs(medium_.cost(node - step, node + step) - own) <= most_change * own;
    });
  }

  /// Takes smooth steps until the nearest node is lower. If a few steps do not get there, it undoes
  /// them and returns false.
  bool glide() {
    // In cells. A half step that comes out shorter has met an edge of the grid, or a ridge.
    constexpr double least_advance = 0.1;
    const std::size_t before = places_.size();
    // Under a metric or a drift, a ray may take many steps in a fast direction before it is nearest
    // to a lower node.
    const Index patience = problem_.fields ? 128 : 4 + (2 * std::ssize(axes_));
    const bool may_glide = is_smooth_at(places_.back()) && is_steady();
    for (Index step = 0; step < patience && may_glide; ++step) {
      const Eigen::VectorXd here = places_.back();
      const Eigen::VectorXd next = advance(here, advance(here, here, 0.25), 0.5);
      if (!is_smooth_at(next) || (next - here).template lpNorm<Eigen::Infinity>() < least_advance) {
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

  /// Whether a step from the node passes over Γ on its way.
  [[nodiscard]] bool crosses_boundary(const Eigen::VectorXd& from,
                                      const Eigen::VectorXd& step) const {
    const auto count = static_cast<Index>(step.template lpNorm<Eigen::Infinity>());
    bool crosses = false;
    for (Index k = 1; k < count && !crosses; ++k) {
      const double share = static_cast<double>(k) / static_cast<double>(count);
      crosses = sources_.is_on_boundary(node_near(axes_, from + (share * step)));
    }
    return crosses;
  }

  /// Returns false if no node around is lower.
  bool hop() {
    const Eigen::VectorXd here = place_of_node();
    Eigen::VectorXd best;
    double least = infinity<double>;
    const auto consider = [&](const Eigen::VectorXd& step) {
      if (const Index v = headings_.shifted(node_, step, 1);
          v >= 0 && f_[v] < f_[node_] && f_[v] < least) {
        if (const double total = f_[v] + medium_.cost(here + step, here);
            total < least && !crosses_boundary(here, step)) {
          least = total;
          best = step;
        }
      }
    };
    std::ranges::for_each(hops_, consider);
    const std::vector<Eigen::VectorXd>& basis = headings_.basis_at(node_);
    for (std::size_t i = 0; i < basis.size() && headings_.is_oblique(); ++i) {
      consider(basis[i]);
      consider(-basis[i]);
    }
    if (std::isinf(least)) {
      return false;
    }
    hopped_ = true;
    is_crooked_ = is_crooked_ || headings_.is_oblique();
    if (places_.back() != here) {
      places_.push_back(here);
    }
    // In pieces of a cell, so that they can be pulled around the corners that they pass.
    const Index count = 1 + (2 * static_cast<Index>(best.template lpNorm<Eigen::Infinity>() / 2));
    for (Index k = 1; k <= count; ++k) {
      places_.emplace_back(here + (best * static_cast<double>(k) / static_cast<double>(count)));
    }
    node_ = headings_.shifted(node_, best, 1);
    return true;
  }

  void cross_plateau() {
    const auto for_each_joined = [&](Index u, const auto& visit) {
      const Eigen::VectorXd here = place_of(axes_, u);
      for (const Eigen::VectorXd& step : hops_) {
        if (const Index v = headings_.shifted(u, step, 1);
            v >= 0 && step.template lpNorm<Eigen::Infinity>() == 1 &&
            (step.template lpNorm<1>() == 1 ||
             (problem_.data.corners == Corners::open &&
              medium_.cost(here + step, here) < infinity<double>))) {
          visit(v);
        }
      }
    };
    const std::vector<Index> way =
        way_down([&](Index u) -> double { return f_[u]; }, node_, f_.size(), for_each_joined,
                 [&](Index u) { return source_of(u, false) >= 0; });
    if (way.empty()) {
      refuse("no source can be reached from node ", node_, "; the solution must be this problem's");
    }
    std::for_each(way.rbegin(), way.rend(), [&](Index u) {
      node_ = u;
      places_.push_back(place_of_node());
    });
  }

  const GridProblem<Scalar>& problem_;
  const std::vector<Axis>& axes_;
  const SourceIndex<Scalar>& sources_;
  const Vector<Scalar>& f_;
  std::vector<Eigen::VectorXd> hops_;
  Medium<Scalar> medium_ = problem_.medium();
  Headings<Scalar> headings_{problem_, f_};
  // Of the ray at hand:
  std::vector<Eigen::VectorXd> places_;
  Index node_ = 0;
  Index source_ = 0;
  bool hopped_ = false;
  /// Whether the ray has hopped under a strong, oblique norm.
  bool is_crooked_ = false;
};

}  // namespace eikonal::detail
