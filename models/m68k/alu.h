// Operations on two values, with the condition codes that they leave.
#pragma once

#include "models/m68k/core.h"

namespace macirq::m68k {

template <class T>
constexpr unsigned bits_in = 8 * sizeof(T);

template <class T>
constexpr bool is_negative(T value) {
  return value >> (bits_in<T> - 1) != 0;
}

template <class T>
T tested(Flags& flags, T value) {
  flags.n = is_negative(value);
  flags.z = value == 0;
  flags.v = flags.c = false;
  return value;
}

enum class Operation : std::uint8_t {
  add,
  subtract,
  compare,
  bit_and,
  bit_or,
  bit_xor,
  add_extended,
  subtract_extended,
  add_decimal,
  subtract_decimal
};

// The flags that Motorola leaves undefined are as a real 68000 has them.
inline Byte decimal_result(Flags& flags, bool adding, unsigned to, unsigned value) {
  const unsigned x = flags.x ? 1 : 0;
  const unsigned plain = adding ? to + value + x : to - value - x;
  unsigned carries = (to ^ value ^ plain) >> 1 & 0x88;
  if (adding) carries |= (((plain + 0x66) ^ plain) & 0x110) >> 1;
  const unsigned correction = carries - (carries >> 2);
  const unsigned result = adding ? plain + correction : plain - correction;
  const unsigned turned_on = ~plain & result;
  const unsigned turned_off = plain & ~result;
  flags.x = flags.c = ((carries | (adding ? turned_off : turned_on)) & 0x80) != 0;
  flags.v = ((adding ? turned_on : turned_off) & 0x80) != 0;
  flags.n = (result & 0x80) != 0;
  flags.z &= (result & 0xFF) == 0;
  return static_cast<Byte>(result);
}

template <Operation operation, class T>
T apply(Flags& flags, T to, T value) {
  if constexpr (operation == Operation::bit_and) {
    return tested<T>(flags, to & value);
  } else if constexpr (operation == Operation::bit_or) {
    return tested<T>(flags, to | value);
  } else if constexpr (operation == Operation::bit_xor) {
    return tested<T>(flags, to ^ value);
  } else if constexpr (operation >= Operation::add_decimal) {
    return decimal_result(flags, operation == Operation::add_decimal, to, value);
  } else {
    constexpr bool adding = operation == Operation::add || operation == Operation::add_extended;
    constexpr bool extended = operation >= Operation::add_extended;
    const std::uint64_t other = std::uint64_t{value} + (extended && flags.x ? 1 : 0);
    const std::uint64_t wide = adding ? to + other : to - other;
    const auto result = static_cast<T>(wide);
    flags.c = (wide >> bits_in<T> & 1) != 0;
    flags.v = is_negative(static_cast<T>((to ^ result) & (adding ? value ^ result : value ^ to)));
    flags.n = is_negative(result);
    flags.z = result == 0 && (!extended || flags.z);
    if (operation != Operation::compare) flags.x = flags.c;
    return result;
  }
}

/// Of Bcc, DBcc, Scc and TRAPcc.
inline bool holds(const Flags& flags, unsigned condition) {
  bool is_true = true;
  switch (condition >> 1 & 7) {
    case 1: is_true = !flags.c && !flags.z; break;
    case 2: is_true = !flags.c; break;
    case 3: is_true = !flags.z; break;
    case 4: is_true = !flags.v; break;
    case 5: is_true = !flags.n; break;
    case 6: is_true = flags.n == flags.v; break;
    case 7: is_true = flags.n == flags.v && !flags.z; break;
    default: break;
  }
  return is_true != ((condition & 1) != 0);
}

}  // namespace macirq::m68k
