#pragma once

#include "cli/input.hpp"

#include <string>
#include <vector>

namespace cli {

/// The sources that are given by number.
inline std::vector<Index> source_nodes(const Arguments& arguments, Index nodes) {
  std::vector<Index> sources(arguments.sources.begin(), arguments.sources.end());
  if (!arguments.source_file.empty()) {
    for (const double node : read_list(arguments, arguments.source_file)) {
      if (node != std::floor(node) || std::abs(node) > 1e15) {
        refuse(arguments.source_file, " holds ", node,
               ", which is no node number; for positions use --source-at-file");
      }
      sources.push_back(static_cast<Index>(node));
    }
  }
  for (const Index node : sources) {
    if (node < 0 || node >= nodes) {
      refuse("a source is ", node, "; it must be a node in [0, ", nodes, ")");
    }
  }
  return sources;
}

/// The sources that are given by position.
inline std::vector<Eigen::VectorXd> source_positions(const Arguments& arguments, Index dimension) {
  std::vector<Eigen::VectorXd> positions;
  for (const std::string& word : arguments.source_positions) {
    const Words cells = split(word, ',');
    std::ranges::transform(
        cells, positions.emplace_back(cells.size()).begin(), [&](std::string cell) {
          cell.erase(0, cell.find_first_not_of(" \t\"")).erase(cell.find_last_not_of(" \t\"") + 1);
          const double coordinate = number_in(cell).value_or(NAN);
          if (!std::isfinite(coordinate)) {
            refuse("--source-at is '", word, "'; it must be numbers with commas between them");
          }
          return coordinate;
        });
  }
  if (!arguments.source_position_file.empty()) {
    // Named coordinates must come in the same order as those of the input.
    const bool by_name = std::ranges::none_of(arguments.columns, [](const std::string& word) {
      return word.empty() || (word[0] >= '0' && word[0] <= '9');
    });
    const auto rows = ek::read_geometry(arguments.source_position_file,
                                        {.columns = by_name ? chosen_columns(arguments)
                                                            : std::vector<ek::Column>(),
                                         .table = side_options(arguments)})
                          .points;
    for (const auto row : rows.rowwise()) {
      positions.emplace_back(row);
    }
  }
  for (const Eigen::VectorXd& position : positions) {
    if (position.size() != dimension) {
      refuse("a source's position has ", position.size(), " coordinates, but the data have ",
             dimension);
    }
  }
  return positions;
}

inline void require_sources(const Arguments& arguments) {
  if (arguments.sources.empty() && arguments.source_positions.empty() &&
      arguments.source_file.empty() && arguments.source_position_file.empty()) {
    refuse("there is no source; give --source, --source-at, --source-file or --source-at-file");
  }
}

}  // namespace cli
