#pragma once

// The syntax of well-known text: KEYWORD["name", 1.5, OTHER[...]].

#include "cli/text.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace cli {

struct WktNode {
  /// In lower case.
  std::string keyword{};
  /// The names and numbers among its arguments, and the nodes.
  Words values{};
  std::vector<WktNode> children{};

  /// Empty, or NaN, if there is none.
  [[nodiscard]] std::string name() const { return values.empty() ? "" : values.front(); }
  [[nodiscard]] double number(std::size_t k) const {
    return k < values.size() ? number_in(values[k]).value_or(NAN) : NAN;
  }

  /// The first child with one of these keywords, or null.
  [[nodiscard]] const WktNode* child(std::string_view keywords) const {
    const auto found = std::ranges::find_if(
        children, [&](const WktNode& each) { return is_among(each.keyword, keywords); });
    return found == children.end() ? nullptr : &*found;
  }

  /// As `child`, but at any depth, by breadth-first search.
  [[nodiscard]] const WktNode* descendant(std::string_view keywords) const {
    std::vector<const WktNode*> queue{this};
    for (std::size_t k = 0; k < queue.size(); ++k) {
      if (const WktNode* found = queue[k]->child(keywords)) {
        return found;
      }
      for (const WktNode& each : queue[k]->children) {
        queue.push_back(&each);
      }
    }
    return nullptr;
  }
};

/// A node whose children are those of the text. It has none if the brackets do not match.
inline WktNode parse_wkt(std::string_view text) {
  constexpr std::size_t deepest = 32;  // No coordinate system has ten levels.
  std::vector<WktNode> open(1);
  std::string word;
  for (bool is_quoted = false; const char c : text) {
    if (c == '"') {
      is_quoted = !is_quoted;
    } else if (is_quoted || std::string_view("[](), \t\r\n").find(c) == std::string_view::npos) {
      word += c;
    } else if (c == '[' || c == '(') {
      open.push_back({lower_case(std::exchange(word, {}))});
    } else if (c == ',' && !word.empty()) {
      open.back().values.push_back(std::exchange(word, {}));
    } else if (c == ']' || c == ')') {
      WktNode closed = std::move(open.back());
      closed.values.push_back(std::exchange(word, {}));
      open.pop_back();
      if (!open.empty()) {
        open.back().children.push_back(std::move(closed));
      }
    }
    if (open.empty() || open.size() > deepest) {
      return {};
    }
  }
  return open.size() == 1 ? std::move(open.front()) : WktNode();
}

}  // namespace cli
