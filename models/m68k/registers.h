#pragma once

#include <array>
#include <cstdint>

#include "models/core/units.h"

namespace macirq {

enum class CpuType : std::uint8_t { m68000, m68020, m68030 };

/// The clocks of a bus cycle with no wait states.
constexpr Clocks shortest_bus_cycle(CpuType type) {
  return type == CpuType::m68000 ? 4_clk : 3_clk;
}

/// The width of the data bus in bytes.
constexpr unsigned bus_width(CpuType type) { return type == CpuType::m68000 ? 2 : 4; }

enum class Addressing : std::uint8_t { bits24, bits32 };

/// Which pointer A7 is. The 68000 has no master stack.
enum class Stack : std::uint8_t { user, interrupt, master };

class StatusRegister {
 public:
  static constexpr std::uint16_t trace = 0xC000;
  static constexpr std::uint16_t supervisor = 0x2000;
  static constexpr std::uint16_t master = 0x1000;
  static constexpr std::uint16_t negative = 0x0008;
  static constexpr std::uint16_t zero = 0x0004;

  explicit constexpr StatusRegister(std::uint16_t bits) : bits_(bits) {}

  constexpr std::uint16_t bits() const { return bits_; }
  constexpr Level mask() const { return static_cast<Level>(bits_ >> 8 & 7); }
  constexpr Stack stack() const {
    return (bits_ & supervisor) == 0 ? Stack::user
           : (bits_ & master) == 0   ? Stack::interrupt
                                     : Stack::master;
  }

  constexpr StatusRegister with_mask(Level mask) const {
    return replacing(0x0700, unsigned{raw(mask)} << 8);
  }
  /// As an exception leaves it.
  constexpr StatusRegister in_exception() const {
    return replacing(trace | supervisor, supervisor);
  }
  /// As TST.W of `word` leaves it.
  constexpr StatusRegister after_test(std::int16_t word) const {
    return replacing(0x000F, (word < 0 ? negative : 0U) | (word == 0 ? zero : 0U));
  }

 private:
  constexpr StatusRegister replacing(unsigned field, unsigned value) const {
    return StatusRegister{static_cast<std::uint16_t>((bits_ & ~field) | value)};
  }

  std::uint16_t bits_;
};

struct Registers {
  std::array<std::uint32_t, 8> d{};
  std::array<Address, 8> a{};
  Address pc{};
  std::array<Address, 3> resting_sps{};  ///< by Stack, but for the one in A7
  Address vbr{};

  Address& sp() { return a[7]; }
};

/// The operand of MOVEM: bit n stands for Dn in `d` and for An in `a`.
struct RegisterList {
  std::uint8_t d;
  std::uint8_t a;

  constexpr unsigned count() const {
    unsigned set = 0;
    for (unsigned bits = d * 256U + a; bits != 0; bits &= bits - 1) ++set;
    return set;
  }
};

/// Exception vector numbers.
namespace vector {
constexpr std::uint8_t bus_error = 2;
constexpr std::uint8_t address_error = 3;
constexpr std::uint8_t illegal_instruction = 4;
constexpr std::uint8_t zero_divide = 5;
constexpr std::uint8_t check = 6;
constexpr std::uint8_t overflow = 7;
constexpr std::uint8_t privilege = 8;
constexpr std::uint8_t trace = 9;
constexpr std::uint8_t line_a = 10;
constexpr std::uint8_t line_f = 11;
constexpr std::uint8_t format_error = 14;
constexpr std::uint8_t spurious = 24;
constexpr std::uint8_t first_trap = 32;
constexpr std::uint8_t autovector(Level level) {
  return static_cast<std::uint8_t>(spurious + raw(level));
}
}  // namespace vector

}  // namespace macirq
