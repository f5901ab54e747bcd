// Effective addresses, with the 68000's idle clocks and fetches in their order.
#pragma once

#include <algorithm>

#include "models/m68k/core.h"

namespace macirq::m68k {

enum class Mode : std::uint8_t {
  data,
  address,
  indirect,
  increment,
  decrement,
  displacement,
  indexed,
  absolute_short,
  absolute_long,
  pc_displacement,
  pc_indexed,
  immediate,
  invalid,
};

/// From an opcode's six bits of mode and register.
constexpr Mode mode_of(unsigned field) {
  const unsigned mode = field >> 3 & 7;
  return static_cast<Mode>(mode < 7 ? mode : std::min(7 + (field & 7), 12U));
}

template <class T>
constexpr Long sign_extended(T value) {
  return static_cast<Long>(static_cast<std::make_signed_t<T>>(value));
}

template <class T>
void set_low(Long& destination, T value) {
  destination = (destination & ~Long{static_cast<T>(~T{})}) | value;
}

/// The stack pointer stays even.
template <class T>
constexpr Long step_for(unsigned number) {
  return sizeof(T) == 1 && (number & 7) == 7 ? 2 : sizeof(T);
}

template <class T>
T immediate(Core& core) {
  return static_cast<T>(sizeof(T) == 4 ? core.long_extension() : core.extension());
}

/// What a brief extension word adds to its base.
inline Long index_of(Core& core, Word extension) {
  const Long index = core.registers[extension >> 12];
  const Long sized = (extension & 0x800) != 0 ? index : sign_extended(static_cast<Word>(index));
  return core.is_68000 ? sized : sized << (extension >> 9 & 3);
}

/// For a mode from `displacement` to `pc_indexed`.
Long computed_address(Core& core, Mode mode, unsigned number);

/// For a mode that is an address, and changes no register.
inline Long control_address(Core& core, unsigned field) {
  const Mode mode = mode_of(field);
  return mode == Mode::indirect ? core.a(field) : computed_address(core, mode, field);
}

/// An operand of an instruction. It is read before it is written, as the 68000 does even for CLR.
template <class T>
class Operand {
 public:
  Operand(Core& core, unsigned field) : core_(core), field_(field) {}

  bool is_register() const { return (field_ & 0x30) == 0; }
  bool is_in_memory() const { return !is_register() && mode_of(field_) != Mode::immediate; }

  [[gnu::always_inline]] T read() {
    if (is_register()) return static_cast<T>(core_.registers[field_ & 15]);
    const Mode mode = mode_of(field_);
    if (mode == Mode::immediate) return immediate<T>(core_);
    locate(mode);
    const Long step = mode == Mode::increment ? step_for<T>(field_) : 0;
    if (sizeof(T) < 4 && step != 0) core_.step(field_, step);
    const T value = core_.read<T>(
        address_, mode >= Mode::pc_displacement ? Core::Space::program : Core::Space::data);
    if (sizeof(T) == 4 && step != 0) core_.step(field_, step);
    return value;
  }

  /// For CLR, Scc and MOVE from SR, which the later processors do not read for.
  void prepare_to_write() {
    if (core_.is_68000 || is_register()) return void(read());
    locate(mode_of(field_));
    if (mode_of(field_) == Mode::increment) core_.step(field_, step_for<T>(field_));
  }

  [[gnu::always_inline]] void write(T value) {
    if (is_register()) return set_low(core_.d(field_), value);
    core_.write(address_, value, Core::Order::low_first);
  }

 private:
  [[gnu::always_inline]] void locate(Mode mode) {
    if (mode > Mode::decrement) {
      address_ = computed_address(core_, mode, field_);
    } else if (mode == Mode::decrement) {
      core_.idle(2);
      if (sizeof(T) < 4) core_.fault_pc = core_.next_fetch;
      address_ = core_.step(field_, 0 - step_for<T>(field_));
    } else {
      address_ = core_.a(field_);
    }
  }

  Core& core_;
  unsigned field_;
  Long address_ = 0;
};

}  // namespace macirq::m68k
