#pragma once

#include <eikonal/io/detail/text/column_names.hpp>
#include <eikonal/io/detail/text/node_names.hpp>
#include <eikonal/io/detail/text/numbers.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

// Node names that are probably mistakes. Each stays a node of its own, and gets a note.

namespace eikonal::detail {

/// A character in UTF-8, with any that combine with it.
struct Letter {
  std::string_view text;
  bool is_decomposed = false;
};

/// Whether a character is one that Unicode's form NFD splits from a letter: an accent, the vowel or
/// the last consonant of a Korean syllable, or the voicing mark of a kana.
inline bool is_combining(std::string_view character) {
  // UTF-8 sorts as its code points do: U+0300 to U+036F, U+1160 to U+11FF, U+3099 to U+309A.
  return (character >= "\xcc\x80" && character <= "\xcd\xaf") ||
         (character >= "\xe1\x85\xa0" && character <= "\xe1\x87\xbf") ||
         (character >= "\xe3\x82\x99" && character <= "\xe3\x82\x9a");
}

inline std::vector<Letter> letters_of(std::string_view name) {
  std::vector<Letter> letters;
  for (std::size_t start = 0, at = 0, end = 0; at < name.size(); at = end) {
    end = at + 1;
    while (end < name.size() && (static_cast<unsigned char>(name[end]) & 0xc0U) == 0x80U) {
      ++end;
    }
    if (at > 0 && is_combining(name.substr(at, end - at))) {
      letters.back() = {name.substr(start, end - start), true};
    } else {
      start = at;
      letters.push_back({name.substr(start, end - start)});
    }
  }
  return letters;
}

/// The name with the letters at `places` replaced by line breaks, which no name contains.
inline std::string with_gaps(std::vector<Letter> letters, const std::vector<std::size_t>& places) {
  for (const std::size_t place : places) {
    letters[place].text = "\n";
  }
  std::string result;
  for (const Letter& letter : letters) {
    result += letter.text;
  }
  return result;
}

/// Notes two names that agree, except that one has a letter and its accent where the other has one
/// character beyond ASCII. Whether that is the same letter, only Unicode's tables could say.
inline void note_decomposed_twin(const std::vector<std::string>& names,
                                 std::vector<std::string>& notes) {
  std::unordered_map<std::string, std::string_view> decomposed;
  std::map<std::size_t, std::set<std::vector<std::size_t>>> places_by_length;
  for (const std::string& name : names) {
    const std::vector<Letter> letters = letters_of(name);
    std::vector<std::size_t> places;
    for (std::size_t k = 0; k < letters.size(); ++k) {
      if (letters[k].is_decomposed) {
        places.push_back(k);
      }
    }
    if (!places.empty()) {
      decomposed.emplace(with_gaps(letters, places), name);
      places_by_length[letters.size()].insert(places);
    }
  }
  if (decomposed.empty()) {
    return;
  }
  for (const std::string& name : names) {
    const std::vector<Letter> letters = letters_of(name);
    const auto is_composed = [&](std::size_t k) {
      return letters[k].text.size() > 1 && !letters[k].is_decomposed;
    };
    for (const auto& places : places_by_length[letters.size()]) {
      if (const auto twin = std::ranges::all_of(places, is_composed)
                                ? decomposed.find(with_gaps(letters, places))
                                : decomposed.end();
          twin != decomposed.end()) {
        notes.push_back(concat(excerpt(name), " and ", excerpt(twin->second),
                               " are two nodes, but may be one name in two Unicode spellings; if "
                               "so, normalize the file to NFC"));
        return;
      }
    }
  }
}

/// Without what typing or a spreadsheet changes: letter case, leading zeros, groups of digits, and
/// decimals that are zero.
inline std::string untyped_name(const std::string& name) {
  if (std::ranges::all_of(name, is_digit)) {
    return name.substr(std::min(name.find_first_not_of('0'), name.size() - 1));
  }
  const auto number = is_digit(name[0]) && name.find_first_of("dDeE") == std::string::npos
                          ? spelled_number(name, 0)
                          : std::nullopt;
  return number && number->value == std::floor(number->value) && number->value < exact_id_limit
             ? concat(static_cast<std::int64_t>(number->value))
             : lower_case(name);
}

inline void note_retyped_twin(const std::vector<std::string>& names,
                              std::vector<std::string>& notes) {
  std::unordered_map<std::string, std::string_view> seen;
  for (const std::string& name : names) {
    if (const auto [twin, is_new] = seen.emplace(untyped_name(name), name); !is_new) {
      notes.push_back(
          concat(excerpt(twin->second), " and ", excerpt(name),
                 " are two nodes, but differ only in letter case or in the format of a number"));
      return;
    }
  }
}

/// Notes a name such as "NaN". All edges with a missing end would meet there, and make shortcuts.
inline void note_missing_name(const std::vector<std::string>& names,
                              std::vector<std::string>& notes) {
  const auto found = std::ranges::find_if(names, [](const std::string& name) {
    return !is_digit(name[0]) &&
           is_listed(lower_case(name), " nan na <na> n/a null none #n/a #ref! #value! #div/0! ");
  });
  if (found != names.end()) {
    notes.push_back(concat(excerpt(*found),
                           " is taken as the name of a node, but may mark ends that are missing"));
  }
}

}  // namespace eikonal::detail
