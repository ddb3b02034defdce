#pragma once

// What a flag such as --potential gives: numbers, files, or the columns and arrays of the input.

#include "cli/inputs/node_set.hpp"

#include <cstdint>
#include <string>

namespace cli {

/// What has a row of values each.
enum class Site : std::uint8_t { whole, node, cell };

struct GivenValues {
  std::string flag;
  ek::Matrix<double> rows{};
  Site site = Site::whole;

  /// Of the first column.
  [[nodiscard]] ek::Field<double> field() const {
    return site == Site::whole ? ek::Field<double>(rows(0, 0)) : Eigen::VectorXd(rows.col(0));
  }
};

/// The words of these flags that are neither a number nor a file, and so name a column.
Words column_words(const Arguments& arguments);

/// `count` numbers for each node, for each cell, or for all. They come from one word each, or all
/// from one file or array. `advice` says in a refusal what the flag takes.
GivenValues read_given(const Arguments& arguments, const NodeSet& nodes, const std::string& flag,
                       const Words& words, Index count, const std::string& advice = "");

/// That of all which vary. Refuses values by node beside values by cell.
Site common_site(const std::vector<const GivenValues*>& all);

}  // namespace cli
