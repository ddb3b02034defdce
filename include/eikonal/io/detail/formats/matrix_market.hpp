#pragma once

#include <eikonal/io/detail/formats/edge_set.hpp>
#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/detail/text/encoding.hpp>
#include <eikonal/io/detail/text/word_reader.hpp>

#include <Eigen/SparseCore>

#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace eikonal::detail {

struct MatrixMarketKind {
  bool is_dense = false;
  bool is_pattern = false;
  /// What an entry is multiplied by to give its mirror image: 0 if the matrix is general.
  double mirror = 0;
};

inline MatrixMarketKind parse_banner(std::string_view text, std::string_view name) {
  WordReader reader(text, name, '\0');
  if (!reader.next_line() || !lower_case(reader.word()).ends_with("%matrixmarket")) {
    reader.fail("a Matrix Market file must start with '%%MatrixMarket'");
  }
  const auto choice = [&](std::string_view list) {
    const std::string word = lower_case(reader.word());
    if (!is_listed(word, list)) {
      reader.fail("the banner has ", excerpt(word), "; it must have one of:", list);
    }
    return word;
  };
  choice(" matrix ");
  const bool is_dense = choice(" coordinate array ") == "array";
  const bool is_pattern =
      choice(is_dense ? " real double integer unsigned-integer "
                      : " real double integer unsigned-integer pattern ") == "pattern";
  const std::string symmetry = choice(" general symmetric skew-symmetric ");
  return {is_dense, is_pattern,
          static_cast<double>(int{symmetry == "symmetric"} - int{symmetry == "skew-symmetric"})};
}

inline Eigen::SparseMatrix<double> parse_matrix_market(std::string bytes, std::string_view name) {
  const std::string text = decode_text(std::move(bytes), name);
  const MatrixMarketKind kind = parse_banner(text, name);
  WordReader reader(text, name, '%');
  reader.require_line(0, 1, "lines of sizes");
  const Index most = most_nodes_in(text);
  const Index rows = reader.integer("the number of rows", 0, most);
  const Index columns = reader.integer("the number of columns", kind.mirror != 0 ? rows : 0,
                                       kind.mirror != 0 ? rows : most);
  const Index skipped = kind.mirror < 0 ? 1 : 0;
  const Index dense =
      kind.mirror != 0 ? (rows - skipped) * (rows + 1 - skipped) / 2 : rows * columns;
  const Index count =
      kind.is_dense ? dense : reader.integer("the number of entries", 0, max_nodes / 2);
  reader.require_room(count, "entries");

  std::vector<Eigen::Triplet<double>> entries;
  Index row = skipped - 1;
  Index column = 0;
  std::array<bool, 2> has_side{};
  for (Index i = 0; i < count; ++i) {
    reader.require_line(i, count, "entries");
    if (!kind.is_dense) {
      row = reader.integer("the row", 1, rows) - 1;
      column = reader.integer("the column", 1, columns) - 1;
    } else if (++row == rows) {
      ++column;
      row = kind.mirror != 0 ? column + skipped : 0;
    }
    const double value = kind.is_pattern ? 1 : reader.number("the value");
    has_side = {has_side[0] || row < column, has_side[1] || row > column};
    reader.require_line_end("an entry has");
    if (kind.mirror != 0 && has_side[0] && has_side[1]) {
      reader.fail("a symmetric matrix lists entries on both sides of its diagonal");
    }
    if (!kind.is_dense || value != 0) {
      entries.emplace_back(static_cast<int>(row), static_cast<int>(column), value);
      if (kind.mirror != 0 && row != column) {
        entries.emplace_back(static_cast<int>(column), static_cast<int>(row), kind.mirror * value);
      }
    }
  }
  reader.require_end();
  Eigen::SparseMatrix<double> matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

}  // namespace eikonal::detail
