#pragma once

#include <eikonal/core/types.hpp>
#include <eikonal/io/detail/text/numbers.hpp>

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <string_view>
#include <vector>

// What the name of a column says about it.

namespace eikonal::detail {

/// In lower case, with letters and digits only, and without a unit in brackets: "X (m)" is "x".
inline std::string bare_name(std::string_view name) {
  std::string bare = lower_case(name.substr(0, name.find_first_of("([")));
  std::erase_if(bare, [](char c) { return !is_digit(c) && (c < 'a' || c > 'z'); });
  return bare;
}

/// Where `word` stands in a list with a space on each side of each entry, or `npos`.
inline std::size_t place_in_list(const std::string& word, std::string_view list) {
  return list.find(concat(" ", word, " "));
}

inline bool is_listed(const std::string& word, std::string_view list) {
  return place_in_list(word, list) != std::string_view::npos;
}

/// For each axis, a column whose name is in that axis's list. Stops at the first axis without one.
inline std::vector<Index> columns_named(const std::vector<std::string>& names,
                                        const std::array<std::string_view, 3>& axes) {
  std::vector<Index> columns;
  for (const std::string_view list : axes) {
    // If two columns match, the name that is listed earlier wins: z before height.
    const auto rank = [&](const std::string& name) { return place_in_list(bare_name(name), list); };
    const auto found = std::ranges::min_element(names, {}, rank);
    if (found == names.end() || rank(*found) == std::string_view::npos) {
      break;
    }
    columns.push_back(found - names.begin());
  }
  return columns;
}

/// Two or three columns that are named as coordinates, or none.
inline std::vector<Index> named_coordinates(const std::vector<std::string>& names) {
  constexpr std::array<std::array<std::string_view, 3>, 3> families{{
      {" x xm xmm xcm xkm xft posx xpos positionx pointx xcoord coordx xcoordinate points0 ",
       " y ym ymm ycm ykm yft posy ypos positiony pointy ycoord coordy ycoordinate points1 ",
       " z zm zmm zcm zkm zft posz zpos positionz pointz zcoord coordz zcoordinate points2 "
       "elevation altitude height depth depthm "},
      {" easting east ", " northing north ", " z elevation elev height altitude alt "},
      {" lon long lng longitude ", " lat latitude ", " "},
  }};
  for (const auto& axes : families) {
    if (auto columns = columns_named(names, axes); columns.size() >= 2) {
      return columns;
    }
  }
  return {};
}

/// Three columns that are named as normals, or none.
inline std::vector<Index> named_normals(const std::vector<std::string>& names) {
  auto columns = columns_named(
      names, {" nx normalx normals0 ", " ny normaly normals1 ", " nz normalz normals2 "});
  return columns.size() == 3 ? columns : std::vector<Index>();
}

inline bool names_length(std::string_view name) {
  return is_listed(bare_name(name),
                   " length len lengthm lengthkm weight w distance dist cost time traveltime km "
                   "meters metres kilometers kilometres miles distm distkm distancem distancekm ");
}

/// Whether a bare name is a word for a node.
inline bool names_node(const std::string& bare) {
  return is_listed(bare.ends_with("id") ? bare.substr(0, bare.size() - 2) : bare,
                   " node vertex junction intersection station stop city town airport ");
}

/// Two columns whose bare names are `stem` with the marks of a start and an end.
struct NamePair {
  Index from = 0;
  Index to = 0;
  std::string stem{};
};

/// Such as junction_a and junction_b, stop1 and stop2, or from_city and to_city.
inline std::vector<NamePair> paired_names(const std::vector<std::string>& names) {
  constexpr std::array<std::array<std::string_view, 2>, 5> marks{
      {{"a", "b"}, {"1", "2"}, {"from", "to"}, {"start", "end"}, {"source", "target"}}};
  std::map<std::string, Index> places;
  for (Index k = 0; const std::string& name : names) {
    places.emplace(bare_name(name), k++);
  }
  std::vector<NamePair> pairs;
  for (const auto& place : places) {
    const std::string& name = place.first;
    const auto add = [&](const std::string& stem, const std::string& partner) {
      // In c0, c1, c2 the digits only count the columns.
      if (places.contains(partner) && !places.contains(stem + "0")) {
        pairs.push_back({place.second, places.at(partner), stem});
      }
    };
    for (const auto& [start, end] : marks) {
      const bool is_word = start.size() > 1;
      if (name.ends_with(start) && (is_word || name != start)) {
        const std::string stem = name.substr(0, name.size() - start.size());
        add(stem, concat(stem, end));
      } else if (is_word && name.starts_with(start)) {
        add(name.substr(start.size()), concat(end, name.substr(start.size())));
      }
    }
  }
  return pairs;
}

/// The two columns that are named as the ends of an edge, or none.
inline std::vector<Index> named_ends(const std::vector<std::string>& names) {
  auto columns = columns_named(
      names,
      {" from source src fromnode fromnodeid fromid sourceid sourcenode startnode node1 nodea "
       "vertex1 id1 fnode initnode origin tail ",
       " to target dst dest tonode tonodeid toid targetid targetnode endnode node2 nodeb "
       "vertex2 id2 tnode termnode destination head ",
       " "});
  if (columns.size() < 2 &&
      (std::ranges::any_of(names, names_length) || std::ranges::count(names, "key") > 0)) {
    const bool is_velocity = columns_named(names, {" u ", " v ", " w "}).size() == 3;
    columns = columns_named(names, {is_velocity ? " " : " u start i ", " v end j ", " "});
    std::vector<NamePair> pairs = paired_names(names);
    std::erase_if(pairs, [](const NamePair& pair) { return !names_node(pair.stem); });
    if (pairs.size() == 1) {
      columns = {pairs[0].from, pairs[0].to};
    }
  }
  return columns.size() == 2 ? columns : std::vector<Index>();
}

/// Whether a column numbers the rows, or classes them.
inline bool is_bookkeeping(std::string_view name) {
  const std::string lower = lower_case(name);
  return lower.ends_with("_id") || lower.ends_with(" id") || name.ends_with("ID") ||
         is_listed(bare_name(name),
                   "  id idx index no nr number row node point pointid name unnamed0 label labels "
                   "class classification category cluster target ");
}

inline bool names_color(const std::vector<std::string>& names) {
  return columns_named(names, {" r ", " g ", " b "}).size() == 3;
}

/// Whether a column is a color, an intensity or a normal. A lone "r" or "b" may be anything.
inline bool is_appearance(std::string_view name, bool has_color) {
  return (has_color && is_listed(bare_name(name), " r g b a ")) ||
         is_listed(bare_name(name),
                   " red green blue alpha rgb rgba color colour gray grey intensity "
                   "scalarintensity reflectance confidence nx ny nz normalx normaly normalz ");
}

}  // namespace eikonal::detail
