#pragma once

#include <eikonal/analysis/detail/coverage.hpp>
#include <eikonal/analysis/report.hpp>
#include <eikonal/graph/kernel_cloud.hpp>
#include <eikonal/nonlocal/gradient.hpp>
#include <eikonal/nonlocal/stationary.hpp>
#include <eikonal/sampling/sample_graph.hpp>

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

namespace eikonal::detail {

/// Fills in a report, given `AssumptionOptions`.
template <Real Scalar, class Options>
class AssumptionCheck {
 public:
  AssumptionCheck(Matrix<double> points, double epsilon, const KernelConstants& kernel,
                  const Problem<Scalar>& problem, const Options& options)
      : points_(std::move(points)),
        epsilon_(epsilon),
        kernel_(kernel),
        problem_(problem),
        options_(options) {
    const double width = widest_extent(points_);
    unit_ = options.shape ? length_unit(*options.shape) : length_unit(width > 0 ? width : 1);
    band_ = band_width(epsilon, options.nu, kernel, points_.cols(), unit_);
    survey_neighbors();
  }

  AssumptionReport run(const KernelCloud<Scalar>& cloud, const std::string& kernel_fault) {
    add("kernel", kernel_fault.empty() ? 0 : 1, 0, true, "the number of faults in the profile",
        kernel_fault);
    check_coverage();
    add("epsilon", epsilon_, unit_ * std::min(1 / std::pow(2 * kernel_.radius, 2), 1.0), false,
        "epsilon", "lower epsilon, with more points");
    add("stability", options_.time_step.value_or(cloud.stability_limit()), cloud.stability_limit(),
        false, "the time step", "shorten the step, or use backward Euler");
    check_sources(cloud);
    check_lipschitz("initial", problem_.initial, initial_slope_);
    check_lipschitz("potential", problem_.potential, potential_slope_);

    // By the comparison principle, no value ever moves faster than some value does at the start.
    const double speed =
        stationary_residual(cloud, problem_, problem_.initial, {.threads = options_.threads})
            .cwiseAbs()
            .maxCoeff();
    add("time Lipschitz", speed,
        (initial_slope_ + problem_.potential.values().maxCoeff()) *
            (1 + (16 * machine_epsilon<Scalar>)),
        false, "the fastest change of a value, against Lip(psi) + max P,",
        "psi is steeper across a kernel than between nearest points; smooth it");
    return std::move(report_);
  }

 private:
  void add(std::string name, double measured, double limit, bool is_estimate,
           std::string description, std::string advice) {
    const bool holds = measured <= limit;
    report_.findings.push_back({std::move(name), holds ? Verdict::holds : Verdict::fails, measured,
                                limit, is_estimate, std::move(description),
                                holds ? "" : std::move(advice)});
  }

  /// Measures the spacing of the points, and the slopes of ψ and P, among nearest neighbors.
  void survey_neighbors() {
    const KdTree tree(points_);
    Buffer<Neighbor> nearest;
    for (Index u = 0; u < points_.rows(); ++u) {
      tree.nearest(tree.point(u), 9, nearest);
      double closest = infinity<double>;
      for (const auto& [squared, v] : nearest) {
        const double length = std::sqrt(squared);
        closest = v == u ? closest : std::min(closest, length);
        // For v = u the slope is 0/0, and `max` ignores that NaN.
        initial_slope_ =
            std::max(initial_slope_, std::abs(problem_.initial[u] - problem_.initial[v]) / length);
        potential_slope_ = std::max(
            potential_slope_, std::abs(problem_.potential[u] - problem_.potential[v]) / length);
      }
      widest_spacing_ = std::max(widest_spacing_, closest);
    }
  }

  void check_coverage() {
    const auto fill = [&](double gap, const char* description) {
      add("fill distance", gap, band_ / 2, true, description,
          concat("the theorems need epsilon ",
                 rounded(epsilon_ * std::pow(2 * gap / band_, 1 / (1 + options_.nu))),
                 " or more points; results often converge with less"));
    };
    if (!options_.shape) {
      fill(widest_spacing_ / 2, "half the largest distance to a nearest neighbor");
      report_.findings.push_back(
          {.name = "boundary distance",
           .description = "the Hausdorff distance to the boundary needs a shape",
           .advice = "give the shape"});
      return;
    }
    const Density uniform;
    const Index count = std::clamp<Index>(20 * points_.rows(), 10'000, 400'000);
    const Matrix<double> probes =
        Sampler(*options_.shape, uniform).template draw<double>(count, 0x5eed, options_.threads);
    fill(largest_gap(points_, probes, options_.threads),
         "the largest distance from the shape to a point");

    const SpaceFunction distance =
        distance_to_boundary(*options_.shape, {.boundary_distance = options_.boundary_distance});
    Matrix<double> marked(std::ssize(problem_.boundary), points_.cols());
    double gap = problem_.boundary.empty() ? infinity<double> : 0;
    for (Index i = 0; const Index u : problem_.boundary) {
      marked.row(i++) = points_.row(u);
      gap = std::max(gap, distance(points_.row(u)));
    }
    if (!problem_.boundary.empty()) {
      gap = std::max(
          gap, largest_gap(marked,
                           project_probes<double>(probes.topRows(10'000), distance, band_ / 1000),
                           options_.threads));
    }
    add("boundary distance", gap, band_, true,
        "the Hausdorff distance between the boundary nodes and the boundary",
        "mark just the points within the limit of the boundary, and add points where it has none");
  }

  void check_sources(const KernelCloud<Scalar>& cloud) {
    const Vector<Scalar> rest =
        solve_stationary(cloud, problem_, {.threads = options_.threads}).values;
    double unreached = 0;
    for (Index u = 0; u < rest.size(); ++u) {
      unreached += std::isinf(rest[u]) && std::isfinite(problem_.potential[u]) ? 1 : 0;
    }
    add("connectivity", unreached, 0, false,
        "the number of points that the boundary does not reach",
        "raise epsilon, or give each component a boundary node");

    const Vector<Scalar> slopes = upwind_gradient_norm(cloud, rest, {.threads = options_.threads});
    const auto is_undercut = [&](Index u) {
      return slopes[u] > problem_.potential[u] * (1 + std::sqrt(machine_epsilon<Scalar>));
    };
    const auto first = std::ranges::find_if(problem_.boundary, is_undercut);
    add("compatibility", static_cast<double>(std::ranges::count_if(problem_.boundary, is_undercut)),
        0, false, "the number of boundary nodes that another source undercuts",
        first == problem_.boundary.end()
            ? ""
            : concat("lower psi at node ", *first, " and the like, or raise P"));
  }

  /// Any field on finitely many points is Lipschitz, so this checks that the field does not cross
  /// its whole range within one kernel radius.
  void check_lipschitz(const char* name, const Field<Scalar>& field, double slope) {
    const double range = field.values().maxCoeff() - field.values().minCoeff();
    add(concat(name, " Lipschitz"), slope,
        std::isfinite(range) ? range / (epsilon_ * kernel_.radius) : 0, true,
        "its steepest slope, against its range over one kernel radius,",
        "it jumps at the scale of epsilon; smooth it, or lower epsilon");
  }

  Matrix<double> points_;
  double epsilon_;
  KernelConstants kernel_;
  const Problem<Scalar>& problem_;
  const Options& options_;
  double unit_ = 1;
  double band_ = 0;
  double widest_spacing_ = 0;
  double initial_slope_ = 0;
  double potential_slope_ = 0;
  AssumptionReport report_;
};

}  // namespace eikonal::detail
