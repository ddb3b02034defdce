#pragma once

// What a flag such as --potential gives: numbers, files, or the columns and arrays of the input.

#include "cli/inputs/node_set.hpp"

#include <cstdint>
#include <string>

namespace cli {

/// Whether there is one row of values for the whole domain, for each node, or for each cell.
enum class Site : std::uint8_t { whole, node, cell };

struct GivenValues {
  std::string flag;
  ek::Matrix<double> rows{};
  Site site = Site::whole;

  /// The first column, as a field.
  [[nodiscard]] ek::Field<double> field() const {
    return site == Site::whole ? ek::Field<double>(rows(0, 0)) : Eigen::VectorXd(rows.col(0));
  }
};

/// The values of the medium's flags and of --initial that name a column, not a number or a file.
Words column_words(const Arguments& arguments);

/// Reads `count` numbers for each node, for each cell, or for the whole domain. Either each word
/// gives one of them, or one file or array gives all. `advice` ends the message for a wrong count.
GivenValues read_given(const Arguments& arguments, const NodeSet& nodes, const std::string& flag,
                       const Words& words, Index count, const std::string& advice = "");

/// The site of the values that vary, or else `whole`. Refuses a mix of nodes and cells.
Site common_site(const std::vector<const GivenValues*>& all);

}  // namespace cli
