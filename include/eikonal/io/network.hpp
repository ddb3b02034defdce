#pragma once

#include <eikonal/io/column.hpp>
#include <eikonal/io/geometry.hpp>
#include <eikonal/io/input_file.hpp>
#include <eikonal/io/matrix_market.hpp>
#include <eikonal/io/row_shape.hpp>

#include <cmath>
#include <cstddef>
#include <filesystem>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace eikonal {

/// A network, as read from a file. A structured binding names its first five fields.
struct Network {
  /// Entry (i, j) is the length of the edge from i to j, for `graph_from_lengths`.
  Eigen::SparseMatrix<double> lengths{};
  /// The name of each node, in order of first appearance. Empty if the nodes go by number.
  std::vector<std::string> names{};
  /// Of an edge list: the columns that were taken as from, to and any length.
  std::vector<std::string> column_names{};
  /// The lines that were passed over: titles, and comments that look like edges.
  std::vector<std::string> skipped_lines{};
  /// Of an edge list: the column `oneway` or `reverse_cost` that was followed, or empty.
  std::string direction_column{};
  /// What the reader did or saw that bears on the answer, such as two spellings of one name. Each
  /// is a sentence without its final period.
  std::vector<std::string> notes{};

  // For structured bindings.
  template <std::size_t field>
  [[nodiscard]] auto& get() & {
    return field_of<field>(*this);
  }

  template <std::size_t field>
  [[nodiscard]] const auto& get() const& {
    return field_of<field>(*this);
  }

  template <std::size_t field>
  [[nodiscard]] auto&& get() && {
    return std::move(get<field>());
  }

  template <std::size_t field>
  [[nodiscard]] const auto&& get() const&& {
    return std::move(get<field>());
  }

 private:
  template <std::size_t field>
  static auto& field_of(auto& network) {
    return std::get<field>(std::tie(network.lengths, network.names, network.column_names,
                                    network.skipped_lines, network.direction_column));
  }
};

/// Options of `read_network`, for an edge list. The other formats say all this themselves.
struct NetworkOptions {
  /// If false, each edge runs both ways. A column `oneway` or `reverse_cost` overrides this.
  bool directed = false;
  /// From, to and optionally the length. By default they are found by their names, or come first.
  std::vector<Column> columns{};
  TableOptions table{};  ///< How the text is written.
};

/// Reads Matrix Market, DIMACS `.gr`, or else an edge list: delimited text with from, to and an
/// optional length, which is 1 by default. Its nodes go by number from 0, or by name. Of repeated
/// edges the shortest counts, except in Matrix Market, where they add up.
///
/// Throws `FileError` where the file is broken or ambiguous, and `InvalidArgument` for a column
/// that it does not have.
/// @usual{file,options}
EIKONAL_INLINE Network read_network(InputFile file, const NetworkOptions& options = {});

/// Reads a network from a path.
/// @usual{path,options}
inline Network read_network(const std::filesystem::path& path, const NetworkOptions& options = {}) {
  return read_network(read_file(path), options);
}

}  // namespace eikonal

/// @cond
// NOLINTBEGIN(cert-dcl58-cpp): the standard asks for these specializations.
template <>
struct std::tuple_size<eikonal::Network> : std::integral_constant<std::size_t, 5> {};

template <std::size_t field>
struct std::tuple_element<field, eikonal::Network> {
  using type = std::remove_reference_t<decltype(std::declval<eikonal::Network&>().get<field>())>;
};
// NOLINTEND(cert-dcl58-cpp)
/// @endcond

#if !defined(EIKONAL_COMPILED)
#include <eikonal/io/detail/definitions/network.ipp>
#endif
