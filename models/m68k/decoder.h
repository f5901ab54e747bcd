#pragma once

#include <string_view>

#include "models/m68k/addressing.h"
#include "models/m68k/alu.h"
#include "models/m68k/times.h"

namespace macirq::m68k {

/// Sets of addressing modes, with a bit for each Mode.
namespace modes {
constexpr unsigned none = ~0U;  ///< the opcode's low six bits are no effective address
constexpr unsigned all = 0xFFF;
constexpr unsigned data_register = 0x001;
constexpr unsigned address_register = 0x002;
constexpr unsigned increment = 0x008;
constexpr unsigned decrement = 0x010;
constexpr unsigned immediate = 0x800;
constexpr unsigned data = all & ~address_register;
constexpr unsigned control = 0x7E4;
constexpr unsigned alterable = 0x1FF;
constexpr unsigned data_alterable = data & alterable;
constexpr unsigned memory_alterable = data_alterable & ~data_register;
constexpr unsigned control_alterable = control & alterable;
}  // namespace modes

/// Fills an InstructionSet. A pattern has a character for each bit: 0, 1, or a letter for either. A
/// later pattern wins over an earlier one.
class Decoder {
 public:
  Decoder(CpuType cpu, InstructionSet& set) : type(cpu), set_(set) {}

  void add(std::string_view pattern, unsigned allowed, Handler handler, const Timing& timing);
  /// For a pattern with the size in bits 7 and 6. No byte is in an address register.
  void add_sized(std::string_view pattern, unsigned allowed, const std::array<Handler, 3>& handlers,
                 const Timing& timing);
  void add_for_68020(std::string_view pattern, unsigned allowed, Handler handler,
                     const Timing& timing) {
    if (!is_68000) add(pattern, allowed, handler, timing);
  }
  void set(Word opcode, Handler handler, const Schedule& schedule) {
    set_[opcode] = {handler, schedule};
  }

  const CpuType type;
  const bool is_68000 = type == CpuType::m68000;

 private:
  InstructionSet& set_;
};

/// Bits 11 to 9, where most opcodes have their second register.
constexpr unsigned high_register(Word opcode) { return opcode >> 9 & 7U; }

// One for each family of instructions, in the file of its name.
void add_moves(Decoder& decoder);
void add_arithmetic(Decoder& decoder);
void add_multiplies(Decoder& decoder);
void add_shifts(Decoder& decoder);
void add_bits(Decoder& decoder);
void add_flow(Decoder& decoder);
void add_system(Decoder& decoder);

}  // namespace macirq::m68k
