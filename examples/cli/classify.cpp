#include <eikonal/eikonal.hpp>

#include "cli/input.hpp"
#include "cli/output.hpp"
#include "support/figure.hpp"

#include <algorithm>
#include <iomanip>
#include <sstream>

namespace cli {
namespace {

/// A column of class names, as numbers in the order in which the names first appear.
struct LabelColumn {
  Index column;
  Words classes;
  Eigen::VectorXi labels;

  LabelColumn(const ek::Table& table, const ek::Column& name)
      : column(table.find(name)), labels(table.rows()) {
    for (Index row = 0; row < table.rows(); ++row) {
      const std::string cell = table.cells(row)[static_cast<std::size_t>(column)];
      labels[row] =
          cell.empty() ? -1 : static_cast<int>(std::ranges::find(classes, cell) - classes.begin());
      if (labels[row] == std::ssize(classes)) {
        classes.push_back(cell);
      }
    }
    if (classes.empty() || classes.size() > 1000) {
      refuse("the label column names ", classes.size(),
             " classes; label at least one row of each, up to 1000");
    }
  }
};

ek::Matrix<double> features(const Arguments& arguments, const ek::Table& table,
                            Index label_column) {
  ek::GeometryOptions options{.columns = chosen_columns(arguments)};
  for (Index k = 0; arguments.columns.empty() && k < table.columns(); ++k) {
    if (k != label_column && table.is_numeric(k) && !table.is_bookkeeping(k)) {
      options.columns.emplace_back(k);
    }
  }
  if (options.columns.empty()) {
    refuse(table.name(),
           " has no column of numbers but the labels; choose the features with --columns");
  }
  ek::Geometry geometry = ek::read_geometry(table, options);
  say(arguments, table.rows(), " rows; columns: ", joined(geometry.coordinate_names));
  if (arguments.standardize) {
    for (auto column : geometry.points.colwise()) {
      column = (column.array() - column.mean()).matrix().stableNormalized();
    }
  }
  return geometry.points;
}

Eigen::VectorXd chosen_priors(const Words& words, const Words& classes) {
  if (words.empty() || words == Words{"equal"}) {
    return Eigen::VectorXd::Ones(words.empty() ? 0 : std::ssize(classes));
  }
  Eigen::VectorXd priors = Eigen::VectorXd::Zero(std::ssize(classes));
  for (const std::string& word : words) {
    const std::size_t sign = word.rfind('=');
    const auto name = std::ranges::find(classes, word.substr(0, sign));
    if (sign == std::string::npos || name == classes.end()) {
      refuse("--priors has '", word, "'; it must be equal, or CLASS=SHARE for each of ",
             joined(classes));
    }
    priors[name - classes.begin()] = number_in(word.substr(sign + 1)).value_or(0);
  }
  if (Index least = 0; !(priors.minCoeff(&least) > 0)) {
    refuse("--priors must give the class '", *(classes.begin() + least), "' a positive share");
  }
  return priors;
}

/// Text for a cell, with an apostrophe before what a spreadsheet would run as a formula.
std::string guarded_cell(const std::string& text) {
  const std::string guard = text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  if (guard.empty() && text.find_first_of(",;\"#%\t\r\n ") == std::string::npos) {
    return text;
  }
  std::ostringstream cell;
  cell << std::quoted(guard + text, '"', '"');
  return cell.str();
}

/// Cells keep their spelling, so that ids lose no digit. Only decimal commas become points.
std::string csv_row(const Words& cells, const std::vector<Eigen::VectorXd>& numbers = {},
                    Index row = 0) {
  std::string text;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const bool is_plain = number_in(cells[k]).has_value();
    if (k < numbers.size() && numbers[k].size() > 0 && number_in(cells[k]) != numbers[k][row]) {
      text += concat(numbers[k][row]);
    } else {
      text += is_plain ? cells[k] : guarded_cell(cells[k]);
    }
    text += k + 1 < cells.size() ? ',' : '\n';
  }
  return text;
}

/// For each column its numbers, or none if any cell is something else.
std::vector<Eigen::VectorXd> numeric_columns(const ek::Table& table, Index label_column) {
  std::vector<Eigen::VectorXd> numbers;
  for (Index k = 0; k < table.columns(); ++k) {
    try {
      numbers.push_back(k != label_column ? table.numbers(k) : Eigen::VectorXd());
    } catch (const ek::FileError&) {
      numbers.emplace_back();
    }
  }
  return numbers;
}

}  // namespace

void classify(const Arguments& arguments) {
  const Output output(arguments.output, "--output", ".csv");
  const Output plot(arguments.plot, "--plot", ".png");
  const ek::Table table = ek::read_table(read_input(arguments.input), table_options(arguments));
  say_skipped(arguments, table.skipped_lines());
  const LabelColumn known(table, arguments.label_column);
  const ek::Matrix<double> points = features(arguments, table, known.column);
  say(arguments, (known.labels.array() >= 0).count(),
      " labeled rows; classes: ", joined(known.classes));

  ek::ClassifyOptions options{.class_priors = chosen_priors(arguments.priors, known.classes),
                              .threads = arguments.threads};
  options.neighbors = arguments.neighbors.value_or(options.neighbors);
  const Eigen::VectorXi labels = ek::classify(points, known.labels, options).labels;
  const Eigen::VectorXd reached = (labels.array() < 0).select(HUGE_VAL, labels.cast<double>());
  say_unreached(arguments, reached);

  std::string text = csv_row(table.names());
  const auto numbers = numeric_columns(table, known.column);
  std::vector<Index> marked;
  for (Index row = 0; row < table.rows(); ++row) {
    Words cells = table.cells(row);
    cells[static_cast<std::size_t>(known.column)] =
        labels[row] < 0 ? "" : *(known.classes.begin() + labels[row]);
    text += csv_row(cells, numbers, row);
    if (known.labels[row] >= 0) {
      marked.push_back(row);
    }
  }
  output.save_text(text);
  if (plot.is_file()) {
    const auto figure = pictures::point_figure(points, reached, marked, {.classes = true});
    plot.save([&](const std::string& path) { figure.save(path); });
  }
}

}  // namespace cli
