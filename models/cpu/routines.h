#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "models/core/events.h"

namespace macirq {

/// The last instruction of a routine.
struct Exit {
  enum class Kind : std::uint8_t { rts, rte, jump };
  Kind kind;
  std::uint32_t operand = 0;

  /// A Pascal routine also drops its arguments.
  static constexpr Exit rts(std::uint32_t argument_bytes = 0) {
    return {Kind::rts, argument_bytes};
  }
  static constexpr Exit rte() { return {Kind::rte}; }
  static constexpr Exit jump(Address target) { return {Kind::jump, raw(target)}; }
};

/// C++ that stands for 68k code. It finds its arguments in the registers and on the stack.
struct Routine {
  Name name;
  Role role;
  std::function<Exit()> body;
};

/// An A-line instruction, $A000 to $AFFF.
enum class TrapWord : std::uint16_t { first = 0xA000, last = 0xAFFF };

namespace opcode {
constexpr std::uint16_t jump = 0x4EF9;  ///< to the long that follows
constexpr std::uint16_t illegal = 0x4AFC;
constexpr std::uint16_t push_word = 0x3F3C;  ///< the one that follows
}  // namespace opcode

/// Gives each C++ routine an address in ROM, so that a ProcPtr can point at it.
///
/// After its header the ROM has every trap word in order, for C++ code to execute when it calls
/// one. Routines follow, each with an entry and, inside it, an address that its calls return to.
/// Their words are ILLEGAL, so that the core stops at them with no test of its own.
class Routines {
 public:
  static constexpr std::uint32_t size = 0x2'0000;  ///< that of the smallest ROM

  explicit Routines(Address rom) : rom_(rom) {}

  /// Throws GuestCrash when the ROM is full.
  Address add(Routine routine);

  void keep_first(std::size_t count);
  /// The routine whose entry is `address`, or null.
  const Routine* at(Address address) const {
    const std::uint32_t offset = ((address - rom_) & 0x00FF'FFFF) - first_offset;
    const std::uint32_t index = offset / spacing;
    return offset % spacing == 0 && index < by_index_.size() ? by_index_[index] : nullptr;
  }
  /// 24-bit software may keep flags in the top byte of a ProcPtr, or strip it.
  bool holds(Address address) const { return ((address - rom_) & 0x00FF'FFFF) < size; }

  const std::deque<Routine>& all() const { return routines_; }

  static constexpr Address inside(Address entry) { return entry + 2; }
  Address rom() const { return rom_; }
  Address address_of(TrapWord trap) const {
    return rom_ + header_size + 2 * (raw(trap) - raw(TrapWord::first));
  }

 private:
  static constexpr std::uint32_t header_size = 0x100;
  static constexpr std::uint32_t first_offset = header_size + 0x2010;  // past the trap words
  static constexpr std::uint32_t spacing = 4;

  Address rom_;
  std::deque<Routine> routines_;          // a running routine may add another, and must not move
  std::vector<const Routine*> by_index_;  // which is quicker than the deque
};

}  // namespace macirq
