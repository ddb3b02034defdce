#pragma once

#include <eikonal/io/file.hpp>

#include <optional>

namespace eikonal {

/// How delimited text is written. What is not set is worked out from the file.
struct TableOptions {
  /// What separates the cells, such as a comma or a tab. A space stands for any run of blanks.
  std::optional<char> delimiter{};
  /// The decimal mark, a point or a comma. The other may then group thousands.
  std::optional<char> decimal{};
  /// Whether the first row names the columns.
  std::optional<bool> header{};
};

}  // namespace eikonal
