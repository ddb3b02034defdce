#include <eikonal/eikonal.hpp>

#include "cli/inputs/grid_places.hpp"
#include "cli/inputs/rasters.hpp"
#include "cli/maps/solved_grid.hpp"
#include "cli/outputs/grid_plot.hpp"
#include "cli/outputs/map_files.hpp"
#include "cli/tasks/job.hpp"

namespace cli {
namespace {

/// With --spacing or --origin, a map loses its own coordinates and is treated as an array.
void apply_grid_flags(const Arguments& arguments, Raster& raster) {
  ek::Grid<double>& grid = raster.grid;
  const std::size_t rank = grid.shape.size();
  if (!arguments.spacing.empty() || !arguments.origin.empty()) {
    if (!raster.rows.empty()) {
      refuse("the table gives the position of each node; leave out --spacing and --origin");
    }
    if (!std::exchange(raster.names, {}).empty()) {
      say(arguments, "--spacing or --origin is given, so positions are row, column and not x, y");
    }
    grid.origin = arguments.origin.empty() ? std::vector<double>(rank) : arguments.origin;
    grid.spacing = arguments.spacing.empty() ? grid.spacing : arguments.spacing;
    grid.spacing.resize(grid.spacing.size() == 1 ? rank : grid.spacing.size(), grid.spacing.at(0));
  }
  if (arguments.degrees && !raster.system.is_angular()) {
    raster.system = degrees_on_earth();
  }
  grid.periodic.resize(rank);
  for (const std::size_t axis : arguments.periodic) {
    if (axis >= rank) {
      refuse("--periodic names axis ", axis, ", but the grid has ", rank);
    }
    grid.periodic[raster.is_array() ? axis : rank - 1 - axis] = true;
  }
}

class GridSpace final : public Space {
 public:
  GridSpace(const Arguments& arguments, const Words& formats)
      : arguments_(arguments), raster_(read_raster(arguments, arguments.input, true)) {
    apply_grid_flags(arguments, raster_);
    nodes_ = grid().size();
    medium_ = read_medium(arguments, raster_);
    raster_.values = {};
    for (const std::string& format : formats) {
      const Index rank = grid().dimension();
      const bool fits = is_among(format, ".csv .npy") || rank == 2 ||
                        (format == ".png" && rank > 2) || (format == ".vtk" && rank <= 3);
      if (!fits) {
        refuse("the grid has ", rank,
               " axes; --plot needs 2 or more, VTK holds at most 3, and a map 2");
      }
    }
    describe();
  }

  [[nodiscard]] Index size() const override {
    return raster_.rows.empty() ? nodes_ : std::ssize(raster_.rows);
  }
  [[nodiscard]] Index numbered(Index number) const override {
    return raster_.rows.empty() ? number : *(raster_.rows.begin() + number);
  }

  [[nodiscard]] Words coordinate_names() const override {
    Words names = raster_.names;
    while (std::ssize(names) < grid().dimension()) {
      names.push_back(concat("x", names.size()));
    }
    return names;
  }

  [[nodiscard]] bool has_named_axes() const override { return !raster_.is_array(); }

  [[nodiscard]] Eigen::VectorXd position(Index node) const override {
    return raster_.to_user(grid().position(node));
  }

  [[nodiscard]] Eigen::VectorXd read_mask(const std::string& path) const override {
    return read_layer(arguments_, raster_, path).values;
  }

  void prepare(Places& sources, Places& receivers) override {
    fit_places(arguments_, raster_, medium_, "source", sources);
    fit_places(arguments_, raster_, medium_, "receiver", receivers);
    medium_.problem.initial = start_sources(arguments_, raster_, sources);
    ek::Matrix<double> positions(sources.size() + receivers.size(), grid().dimension());
    positions.topRows(std::ssize(sources)) = on_grid(raster_, sources);
    positions.bottomRows(std::ssize(receivers)) = on_grid(raster_, receivers);
    solved_.emplace_back(grid(), medium_.east, positions);
    const ek::Field<double> costs = arguments_.plot.empty() ? 1 : medium_.problem.potential;
    problem_ = solved().carried_over(std::exchange(medium_.problem, {.potential = costs}));
  }

  const ek::StationarySolution<double>& solve(std::span<const Place> sources,
                                              std::span<const Place> targets,
                                              ek::StationaryOptions options) override {
    problem_.boundary.clear();
    problem_.point_sources.clear();
    for (const Place& source : sources) {
      for (const Index node : source.nodes) {
        problem_.boundary.push_back(solved().node_of(node));
      }
      if (source.nodes.empty()) {
        problem_.point_sources.push_back(
            {raster_.to_grid(source.position), source.start.value_or(0)});
      }
    }
    for (const auto positions = on_grid(raster_, targets);
         const auto target : positions.rowwise()) {
      options.targets.push_back(solved().grid().nearest_node(target));
    }
    options.order = arguments_.order == "high" ? ek::Order::high : ek::Order::first;
    options.paths = false;
    solution_ = ek::solve_stationary(solved().grid(), problem_, options);
    if (solved().is_same()) {
      return solution_;
    }
    on_raster_.values = solved().carried_back(solution_.values);
    on_raster_.nearest_source = solved().carried_back(solution_.nearest_source);
    return on_raster_;
  }

  [[nodiscard]] Eigen::VectorXd values(const Places& receivers) const override {
    Eigen::VectorXd result =
        ek::values_at(solved().grid(), problem_, solution_, on_grid(raster_, receivers),
                      {.threads = arguments_.threads});
    for (Index k = 0; const Place& receiver : receivers) {
      if (!receiver.nodes.empty()) {
        result[k] = solution_.values[solved().node_of(receiver.nodes[0])];
      }
      ++k;
    }
    // An interpolated time may exceed --max-time.
    return (result.array() > arguments_.max_distance.value_or(HUGE_VAL)).select(HUGE_VAL, result);
  }

  [[nodiscard]] std::vector<Path> paths(const Places& receivers) const override {
    std::vector<Path> result;
    const Eigen::VectorXd times = values(receivers);
    for (Index k = 0; const ek::Matrix<double>& ray : ek::trace_rays(
                          solved().grid(), problem_, solution_, on_grid(raster_, receivers),
                          {.threads = arguments_.threads})) {
      const Index points = std::isinf(times[k++]) ? 0 : ray.rows();
      for (auto place :
           result.emplace_back(Path{ray.topRows(points).colwise().reverse()}).positions.rowwise()) {
        place = raster_.to_user(place);
      }
    }
    return result;
  }

  [[nodiscard]] SparseRows jacobian(const Places& receivers) const override {
    SparseRows rows = ek::jacobian(solved().grid(), problem_, solution_,
                                   on_grid(raster_, receivers), {.threads = arguments_.threads});
    const Eigen::VectorXd times = values(receivers);
    rows.prune([&](Index row, Index, double) { return std::isfinite(times[row]); });
    if (raster_.rows.empty() && solved().is_same()) {
      return rows;
    }
    Eigen::ArrayX<Index> numbers = Eigen::ArrayX<Index>::Constant(nodes_, -1);
    for (Index number = 0; number < size(); ++number) {
      numbers[numbered(number)] = number;
    }
    SparseRows numbering(rows.cols(), size());
    numbering.reserve(Eigen::VectorXi::Ones(rows.cols()));
    for (Index node = 0; node < rows.cols(); ++node) {
      if (const Index number = numbers[solved().original_of(node)]; number >= 0) {
        numbering.insert(node, number) = 1;
      }
    }
    return rows * numbering;
  }

  void save_field(const Output& output, const Eigen::VectorXd& values, const std::string& name,
                  double unreached) const override {
    if (output.format() == ".csv") {
      save_csv(output, values, name);
    } else if (output.format() == ".npy") {
      output.save([&](const std::string& path) { ek::write_npy(path, values, grid().shape); });
    } else if (output.format() == ".vtk") {
      const Raster rising = raster_.with_rising_axes(values);
      output.save([&](const std::string& path) {
        ek::write_vtk(path, rising.grid, rising.values, {name});
      });
    } else {
      save_map(arguments_, output,
               raster_.north_up((values.array() == unreached).select(NAN, values)), system());
    }
  }

  void save_vtk_paths(const std::string& file, const std::vector<Path>& paths) const override {
    std::vector<ek::Matrix<double>> rays;
    rays.reserve(paths.size());
    for (const Path& ray : paths) {
      rays.push_back(raster_.is_array() ? ray.positions : ray.positions.rowwise().reverse().eval());
    }
    ek::write_vtk_paths(file, grid(), rays);
  }

  [[nodiscard]] const CoordinateSystem& system() const override { return raster_.system; }
  [[nodiscard]] ek::Matrix<double> on_map(const ek::Matrix<double>& positions) const override {
    return raster_.on_map(positions);
  }

  [[nodiscard]] pictures::Figure figure(const Places& sources,
                                        const std::vector<Path>& paths) const override {
    std::vector<ek::Matrix<double>> curves;
    for (const Path& path : paths) {
      std::ranges::move(pieces_on_grid(raster_, solved().grid(), path.positions),
                        std::back_inserter(curves));
    }
    return grid_plot(raster_, coordinate_names(), medium_, solved().carried_back(solution_.values),
                     ek::nearest_place(grid(), on_grid(raster_, sources).row(0)).node,
                     marks_of(sources, *this), curves);
  }

 private:
  [[nodiscard]] const ek::Grid<double>& grid() const { return raster_.grid; }
  [[nodiscard]] const SolvedGrid& solved() const { return solved_.front(); }

  void describe() const {
    Words sizes;
    for (std::size_t k = 0; k < grid().shape.size(); ++k) {
      const std::string name =
          raster_.is_array() ? "" : " in " + *(raster_.names.rbegin() + static_cast<Index>(k));
      sizes.push_back(concat(counted(grid().shape[k], "node"), " ",
                             formatted("%.6g", grid().spacing[k]), " apart", name));
    }
    say(arguments_, "grid: ", joined(sizes), "; ", arguments_.order, " order");
    if (const auto& east = medium_.east;
        east && east->period > 0 && east->period < grid().shape[east->axis]) {
      say(arguments_, "the map repeats ",
          counted(grid().shape[east->axis] - east->period, "meridian"),
          "; the values of the first turn count");
    }
  }

  void save_csv(const Output& output, const Eigen::VectorXd& values,
                const std::string& name) const {
    ek::Matrix<double> table(nodes_, grid().dimension() + 1);
    table << raster_.positions(), values;
    Words names = coordinate_names();
    names.push_back(name);
    output.save_csv(raster_.rows.empty() ? table : table(raster_.rows, Eigen::indexing::all).eval(),
                    names);
  }

  const Arguments& arguments_;
  Raster raster_;
  Index nodes_ = 0;
  /// `prepare` moves this medium's problem to `problem_`, and leaves only the costs for a plot.
  GridMedium medium_;
  /// Empty until `prepare` builds its one element.
  std::vector<SolvedGrid> solved_;
  ek::Problem<double> problem_;
  ek::StationarySolution<double> solution_;
  ek::StationarySolution<double> on_raster_;
};

}  // namespace

void travel_time(const Arguments& arguments) {
  const Job job(arguments, raster_formats(arguments));
  GridSpace space(arguments, job.formats());
  job.run(space, "time");
}

}  // namespace cli
