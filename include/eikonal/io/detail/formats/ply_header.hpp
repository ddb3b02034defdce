#pragma once

#include <eikonal/io/detail/formats/binary.hpp>
#include <eikonal/io/detail/text/word_reader.hpp>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace eikonal::detail {

struct PlyProperty {
  std::string name;
  NumberType type;
  /// Set for a list: the type of its length.
  std::optional<NumberType> length_type;
};

struct PlyElement {
  std::string name;
  Index count = 0;
  std::vector<PlyProperty> properties;
};

struct PlyHeader {
  /// Not set for ASCII.
  std::optional<std::endian> order;
  std::vector<PlyElement> elements;

  /// Leaves `reader` on the line "end_header".
  explicit PlyHeader(WordReader& reader) {
    if (!reader.next_line() || lower_case(reader.word()) != "ply") {
      reader.fail("a PLY file must start with 'ply'");
    }
    bool has_format = false;
    while (reader.next_line()) {
      const std::string keyword = lower_case(reader.word());
      if (keyword == "end_header") {
        if (!has_format) {
          reader.fail("the header has no format line");
        }
        return;
      }
      if (keyword == "format") {
        read_format(reader);
        has_format = true;
      } else if (keyword == "element") {
        std::string name = lower_case(reader.word());
        elements.push_back({std::move(name), reader.integer("the element's count"), {}});
      } else if (keyword == "property") {
        read_property(reader);
      }  // Anything else is a remark, which some writers leave without the word "comment".
    }
    reader.fail("the file ends before 'end_header'");
  }

 private:
  void read_format(WordReader& reader) {
    const std::string format = lower_case(reader.word());
    if (format == "binary_little_endian" || format == "binary_big_endian") {
      order = format == "binary_big_endian" ? std::endian::big : std::endian::little;
    } else if (format != "ascii") {
      reader.fail("the format is ", excerpt(format),
                  "; it must be ascii, binary_little_endian or binary_big_endian");
    }
  }

  void read_property(WordReader& reader) {
    if (elements.empty()) {
      reader.fail("a property comes before any element");
    }
    PlyProperty property;
    std::string word = lower_case(reader.word());
    if (word == "list") {
      property.length_type = type_named(lower_case(reader.word()), reader);
      word = lower_case(reader.word());
    }
    property.type = type_named(word, reader);
    property.name = lower_case(reader.word());
    elements.back().properties.push_back(std::move(property));
  }

  static NumberType type_named(const std::string& word, const WordReader& reader) {
    struct Entry {
      std::string_view old_name;
      std::string_view name;
      NumberType type;
    };
    static constexpr std::array<Entry, 10> types{{{"char", "int8", {'i', 1}},
                                                  {"uchar", "uint8", {'u', 1}},
                                                  {"short", "int16", {'i', 2}},
                                                  {"ushort", "uint16", {'u', 2}},
                                                  {"int", "int32", {'i', 4}},
                                                  {"uint", "uint32", {'u', 4}},
                                                  {"int64", "int64", {'i', 8}},
                                                  {"uint64", "uint64", {'u', 8}},
                                                  {"float", "float32", {'f', 4}},
                                                  {"double", "float64", {'f', 8}}}};
    for (const Entry& entry : types) {
      if (word == entry.old_name || word == entry.name) {
        return entry.type;
      }
    }
    reader.fail(excerpt(word), " is not a PLY type");
  }
};

}  // namespace eikonal::detail
