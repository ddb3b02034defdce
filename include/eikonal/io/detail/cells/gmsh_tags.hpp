#pragma once

#include <eikonal/io/detail/cells/value_reader.hpp>

#include <optional>
#include <string_view>
#include <unordered_map>

namespace eikonal::detail {

/// The row of each node or element of a Gmsh file, by its tag. Tags may be sparse and in any order,
/// but in most files they are consecutive, and then no map is stored.
class GmshTags {
 public:
  /// `noun` is "node" or "element".
  explicit GmshTags(std::string_view noun) : noun_(noun) {}

  void add(Index tag, Index row) {
    first_ = counted_ == 0 ? tag : first_;
    if (others_.empty() && row == counted_ && tag == first_ + counted_) {
      ++counted_;
    } else if (is_counted(tag) || !others_.emplace(tag, row).second) {
      repeated_ = tag;
    }
  }

  /// Refuses an unknown tag. If the file repeats a tag, every lookup is refused.
  [[nodiscard]] Index row(Index tag, const ValueReader& reader) const {
    if (repeated_) {
      reader.fail("two ", noun_, "s have the tag ", *repeated_);
    }
    if (is_counted(tag)) {
      return tag - first_;
    }
    const auto found = others_.find(tag);
    if (found == others_.end()) {
      reader.fail("no ", noun_, " has the tag ", tag);
    }
    return found->second;
  }

 private:
  [[nodiscard]] bool is_counted(Index tag) const {
    return tag >= first_ && tag < first_ + counted_;
  }

  std::string_view noun_;
  /// The first `counted_` rows have consecutive tags, from `first_` on.
  Index counted_ = 0;
  Index first_ = 0;
  std::unordered_map<Index, Index> others_;
  std::optional<Index> repeated_;
};

}  // namespace eikonal::detail
