// The commands `distance` and `evolve`.

#include "cli/choices.hpp"
#include "cli/node_set.hpp"
#include "cli/output.hpp"
#include "cli/sources.hpp"
#include "support/figure.hpp"

namespace cli {
namespace {

/// A problem on a `NodeSet`, and where its solution goes.
class NodeJob {
 public:
  NodeJob(const Arguments& arguments, std::string_view formats)
      : output_(arguments.output, "--output", formats),
        plot_(arguments.plot, "--plot", ".png"),
        nodes_(arguments),
        problem_(nodes_.problem()) {
    const Index dimension = nodes_.geometry().points.cols();
    const bool is_spatial = output_.format() != ".csv" && output_.format() != ".npy";
    if (dimension == 0 && (is_spatial || plot_.is_file())) {
      refuse("a network has no positions to draw; write CSV or NPY, with no --plot");
    }
    if (dimension > 3 && is_spatial) {
      refuse("the points have ", dimension, " coordinates, but ", output_.format(),
             " holds at most 3; write CSV or NPY");
    }
    if (output_.format() == ".series" && !arguments.output.ends_with(".vtk.series")) {
      refuse("--output is '", arguments.output, "'; ParaView needs a series to end in .vtk.series");
    }
    if (!arguments.snapshots.empty() && is_spatial && output_.format() != ".series") {
      refuse(output_.format(), " holds one time; for --snapshots write CSV, NPY or .vtk.series");
    }
  }

  [[nodiscard]] const ek::Problem<double>& problem() const { return problem_; }

  /// Builds the domain, and puts the sources on it.
  Discretization discretize(bool is_for_front) {
    Discretization chosen = nodes_.discretization(is_for_front);
    nodes_.place_sources(problem_,
                         chosen.is_mesh && !is_for_front ? &std::get<0>(chosen.domain) : nullptr);
    return chosen;
  }

  /// There is one name for each frame, and the last frame is the result.
  void save(const std::vector<ek::Snapshot<double>>& frames, const Words& names,
            const std::string& label) const {
    const ek::Geometry& geometry = nodes_.geometry();
    const Eigen::VectorXd& values = frames.back().values;
    Eigen::MatrixXd table(values.size(), frames.size());
    for (Index k = 0; const auto& frame : frames) {
      table.col(k++) = frame.values;
    }
    if (output_.format() == ".csv") {
      save_csv(table, names);
    } else {
      output_.save([&](const std::string& path) {
        if (output_.format() == ".npy") {
          frames.size() == 1 ? ek::write_npy(path, values) : ek::write_npy(path, table.transpose());
        } else if (output_.format() == ".ply") {
          ek::write_ply(path, geometry.points, values, {.faces = geometry.faces});
        } else if (output_.format() == ".vtk") {
          ek::write_vtk(path, geometry.points, values, {names.back(), geometry.faces});
        } else {
          ek::write_vtk_series(path, geometry.points, frames, {names.back(), geometry.faces});
        }
      });
    }
    if (plot_.is_file()) {
      const auto figure = pictures::surface_figure(geometry.points, geometry.faces, values,
                                                   source_places(), {.label = label});
      plot_.save([&](const std::string& path) { figure.save(path); });
    }
  }

 private:
  [[nodiscard]] ek::Matrix<double> source_places() const {
    ek::Matrix<double> places = nodes_.geometry().points(problem_.boundary, Eigen::indexing::all);
    for (const ek::PointSource& source : problem_.point_sources) {
      places.conservativeResize(places.rows() + 1, Eigen::NoChange);
      places.bottomRows(1) = source.position.transpose();
    }
    return places;
  }

  /// The values, after the coordinates, or the numbers of a network's nodes.
  void save_csv(const Eigen::MatrixXd& values, const Words& names) const {
    const ek::Geometry& geometry = nodes_.geometry();
    Words header = geometry.coordinate_names;
    for (std::string& name : header) {
      // A number would not read back as a name.
      name = concat(number_in(name) ? "x" : "", name);
    }
    ek::Matrix<double> places = geometry.points;
    if (header.empty()) {
      header = {"node"};
      places = Eigen::VectorXd::LinSpaced(values.rows(), 0, static_cast<double>(values.rows() - 1))
                   .array()
                   .round();
    }
    header.insert(header.end(), names.begin(), names.end());
    ek::Matrix<double> table(values.rows(), places.cols() + values.cols());
    table << places, values;
    output_.save_csv(table, header);
  }

  Output output_;
  Output plot_;
  NodeSet nodes_;
  ek::Problem<double> problem_;
};

}  // namespace

void distance(const Arguments& arguments) {
  require_sources(arguments);
  NodeJob job(arguments, ".csv .npy .ply .vtk");
  const Discretization chosen = job.discretize(false);
  const ek::StationaryOptions options{.order = chosen.order,
                                      .max_distance = arguments.max_distance.value_or(HUGE_VAL),
                                      .threads = arguments.threads};
  const auto solution = std::visit(
      [&](const auto& domain) { return ek::solve_stationary(domain, job.problem(), options); },
      chosen.domain);
  say_unreached(arguments, solution.values);
  job.save({{0, solution.values}}, {"distance"}, "distance");
}

void evolve(const Arguments& arguments) {
  NodeJob job(arguments, ".csv .npy .ply .vtk .series");
  ProgressBar bar(arguments);
  const ek::EvolveOptions<double> options{.final_time = arguments.time,
                                          .time_step = arguments.time_step,
                                          .scheme = chosen_scheme(arguments),
                                          .snapshot_times = arguments.snapshots,
                                          .progress = bar.callback(),
                                          .threads = arguments.threads};
  auto run = std::visit(
      [&](const auto& domain) {
        auto result = ek::evolve(domain, job.problem(), options);
        say(arguments, result.steps, " ", arguments.scheme, " Euler steps of ", result.time_step);
        // Values rise everywhere, so they do not show what the sources cannot reach.
        if (!arguments.quiet) {
          say_unreached(
              arguments,
              ek::solve_stationary(domain, job.problem(), {.threads = arguments.threads}).values);
        }
        return result;
      },
      job.discretize(true).domain);

  Words names;
  std::ranges::transform(run.snapshots, std::back_inserter(names),
                         [](const auto& frame) { return concat("value_at_", frame.time); });
  names.emplace_back("value");
  run.snapshots.push_back({run.time, run.values});
  job.save(run.snapshots, names, "f at t = " + rounded(run.time));
}

}  // namespace cli
