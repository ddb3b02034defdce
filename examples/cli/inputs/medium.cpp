#include "cli/inputs/medium.hpp"

#include <eikonal/grid/hiking.hpp>
#include <eikonal/grid/metric.hpp>

#include "cli/inputs/input.hpp"
#include "cli/inputs/medium_notes.hpp"

#include <algorithm>

namespace cli {
namespace {

Eigen::VectorXd costs_in(const Arguments& arguments, const Raster& raster) {
  const bool holds_costs = arguments.costs || raster.holds_costs;
  const Eigen::VectorXd& values = raster.values;
  for (Index u = 0; u < values.size(); ++u) {
    if (values[u] < 0 || (std::isnan(values[u]) && !raster.may_lack_data)) {
      refuse(holds_costs ? "cost[" : "speed[", u, "] is ", values[u],
             "; it must be at least 0, and ", holds_costs ? "inf" : "0", " for an obstacle");
    }
  }
  if (holds_costs) {
    say(arguments, "the values are costs per unit length");
    return values.array().isNaN().select(HUGE_VAL, values);
  }
  return values.array().isNaN().select(HUGE_VAL, values.cwiseAbs().cwiseInverse());
}

/// The `count` numbers that a flag gives each node, or all: one number or one layer for each, or
/// one NPY that has them on its last axes.
ek::Matrix<double> read_parts(const Arguments& arguments, const Raster& raster, const char* flag,
                              const Words& words, Index count) {
  const Index nodes = raster.grid.size();
  if (words.size() == 1 && count > 1 && extension_of(words[0]) == ".npy") {
    const ek::NdArray<double> array = ek::read_npy(words[0]);
    const std::vector<Index>& shape = raster.grid.shape;
    if (array.values.size() != nodes * count || array.shape.size() <= shape.size() ||
        !std::equal(shape.begin(), shape.end(), array.shape.begin())) {
      refuse(words[0], " does not fit ", flag, "; it must have the grid's shape, and then ", count,
             " numbers");
    }
    return array.values.reshaped<Eigen::RowMajor>(nodes, count);
  }
  if (std::ssize(words) != count) {
    refuse(flag, " has ", counted(words.size(), "value"), "; give ", count,
           " numbers or rasters, or one NPY");
  }
  const auto is_number = [](const std::string& word) { return number_in(word).has_value(); };
  ek::Matrix<double> parts(std::ranges::all_of(words, is_number) ? 1 : nodes, count);
  for (Index k = 0; const std::string& word : words) {
    const auto number = number_in(word);
    parts.col(k++) = number ? Eigen::VectorXd::Constant(parts.rows(), *number)
                            : read_layer(arguments, raster, word);
  }
  return parts;
}

/// The metric of the globe, and the wrapping of its longitudes.
ek::Matrix<double> lay_on_globe(const Arguments& arguments, Raster& raster) {
  ek::Grid<double>& grid = raster.grid;
  const auto named = degree_columns(raster.names);
  const Index last = grid.dimension() - 1;
  const auto options =
      named ? ek::GlobeOptions{last - named->north, last - named->east} : ek::GlobeOptions{0, 1};
  const auto is_radius = [](const std::string& name) {
    return lower_case(name).starts_with("radius");
  };
  if (grid.dimension() != 2 &&
      (grid.dimension() != 3 || std::ranges::none_of(raster.names, is_radius))) {
    refuse("a grid in degrees must have two axes, or a third in a column named radius");
  }
  const auto east = static_cast<std::size_t>(options.longitude_axis);
  const double surplus = static_cast<double>(grid.shape[east]) - (360 / grid.spacing[east]);
  if (surplus > 0.1) {
    refuse("the longitudes go round the globe more than once; leave out the columns that repeat");
  }
  grid.periodic[east] = grid.periodic[east] || surplus > -0.1;
  say(arguments, "positions are in degrees; lengths are on the globe, in ",
      grid.dimension() == 2 ? "meters" : "the unit of the radius",
      grid.periodic[east] ? ", and longitudes wrap around" : "");
  return ek::globe_metric(grid, options);
}

/// For each node, or for all: how far a unit along each axis of the grid goes in the user's
/// direction of the same axis.
ek::Matrix<double> units_of(const Arguments& arguments, Raster& raster) {
  const Index m = raster.grid.dimension();
  const Eigen::RowVectorXd signs = raster.to_grid(Eigen::VectorXd::Ones(m));
  if (!arguments.degrees && !raster.is_in_degrees()) {
    if (raster.looks_like_degrees()) {
      say(arguments, "the map looks like degrees, but is taken as flat; for meters give --degrees");
    }
    return signs;
  }
  return lay_on_globe(arguments, raster)(Eigen::indexing::all, Eigen::seqN(0, m, m + 1))
             .cwiseSqrt() *
         signs.asDiagonal();
}

/// Makes a row for each node, or one for all, from `part(row of a, row of b, k)`.
template <class Part>
ek::Matrix<double> combined(const ek::Matrix<double>& a, const ek::Matrix<double>& b,
                            const Part& part) {
  ek::Matrix<double> result(std::max(a.rows(), b.rows()), a.cols());
  for (Index u = 0; u < result.rows(); ++u) {
    for (Index k = 0; k < a.cols(); ++k) {
      result(u, k) = part(a.row(std::min(u, a.rows() - 1)), b.row(std::min(u, b.rows() - 1)), k);
    }
  }
  return result;
}

void add_directions(const Arguments& arguments, Raster& raster, ek::Problem<double>& problem) {
  const Index m = raster.grid.dimension();
  const ek::Matrix<double> units = units_of(arguments, raster);
  // A map has its axes in reverse order.
  const auto in_grid_order = [&](const ek::Matrix<double>& parts) -> ek::Matrix<double> {
    return raster.is_array() ? parts : parts.rowwise().reverse().eval();
  };
  if (!arguments.metric.empty() || units.rows() > 1) {
    const ek::Matrix<double> metric =
        arguments.metric.empty()
            ? ek::Matrix<double>(Eigen::MatrixXd::Identity(m, m).reshaped().transpose())
            : in_grid_order(read_parts(arguments, raster, "--metric", arguments.metric, m * m));
    problem.metric = combined(metric, units, [&](const auto& own, const auto& unit, Index k) {
      return own[k] * unit[k / m] * unit[k % m];
    });
  }
  if (!arguments.drift.empty()) {
    problem.drift =
        combined(in_grid_order(read_parts(arguments, raster, "--drift", arguments.drift, m)), units,
                 [](const auto& own, const auto& unit, Index k) { return own[k] / unit[k]; });
  }
}

void check_medium_flags(const Arguments& arguments) {
  if (arguments.order != "high" && (arguments.walk || arguments.corners == "open")) {
    refuse(arguments.walk ? "--walk" : "--corners open", " needs high order; leave out --order");
  }
  if (arguments.walk &&
      (arguments.speed || !arguments.metric.empty() || !arguments.drift.empty())) {
    refuse("--walk gives the speed in each direction; leave out --speed, --metric and --drift");
  }
  if (arguments.walk && arguments.costs && arguments.heights.empty()) {
    refuse("with --walk the input holds heights; for costs as well, give those by --heights");
  }
  if (arguments.speed &&
      (arguments.costs || !arguments.heights.empty() || !(*arguments.speed > 0))) {
    refuse(
        "--speed must be positive, and makes the input hold heights; leave out --costs and "
        "--heights");
  }
}

}  // namespace

Eigen::VectorXd read_layer(const Arguments& arguments, const Raster& raster,
                           const std::string& path) {
  const Raster layer =
      beside_input([&] { return read_raster(arguments, read_input(path), false); });
  const ek::Grid<double>& grid = raster.grid;
  if (const Index rows = std::ssize(raster.rows);
      rows > 0 && layer.values.size() == rows && std::ranges::max(layer.grid.shape) == rows) {
    Eigen::VectorXd by_node = Eigen::VectorXd::Zero(grid.size());
    by_node(raster.rows) = layer.values;
    return by_node;
  }
  const auto is_aligned = [&](Index node) {
    return (layer.to_user(layer.grid.position(node)) - raster.to_user(grid.position(node))).norm() <
           0.1 * std::ranges::min(grid.spacing);
  };
  if (layer.grid.shape != grid.shape || (!layer.is_array() && !raster.is_array() &&
                                         (!is_aligned(0) || !is_aligned(grid.size() - 1)))) {
    refuse(path, " does not fit the grid; it must have the same shape, and lie in the same place");
  }
  return layer.values;
}

ek::Problem<double> read_medium(const Arguments& arguments, Raster& raster) {
  check_medium_flags(arguments);
  Eigen::VectorXd heights;
  if (arguments.speed || (arguments.walk && arguments.heights.empty())) {
    heights = std::exchange(raster.values, Eigen::VectorXd::Constant(raster.values.size(),
                                                                     arguments.speed.value_or(1)));
  } else if (!arguments.heights.empty()) {
    heights = read_layer(arguments, raster, arguments.heights);
  }
  Eigen::VectorXd costs = costs_in(arguments, raster);
  Index missing = raster.values.array().isNaN().count();
  if (heights.size() > 0) {
    missing += (!heights.array().isFinite() && costs.array().isFinite()).count();
    costs = heights.array().isFinite().select(costs, HUGE_VAL);
    heights = costs.array().isFinite().select(heights, NAN);
  }
  if (missing > 0) {
    say(arguments, missing,
        missing == 1 ? " node has no data, and is an obstacle"
                     : " nodes have no data, and are obstacles");
  }
  ek::Problem<double> problem{.potential = std::move(costs)};
  add_directions(arguments, raster, problem);
  if (arguments.corners.empty()) {
    note_contacts(arguments, raster.grid, problem);
  }
  if (!arguments.metric.empty()) {
    note_fast_turns(arguments, raster.grid, problem);
  }
  problem.corners = arguments.corners == "open" ? ek::Corners::open : ek::Corners::closed;
  if (arguments.walk) {
    say(arguments, "times are in seconds, for lengths and heights in meters");
    problem.step_cost = ek::hiking_cost(raster.grid, heights, std::exchange(problem.metric, {}));
  } else if (heights.size() > 0) {
    problem.metric = ek::terrain_metric(raster.grid, heights, problem.metric);
  }
  return problem;
}

}  // namespace cli
