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

}  // namespace macirq
