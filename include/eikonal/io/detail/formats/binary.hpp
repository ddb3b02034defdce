#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <string>

namespace eikonal::detail {

/// How a file stores a number. The kinds are NumPy's: 'f'loat, 'i'nteger, 'u'nsigned, 'b'oolean.
struct NumberType {
  char kind = 'f';
  std::size_t bytes = 8;
  std::endian order = std::endian::little;

  [[nodiscard]] bool is_supported() const {
    const bool word = std::has_single_bit(bytes) && bytes <= 8;
    return ((kind == 'i' || kind == 'u') && word) || (kind == 'b' && bytes == 1) ||
           (kind == 'f' && ((word && bytes > 1) || (bytes == 16 && sizeof(long double) == 16)));
  }
};

template <class T>
T load_bytes(const char* from, std::endian order) {
  std::array<char, sizeof(T)> bytes{};
  std::memcpy(bytes.data(), from, sizeof(T));
  if (order != std::endian::native) {
    std::ranges::reverse(bytes);
  }
  return std::bit_cast<T>(bytes);
}

template <class T>
void append_bytes(std::string& to, T value, std::endian order) {
  auto bytes = std::bit_cast<std::array<char, sizeof(T)>>(value);
  if (order != std::endian::native) {
    std::ranges::reverse(bytes);
  }
  to.append(bytes.data(), bytes.size());
}

inline double special_value(bool is_nan) {
  return is_nan ? std::numeric_limits<double>::quiet_NaN()
                : std::numeric_limits<double>::infinity();
}

inline double load_half(const char* from, std::endian order) {
  const unsigned bits = load_bytes<std::uint16_t>(from, order);
  const auto exponent = static_cast<int>((bits >> 10U) & 31U);
  const unsigned fraction = bits & 1023U;
  const double size =
      exponent == 31 ? special_value(fraction != 0)
                     : std::ldexp(fraction + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
  return (bits >> 15U) != 0 ? -size : size;
}

/// An NPY file does not record the layout of its `longdouble`, so the native one is assumed.
inline double load_long_double(const char* from, std::endian order) {
  if constexpr (sizeof(long double) == 16) {
    return static_cast<double>(load_bytes<long double>(from, order));
  }
  return special_value(true);
}

template <class Signed, class Unsigned>
double load_integer(const char* from, NumberType type) {
  return type.kind == 'i' ? static_cast<double>(load_bytes<Signed>(from, type.order))
                          : static_cast<double>(load_bytes<Unsigned>(from, type.order));
}

/// The number at `from`, which holds `type.bytes` bytes of a supported type.
inline double load_number(const char* from, NumberType type) {
  const bool real = type.kind == 'f';
  switch (type.bytes) {
    case 1:  // Any byte but 0 is true: Pillow's masks hold 255.
      return type.kind == 'b' ? static_cast<double>(*from != 0)
                              : load_integer<std::int8_t, std::uint8_t>(from, type);
    case 2:
      return real ? load_half(from, type.order)
                  : load_integer<std::int16_t, std::uint16_t>(from, type);
    case 4:
      return real ? load_bytes<float>(from, type.order)
                  : load_integer<std::int32_t, std::uint32_t>(from, type);
    case 8:
      return real ? load_bytes<double>(from, type.order)
                  : load_integer<std::int64_t, std::uint64_t>(from, type);
    default:
      return load_long_double(from, type.order);
  }
}

}  // namespace eikonal::detail
