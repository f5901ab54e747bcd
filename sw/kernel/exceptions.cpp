#include "sw/kernel/exceptions.h"

#include <fmt/format.h>

namespace macirq::sw {
namespace {

constexpr std::uint8_t last_trap_vector = vector::first_trap + 15;

std::string access_in_frame(Processor& cpu) {
  const bool is_68000 = cpu.type() == CpuType::m68000;
  const Address frame = cpu.regs.sp();
  const unsigned status = cpu.peek(Cell<std::uint16_t>{frame + (is_68000 ? 0 : 10)});
  const bool is_read = (status & (is_68000 ? 0x10 : 0x40)) != 0;
  const Address address = cpu.peek(Cell<Address>{frame + (is_68000 ? 2 : 16)});
  return (is_read ? "reading " : "writing ") + to_string(address);
}

std::string cause_of_exception(Processor& cpu, std::uint8_t number) {
  const unsigned opcode = cpu.try_peek(Cell<std::uint16_t>{cpu.last_instruction()}).value_or(0);
  switch (number) {
    case vector::bus_error: return "bus error " + access_in_frame(cpu);
    case vector::address_error: return "address error " + access_in_frame(cpu);
    case vector::illegal_instruction:
      return fmt::format("illegal instruction ${:04X}{}", opcode,
                         cpu.type() == CpuType::m68000 ? " for a 68000" : "");
    case vector::zero_divide: return "division by zero";
    case vector::check: return "CHK found a value out of bounds";
    case vector::overflow: return "TRAPV or TRAPcc";
    case vector::privilege: return "privilege violation";
    case vector::trace: return "trace, with no debugger";
    case vector::line_f:
      return fmt::format(
          "F-line exception, as there is no FPU or paged MMU for instruction ${:04X}", opcode);
    case vector::format_error: return "format error in an RTE";
    default: return fmt::format("TRAP #{}", number - vector::first_trap);
  }
}

}  // namespace

std::string place_of_last_instruction(Processor& cpu) {
  const Address address = cpu.last_instruction();
  const std::optional<std::string> symbol = cpu.symbols.describe(address);
  return symbol ? *symbol + " (" + to_string(address) + ")" : to_string(address);
}

void install_exceptions(const Os& os) {
  for (std::uint8_t number = vector::bus_error; number <= last_trap_vector; ++number) {
    const bool is_numbered = number <= vector::line_f;
    const bool is_used =
        is_numbered || number == vector::format_error || number >= vector::first_trap;
    if (!is_used || number == vector::line_a) continue;
    const Bomb bomb = is_numbered ? static_cast<Bomb>(number - 1) : Bomb::other_exception;
    os.cpu.poke(
        lowmem::vectors[number], os.subroutine("system error", Role::service, [os, number, bomb] {
          os.bomb(bomb,
                  cause_of_exception(os.cpu, number) + ", at " + place_of_last_instruction(os.cpu));
        }));
  }
}

}  // namespace macirq::sw
