#pragma once

#include <eikonal/io.hpp>

#include "cli/flags/messages.hpp"
#include "cli/outputs/console.hpp"

#include <string>
#include <vector>

#if defined(_WIN32)
#include <fcntl.h>
#endif

namespace cli {

/// A file, or standard input for "-".
inline ek::InputFile read_input(const std::string& path) {
  if (path != "-") {
    return ek::read_file(path);
  }
#if defined(_WIN32)
  _setmode(_fileno(stdin), _O_BINARY);
#endif
  ek::InputFile file = ek::read_file(std::cin, "standard input");
  if (std::ferror(stdin) != 0) {  // `std::cin` takes an error for the end.
    fail_system("standard input: cannot read");
  }
  return file;
}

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
    const auto first = number_in(word.substr(0, dash));
    const auto last = dash == std::string::npos ? std::nullopt : number_in(word.substr(dash + 1));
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
  for (const std::string& line : lines) {
    excerpts.push_back(concat("'", line.substr(0, 40), line.size() > 40 ? "...'" : "'"));
    std::replace_if(excerpts.back().begin(), excerpts.back().end(), is_control, ' ');
  }
  if (!lines.empty()) {
    say(arguments, "lines passed over: ", joined(excerpts));
  }
}

/// The options for side files, such as lists of sources. Of the table flags only --decimal applies.
inline ek::TableOptions side_options(const Arguments& arguments) {
  return {.decimal = table_options(arguments).decimal};
}

/// Calls `read()` on a side file. Errors must not advise flags that apply only to the main input,
/// so such advice is reworded.
template <class Read>
auto beside_input(const Read& read) {
  const auto own = [](const std::exception& error) {
    return reworded(
        error.what(),
        {{"say which with the option header", "give the file a header of words"},
         {"choose them with the option columns", "give the file a header such as x,y,z"},
         {"choose the coordinates with the option columns", "name them so"},
         {"choose one with the option columns, by its number from 0", "it must have one"},
         {"name the coordinates and then the speed with the option columns", "it must have one"}});
  };
  try {
    return read();
  } catch (const ek::FileError& error) {
    throw ek::FileError(own(error));
  } catch (const ek::InvalidArgument& error) {
    throw ek::InvalidArgument(own(error));
  }
}

/// The cells of a table, but for an unnamed index and empty columns at its end.
inline ek::NdArray<double> cells_of(const ek::Table& table) {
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

inline ek::Table read_side_table(const Arguments& arguments, ek::InputFile file) {
  ek::TableOptions options = side_options(arguments);
  const std::size_t end = file.bytes.find_last_not_of("\r\n");
  if (file.bytes.find_first_of("\r\n") >= end) {  // A lone line is no header.
    options.header = false;
  }
  ek::Table table = ek::read_table(std::move(file), options);
  say_skipped(arguments, table.skipped_lines());
  if (!table.names().empty()) {
    say(arguments, table.name(), ": the header is ", joined(table.names()));
  }
  return table;
}

/// A file of numbers beside the input: NPY, or the cells of a table.
inline ek::NdArray<double> read_array(const Arguments& arguments, const ek::InputFile& file) {
  return beside_input([&] {
    return file.format() == ek::FileFormat::npy ? ek::read_npy(file)
                                                : cells_of(read_side_table(arguments, file));
  });
}

/// A file of one row or one column of numbers.
inline Eigen::VectorXd read_list(const Arguments& arguments, const ek::InputFile& file) {
  ek::NdArray<double> array = read_array(arguments, file);
  if (std::ranges::count_if(array.shape, [](Index extent) { return extent > 1; }) > 1) {
    refuse(file.name, " has ", array.shape[0], " rows of ",
           array.values.size() / std::max<Index>(array.shape[0], 1),
           " numbers; it must be one row or one column");
  }
  return std::move(array.values);
}

inline Eigen::VectorXd read_list(const Arguments& arguments, const std::string& path) {
  return read_list(arguments, read_input(path));
}

}  // namespace cli
