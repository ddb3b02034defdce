// The commands `distance` and `evolve`.

#include "cli/flags/choices.hpp"
#include "cli/inputs/node_medium.hpp"
#include "cli/tasks/discretization.hpp"
#include "cli/tasks/job.hpp"
#include "cli/tasks/late_sources.hpp"

#include <array>
#include <map>

namespace cli {
namespace {

class GraphSpace final : public Space {
 public:
  GraphSpace(const Arguments& arguments, const Words& formats, bool is_for_front)
      : arguments_(arguments),
        nodes_(arguments, read_input(arguments.input)),
        medium_(read_node_medium(arguments, nodes_)),
        is_for_front_(is_for_front) {
    std::ranges::for_each(formats, [&](const std::string& format) { nodes_.require_fit(format); });
  }

  [[nodiscard]] const NodeSet& nodes() const { return nodes_; }
  [[nodiscard]] const Domain& domain() const { return chosen().domain; }

  [[nodiscard]] Index size() const override { return nodes_.size(); }
  [[nodiscard]] bool has_names() const override {
    const auto& network = nodes_.network();
    return network && !network->names.empty();
  }
  [[nodiscard]] std::optional<Index> named(const std::string& name) const override {
    return nodes_.named(name);
  }
  [[nodiscard]] Words coordinate_names() const override { return nodes_.coordinate_names(); }
  [[nodiscard]] Eigen::VectorXd position(Index node) const override { return points().row(node); }

  [[nodiscard]] Eigen::VectorXd read_mask(const std::string& path) const override {
    Eigen::VectorXd mask = read_list(arguments_, path);
    if (mask.size() != size()) {
      refuse(path, " has ", mask.size(), " values, but there are ", size(), " nodes");
    }
    return mask;
  }

  void prepare(Places& sources, Places& receivers) override {
    chosen_.push_back(discretize(arguments_, nodes_, is_for_front_, medium_));
    settle(sources, "source", problem_.potential);
    settle(receivers, "receiver", 1);
    for (const Place& source : sources) {
      if (!medium_.is_by_cell && std::ranges::any_of(source.nodes, [&](Index u) {
            return std::isinf(problem_.potential[u]);
          })) {
        if (source.position.size() > 0 && chosen().is_mesh) {
          refuse("source ", source.name, " is inside an obstacle");
        }
        say(arguments_, "source ", source.name,
            " is an obstacle; its front starts on all sides of it");
      }
    }
  }

  const ek::Problem<double>& pose(std::span<const Place> sources) {
    problem_.boundary.clear();
    problem_.point_sources.clear();
    std::map<Index, double> starts;
    for (const Place& source : sources) {
      problem_.boundary.insert(problem_.boundary.end(), source.nodes.begin(), source.nodes.end());
      if (source.nodes.empty()) {
        problem_.point_sources.push_back(
            {measured(source.position), source.start.value_or(initial_[nearest(source.position)])});
      } else if (source.start) {
        double& earliest = starts.emplace(source.nodes[0], HUGE_VAL).first->second;
        earliest = std::min(earliest, *source.start);
      }
    }
    problem_.initial = initial_;
    if (!starts.empty()) {
      Eigen::VectorXd all = initial_.values().replicate(initial_.is_constant() ? size() : 1, 1);
      for (const auto& [node, start] : starts) {
        all[node] = start;
      }
      problem_.initial = std::move(all);
    }
    return problem_;
  }

  const ek::StationarySolution<double>& solve(std::span<const Place> sources,
                                              std::span<const Place> targets,
                                              ek::StationaryOptions options) override {
    if (std::ranges::none_of(targets, [](const Place& target) { return target.nodes.empty(); })) {
      std::ranges::transform(targets, std::back_inserter(options.targets),
                             [](const Place& target) { return target.nodes[0]; });
    }
    options.order = chosen().order;
    options.paths = options.paths && !has_rays();
    const auto [kept, numbers] = first_arrivals(sources, [&](const Places& earlier, double time) {
      return solve_from(earlier,
                        {.order = options.order, .max_distance = time, .threads = options.threads})
          .values;
    });
    solution_ = solve_from(kept, options);
    for (Index& source : solution_.nearest_source) {
      source = source < 0 ? source : *(numbers.begin() + source);
    }
    return solution_;
  }

  [[nodiscard]] Eigen::VectorXd values(const Places& receivers) const override {
    std::vector<Eigen::VectorXd> positions;
    for (const Place& receiver : receivers) {
      if (receiver.nodes.empty()) {
        positions.push_back(measured(receiver.position));
      }
    }
    const Eigen::VectorXd between = positions.empty()
                                        ? Eigen::VectorXd()
                                        : ek::values_at(graph(), problem_, solution_, positions,
                                                        {.threads = arguments_.threads});
    Eigen::VectorXd result(receivers.size());
    for (Index k = 0, next = 0; const Place& receiver : receivers) {
      if (receiver.nodes.empty()) {
        const double found = between[next++];
        result[k++] = found > arguments_.max_distance.value_or(HUGE_VAL) ? HUGE_VAL : found;
      } else {
        result[k++] = solution_.values[receiver.nodes[0]];
      }
    }
    return result;
  }

  [[nodiscard]] std::vector<Path> paths(const Places& receivers) const override {
    if (has_rays()) {
      return rays(receivers);
    }
    std::vector<Path> result;
    for (const Place& receiver : receivers) {
      std::vector<Index> way = ek::shortest_path(solution_, receiver.nodes[0]);
      std::ranges::reverse(way);
      Path& path = result.emplace_back(Path{points()(way, Eigen::indexing::all)});
      for (const Index node : way) {
        path.nodes.push_back(nodes_.name_of(node));
        path.values.push_back(solution_.values[node]);
      }
    }
    return result;
  }

  void save_field(const Output& output, const Eigen::VectorXd& values, const std::string& name,
                  double /*unreached*/) const override {
    nodes_.save(output, {{0, values}}, {name});
  }

  void save_vtk_paths(const std::string& file, const std::vector<Path>& paths) const override {
    std::vector<ek::Matrix<double>> rays;
    std::ranges::transform(paths, std::back_inserter(rays), &Path::positions);
    ek::write_vtk_paths(file, rays);
  }

  [[nodiscard]] const CoordinateSystem& system() const override { return nodes_.chart().system(); }
  [[nodiscard]] ek::Matrix<double> on_map(const ek::Matrix<double>& positions) const override {
    const auto [east, north] = nodes_.chart().axes();
    const std::array order{east, north, 3 - east - north};
    return positions(Eigen::indexing::all,
                     std::vector<Index>(order.begin(), order.begin() + positions.cols()));
  }

  [[nodiscard]] pictures::Figure figure(const Places& sources,
                                        const std::vector<Path>& paths) const override {
    const ek::Matrix<double> marks = marks_of(sources, *this);
    pictures::Figure result = nodes_.figure(solution_.values, marks, "distance");
    std::ranges::for_each(paths, [&](const Path& each) { result.curve(each.positions); });
    result.marks(marks);
    return result;
  }

 private:
  [[nodiscard]] const ek::Matrix<double>& points() const { return nodes_.geometry().points; }
  [[nodiscard]] Eigen::VectorXd measured(const Eigen::VectorXd& position) const {
    return nodes_.chart().to_space(position.transpose()).row(0);
  }
  [[nodiscard]] const Discretization& chosen() const { return chosen_.front(); }
  [[nodiscard]] const ek::Graph<double>& graph() const { return std::get<0>(domain()); }
  [[nodiscard]] bool has_rays() const {
    return chosen().is_mesh || chosen().order == ek::Order::high;
  }

  [[nodiscard]] std::vector<Path> rays(const Places& receivers) const {
    const Eigen::VectorXd times = values(receivers);
    std::vector<Eigen::VectorXd> ends;
    for (Index k = 0; const Place& receiver : receivers) {
      if (std::isfinite(times[k++])) {
        ends.push_back(
            measured(receiver.nodes.empty() ? receiver.position : position(receiver.nodes[0])));
      }
    }
    const auto found =
        ek::trace_rays(graph(), problem_, solution_, ends, {.threads = arguments_.threads});
    std::vector<Path> result;
    for (std::size_t next = 0; const double time : times) {
      result.push_back(std::isinf(time) ? Path{points().topRows(0)}
                                        : Path{nodes_.chart().from_space(
                                              found[next++].colwise().reverse(), points().cols())});
    }
    return result;
  }

  ek::StationarySolution<double> solve_from(std::span<const Place> sources,
                                            const ek::StationaryOptions& options) {
    return std::visit(
        [&](const auto& on) { return ek::solve_stationary(on, pose(sources), options); }, domain());
  }

  /// The node nearest to a position, by the graph's spatial index if it has one, else by a scan.
  [[nodiscard]] Index nearest(const Eigen::VectorXd& position) const {
    return chosen().has_space ? ek::nearest_place(graph(), measured(position)).node
                              : nodes_.nearest(position);
  }

  void move_to_node(Place& place, const char* role, const std::string& remark) const {
    const Index node = place.nodes.emplace_back(nearest(place.position));
    say(arguments_, role, ": point ", nodes_.name_of(node), ", ",
        rounded((measured(position(node)) - measured(place.position)).norm()),
        " from the position given", remark);
  }

  /// Why the positions among some places cannot all be sources; empty if they can.
  [[nodiscard]] std::string refusal_of(std::span<const Place> places,
                                       const ek::Field<double>& potential) const {
    ek::Problem<double> problem{.potential = potential};
    for (const Place& place : places) {
      if (place.nodes.empty()) {
        problem.point_sources.push_back({measured(place.position)});
      }
    }
    try {
      ek::check_problem(graph(), problem);
    } catch (const ek::InvalidArgument& error) {
      return error.what();
    }
    return {};
  }

  void settle_on_mesh(Places& places, const char* role, const ek::Field<double>& potential) const {
    const ek::Matrix<double>& all = nodes_.measured().points;
    const double worth_saying =
        (all.colwise().maxCoeff() - all.colwise().minCoeff()).stableNorm() / 1000;
    const bool all_fit = refusal_of(places, potential).empty();
    for (Place& place : places) {
      if (!place.nodes.empty()) {
        continue;
      }
      const std::string name = concat(role, " ", place.name);
      if (const std::string why = all_fit ? "" : refusal_of({&place, 1}, potential); !why.empty()) {
        // For compatibility with version 1.0.0, a run without receivers takes the nearest vertex.
        if (arguments_.receivers.has_any() || nodes_.is_volume()) {
          refuse(reworded(why, {{"point_sources[0]", name}}));
        }
        move_to_node(place, role,
                     ", which is on no open face; distances are from that vertex instead");
      } else if (const double gap = ek::nearest_place(graph(), measured(place.position)).distance;
                 gap > worth_saying) {
        say(arguments_, name, " is moved by ", rounded(gap), ", onto the surface");
      }
    }
  }

  /// For distances on a mesh, a position is kept. Otherwise it is moved to the nearest node.
  void settle(Places& places, const char* role, const ek::Field<double>& potential) const {
    if (chosen().is_mesh && !is_for_front_) {
      settle_on_mesh(places, role, potential);
      return;
    }
    for (Place& place : places) {
      if (place.nodes.empty()) {
        move_to_node(place, role, "");
      }
    }
  }

  const Arguments& arguments_;
  NodeSet nodes_;
  NodeMedium medium_;
  ek::Problem<double>& problem_ = medium_.problem;
  /// The values of --initial, before the sources' own start times override them.
  ek::Field<double> initial_ = problem_.initial;
  bool is_for_front_;
  /// Empty until `prepare` builds its one element.
  std::vector<Discretization> chosen_;
  ek::StationarySolution<double> solution_;
};

void require_room_for_frames(const Arguments& arguments, const Output& output) {
  const std::string& path = arguments.output;
  if (output.format() == ".series") {
    if (!path.ends_with(".vtk.series")) {
      refuse("--output is '", path, "'; ParaView needs a series to end in .vtk.series");
    }
    for (std::size_t k = 0; k <= arguments.snapshots.size(); ++k) {
      require_apart("a frame of the series",
                    concat(path.substr(0, path.rfind(".vtk")), "_", k, ".vtk"),
                    inputs_of(arguments));
    }
  } else if (!arguments.snapshots.empty() && !is_among(output.format(), ".csv .npy")) {
    refuse(output.format(), " holds one time; for --snapshots write CSV, NPY or .vtk.series");
  }
}

/// Warns before the run that the time step may be very short, so that the user need not wait.
void note_short_steps(const Arguments& arguments) {
  if (!arguments.time_step && is_among(arguments.graph, "knn surface")) {
    say(arguments, "on --graph ", arguments.graph,
        " the closest pair of points sets the time step; for fewer steps take --graph epsilon, or "
        "--scheme backward with a --time-step");
  }
}

}  // namespace

void distance(const Arguments& arguments) {
  const Job job(arguments, ".csv .npy .ply .vtk");
  GraphSpace space(arguments, job.formats(), false);
  job.run(space, "distance");
}

void evolve(const Arguments& arguments) {
  const Output output(arguments.field_path(), "--output", ".csv .npy .ply .vtk .series");
  const Output plot = plot_output(arguments);
  require_room_for_frames(arguments, output);
  GraphSpace space(arguments, {output.format(), plot.is_wanted() ? ".png" : ".csv"}, true);
  Places sources = read_places(arguments, arguments.sources, "source", space);
  Places none;
  space.prepare(sources, none);
  const ek::Problem<double>& problem = space.pose(sources);
  note_short_steps(arguments);

  ProgressBar bar(arguments, "stepping");
  const ek::EvolveOptions<double> options{.final_time = arguments.time,
                                          .time_step = arguments.time_step,
                                          .scheme = chosen_scheme(arguments),
                                          .snapshot_times = arguments.snapshots,
                                          .progress = bar.callback(),
                                          .threads = arguments.threads};
  auto run = std::visit([&](const auto& domain) { return ek::evolve(domain, problem, options); },
                        space.domain());
  say(arguments, run.steps, " ", arguments.scheme, " Euler steps of ", rounded(run.time_step));
  // Values rise everywhere, so they do not show what the sources cannot reach.
  if (!arguments.quiet) {
    say_unreached(arguments, space.solve(sources, {}, {.threads = arguments.threads}).values);
  }

  Words names;
  std::ranges::transform(run.snapshots, std::back_inserter(names),
                         [](const auto& frame) { return concat("value_at_", frame.time); });
  names.emplace_back("value");
  run.snapshots.push_back({run.time, run.values});
  space.nodes().save(output, run.snapshots, names);
  if (plot.is_wanted()) {
    const auto figure =
        space.nodes().figure(run.values, marks_of(sources, space), "f at t = " + rounded(run.time));
    plot.save([&](const std::string& path) { figure.save(path); });
  }
}

}  // namespace cli
