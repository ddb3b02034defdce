#include <eikonal/eikonal.hpp>

#include "cli/inputs/input.hpp"
#include "cli/outputs/output.hpp"
#include "support/figure.hpp"

#include <algorithm>

namespace cli {
namespace {

/// A column of class names, as numbers in the order in which the names first appear.
struct LabelColumn {
  Index column;
  Words classes;
  /// The first row of each class.
  std::vector<Index> examples;
  Eigen::VectorXi labels;

  LabelColumn(const ek::Table& table, const ek::Column& name, const Words& unknown)
      : column(table.find(name)), labels(Eigen::VectorXi::Constant(table.rows(), -1)) {
    for (Index row = 0; row < table.rows() && classes.size() <= 1000; ++row) {
      const std::string cell = table.cells(row)[static_cast<std::size_t>(column)];
      const auto marks = [&](const std::string& mark) {
        return cell == mark || (number_in(mark) && number_in(mark) == number_in(cell));
      };
      if (!cell.empty() && std::ranges::none_of(unknown, marks)) {
        labels[row] = static_cast<int>(std::ranges::find(classes, cell) - classes.begin());
      }
      if (labels[row] == std::ssize(classes)) {
        classes.push_back(cell);
        examples.push_back(row);
      }
    }
    if (classes.empty() || classes.size() > 1000) {
      refuse("the label column names ", classes.empty() ? "0" : "over 1000",
             " classes; label at least one row of each, up to 1000");
    }
  }
};

void describe_labels(const Arguments& arguments, const LabelColumn& known) {
  say(arguments, (known.labels.array() >= 0).count(), " labeled rows, ",
      (known.labels.array() < 0).count(), " to fill; classes: ", joined(known.classes));
  for (const std::string& name : known.classes) {
    if (number_in(name) == -1 ||
        is_among(lower_case(name),
                 "na n/a #n/a <na> nan null none ? unknown unlabeled unlabelled")) {
      say(arguments, "'", name,
          "' is taken as a class; if it marks an unknown label, give --unknown='", name, "'");
    }
  }
}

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

}  // namespace

void classify(const Arguments& arguments) {
  const Output output(arguments.field_path(), "--output", ".csv .tsv .txt .tab .dat");
  const Output plot = plot_output(arguments);
  const ek::InputFile file = read_input(arguments.input);
  const ek::Table table = ek::read_table(file, table_options(arguments));
  say_skipped(arguments, table.skipped_lines());
  const LabelColumn known(table, arguments.label_column, arguments.unknown);
  const ek::Matrix<double> points = features(arguments, table, known.column);
  describe_labels(arguments, known);

  ek::ClassifyOptions options{.class_priors = chosen_priors(arguments.priors, known.classes),
                              .threads = arguments.threads,
                              .candidates = arguments.candidates};
  options.neighbors = arguments.neighbors.value_or(options.neighbors);
  const Eigen::VectorXi labels = ek::classify(points, known.labels, options).labels;
  const Eigen::VectorXd reached = (labels.array() < 0).select(HUGE_VAL, labels.cast<double>());
  say_unreached(arguments, reached);

  std::vector<Index> donors;
  std::vector<Index> marked;
  for (Index row = 0; row < table.rows(); ++row) {
    const bool is_filled = known.labels[row] < 0 && labels[row] >= 0;
    donors.push_back(is_filled ? *(known.examples.begin() + labels[row]) : -1);
    if (known.labels[row] >= 0) {
      marked.push_back(row);
    }
  }
  output.save_text(ek::fill_cells(file, known.column, donors, table_options(arguments)));
  if (plot.is_wanted()) {
    const auto figure =
        pictures::point_figure(points, reached, marked, {.classes = true, .legend = known.classes});
    plot.save([&](const std::string& path) { figure.save(path); });
  }
}

}  // namespace cli
