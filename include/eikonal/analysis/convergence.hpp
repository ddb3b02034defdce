#pragma once

#include <eikonal/analysis/exact_solutions.hpp>
#include <eikonal/analysis/grid_reference.hpp>
#include <eikonal/analysis/study.hpp>
#include <eikonal/core/detail/machine/parallel.hpp>
#include <eikonal/graph/kernel_cloud.hpp>
#include <eikonal/nonlocal/evolve.hpp>
#include <eikonal/sampling/sample_graph.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <string>
#include <vector>

namespace eikonal {

/// What the error of a study is fitted against.
enum class StudyScale : std::uint8_t {
  nodes,    ///< log n / n, with proved order min(ν, ½) / ((1 + ν) m).
  epsilon,  ///< ε, with proved order min(ν, ½).
};

/// Options of `convergence_study`.
struct StudyOptions {
  std::string label{};  ///< The name of the study in tables and plots.
  std::vector<Index> sizes{2000, 4000, 8000, 16'000};  ///< The numbers of points.
  /// How many independent samples of each size.
  int repeats = 3;
  double final_time = 0.5;  ///< When each run ends.
  /// Δt as a function of ε. By default ε^(3/2), or the stability limit if that is less.
  std::function<double(double)> time_step{};
  Scheme scheme = Scheme::forward_euler;  ///< The scheme of each run.
  StudyScale scale = StudyScale::nodes;   ///< What the errors are fitted against.
  /// How the points are drawn. The runs take successive seeds from its `seed` on, and its
  /// `threads`.
  SampleOptions sampling{};
  /// Told the number of points in the runs that are done.
  Progress progress{};
};

/// max |values − solution(·, time)| over the points. It is +∞ if a value is NaN.
/// @param points,values The points, one a row, and the computed f at each.
/// @param solution,time The exact solution, and the time at which to evaluate it.
/// @usual{options}
template <Real Scalar>
double sup_error(const Matrix<Scalar>& points, const Vector<Scalar>& values,
                 const SpaceTimeFunction& solution, double time,
                 const ThreadOptions& options = {}) {
  detail::require_size("values", values.size(), points.rows());
  detail::SharedMaximum<double> largest;
  detail::parallel_for(points.rows(), 1024, options.threads, [&](detail::Range rows) {
    Eigen::VectorXd point;
    for (Index u = rows.begin; u < rows.end; ++u) {
      point = points.row(u).template cast<double>();
      const double error = std::abs(values[u] - solution(point, time));
      largest.include(std::isnan(error) ? detail::infinity<double> : error);
    }
  });
  return largest.value();
}

/// Measures how fast the solution on random graphs approaches that of the local problem. The error
/// of a run is its largest over all points and all time steps.
///
/// A problem with no `solution` gets one from `grid_reference`. Throws `InvalidArgument` unless
/// there are two different sizes, and as `sample_graph` and `evolve` do.
/// @param shape,problem The set Ω that is sampled, and the local problem on it.
/// @usual{kernel,options}
template <Shape Form, Kernel Profile>
Study convergence_study(const Form& shape, const Profile& kernel, const ContinuumProblem& problem,
                        const StudyOptions& options = {}) {
  using Scalar = typename Form::Scalar;
  if (std::adjacent_find(options.sizes.begin(), options.sizes.end(), std::not_equal_to()) ==
          options.sizes.end() ||
      options.repeats < 1) {
    detail::refuse("there are ", options.sizes.size(), " sizes and ", options.repeats,
                   " repeats; give two different sizes, and one repeat, or more");
  }
  const Region& region = shape;
  SampleOptions sampling = options.sampling;
  const bool by_nodes = options.scale == StudyScale::nodes;
  const double powers = by_nodes ? (1 + sampling.nu) * static_cast<double>(region.dimension()) : 1;
  Study study{.label = options.label,
              .scale_name = by_nodes ? "log n / n" : "epsilon",
              .proved_order = std::min(sampling.nu, 0.5) / powers};

  GridReference reference{.solution = problem.solution};
  if (!reference.solution) {
    const bool plain = !sampling.boundary_distance && !sampling.interior_distance;
    reference =
        grid_reference(shape, problem,
                       {.final_time = options.final_time,
                        .boundary_distance = plain ? SpaceFunction()
                                                   : detail::distance_to_boundary(region, sampling),
                        .threads = sampling.threads});
  }
  study.reference_error = reference.error_estimate;

  Index done = 0;
  const Index total =
      options.repeats * std::accumulate(options.sizes.begin(), options.sizes.end(), Index{0});
  for (const Index size : options.sizes) {
    for (int repeat = 0; repeat < options.repeats; ++repeat, ++sampling.seed) {
      const auto sample = sample_graph(shape, size, kernel, sampling);
      const auto cloud = kernel_cloud(sample.points, sample.epsilon, kernel,
                                      {.threads = sampling.threads, .periods = region.periods()});
      const double usual =
          std::min(cloud.stability_limit(),
                   sample.epsilon * std::sqrt(sample.epsilon / detail::length_unit(region)));
      double error = 0;
      const auto run =
          evolve(cloud, discretize(problem, sample),
                 {.final_time = options.final_time,
                  .time_step = options.time_step ? options.time_step(sample.epsilon) : usual,
                  .scheme = options.scheme,
                  .observer =
                      [&](double time, const Vector<Scalar>& values) {
                        error = std::max(error, sup_error(sample.points, values, reference.solution,
                                                          time, {.threads = sampling.threads}));
                      },
                  .threads = sampling.threads});
      study.measurements.push_back(
          {.scale = by_nodes ? std::log(size) / static_cast<double>(size) : sample.epsilon,
           .error = error,
           .nodes = size,
           .epsilon = sample.epsilon,
           .time_step = run.time_step,
           .seed = sampling.seed});
      if (options.progress) {
        options.progress(done += size, total);
      }
    }
  }
  return study;
}

}  // namespace eikonal
