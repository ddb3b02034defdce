#include "cli/inputs/given_values.hpp"

#include <algorithm>
#include <filesystem>
#include <string_view>

namespace cli {
namespace {

using DataArrays = decltype(ek::Geometry::point_data);

/// This prefix on an array's name chooses the cell data, where the point data have the same name.
constexpr std::string_view cell_prefix = "cell:";

/// A word is a number, else a file, else a column.
bool names_column(const std::string& word) {
  return !word.empty() && !number_in(word) && !std::filesystem::is_regular_file(word) &&
         !is_among(extension_of(word), ".npy .csv .tsv .txt");
}

/// By its exact name, or else in any letter case.
const ek::Matrix<double>* find_array(const DataArrays& arrays, const std::string& name) {
  auto found = arrays.find(name);
  if (found == arrays.end()) {
    found = std::ranges::find_if(
        arrays, [&](const auto& array) { return lower_case(array.first) == lower_case(name); });
  }
  return found == arrays.end() ? nullptr : &found->second;
}

std::string listed(const DataArrays& arrays) {
  Words names;
  for (const auto& [name, values] : arrays) {
    names.push_back(concat("'", name, "'"));
  }
  return names.empty() ? "none" : joined(names);
}

class ValueSource {
 public:
  ValueSource(const Arguments& arguments, const NodeSet& nodes, const std::string& flag)
      : arguments_(arguments), nodes_(nodes), flag_(flag) {}

  /// Reads a number, a column or a file. A file of exactly `count` > 1 numbers is one row for all.
  [[nodiscard]] GivenValues read(const std::string& word, Index count) const {
    if (const auto number = number_in(word)) {
      return {flag_, ek::Matrix<double>::Constant(1, 1, *number)};
    }
    if (names_column(word)) {
      return from_input(word);
    }
    if (count == 1) {
      return placed(word, read_list(arguments_, word));
    }
    const ek::NdArray<double> array = read_array(arguments_, read_input(word));
    const Index size = array.values.size();
    if (size == count) {
      return {flag_, array.values.transpose()};
    }
    const Index rows = size == 0 || array.shape.empty() ? 1 : array.shape[0];
    return placed(word, array.values.reshaped<Eigen::RowMajor>(rows, size / rows));
  }

 private:
  [[nodiscard]] GivenValues from_input(const std::string& name) const {
    const ek::Geometry& geometry = nodes_.geometry();
    const auto* const by_node = find_array(geometry.point_data, name);
    const auto* const by_cell = find_array(
        geometry.cell_data, name.substr(name.starts_with(cell_prefix) ? cell_prefix.size() : 0));
    if (by_node == nullptr && by_cell == nullptr) {
      refuse(flag_, " is '", name, "', which is no number, file or array; the points have ",
             listed(geometry.point_data), ", and the cells ", listed(geometry.cell_data));
    }
    if (by_node != nullptr && by_cell != nullptr) {
      say(arguments_, flag_, " takes '", name, "' of the points; that of the cells is '",
          cell_prefix, name, "'");
    }
    return by_node != nullptr ? GivenValues{flag_, *by_node, Site::node}
                              : GivenValues{flag_, *by_cell, Site::cell};
  }

  [[nodiscard]] GivenValues placed(const std::string& path, ek::Matrix<double> rows) const {
    const Index cells = nodes_.cells();
    if (rows.rows() != nodes_.size() && rows.rows() == cells) {
      return {flag_, std::move(rows), Site::cell};
    }
    if (rows.rows() != nodes_.size()) {
      refuse(flag_, " has ", counted(rows.rows(), rows.cols() == 1 ? "value" : "row"), " in ", path,
             ", but there are ", counted(nodes_.size(), "node"),
             cells > 0 ? " and " + counted(cells, "cell") : "");
    }
    if (rows.rows() == cells) {
      say(arguments_, path, " is taken to be by node, though there are as many cells");
    }
    return {flag_, std::move(rows), Site::node};
  }

  const Arguments& arguments_;
  const NodeSet& nodes_;
  const std::string& flag_;
};

}  // namespace

Words column_words(const Arguments& arguments) {
  Words words = arguments.metric;
  words.insert(words.end(), {arguments.potential, arguments.initial, arguments.speeds,
                             arguments.along, arguments.across});
  std::erase_if(words, [](const std::string& word) { return !names_column(word); });
  return words;
}

Site common_site(const std::vector<const GivenValues*>& all) {
  const auto by_node = std::ranges::find(all, Site::node, &GivenValues::site);
  const auto by_cell = std::ranges::find(all, Site::cell, &GivenValues::site);
  if (by_node != all.end() && by_cell != all.end()) {
    refuse((*by_cell)->flag, " has values by cell, but ", (*by_node)->flag,
           " has values by node; give all by cell, or all by node");
  }
  if (by_node != all.end()) {
    return Site::node;
  }
  return by_cell != all.end() ? Site::cell : Site::whole;
}

GivenValues read_given(const Arguments& arguments, const NodeSet& nodes, const std::string& flag,
                       const Words& words, Index count, const std::string& advice) {
  const ValueSource source(arguments, nodes, flag);
  std::vector<GivenValues> parts;
  std::vector<const GivenValues*> all;
  parts.reserve(words.size());
  Index rows = 1;
  Index columns = 0;
  for (const std::string& word : words) {
    all.push_back(&parts.emplace_back(source.read(word, words.size() == 1 ? count : 1)));
    rows = std::max(rows, parts.back().rows.rows());
    columns += parts.back().rows.cols();
  }
  GivenValues result{flag, {}, common_site(all)};
  if (columns != count) {
    refuse(flag, " has ", counted(columns, "number"), result.site == Site::whole ? "" : " a row",
           "; it must have ", count, advice);
  }
  result.rows.resize(rows, count);
  for (Index first = 0; const GivenValues& part : parts) {
    result.rows.middleCols(first, part.rows.cols()) =
        part.rows.replicate(part.site == Site::whole ? rows : 1, 1);
    first += part.rows.cols();
  }
  return result;
}

}  // namespace cli
