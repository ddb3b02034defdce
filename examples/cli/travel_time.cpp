#include <eikonal/eikonal.hpp>

#include "cli/input.hpp"
#include "cli/output.hpp"
#include "cli/sources.hpp"
#include "support/figure.hpp"

namespace cli {
namespace {

ek::Grid<double> chosen_grid(const Arguments& arguments, const std::vector<Index>& shape) {
  ek::Grid<double> grid{shape, arguments.spacing, arguments.origin,
                        std::vector<bool>(shape.size())};
  if (grid.spacing.size() <= 1) {
    grid.spacing.resize(shape.size(), grid.spacing.empty() ? 1 : grid.spacing[0]);
  }
  for (const std::size_t axis : arguments.periodic) {
    if (axis >= shape.size()) {
      refuse("--periodic names axis ", axis, ", but the grid has ", shape.size());
    }
    grid.periodic[axis] = true;
  }
  return grid;
}

void save_csv(const Output& output, const ek::Grid<double>& grid, const Eigen::VectorXd& times) {
  ek::Matrix<double> table(grid.size(), grid.dimension() + 1);
  Words names;
  for (Index k = 0; k < grid.dimension(); ++k) {
    table.col(k) = grid.sample([k](const Eigen::VectorXd& x) { return x[k]; });
    names.push_back(concat("x", k));
  }
  table.rightCols<1>() = times;
  names.emplace_back("time");
  output.save_csv(table, names);
}

/// The plane of the first and last axes that passes through the first source.
pictures::Figure slice_figure(const ek::Grid<double>& grid, const Eigen::VectorXd& times,
                              const std::vector<Eigen::VectorXd>& sources) {
  const Eigen::VectorXd first = grid.position(0);
  const Index last = grid.dimension() - 1;
  const ek::Grid<double> plane{{grid.shape.front(), grid.shape.back()},
                               {grid.spacing.front(), grid.spacing.back()},
                               {first[0], first[last]}};
  const Index row_stride = grid.size() / grid.shape.front();
  const Index offset =
      grid.nearest_node(sources.front()) % row_stride / grid.shape.back() * grid.shape.back();
  const Eigen::VectorXd slice = times.reshaped(row_stride, grid.shape.front())
                                    .middleRows(offset, grid.shape.back())
                                    .reshaped();
  auto figure = pictures::grid_figure(plane, slice, slice, {.label = "travel time"});
  for (std::size_t k = 0; k < sources.size() && sources.size() <= 64; ++k) {
    figure.mark(Eigen::Vector2d(sources[k][0], sources[k][last]));
  }
  return figure;
}

}  // namespace

void travel_time(const Arguments& arguments) {
  require_sources(arguments);
  const Output output(arguments.output, "--output", ".csv .npy .vtk");
  const Output plot(arguments.plot, "--plot", ".png");
  const ek::NdArray<double> speed =
      read_array(arguments, arguments.input, table_options(arguments));
  const ek::Grid<double> grid = chosen_grid(arguments, speed.shape);
  for (Index u = 0; u < speed.values.size(); ++u) {
    if (!(speed.values[u] >= 0)) {
      refuse("speed[", u, "] is ", speed.values[u], "; it must be at least 0");
    }
  }
  if ((plot.is_file() && grid.dimension() < 2) ||
      (output.format() == ".vtk" && grid.dimension() > 3)) {
    refuse("the grid has ", grid.dimension(),
           " axes; --plot needs 2 or more, and VTK holds at most 3");
  }

  ek::Problem<double> problem{.boundary = source_nodes(arguments, grid.size()),
                              .potential = speed.values.cwiseAbs().cwiseInverse()};
  std::vector<Eigen::VectorXd> sources = source_positions(arguments, grid.dimension());
  std::ranges::transform(sources, std::back_inserter(problem.point_sources),
                         [](const Eigen::VectorXd& x) { return ek::PointSource{x}; });
  std::ranges::transform(problem.boundary, std::back_inserter(sources),
                         [&](Index node) { return grid.position(node); });
  if (sources.empty()) {
    refuse("the file of sources holds none");
  }
  Words sizes;
  for (std::size_t k = 0; k < grid.shape.size(); ++k) {
    sizes.push_back(concat(grid.shape[k], " nodes ", grid.spacing[k], " apart"));
  }
  say(arguments, "grid: ", joined(sizes), "; ", arguments.order, " order");

  const ek::Order order = arguments.order == "high" ? ek::Order::high : ek::Order::first;
  const Eigen::VectorXd times =
      ek::solve_stationary(grid, problem, {.order = order, .threads = arguments.threads}).values;
  say_unreached(arguments, times);
  if (output.format() == ".csv") {
    save_csv(output, grid, times);
  } else {
    output.save([&](const std::string& path) {
      output.format() == ".npy" ? ek::write_npy(path, times, grid.shape)
                                : ek::write_vtk(path, grid, times, {.name = "time"});
    });
  }
  if (plot.is_file()) {
    const auto figure = slice_figure(grid, times, sources);
    plot.save([&](const std::string& path) { figure.save(path); });
  }
}

}  // namespace cli
