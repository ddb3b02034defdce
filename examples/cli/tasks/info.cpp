#include "cli/inputs/rasters.hpp"
#include "cli/outputs/json.hpp"
#include "cli/tasks/discretization.hpp"

#include <numeric>
#include <span>
#include <utility>

namespace cli {
namespace {

/// Names with values, which are already written as JSON.
using Facts = std::vector<std::pair<std::string, std::string>>;

/// What a map's coordinates mean.
void add_system(const CoordinateSystem& system, Facts& facts) {
  for (const auto& [name, text] : {std::pair("projection", system.text),
                                   {"unit", system.unit.name},
                                   {"height_unit", system.height_unit.value_or(Unit()).name}}) {
    facts.emplace_back(name, text.empty() ? "null" : json_string(text));
  }
}

/// Each name with its number of components.
std::string json_widths(const std::map<std::string, ek::Matrix<double>>& arrays) {
  Words items;
  for (const auto& [name, values] : arrays) {
    items.push_back(concat(json_string(name), ": ", values.cols()));
  }
  return concat("{", joined(items, items.size()), "}");
}

Facts network_facts(const Eigen::SparseMatrix<double>& matrix) {
  const Eigen::VectorXd values = matrix.coeffs();
  Facts facts{{"edges", concat(values.size())},
              {"min", values.size() > 0 ? json_numbers(values.colwise().minCoeff()) : "[]"},
              {"max", values.size() > 0 ? json_numbers(values.colwise().maxCoeff()) : "[]"}};
  if (matrix.rows() == matrix.cols() && matrix.rows() > 0 && (values.array() >= 0).all()) {
    const auto graph = ek::graph_from_lengths(matrix);
    facts.emplace_back("symmetric", graph.is_symmetric() ? "true" : "false");
    facts.emplace_back("components", concat(ek::connected_components(graph).count));
  }
  return facts;
}

/// Removes duplicate points, which would add edges to a graph without changing its components.
ek::Matrix<double> without_repeats(const ek::Matrix<double>& points) {
  std::vector<Index> rows(static_cast<std::size_t>(points.rows()));
  std::iota(rows.begin(), rows.end(), 0);
  const auto coordinates = [&](Index row) {
    return std::span(&points(row, 0), static_cast<std::size_t>(points.cols()));
  };
  std::ranges::sort(rows, [&](Index a, Index b) {
    return std::ranges::lexicographical_compare(coordinates(a), coordinates(b));
  });
  rows.erase(std::unique(rows.begin(), rows.end(),
                         [&](Index a, Index b) { return points.row(a) == points.row(b); }),
             rows.end());
  return points(rows, Eigen::seqN(0, points.cols()));
}

Facts point_facts(const Arguments& arguments, const NodeSet& nodes) {
  const ek::Geometry& geometry = nodes.geometry();
  Words columns;
  std::ranges::transform(geometry.coordinate_names, std::back_inserter(columns), json_string);
  const double epsilon = suggested_epsilon(arguments, nodes);
  const auto& network = nodes.network();
  const auto graph = network ? ek::graph_from_lengths(network->lengths)
                             : ek::epsilon_graph(without_repeats(nodes.measured().points), epsilon,
                                                 ek::Indicator{}, {.threads = arguments.threads});
  return {{"dimension", concat(geometry.points.cols())},
          {"columns", json_list(columns)},
          {"min", json_numbers(geometry.points.colwise().minCoeff())},
          {"max", json_numbers(geometry.points.colwise().maxCoeff())},
          {"faces", concat(geometry.faces.size())},
          {"lines", concat(geometry.lines.size())},
          {"tetrahedra", concat(geometry.tetrahedra.rows())},
          {"point_data", json_widths(geometry.point_data)},
          {"cell_data", json_widths(geometry.cell_data)},
          {"missing_points", concat(geometry.missing_points.size())},
          {"normals", geometry.normals.size() > 0 ? "true" : "false"},
          {"suggested_epsilon", concat(epsilon)},
          {"components", concat(ek::connected_components(graph).count)}};
}

Facts node_facts(const Arguments& arguments, const NodeSet& nodes) {
  const auto& network = nodes.network();
  Facts facts = network && nodes.geometry().lines.size() == 0 ? network_facts(network->lengths)
                                                              : point_facts(arguments, nodes);
  facts.emplace(facts.begin(), "nodes", concat(nodes.size()));
  if (!nodes.chart().system().text.empty()) {
    add_system(nodes.chart().system(), facts);
  }
  return facts;
}

/// `min` and `max` are of the values, and the corners are the centers of the first and last cells.
Facts raster_facts(const Raster& raster) {
  const ek::Grid<double>& grid = raster.grid;
  Words shape;
  std::ranges::transform(grid.shape, std::back_inserter(shape), [](Index n) { return concat(n); });
  const auto values = raster.values.array();
  Facts facts{
      {"nodes", concat(grid.size())},
      {"shape", json_list(shape)},
      {"spacing", json_numbers(Eigen::VectorXd::Map(grid.spacing.data(), grid.dimension()))},
      {"first", json_numbers(raster.shown(0))},
      {"last", json_numbers(raster.shown(grid.size() - 1))},
      {"min", json_numbers(values.isNaN().select(HUGE_VAL, values).colwise().minCoeff())},
      {"max", json_numbers(values.isNaN().select(-HUGE_VAL, values).colwise().maxCoeff())},
      {"no_data", concat(values.isNaN().count())}};
  add_system(raster.system, facts);
  return facts;
}

}  // namespace

void info(const Arguments& arguments) {
  ek::InputFile file = read_file_or_part(arguments.input);
  const std::optional<Raster> raster = read_map(arguments, file, true);
  const Facts facts =
      raster ? raster_facts(*raster) : node_facts(arguments, NodeSet(arguments, std::move(file)));
  std::string text = arguments.json ? "{" : "";
  for (const auto& [name, value] : facts) {
    text += arguments.json ? concat(text.size() > 1 ? "," : "", "\n  \"", name, "\": ", value)
                           : concat(name, ": ", value, "\n");
  }
  Output("-", "", ".txt").save_text(arguments.json ? text + "\n}\n" : text);
}

}  // namespace cli
