#include "models/m68k/decoder.h"

#include <memory>
#include <string>

namespace macirq::m68k {
namespace {

void undefined(Core& core, Word opcode) {
  core.refuse_or_hand_over(opcode >> 12 == 0xA   ? vector::line_a
                           : opcode >> 12 == 0xF ? vector::line_f
                                                 : vector::illegal_instruction);
}

std::unique_ptr<InstructionSet> decode_all(CpuType type) {
  auto set = std::make_unique<InstructionSet>();
  set->fill({undefined, {}});
  Decoder decoder(type, *set);
  for (const auto add :
       {add_moves, add_arithmetic, add_multiplies, add_shifts, add_bits, add_flow, add_system})
    add(decoder);
  return set;
}

}  // namespace

void Decoder::add(std::string_view pattern, unsigned allowed, Handler handler,
                  const Timing& timing) {
  unsigned ones = 0;
  unsigned free = 0;
  for (const char bit : pattern) {
    ones = ones << 1 | (bit == '1' ? 1U : 0U);
    free = free << 1 | (bit != '0' && bit != '1' ? 1U : 0U);
  }
  std::array<Schedule, raw(Mode::invalid) + 1> schedules{};
  for (std::size_t mode = 0; mode < schedules.size(); ++mode)
    schedules[mode] = schedule_of(type, timing, static_cast<Mode>(mode));
  unsigned varying = 0;
  do {
    const Mode mode = mode_of(ones | varying);
    if ((allowed >> raw(mode) & 1) != 0)
      set(static_cast<Word>(ones | varying), handler, schedules[raw(mode)]);
    varying = (varying - free) & free;  // the next of its subsets
  } while (varying != 0);
}

void Decoder::add_sized(std::string_view pattern, unsigned allowed,
                        const std::array<Handler, 3>& handlers, const Timing& timing) {
  constexpr std::array<std::string_view, 3> sizes = {"00", "01", "10"};
  for (std::size_t size = 0; size < sizes.size(); ++size) {
    add(std::string(pattern).replace(8, 2, sizes[size]),
        size == 0 && allowed != modes::none ? allowed & ~modes::address_register : allowed,
        handlers[size], size == 2 ? timing.of_long() : timing);
  }
}

const InstructionSet& instruction_set(CpuType type) {
  static std::array<std::unique_ptr<InstructionSet>, 3> sets;
  std::unique_ptr<InstructionSet>& set = sets.at(raw(type));
  if (!set) set = decode_all(type);
  return *set;
}

}  // namespace macirq::m68k
