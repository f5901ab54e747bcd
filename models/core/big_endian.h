// The one place where the guest's byte order meets the host's.
#pragma once

#include <cstdint>

namespace macirq {

inline std::uint32_t load_big_endian(const std::uint8_t* bytes, unsigned size) {
  std::uint32_t value = 0;
  for (unsigned i = 0; i < size; ++i) value = value << 8 | bytes[i];
  return value;
}

inline void store_big_endian(std::uint8_t* bytes, unsigned size, std::uint32_t value) {
  for (unsigned i = size; i-- > 0; value >>= 8) bytes[i] = static_cast<std::uint8_t>(value);
}

// With the size known, these compile to one access and a swap.
template <unsigned size>
std::uint32_t load_big_endian(const std::uint8_t* bytes) {
  if constexpr (size == 1) {
    return bytes[0];
  } else {
    return load_big_endian<size / 2>(bytes) << 4 * size |
           load_big_endian<size / 2>(bytes + size / 2);
  }
}

template <unsigned size>
void store_big_endian(std::uint8_t* bytes, std::uint32_t value) {
  if constexpr (size == 1) {
    bytes[0] = static_cast<std::uint8_t>(value);
  } else {
    store_big_endian<size / 2>(bytes, value >> 4 * size);
    store_big_endian<size / 2>(bytes + size / 2, value);
  }
}

}  // namespace macirq
