#include "cli/node_set.hpp"
#include "cli/output.hpp"

#include <numeric>
#include <span>
#include <utility>

namespace cli {
namespace {

/// Names with values, which are already written as JSON.
using Facts = std::vector<std::pair<std::string, std::string>>;

std::string json_string(const std::string& text) {
  std::string result;
  for (const char c : text) {
    result += is_control(c) || c == '"' || c == '\\' ? formatted("\\u%04X", c) : std::string(1, c);
  }
  return '"' + result + '"';
}

std::string json_list(const Words& items) { return concat("[", joined(items, items.size()), "]"); }

std::string json_numbers(const Eigen::VectorXd& numbers) {
  Words items;
  std::ranges::transform(numbers, std::back_inserter(items),
                         [](double x) { return std::isfinite(x) ? concat(x) : "null"; });
  return json_list(items);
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

/// Repeats would add nothing to a graph but edges.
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

Facts point_facts(const NodeSet& nodes, int threads) {
  const ek::Geometry& geometry = nodes.geometry();
  Words columns;
  std::ranges::transform(geometry.coordinate_names, std::back_inserter(columns), json_string);
  const double epsilon = nodes.suggested_epsilon();
  const auto graph = ek::epsilon_graph(without_repeats(geometry.points), epsilon, ek::Indicator{},
                                       {.threads = threads});
  return {{"dimension", concat(geometry.points.cols())},
          {"columns", json_list(columns)},
          {"min", json_numbers(geometry.points.colwise().minCoeff())},
          {"max", json_numbers(geometry.points.colwise().maxCoeff())},
          {"faces", concat(geometry.faces.size())},
          {"normals", geometry.normals.size() > 0 ? "true" : "false"},
          {"suggested_epsilon", concat(epsilon)},
          {"components", concat(ek::connected_components(graph).count)}};
}

}  // namespace

void info(const Arguments& arguments) {
  const NodeSet nodes(arguments);
  const auto& lengths = nodes.lengths();
  Facts facts = lengths ? network_facts(*lengths) : point_facts(nodes, arguments.threads);
  facts.emplace(facts.begin(), "nodes", concat(nodes.size()));
  std::string text = arguments.json ? "{" : "";
  for (const auto& [name, value] : facts) {
    text += arguments.json ? concat(text.size() > 1 ? "," : "", "\n  \"", name, "\": ", value)
                           : concat(name, ": ", value, "\n");
  }
  Output("", "", "").save_text(arguments.json ? text + "\n}\n" : text);
}

}  // namespace cli
