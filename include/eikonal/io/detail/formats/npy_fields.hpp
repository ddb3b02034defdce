#pragma once

#include <eikonal/io/detail/formats/record_columns.hpp>

#include <algorithm>
#include <charconv>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace eikonal::detail {

/// Parses a type such as <f8. The result has 0 bytes if the text is not a type.
inline NumberType npy_number_type(std::string_view text) {
  NumberType type{.bytes = 0};
  if (text.size() > 2) {
    type.order = text[0] == '>' ? std::endian::big : std::endian::little;
    type.kind = text[1];
    std::from_chars(text.data() + 2, text.data() + text.size(), type.bytes);
    type.bytes = std::min(type.bytes, most_fields) * (type.kind == 'U' ? 4 : 1);
  }
  return type;
}

/// The fields of a structured array, from a list such as [('x', '<f4'), ('rgb', '|u1', (3,))].
/// Those that hold no real numbers are passed over.
class NpyFields {
 public:
  std::vector<RecordField> fields;
  std::size_t record = 0;
  /// What follows the list.
  std::string_view rest;

  NpyFields(std::string_view text, std::string_view name) : rest(text), name_(name) {
    read_list("", 0);
    require(record > 0);
  }

 private:
  void require(bool holds) const {
    if (!holds) {
      fail_file(name_, "the NPY header's fields are not understood at ", excerpt(rest),
                "; each must have a name and a type of fixed size");
    }
  }

  bool is_next(char mark) {
    rest.remove_prefix(std::min(rest.find_first_not_of(", L"), rest.size()));
    return rest.starts_with(mark);
  }

  bool take(char mark) {
    const bool is_there = is_next(mark);
    rest.remove_prefix(is_there ? 1 : 0);
    return is_there;
  }

  std::string_view quoted() {
    const char quote = take('"') ? '"' : '\'';
    require(quote == '"' || take(quote));
    const std::size_t end = rest.find(quote);
    require(end != std::string_view::npos);
    return std::exchange(rest, rest.substr(end + 1)).substr(0, end);
  }

  std::size_t read_count() {
    std::size_t count = 1;
    for (const bool has_shape = take('('); has_shape && !take(')');) {
      std::size_t extent = most_fields;
      const char* end = std::from_chars(rest.data(), rest.data() + rest.size(), extent).ptr;
      require(extent < most_fields && (count *= extent) + fields.size() <= most_fields);
      rest.remove_prefix(static_cast<std::size_t>(end - rest.data()));
    }
    return count;
  }

  void read_list(const std::string& prefix, int depth) {
    require(take('[') && depth < 8);
    while (take('(')) {
      const std::string name = concat(prefix, quoted().substr(0, 80));
      if (is_next('[')) {
        read_list(name + "_", depth + 1);
      } else {
        const NumberType type = npy_number_type(quoted());
        const std::size_t count = read_count();
        require(type.bytes > 0 && type.bytes < most_fields && type.kind != 'O');
        if (type.is_supported()) {
          add_fields(fields, {name, type, record}, count);
        }
        record += count * type.bytes;
      }
      require(take(')'));
    }
    require(take(']'));
  }

  std::string_view name_;
};

}  // namespace eikonal::detail
