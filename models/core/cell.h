// Typed places in guest memory, so that a global or a record's field is always reached at its
// own size.
#pragma once

#include <cstdint>
#include <type_traits>

#include "models/core/units.h"

namespace macirq {

/// A byte, word or long at a known address.
template <class T>
struct Cell {
  static_assert(sizeof(T) == 1 || sizeof(T) == 2 || sizeof(T) == 4);
  using Value = T;
  Address address;

  /// The cell as the first of an array.
  constexpr Cell operator[](std::int64_t index) const {
    return {address + index * std::int64_t{sizeof(T)}};
  }
};

/// A member of a record. Adding it to the record's address gives its Cell.
template <class T>
struct Field {
  std::int32_t offset;
};

template <class T>
constexpr Cell<T> operator+(Address record, Field<T> field) {
  return {record + field.offset};
}

/// QuickDraw's point, which travels as one long with `v` in the high word.
struct Point {
  std::int16_t v = 0;
  std::int16_t h = 0;

  static constexpr Point at(int h, int v) {
    return {static_cast<std::int16_t>(v), static_cast<std::int16_t>(h)};
  }
  friend constexpr bool operator==(Point a, Point b) { return a.v == b.v && a.h == b.h; }
};

template <class T>
constexpr std::uint32_t to_bits(T value) {
  if constexpr (std::is_same_v<T, Point>) {
    return to_bits(value.v) << 16 | to_bits(value.h);
  } else {
    return static_cast<std::make_unsigned_t<T>>(value);
  }
}

template <class T>
constexpr T from_bits(std::uint32_t bits) {
  if constexpr (std::is_same_v<T, Point>) {
    return {static_cast<std::int16_t>(bits >> 16), static_cast<std::int16_t>(bits)};
  } else {
    return static_cast<T>(bits);
  }
}

}  // namespace macirq
