#pragma once

#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/file.hpp>

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

namespace eikonal::detail {

/// What the columns of an edge list mean, as far as its header says.
struct EdgeHeader {
  /// Empty if there is no header.
  std::vector<std::string> names;
  Index count = 0;
  /// Whether a column holds numbers.
  std::function<bool(Index)> has_amounts;
  /// Throws a `FileError`.
  std::function<void(const std::string& cause)> fail;

  /// The columns from, to and, if there is one, the length. Refuses an ambiguous header.
  [[nodiscard]] std::vector<Index> choose() const {
    Index first = 0;
    while (first + 2 < count && numbers_edges(first)) {
      ++first;
    }
    std::vector<Index> chosen = ends(first);
    const bool is_by_place = chosen.empty();
    if (is_by_place) {
      chosen = {first, first + 1};
    }
    std::vector<Index> named;
    std::vector<Index> others;
    for (Index k = 0; k < count; ++k) {
      if (k != chosen[0] && k != chosen[1] && may_be_length(k)) {
        (names_length(name(k)) ? named : others).push_back(k);
      }
    }
    const std::vector<Index>& lengths = named.empty() ? others : named;
    if (is_by_place && !names.empty() &&
        ((!named.empty() && !others.empty()) || !are_plain_ends(first))) {
      give_up("the header does not say which columns are the ends");
    }
    if (lengths.size() > 1) {
      give_up(concat(lengths.size(), " columns may hold the length"));
    }
    const Index third = lengths.empty() ? find("oneway") : lengths[0];
    if (third >= 0 && names_other_measure(bare_name(name(third)))) {
      fail(concat(
          "no column is named as a length, and ", excerpt(name(third)),
          " does not look like one; choose from, to and any length with the option columns"));
    }
    chosen.insert(chosen.end(), lengths.begin(), lengths.end());
    return chosen;
  }

  /// The column with the lengths of the way back, as in pgRouting, or −1.
  [[nodiscard]] Index reverse_of(const std::vector<Index>& chosen) const {
    const Index own = chosen.size() > 2 ? find("reverse" + bare_name(name(chosen[2]))) : -1;
    if (const Index other = find("reversecost");
        own < 0 && other >= 0 && std::ranges::count(chosen, other) == 0) {
      fail(concat(excerpt(name(other)), " needs 'cost' as the length; choose that with the option ",
                  "columns, or remove it"));
    }
    return own;
  }

  /// The first column with this bare name, or −1.
  [[nodiscard]] Index find(const std::string& bare) const {
    const auto found = std::ranges::find(names, bare, bare_name);
    return found == names.end() ? -1 : found - names.begin();
  }

  [[nodiscard]] std::string name(Index k) const {
    return names.empty() ? "" : names[static_cast<std::size_t>(k)];
  }

 private:
  void give_up(const std::string& cause) const {
    fail(cause + "; choose from, to and the length with the option columns");
  }

  /// Whether a bare name is that of something about an edge that is not its length.
  static bool names_other_measure(const std::string& bare) {
    return bare.find("speed") != std::string::npos || bare.starts_with("lane") ||
           bare.ends_with("lanes") || bare.starts_with("capacity") ||
           is_listed(bare,
                     " oneway kmh kph mph velocity dir direction type year width slope grade ");
  }

  [[nodiscard]] bool numbers_edges(Index k) const {
    return !names.empty() &&
           is_listed(bare_name(name(k)),
                     "  id fid gid idx index no nr row unnamed0 key edge edgeid link linkid "
                     "objectid osmid ");
  }

  [[nodiscard]] bool may_be_length(Index k) const {
    const std::string bare = bare_name(name(k));
    return names.empty() || names_length(bare) ||
           (has_amounts(k) && !is_bookkeeping(name(k)) && !numbers_edges(k) && bare != "oneway" &&
            !bare.starts_with("reverse"));
  }

  /// The two columns that are named as ends, or none. The columns before `first` are ids.
  [[nodiscard]] std::vector<Index> ends(Index first) const {
    if (auto named = named_ends(names); !named.empty()) {
      return named;
    }
    std::vector<NamePair> pairs = paired_names(names);
    std::erase_if(pairs, [](const NamePair& pair) {
      return names_length(pair.stem) || names_other_measure(pair.stem) ||
             is_listed(pair.stem, " x y z lat lon lng latitude longitude date ");
    });
    if (pairs.empty()) {
      return {};
    }
    // A pair of names after two other columns may only describe those, which are then the ends.
    if (pairs.size() > 1 ||
        (std::min(pairs[0].from, pairs[0].to) > first + 1 && !names_node(pairs[0].stem))) {
      give_up("the header does not say which columns are the ends");
    }
    return {pairs[0].from, pairs[0].to};
  }

  /// Whether nothing speaks against columns `first` and `first + 1` as the ends.
  [[nodiscard]] bool are_plain_ends(Index first) const {
    const auto is_measure = [&](Index k) {
      return names_length(name(k)) || names_other_measure(bare_name(name(k)));
    };
    if (count == 2) {
      return !is_measure(1);
    }
    if (is_measure(first) || is_measure(first + 1) || numbers_edges(first + 1)) {
      return false;
    }
    if (first + 2 == count) {
      return bare_name(name(first - 1)) != "id";  // "id" may be an end, as in id, parent, depth.
    }
    const bool starts_with_id = is_bookkeeping(name(first)) && !is_bookkeeping(name(first + 1));
    return is_measure(first + 2) || (may_be_length(first + 2) && !starts_with_id);
  }
};

}  // namespace eikonal::detail
