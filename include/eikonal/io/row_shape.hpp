#pragma once

#include <eikonal/io/file.hpp>

#include <optional>

namespace eikonal {

/// How delimited text is written. What is not set is worked out from the file.
struct TableOptions {
  /// Such as ',', ';' or '\t'. ' ' stands for any run of blanks.
  std::optional<char> delimiter{};
  /// '.' or ','. The other may then group thousands.
  std::optional<char> decimal{};
  /// Whether the first row names the columns.
  std::optional<bool> header{};
};

}  // namespace eikonal
