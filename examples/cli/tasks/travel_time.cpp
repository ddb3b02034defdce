#include <eikonal/eikonal.hpp>

#include "cli/inputs/input.hpp"
#include "cli/inputs/medium.hpp"
#include "cli/maps/raster.hpp"
#include "cli/tasks/job.hpp"

namespace cli {
namespace {

/// The flags replace what a map says of itself, and then it is an array like any other.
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
      : arguments_(arguments), raster_(read_raster(arguments, read_input(arguments.input), true)) {
    apply_grid_flags(arguments, raster_);
    nodes_ = grid().size();
    problem_ = read_medium(arguments, raster_);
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
    return read_layer(arguments_, raster_, path);
  }

  void prepare(Places& sources, Places& receivers) override {
    for (Place& source : sources) {
      const std::size_t closed =
          std::erase_if(source.nodes, [&](Index u) { return std::isinf(problem_.potential[u]); });
      if (closed > 0 && source.nodes.empty()) {
        refuse("source ", source.name, " is inside an obstacle");
      }
      if (closed > 0) {
        say(arguments_, "the mask has ", counted(closed, "node"),
            " in obstacles, where no front starts");
      }
      move_inside(source, "source ");
    }
    for (Place& receiver : receivers) {
      move_inside(receiver, "receiver ");
      if (std::isinf(ek::interpolate(grid(), problem_.potential.values(), on_grid(receiver)))) {
        say(arguments_, "receiver ", receiver.name,
            " lies where there is no data or no speed, so its time is inf");
      }
    }
  }

  const ek::StationarySolution<double>& solve(std::span<const Place> sources,
                                              std::span<const Place> targets,
                                              ek::StationaryOptions options) override {
    problem_.boundary.clear();
    problem_.point_sources.clear();
    for (const Place& source : sources) {
      problem_.boundary.insert(problem_.boundary.end(), source.nodes.begin(), source.nodes.end());
      if (source.nodes.empty()) {
        problem_.point_sources.push_back({on_grid(source)});
      }
    }
    for (const Place& target : targets) {
      options.targets.push_back(grid().nearest_node(on_grid(target)));
    }
    options.order = arguments_.order == "high" ? ek::Order::high : ek::Order::first;
    options.paths = false;
    return solution_ = ek::solve_stationary(grid(), problem_, options);
  }

  [[nodiscard]] Eigen::VectorXd values(const Places& receivers) const override {
    Eigen::VectorXd result = ek::values_at(grid(), problem_, solution_, on_grid(receivers),
                                           {.threads = arguments_.threads});
    for (Index k = 0; const Place& receiver : receivers) {
      result[k] = receiver.nodes.empty() ? result[k] : solution_.values[receiver.nodes[0]];
      ++k;
    }
    return result;
  }

  [[nodiscard]] std::vector<Path> paths(const Places& receivers) const override {
    std::vector<Path> result;
    for (const ek::Matrix<double>& ray : ek::trace_rays(
             grid(), problem_, solution_, on_grid(receivers), {.threads = arguments_.threads})) {
      for (auto place : result.emplace_back(Path{ray.colwise().reverse()}).positions.rowwise()) {
        place = raster_.to_user(place);
      }
    }
    return result;
  }

  [[nodiscard]] SparseRows jacobian(const Places& receivers) const override {
    const SparseRows rows = ek::jacobian(grid(), problem_, solution_, on_grid(receivers),
                                         {.threads = arguments_.threads});
    if (raster_.rows.empty()) {
      return rows;
    }
    Eigen::SparseMatrix<double> numbering(nodes_, size());
    numbering.reserve(Eigen::VectorXi::Ones(size()));
    for (Index number = 0; number < size(); ++number) {
      numbering.insert(numbered(number), number) = 1;
    }
    return rows * numbering;
  }

  void save_field(const Output& output, const Eigen::VectorXd& values,
                  const std::string& name) const override {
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
      save_map(arguments_, output, raster_, values);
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

  /// The plane of the grid's first and last axes that passes through the first source.
  [[nodiscard]] pictures::Figure figure(const Places& sources,
                                        const std::vector<Path>& paths) const override {
    const Raster rising = raster_.with_rising_axes(solution_.values);
    const ek::Grid<double>& whole = rising.grid;
    const ek::Grid<double> plane{{whole.shape.front(), whole.shape.back()},
                                 {whole.spacing.front(), whole.spacing.back()},
                                 {whole.origin.front(), whole.origin.back()}};
    const Index stride = nodes_ / plane.shape[0];
    const Index offset =
        grid().nearest_node(on_grid(sources.front())) % stride / plane.shape[1] * plane.shape[1];
    const Eigen::VectorXd slice = rising.values.reshaped(stride, plane.shape[0])
                                      .middleRows(offset, plane.shape[1])
                                      .reshaped();

    const Words names = coordinate_names();
    const Index last = whole.dimension() - 1;
    const auto shown =
        raster_.is_array() ? std::array<Index, 2>{0, last} : std::array<Index, 2>{last, 0};
    const std::string& vertical = *(names.begin() + shown[0]);
    auto figure = pictures::grid_figure(
        plane, slice, slice,
        {.label = "travel time",
         .axes = {vertical, *(names.begin() + shown[1])},
         .is_upright = !raster_.is_array() && !lower_case(vertical).starts_with("depth")});
    for (const Path& ray : paths) {
      figure.curve(ray.positions(Eigen::indexing::all, shown));
    }
    figure.marks(marks_of(sources, *this)(Eigen::indexing::all, shown));
    return figure;
  }

 private:
  [[nodiscard]] ek::Matrix<double> on_grid(const Places& places) const {
    ek::Matrix<double> positions(places.size(), grid().dimension());
    for (Index k = 0; const Place& place : places) {
      positions.row(k++) = on_grid(place);
    }
    return positions;
  }

  [[nodiscard]] const ek::Grid<double>& grid() const { return raster_.grid; }

  [[nodiscard]] Eigen::VectorXd on_grid(const Place& place) const {
    return place.nodes.empty() ? raster_.to_grid(place.position) : grid().position(place.nodes[0]);
  }

  void describe() const {
    Words sizes;
    for (std::size_t k = 0; k < grid().shape.size(); ++k) {
      const std::string name =
          raster_.is_array() ? "" : " in " + *(raster_.names.rbegin() + static_cast<Index>(k));
      sizes.push_back(concat(counted(grid().shape[k], "node"), " ",
                             formatted("%.6g", grid().spacing[k]), " apart", name));
    }
    say(arguments_, "grid: ", joined(sizes), "; ", arguments_.order, " order");
  }

  /// None for a position outside the grid. A map reaches half a cell beyond its outer nodes.
  [[nodiscard]] std::optional<Eigen::VectorXd> moved_inside(const Eigen::VectorXd& given) const {
    Eigen::VectorXd inside = raster_.to_grid(given);
    const Eigen::VectorXd first = grid().position(0);
    const Eigen::VectorXd last = grid().position(nodes_ - 1);
    for (Index k = 0; k < inside.size(); ++k) {
      const auto axis = static_cast<std::size_t>(k);
      const double moved =
          grid().periodic[axis] ? inside[k] : std::clamp(inside[k], first[k], last[k]);
      if (std::abs(moved - inside[k]) >
          (raster_.frame && !raster_.is_array() ? 0.501 : 1e-6) * grid().spacing[axis]) {
        return {};
      }
      inside[k] = moved;
    }
    return raster_.to_user(inside);
  }

  void move_inside(Place& place, const char* role) const {
    if (!place.nodes.empty()) {
      return;
    }
    const auto inside = moved_inside(place.position);
    if (!inside) {
      const std::string order =
          raster_.is_array() ? "that of the array's axes" : joined(raster_.names);
      refuse(role, place.name, " is outside the grid, whose corners are at ",
             spelled(raster_.shown(0)), " and ", spelled(raster_.shown(nodes_ - 1)),
             moved_inside(place.position.reverse())
                 ? "; it would fit if swapped: the order is " + order
                 : "");
    }
    place.position = *inside;
  }

  void save_csv(const Output& output, const Eigen::VectorXd& values,
                const std::string& name) const {
    ek::Matrix<double> table(nodes_, grid().dimension() + 1);
    for (Index k = 0; k < grid().dimension(); ++k) {
      const Index axis = raster_.is_array() ? k : grid().dimension() - 1 - k;
      const double sign = raster_.is_array() ? 1 : raster_.signs[k];
      table.col(k) = grid().sample([&](const Eigen::VectorXd& x) { return sign * x[axis]; });
    }
    table.rightCols<1>() = values;
    Words names = coordinate_names();
    names.push_back(name);
    output.save_csv(raster_.rows.empty() ? table : table(raster_.rows, Eigen::indexing::all).eval(),
                    names);
  }

  const Arguments& arguments_;
  Raster raster_;
  Index nodes_ = 0;
  ek::Problem<double> problem_;
  ek::StationarySolution<double> solution_;
};

}  // namespace

void travel_time(const Arguments& arguments) {
  const Job job(arguments, raster_formats(arguments));
  GridSpace space(arguments, job.formats());
  job.run(space, "time");
}

}  // namespace cli
