#pragma once

#include <eikonal/core/types.hpp>

#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

namespace eikonal {

/// Thrown for misuse. The message names the argument, the index, the value and what is allowed.
class InvalidArgument : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

namespace detail {

// Messages are many and seldom made, so inlining them would only slow the compiler.

[[gnu::noinline]] inline void append(std::string& text, std::string_view part) { text += part; }

/// Numbers take their shortest exact form, so a limit copied from a message is accepted.
template <class Number>
  requires std::is_arithmetic_v<Number>
[[gnu::noinline]] void append(std::string& text, Number number) {
  std::array<char, 48> digits{};
  text.append(digits.data(),
              std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr);
}

/// A reference to some text or a number. With it, no code is compiled for each list of types.
class MessagePart {
 public:
  MessagePart(std::string_view text) : address_(text.data()), size_(text.size()) {}

  template <class Number>
    requires std::is_arithmetic_v<Number>
  MessagePart(const Number& number)
      : address_(&number), append_number_([](std::string& text, const void* address) {
          append(text, *static_cast<const Number*>(address));
        }) {}

  void append_to(std::string& text) const {
    append_number_ != nullptr ? append_number_(text, address_)
                              : append(text, {static_cast<const char*>(address_), size_});
  }

 private:
  const void* address_;
  std::size_t size_ = 0;
  void (*append_number_)(std::string&, const void*) = nullptr;
};

[[gnu::noinline]] inline std::string joined_parts(std::initializer_list<MessagePart> parts) {
  std::string text;
  for (const MessagePart& part : parts) {
    part.append_to(text);
  }
  return text;
}

[[noreturn, gnu::noinline, gnu::cold]] inline void refuse_with(
    std::initializer_list<MessagePart> parts) {
  throw InvalidArgument(joined_parts(parts));
}

template <class... Parts>
std::string concat(const Parts&... parts) {
  return joined_parts({MessagePart(parts)...});
}

/// For people to read: to a few significant digits.
inline std::string rounded(double number, int digits = 3) {
  std::array<char, 48> text{};
  const auto format = std::abs(number) >= 1000 && std::abs(number) < 1e9
                          ? std::chars_format::fixed
                          : std::chars_format::general;
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), number, format,
                                     format == std::chars_format::fixed ? 0 : digits)
                           .ptr};
}

template <class... Parts>
[[noreturn, gnu::cold]] void refuse(const Parts&... parts) {
  refuse_with({MessagePart(parts)...});
}

/// What messages call the entries of an argument.
struct EntryNames {
  static constexpr Index no_list = -1;

  std::string_view argument;
  /// The number of entry 0 in the caller's list.
  Index first = 0;

  std::string operator()(Index k) const {
    return first == no_list ? std::string(argument) : concat(argument, "[", first + k, "]");
  }
};

inline void require_positive(std::string_view name, double value) {
  if (!std::isfinite(value) || value <= 0) {
    refuse(name, " is ", value, "; it must be positive and finite");
  }
}

/// What a field has one value for: the nodes of a domain, or the cells of a mesh.
struct FieldSites {
  Index count;
  std::string_view noun;

  FieldSites(Index number, std::string_view name = "node") : count(number), noun(name) {}
};

inline void require_size(std::string_view name, Index size, FieldSites sites) {
  if (size != sites.count) {
    refuse(name, " has ", size, " values, but there are ", sites.count, " ", sites.noun,
           "s; give one value a ", sites.noun);
  }
}

inline void require_node(std::string_view name, Index node, Index nodes) {
  if (node < 0 || node >= nodes) {
    refuse(name, " is ", node, "; it must be a node in [0, ", nodes, ")");
  }
}

template <class Indices>
void require_nodes(std::string_view name, const Indices& indices, Index nodes) {
  Index position = 0;
  for (const Index node : indices) {
    if (node < 0 || node >= nodes) {
      require_node(concat(name, "[", position, "]"), node, nodes);
    }
    ++position;
  }
}

inline void require_node_count(std::string_view name, Index count) {
  if (count < 1 || count > max_nodes) {
    refuse(name, " has ", count, " rows; it must have from 1 to ", max_nodes);
  }
}

}  // namespace detail
}  // namespace eikonal
