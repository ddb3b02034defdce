#pragma once

#include <eikonal/io.hpp>

#include "cli/console.hpp"

#include <string>
#include <vector>

#if defined(_WIN32)
#include <fcntl.h>
#endif

namespace cli {

/// The bytes of a file, or of standard input for "-".
struct InputFile {
  std::string name;
  std::string bytes;

  explicit InputFile(const std::string& path) : name(path == "-" ? "standard input" : path) {
#if defined(_WIN32)
    _setmode(_fileno(stdin), _O_BINARY);
#endif
    bytes = path == "-" ? ek::detail::read_stream(stdin, name) : ek::detail::read_bytes(path);
  }

  [[nodiscard]] ek::detail::Format format() const { return ek::detail::detect_format(bytes, name); }
};

inline ek::TableOptions table_options(const Arguments& arguments) {
  ek::TableOptions options{.header = arguments.header};
  const std::string& word = arguments.delimiter;
  if (word == "tab" || word == "\\t" || word == "space") {
    options.delimiter = word == "space" ? ' ' : '\t';
  } else if (word.size() == 1) {
    options.delimiter = word[0];
  } else if (!word.empty()) {
    refuse("--delimiter is '", word, "'; it must be one character, tab or space");
  }
  if (!arguments.decimal.empty()) {
    options.decimal = arguments.decimal[0];
  }
  return options;
}

/// The words of --columns, with ranges such as 0-9 spelled out.
inline std::vector<ek::Column> chosen_columns(const Arguments& arguments) {
  std::vector<ek::Column> columns;
  for (const std::string& word : arguments.columns) {
    const std::size_t dash = word.find('-');
    const auto first = ek::detail::plain_number(word.substr(0, dash));
    const auto last =
        dash == std::string::npos ? std::nullopt : ek::detail::plain_number(word.substr(dash + 1));
    if (first && last && *first <= *last && *last < 1e6) {
      for (auto k = static_cast<Index>(*first); k <= static_cast<Index>(*last); ++k) {
        columns.emplace_back(k);
      }
    } else {
      columns.emplace_back(word);
    }
  }
  return columns;
}

inline void say_skipped(const Arguments& arguments, const Words& lines) {
  Words excerpts;
  std::ranges::transform(lines, std::back_inserter(excerpts), ek::detail::excerpt);
  if (!lines.empty()) {
    say(arguments, "lines passed over: ", joined(excerpts));
  }
}

/// What the table flags say about the files beside the input: only the decimal mark.
inline ek::TableOptions side_options(const Arguments& arguments) {
  return {.decimal = table_options(arguments).decimal};
}

/// An NPY array, or the cells of a table but for an unnamed index and empty columns at its end.
inline ek::NdArray<double> read_array(const Arguments& arguments, const std::string& path,
                                      const ek::TableOptions& options) {
  InputFile file(path);
  if (file.format() == ek::detail::Format::npy) {
    return ek::detail::parse_npy<double>(file.bytes, file.name);
  }
  const ek::Table table(std::move(file.bytes), file.name, options);
  say_skipped(arguments, table.skipped_lines());
  const Index first = !table.names().empty() && table.names()[0].empty() ? 1 : 0;
  Index end = table.columns();
  while (end > first + 1 && !table.is_numeric(end - 1) &&
         table.cells(0)[static_cast<std::size_t>(end - 1)].empty()) {
    --end;
  }
  ek::Matrix<double> cells(table.rows(), end - first);
  for (Index k = first; k < end; ++k) {
    cells.col(k - first) = table.numbers(k);
  }
  return {{cells.rows(), cells.cols()}, cells.reshaped<Eigen::RowMajor>()};
}

/// A file of one row or one column of numbers.
inline Eigen::VectorXd read_list(const Arguments& arguments, const std::string& path) {
  ek::NdArray<double> array = read_array(arguments, path, side_options(arguments));
  if (std::ranges::count_if(array.shape, [](Index extent) { return extent > 1; }) > 1) {
    refuse(path, " has ", array.shape[0], " rows of ",
           array.values.size() / std::max<Index>(array.shape[0], 1),
           " numbers; it must be one row or one column");
  }
  return std::move(array.values);
}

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
    ek::detail::require_node("a source", node, nodes);
  }
  return sources;
}

/// The sources that are given by position.
inline std::vector<Eigen::VectorXd> source_positions(const Arguments& arguments, Index dimension) {
  std::vector<Eigen::VectorXd> positions;
  for (const std::string& word : arguments.source_positions) {
    std::vector<ek::detail::TextCell> cells;
    ek::detail::RecordSplitter(word, ',').split(0, cells);
    std::ranges::transform(
        cells, positions.emplace_back(cells.size()).begin(), [&](const auto& cell) {
          const double coordinate = ek::detail::plain_number(cell.text).value_or(NAN);
          if (!std::isfinite(coordinate)) {
            refuse("--source-at is '", word, "'; it must be numbers with commas between them");
          }
          return coordinate;
        });
  }
  if (!arguments.source_position_file.empty()) {
    // Named coordinates must come in the same order as those of the input.
    const bool by_name = std::ranges::none_of(arguments.columns, [](const std::string& word) {
      return word.empty() || ek::detail::is_digit(word[0]);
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
