#pragma once

#include <eikonal/io/detail/formats/dimacs.hpp>
#include <eikonal/io/detail/formats/edge_set.hpp>
#include <eikonal/io/detail/text/edge_list.hpp>
#include <eikonal/io/detail/text/node_names.hpp>
#include <eikonal/io/detail/text/require_table.hpp>
#include <eikonal/io/detail/text/similar_names.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

namespace eikonal {

namespace detail {

/// Whether the ends are node numbers: whole, at least 0, without leading zeros, and not far larger
/// than the number of rows. Otherwise they are names.
inline bool has_numbered_nodes(const EdgeList& list) {
  const double limit = (1 << 20) + (16 * static_cast<double>(list.rows().size()));
  return std::ranges::all_of(list.rows(), [&](const EdgeList::Row& row) {
    return std::ranges::all_of(row.ends, [&](const TextCell& cell) {
      const double number = plain_number(cell.text).value_or(-1);
      return number >= 0 && number < std::min<double>(limit, max_nodes) &&
             number == std::floor(number) && !is_zero_padded(cell.text);
    });
  });
}

/// The two nodes of each row. Fills in the network's names.
inline std::vector<std::array<Index, 2>> number_ends(const EdgeList& list, Network& network) {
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
  std::vector<std::array<Index, 2>> ends;
  ends.reserve(list.rows().size());
  for (const EdgeList::Row& row : list.rows()) {
    ends.push_back({node(row.ends[0]), node(row.ends[1])});
  }
  if (!is_numbered) {
    const std::vector<Index> joined = join_spellings(network.names, network.notes);
    for (auto& pair : ends) {
      pair = {joined[static_cast<std::size_t>(pair[0])], joined[static_cast<std::size_t>(pair[1])]};
    }
    note_decomposed_twin(network.names, network.notes);
    note_retyped_twin(network.names, network.notes);
    note_missing_name(network.names, network.notes);
  }
  return ends;
}

/// Notes the signs that a list whose edges were taken both ways was meant as directed.
inline void note_lost_directions(const EdgeList& list,
                                 const std::vector<std::array<Index, 2>>& ends, Network& network) {
  const auto is_shortened = [&](std::size_t k) {
    return list.rows()[k].length > network.lengths.coeff(ends[k][0], ends[k][1]);
  };
  std::set<std::array<Index, 2>> shortened;
  for (std::size_t k = 0; k < ends.size(); ++k) {
    if (is_shortened(k)) {
      shortened.insert(ends[k]);
    }
  }
  // If another row in the same direction has the shorter length, the longer row is a repeat.
  for (std::size_t k = 0; k < ends.size() && !shortened.empty(); ++k) {
    if (!is_shortened(k)) {
      shortened.erase(ends[k]);
    }
  }
  if (list.is_called_directed()) {
    network.notes.emplace_back(
        "the file calls its edges directed, but they run both ways without the option directed");
  } else if (!shortened.empty()) {
    network.notes.push_back(concat("the way back is shorter for ", shortened.size(), " of ",
                                   ends.size(),
                                   " edges, and counts for both ways without the option directed"));
  }
}

inline Network network_of(const EdgeList& list, bool is_directed) {
  Network network{.column_names = list.column_names(),
                  .skipped_lines = list.skipped_lines(),
                  .direction_column = list.direction_column(),
                  .notes = list.notes()};
  const std::vector<std::array<Index, 2>> ends = number_ends(list, network);
  // A directed list may give each way of a two-way road a row, and a length, of its own.
  std::set<std::pair<Index, Index>> two_way;
  std::vector<Eigen::Triplet<double, Index>> ways_back;
  EdgeSet edges;
  Index nodes = 0;
  for (std::size_t k = 0; const EdgeList::Row& row : list.rows()) {
    const auto [from, to] = ends[k++];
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
  if (!is_directed && network.direction_column.empty()) {
    note_lost_directions(list, ends, network);
  }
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
