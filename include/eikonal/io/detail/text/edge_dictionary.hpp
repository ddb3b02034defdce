#pragma once

#include <eikonal/io/detail/text/numbers.hpp>

#include <algorithm>
#include <optional>
#include <string_view>
#include <vector>

// NetworkX ends the line of an edge with a Python dictionary, such as {'weight': 5}.

namespace eikonal::detail {

struct EdgeLine {
  /// What stands before the dictionary.
  std::string_view cells;
  /// Without its braces.
  std::optional<std::string_view> dictionary{};
};

inline EdgeLine cut_dictionary(std::string_view line) {
  // A spreadsheet adds delimiters, and quotes the dictionary as one cell.
  const std::size_t close = line.find_last_not_of(" \t,;|\"");
  if (close == std::string_view::npos || line[close] != '}') {
    return {line};
  }
  for (std::size_t open = line.find('{', 1); open < close; open = line.find('{', open + 1)) {
    const std::string_view inside = trimmed(line.substr(open + 1, close - open - 1));
    const std::size_t end = line[open - 1] == '"' ? open - 1 : open;
    // A name may stand in braces too, as a GUID does.
    if (end > 0 && std::string_view(" \t,;|").find(line[end - 1]) != std::string_view::npos &&
        (inside.empty() || inside[0] == '\'' || inside[0] == '"')) {
      return {line.substr(0, end), inside};
    }
  }
  return {line};
}

/// Where `mark` first stands outside strings and brackets, or the size of the text.
inline std::size_t find_outermost(std::string_view text, char mark) {
  char quote = 0;
  Index depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (quote != 0) {
      at += c == '\\' ? 1 : 0;
      quote = c == quote ? '\0' : quote;
    } else if (c == mark && depth == 0) {
      return at;
    } else if (c == '\'' || c == '"') {
      quote = c;
    } else if (c == '(' || c == '[' || c == '{' || c == '<') {
      ++depth;
    } else if (c == ')' || c == ']' || c == '}' || c == '>') {
      --depth;
    }
  }
  return text.size();
}

/// A value as a table would hold it: np.float64(1.5) is 1.5, np.True_ is True, and 'a' is a.
inline std::string_view bare_value(std::string_view value) {
  value = trimmed(value);
  if (value.starts_with("np.") || value.starts_with("Decimal(")) {
    const std::size_t start = std::min(value.find('('), value.size());
    value = value.substr((start < value.size() ? start : value.find('.')) + 1);
    value.remove_suffix(value.ends_with(')') || value.ends_with('_') ? 1 : 0);
  }
  while (value.size() > 1 && value.front() == value.back() &&
         (value.front() == '\'' || value.front() == '"')) {
    value = value.substr(1, value.size() - 2);
  }
  return value;
}

struct DictionaryEntry {
  std::string_view key;
  std::string_view value;
};

/// Nothing if the text is not pairs of a key and a value.
inline std::optional<std::vector<DictionaryEntry>> dictionary_entries(std::string_view text) {
  std::vector<DictionaryEntry> entries;
  while (!text.empty()) {
    const std::string_view entry = text.substr(0, find_outermost(text, ','));
    const std::size_t colon = find_outermost(entry, ':');
    if (colon == entry.size()) {
      return std::nullopt;
    }
    entries.push_back({bare_value(entry.substr(0, colon)), bare_value(entry.substr(colon + 1))});
    text.remove_prefix(std::min(entry.size() + 1, text.size()));
  }
  return entries;
}

}  // namespace eikonal::detail
