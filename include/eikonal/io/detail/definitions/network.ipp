#pragma once

#include <eikonal/io/detail/formats/dimacs.hpp>
#include <eikonal/io/detail/formats/edge_set.hpp>
#include <eikonal/io/detail/text/edge_list.hpp>
#include <eikonal/io/detail/text/require_table.hpp>

#include <algorithm>
#include <cmath>
#include <set>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

namespace eikonal {

namespace detail {

/// Nodes go by number if all are whole, from 0, and not so large that they are rather names.
inline bool has_numbered_nodes(const EdgeList& list) {
  const double limit = (1 << 20) + (16 * static_cast<double>(list.rows().size()));
  return std::ranges::all_of(list.rows(), [&](const EdgeList::Row& row) {
    return std::ranges::all_of(row.ends, [&](const TextCell& cell) {
      const double number = plain_number(cell.text).value_or(-1);
      const bool is_padded = cell.text.size() > 1 && cell.text[0] == '0' && is_digit(cell.text[1]);
      return number >= 0 && number < std::min<double>(limit, max_nodes) &&
             number == std::floor(number) && !is_padded;
    });
  });
}

inline Network network_of(const EdgeList& list, bool is_directed) {
  Network network{.column_names = list.column_names(),
                  .skipped_lines = list.skipped_lines(),
                  .direction_column = list.direction_column()};
  const bool is_numbered = has_numbered_nodes(list);
  std::unordered_map<std::string, Index> numbers;
  const auto node = [&](const TextCell& cell) {
    if (is_numbered) {
      return static_cast<Index>(plain_number(cell.text).value_or(0));
    }
    const auto [entry, is_new] = numbers.try_emplace(cell.unquoted(), std::ssize(network.names));
    if (is_new) {
      network.names.push_back(entry->first);
    }
    return entry->second;
  };
  // A directed list may give each way of a two-way road a row, and a length, of its own.
  std::set<std::pair<Index, Index>> two_way;
  std::vector<Eigen::Triplet<double, Index>> ways_back;
  EdgeSet edges;
  Index nodes = 0;
  for (const EdgeList::Row& row : list.rows()) {
    const Index from = node(row.ends[0]);
    const Index to = node(row.ends[1]);
    nodes = std::max({nodes, from + 1, to + 1});
    if (row.length >= 0) {
      edges.add(from, to, row.length);
    }
    if (const double back = row.reverse.value_or(is_directed ? -1 : row.length); back >= 0) {
      edges.add(to, from, back);
    } else if (row.is_two_way) {
      two_way.emplace(from, to);
      ways_back.emplace_back(to, from, row.length);
    }
  }
  for (const auto& way : ways_back) {
    if (!two_way.contains({way.row(), way.col()})) {
      edges.add(way.row(), way.col(), way.value());
    }
  }
  network.lengths = edges.lengths(nodes);
  return network;
}

}  // namespace detail

EIKONAL_INLINE Network read_network(InputFile file, const NetworkOptions& options) {
  const FileFormat format = file.format();
  if (format == FileFormat::matrix_market) {
    return {read_matrix_market(std::move(file))};
  }
  if (format == FileFormat::dimacs) {
    return {detail::parse_dimacs_arcs(std::move(file.bytes), file.name)};
  }
  detail::require_table(file, "edge list");
  const std::string text = detail::decode_text(std::move(file.bytes), file.name);
  return detail::network_of({text, file.name, options.columns, options.table}, options.directed);
}

}  // namespace eikonal
