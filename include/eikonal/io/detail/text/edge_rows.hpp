#pragma once

#include <eikonal/io/detail/text/commented_header.hpp>
#include <eikonal/io/detail/text/edge_dictionary.hpp>
#include <eikonal/io/detail/text/row_shape.hpp>

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// The rows of an edge list, one at a time, starting at the first. Unlike those of a `Table`, they
/// need not hold any number. The keys of their dictionaries are further columns.
class EdgeRows {
 public:
  EdgeRows(std::string_view text, std::string_view name, const TableOptions& options)
      : text_(text), name_(name), options_(options), lines_(sample_lines(text)) {
    if (lower_case(text.substr(0, 4)) == "sep=" && text.size() > 4) {
      options_.delimiter = options.delimiter.value_or(text[4]);
      at_ = text.find('\n');
    }
    choose_delimiter();
    read_header();
    width_ = names_.empty() ? width_ : names_.size();
    if (std::ranges::any_of(
            lines_, [](auto line) { return cut_dictionary(line).dictionary.has_value(); })) {
      add_keys();
    }
  }

  /// Empty if there is neither a header nor a key.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] Index columns() const { return std::ssize(keys_) + static_cast<Index>(width_); }
  [[nodiscard]] char delimiter() const { return delimiter_; }
  [[nodiscard]] const std::vector<std::string>& skipped_lines() const { return skipped_lines_; }

  /// Whether a comment above the rows calls the graph directed, as those of SNAP and KONECT do.
  [[nodiscard]] bool is_called_directed() const { return is_called_directed_; }

  /// The column of NetworkX's key 'weight', or −1.
  [[nodiscard]] Index weight_key() const {
    return !keys_.empty() && keys_[0] == "weight" ? static_cast<Index>(width_) : -1;
  }

  [[nodiscard]] bool next() { return next_row(nullptr); }

  /// A cell of the current row. It is empty if the row leaves it out.
  [[nodiscard]] TextCell cell(Index column) const { return cell_in(row_, column); }

  /// Whether the row at hand has a dictionary that lacks the key 'weight'.
  [[nodiscard]] bool lacks_weight() const {
    return row_.entries && std::ranges::count(*row_.entries, "weight", &DictionaryEntry::key) == 0;
  }

  void require_fit() const {
    if (row_.cells.size() > width_) {
      fail("the row has ", row_.cells.size(), " cells, but the list has ", width_, " columns");
    }
    if (row_.is_broken || (row_.entries && !row_.entries->empty() && keys_.empty())) {
      fail(row_.is_broken ? "the dictionary must hold pairs such as 'weight': 5"
                          : "the row has a dictionary, but the others have none");
    }
  }

  /// Whether a column holds numbers, or what is meant as one, such as 0:05:00 or $2.50.
  [[nodiscard]] bool has_amounts(Index column) const {
    const auto count = std::ranges::count_if(lines_, [&](std::string_view line) {
      const TextCell cell = cell_in(parse(line), column);
      return is_number(cell) || cell.text.find_first_of("0123456789") <= 1;
    });
    return 2 * count >= std::max<Index>(std::ssize(lines_) - 1, 1);
  }

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    fail_file(name_, "line ", line_at(text_, start_), ": ", parts...);
  }

 private:
  struct Row {
    std::vector<TextCell> cells{};
    std::optional<std::vector<DictionaryEntry>> entries{};
    bool is_broken = false;
  };

  [[nodiscard]] bool is_number(const TextCell& cell) const {
    return cell_number(cell.text, options_.decimal.value_or(0)).has_value();
  }

  /// The cells before any dictionary.
  [[nodiscard]] static std::vector<TextCell> split(std::string_view line, char delimiter) {
    std::vector<TextCell> cells;
    RecordSplitter(cut_dictionary(line).cells, delimiter).split(0, cells);
    cells.resize(static_cast<std::size_t>(filled_width(cells)));
    return cells;
  }

  [[nodiscard]] Row parse(std::string_view line) const {
    Row row{split(line, delimiter_)};
    if (const auto dictionary = cut_dictionary(line).dictionary) {
      row.entries = dictionary_entries(*dictionary);
      row.is_broken = !row.entries;
    }
    return row;
  }

  [[nodiscard]] TextCell cell_in(const Row& row, Index column) const {
    const auto k = static_cast<std::size_t>(column);
    if (k < width_ || !row.entries) {
      return k < row.cells.size() ? row.cells[k] : TextCell{};
    }
    const auto found = std::ranges::find(*row.entries, keys_[k - width_], &DictionaryEntry::key);
    return found == row.entries->end() ? TextCell{} : TextCell{found->value};
  }

  /// Returns the line that starts at `at`, and moves `at` to the next line.
  [[nodiscard]] std::string_view take_line(std::size_t& at) const {
    const std::size_t end = std::min(text_.find('\n', at), text_.size());
    const std::size_t start = std::exchange(at, end + 1);
    return text_.substr(start, end - start);
  }

  /// Takes the first delimiter that splits at least half the lines, or else blanks. Blanks and
  /// commas come last, since names may hold blanks and numbers may hold commas.
  void choose_delimiter() {
    const auto cuts_most = [&](char delimiter) {
      return 2 * std::ranges::count_if(
                     lines_, [&](auto line) { return split(line, delimiter).size() > 1; }) >=
             std::ssize(lines_);
    };
    const auto by_blanks = split(lines_.empty() ? "" : lines_.back(), ' ');
    const bool has_decimal_commas = by_blanks.size() > 2 && is_number(by_blanks.back()) &&
                                    by_blanks[1].text.find(',') == npos &&
                                    by_blanks[0].text.find(',') == npos;
    for (const char delimiter : {'\t', ';', '|', ','}) {
      if (!options_.delimiter && cuts_most(delimiter) &&
          (delimiter != ',' || !has_decimal_commas)) {
        options_.delimiter = delimiter;
      }
    }
    delimiter_ = options_.delimiter.value_or(' ');
    std::map<std::size_t, Index> tally;
    for (const std::string_view line : lines_) {
      const std::size_t width = split(line, delimiter_).size();
      width_ = ++tally[width] > tally[width_] ? width : width_;
    }
  }

  void read_header() {
    // A row may leave out empty cells at its end, so a header may be of any greater width.
    CommentedHeader commented(delimiter_, static_cast<Index>(width_), std::ssize(text_));
    const auto require_row = [&](CommentedHeader* header) {
      if (!next_row(header)) {
        fail_file(name_, "there are no edges");
      }
    };
    require_row(&commented);
    const bool has_header = options_.header && commented.names().empty()
                                ? *options_.header
                                : options_.header != false && is_header();
    // A header may stand under a row of headings for groups of columns.
    for (bool is_heading = has_header; is_heading;
         is_heading = !named_ends(words_of(row_.cells)).empty() && named_ends(names_).empty()) {
      names_ = words_of(row_.cells);
      require_row(nullptr);
    }
    if (names_.empty() && options_.header != false) {
      names_ = commented.names();
      commented.report_doubt(skipped_lines_);
    }
    if (row_.entries && !names_.empty()) {
      names_.resize(row_.cells.size());  // The keys replace the dictionaries' heading.
    }
  }

  /// Collects the keys of all rows. 'weight' goes first, to be the third column.
  void add_keys() {
    std::set<std::string_view> seen;
    for (std::size_t at = start_; at < text_.size();) {
      const std::string_view line = trimmed(take_line(at));
      const auto entries = dictionary_entries(cut_dictionary(line).dictionary.value_or(""));
      if (!entries || is_comment(line)) {
        continue;
      }
      for (const DictionaryEntry& entry : *entries) {
        if (seen.insert(entry.key).second) {
          keys_.insert(entry.key == "weight" ? keys_.begin() : keys_.end(), entry.key);
        }
      }
    }
    if (names_.empty() && !keys_.empty()) {
      names_ = {"from", "to"};
      names_.resize(width_, "length");
    }
    names_.insert(names_.end(), keys_.begin(), keys_.end());
  }

  /// Whether a comment would be a row with numbers, but for its mark.
  [[nodiscard]] bool hides_row(std::string_view line) const {
    const auto cells = split(line.substr(comment_mark(line)), delimiter_);
    return cells.size() == width_ && width_ > 1 &&
           (cut_dictionary(line).dictionary ||
            std::ranges::any_of(cells, [&](auto cell) { return is_number(cell); }));
  }

  /// A line such as "#a,b,1" is an edge from a name that starts like a comment. "#1,2,1" is not.
  [[nodiscard]] bool is_comment(std::string_view line) const {
    const std::size_t mark = comment_mark(line);
    if (mark == 0) {
      return false;
    }
    const auto cells = split(line.substr(mark), delimiter_);
    if (cells.size() != width_ || width_ < 2 || is_blank(line[mark]) || is_number(cells[0])) {
      return true;
    }
    // Above pairs of numbers, "#u v" is a header.
    const auto last = split(lines_.empty() ? "" : lines_.back(), delimiter_);
    const bool are_numbers = std::ranges::all_of(last, [&](auto cell) { return is_number(cell); });
    return !hides_row(line) && (width_ > 2 || are_numbers || !named_ends(words_of(cells)).empty());
  }

  /// Above the first row, comments are offered to `header`.
  bool next_row(CommentedHeader* header) {
    while (at_ < text_.size()) {
      start_ = at_;
      const std::string_view line = take_line(at_);
      if (const std::string_view comment = trimmed(line); is_comment(comment)) {
        if (hides_row(comment)) {
          skipped_lines_.emplace_back(comment);
        } else if (header != nullptr && !header->offer(comment)) {
          const std::string words = lower_case(trimmed(comment.substr(comment_mark(comment))));
          is_called_directed_ =
              is_called_directed_ || words.starts_with("directed ") || words.starts_with("asym ");
        }
        continue;
      }
      row_ = parse(line);
      const std::vector<TextCell>& cells = row_.cells;
      if (cells.empty()) {
        continue;
      }
      const bool is_title = header != nullptr && cells.size() != width_ && !row_.entries &&
                            (cells.size() == 1 || delimiter_ == ' ') && !is_number(cells[0]) &&
                            !is_number(cells.back());
      if (!is_title) {
        return true;
      }
      skipped_lines_.emplace_back(line);
    }
    return false;
  }

  /// Whether the row at hand names the ends, or has only words where the last row has numbers.
  [[nodiscard]] bool is_header() const {
    if (row_.entries) {
      return false;
    }
    const auto last = split(lines_.empty() ? "" : lines_.back(), delimiter_);
    const auto is_word = [&](const TextCell& cell) { return !is_number(cell); };
    const auto has_words = [&](std::string_view line) {
      return std::ranges::any_of(split(line, delimiter_), is_word);
    };
    const bool has_length = last.size() > 2 && !std::all_of(last.begin() + 2, last.end(), is_word);
    const bool has_start_and_end =
        columns_named(words_of(row_.cells), {" start ", " end ", " "}).size() == 2;
    return !named_ends(words_of(row_.cells)).empty() ||
           (std::ranges::all_of(row_.cells, is_word) &&
            (has_length || has_start_and_end ||
             (lines_.size() > 1 && std::ranges::count_if(lines_, has_words) == 1)));
  }

  static constexpr std::size_t npos = std::string_view::npos;

  std::string_view text_;
  std::string_view name_;
  TableOptions options_;
  /// A sample of the lines, without comments.
  std::vector<std::string_view> lines_;
  char delimiter_ = ' ';
  /// The number of cells before any dictionary.
  std::size_t width_ = 0;
  std::vector<std::string_view> keys_;
  std::vector<std::string> names_;
  std::vector<std::string> skipped_lines_;
  bool is_called_directed_ = false;

  // The row at hand.
  std::size_t start_ = 0;
  std::size_t at_ = 0;
  Row row_;
};

}  // namespace eikonal::detail
