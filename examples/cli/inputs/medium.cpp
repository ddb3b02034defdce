#include "cli/inputs/medium.hpp"

#include <eikonal/grid/hiking.hpp>
#include <eikonal/grid/metric.hpp>

#include "cli/inputs/input.hpp"
#include "cli/inputs/medium_notes.hpp"
#include "cli/inputs/rasters.hpp"

#include <Eigen/LU>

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
  if (const auto is_open = values.array().isFinite() && values.array() > (holds_costs ? -1 : 0);
      is_open.any()) {
    say(arguments, "the values are ", holds_costs ? "costs per unit length" : "speeds", ", from ",
        rounded(is_open.select(values, HUGE_VAL).minCoeff()), " to ",
        rounded(is_open.select(values, 0).maxCoeff()),
        raster.unit.empty() ? "" : "; their unit, " + raster.unit + ", is not converted");
  }
  if (holds_costs) {
    return values.array().isNaN().select(HUGE_VAL, values);
  }
  return values.array().isNaN().select(HUGE_VAL, values.cwiseAbs().cwiseInverse());
}

/// Reads `count` numbers for each node, or one row for all nodes. Either each word is a number or a
/// raster, or one NPY file has them on its last axes.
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
                            : read_layer(arguments, raster, word).values;
  }
  return parts;
}

/// Calls `combine(given, scale, result)` on the matrices of each node, or once if none varies.
template <class Combine>
ek::Matrix<double> on_grid_axes(const ek::Matrix<double>& given, const ek::Matrix<double>& scales,
                                Index m, const Combine& combine) {
  ek::Matrix<double> result(std::max(given.rows(), scales.rows()), given.cols());
  for (Index u = 0; u < result.rows(); ++u) {
    const auto matrix = [&](const ek::Matrix<double>& rows) {
      return ek::Matrix<double>::Map(&rows(std::min(u, rows.rows() - 1), 0), m, rows.cols() / m);
    };
    combine(matrix(given), matrix(scales),
            ek::Matrix<double>::Map(&result(u, 0), m, given.cols() / m));
  }
  return result;
}

/// The user's metric and drift are on the ground, and the solver's are on the grid.
void add_directions(const Arguments& arguments, const Raster& raster,
                    const ek::Matrix<double>& scales, ek::Problem<double>& problem) {
  const Index m = raster.grid.dimension();
  const auto read = [&](const char* flag, const Words& words, Index count) -> ek::Matrix<double> {
    const ek::Matrix<double> parts = read_parts(arguments, raster, flag, words, count);
    return raster.is_array() ? parts : parts.rowwise().reverse().eval();  // A map's axes are y, x.
  };
  if (!arguments.metric.empty() || scales.rows() > 1 ||
      !scales.reshaped(m, m).cwiseAbs().isIdentity(0)) {
    ek::Matrix<double> product(m, m);
    problem.metric = on_grid_axes(
        arguments.metric.empty()
            ? ek::Matrix<double>(Eigen::MatrixXd::Identity(m, m).reshaped().transpose())
            : read("--metric", arguments.metric, m * m),
        scales, m, [&](const auto& metric, const auto& scale, auto result) {
          product.noalias() = metric.lazyProduct(scale);
          result.noalias() = scale.transpose().lazyProduct(product);
        });
  }
  if (!arguments.drift.empty()) {
    Eigen::PartialPivLU<Eigen::MatrixXd> factors(m);
    problem.drift = on_grid_axes(read("--drift", arguments.drift, m), scales, m,
                                 [&](const auto& drift, const auto& scale, auto result) {
                                   result.col(0) = factors.compute(scale).solve(drift.col(0));
                                 });
  }
}

/// The heights, converted to the unit `lengths` if both units are known, and else unchanged.
Eigen::VectorXd heights_in(const Arguments& arguments, const Raster& layer, const Unit& lengths) {
  const std::optional<Unit> stated =
      layer.unit.empty() ? layer.system.height_unit : length_unit(layer.unit);
  if (!stated || lengths.name.empty()) {
    if (stated || !layer.unit.empty() || !lengths.name.empty()) {
      say(arguments, "heights are taken to be in ",
          lengths.name.empty() ? "the unit of lengths" : lengths.name,
          stated || !layer.unit.empty() ? "; they say " + (stated ? stated->name : layer.unit)
                                        : "");
    }
    return layer.values;
  }
  if (stated->size != lengths.size) {
    say(arguments, "heights are converted from ", stated->name, " to ", lengths.name);
  }
  return layer.values * (stated->size / lengths.size);
}

Eigen::VectorXd median_lengths(const ek::Matrix<double>& scales, Index m) {
  Eigen::VectorXd lengths(m);
  for (Index k = 0; k < m; ++k) {
    Eigen::VectorXd all = scales(Eigen::indexing::all, Eigen::seqN(k, m, m)).rowwise().norm();
    all = all.array().isFinite().select(all, 1);
    std::nth_element(all.begin(), all.begin() + (all.size() / 2), all.end());
    lengths[k] = all[all.size() / 2];
  }
  return lengths;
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

GridMedium read_medium(const Arguments& arguments, Raster& raster) {
  check_medium_flags(arguments);
  MapLengths lengths = measure(arguments, raster);
  if (const auto& east = lengths.east; east && east->period == raster.grid.shape[east->axis]) {
    raster.grid.periodic[east->axis] = true;
  }
  if (arguments.walk) {
    lengths.scales *= std::exchange(lengths.unit, {"meters"}).size;
  }
  Eigen::VectorXd heights;
  Eigen::VectorXd costs;
  if (arguments.speed || (arguments.walk && arguments.heights.empty())) {
    heights = heights_in(arguments, raster, lengths.unit);
    costs.setConstant(heights.size(), 1 / arguments.speed.value_or(1));
    raster.values.setOnes();
  } else {
    costs = costs_in(arguments, raster);
  }
  if (!arguments.heights.empty()) {
    heights = heights_in(arguments, read_layer(arguments, raster, arguments.heights), lengths.unit);
  }
  Index missing = raster.values.array().isNaN().count();
  const auto close_unless = [&](const Eigen::ArrayX<bool>& is_known) {
    missing += (!is_known && costs.array().isFinite()).count();
    costs = is_known.select(costs, HUGE_VAL);
  };
  if (lengths.scales.rows() == costs.size()) {
    close_unless(lengths.scales.array().isFinite().rowwise().all());
  }
  if (heights.size() > 0) {
    close_unless(heights.array().isFinite());
    heights = costs.array().isFinite().select(heights, NAN);
  }
  if (missing > 0) {
    say(arguments, missing,
        missing == 1 ? " node has no data, and is an obstacle"
                     : " nodes have no data, and are obstacles");
  }
  ek::Problem<double> problem{.potential = std::move(costs)};
  add_directions(arguments, raster, lengths.scales, problem);
  if (arguments.corners.empty()) {
    note_contacts(arguments, raster.grid, problem);
  }
  if (!arguments.metric.empty()) {
    note_fast_turns(arguments, raster.grid, problem);
  }
  problem.corners = arguments.corners == "open" ? ek::Corners::open : ek::Corners::closed;
  if (arguments.walk) {
    say(arguments, "times are in seconds; the walker measures lengths in meters");
    problem.step_cost = ek::hiking_cost(raster.grid, heights, std::exchange(problem.metric, {}));
  } else if (heights.size() > 0) {
    problem.metric = ek::terrain_metric(raster.grid, heights, problem.metric);
  }
  return {std::move(problem), std::move(heights),
          median_lengths(lengths.scales, raster.grid.dimension()), lengths.east};
}

}  // namespace cli
