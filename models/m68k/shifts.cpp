// Shifts and rotations.
#include <bitset>
#include <string>

#include "models/m68k/decoder.h"

namespace macirq::m68k {
namespace {

enum class Shift : std::uint8_t { arithmetic, logical, through_x, rotation };

template <Shift kind, bool left, class T>
T shifted(Flags& flags, T value, unsigned count) {
  constexpr unsigned bits = bits_in<T>;
  const std::uint64_t wide = value;
  T result = value;
  bool carry = false;
  if constexpr (kind == Shift::through_x) {
    const unsigned by = left ? count % (bits + 1) : (bits + 1 - count % (bits + 1)) % (bits + 1);
    const std::uint64_t ring = wide | std::uint64_t{flags.x} << bits;
    const std::uint64_t turned = ring << by | ring >> (bits + 1 - by);
    result = static_cast<T>(turned);
    carry = (turned >> bits & 1) != 0;
  } else if constexpr (kind == Shift::rotation) {
    const unsigned by = (left ? count : 0 - count) % bits;
    result = static_cast<T>(wide << by | wide >> (bits - by));
    carry = count > 0 && (left ? (result & 1) != 0 : is_negative(result));
  } else if constexpr (left) {
    result = static_cast<T>(wide << count);
    carry = (wide << count >> bits & 1) != 0;
  } else {
    const std::int64_t extended =
        kind == Shift::arithmetic ? std::int64_t{static_cast<std::make_signed_t<T>>(value)} : value;
    result = static_cast<T>(extended >> count);
    carry = (extended * 2 >> count & 1) != 0;
  }
  tested(flags, result);
  flags.c = carry;
  if (kind != Shift::rotation && count > 0) flags.x = carry;
  if (kind == Shift::arithmetic && left) {  // it overflows unless shifting back would undo it
    using Signed = std::make_signed_t<T>;
    flags.v = count >= bits ? value != 0
                            : static_cast<Signed>(result) >> count != static_cast<Signed>(value);
  }
  return result;
}

template <Shift kind, bool left, class T>
void shift_register(Core& core, Word opcode) {
  const unsigned count = (opcode & 0x20) != 0 ? core.d(high_register(opcode)) & 63
                                              : ((high_register(opcode) - 1) & 7) + 1;
  Long& data = core.d(opcode);
  set_low(data, shifted<kind, left>(core.flags, static_cast<T>(data), count));
  if (count > bits_in<T>)
    core.spend(0, kind == Shift::logical ? 2 : kind == Shift::arithmetic && !left ? 4 : 0);
  core.prefetch();
  core.idle((sizeof(T) == 4 ? 4 : 2) + 2 * count);
}

template <Shift kind, bool left>
void shift_memory(Core& core, Word opcode) {
  Operand<Word> operand(core, opcode);
  const Word result = shifted<kind, left>(core.flags, operand.read(), 1);
  core.prefetch();
  operand.write(result);
}

template <Shift kind, bool left>
void add_shift(Decoder& decoder, const times::Shifting& work) {
  const std::string type = std::bitset<2>(raw(kind)).to_string();
  const std::string direction = left ? "1" : "0";
  const std::array<Handler, 3> handlers = {shift_register<kind, left, Byte>,
                                           shift_register<kind, left, Word>,
                                           shift_register<kind, left, Long>};
  decoder.add_sized("1110ccc" + direction + "ss0" + type + "rrr", modes::none, handlers,
                    {Timing::Add::nothing, work.by_immediate});
  decoder.add_sized("1110rrr" + direction + "ss1" + type + "rrr", modes::none, handlers,
                    {Timing::Add::nothing, work.by_register});
  decoder.add("11100" + type + direction + "11eeeeee", modes::memory_alterable,
              shift_memory<kind, left>, {Timing::Add::fetch, work.in_memory});
}

}  // namespace

void add_shifts(Decoder& decoder) {
  add_shift<Shift::arithmetic, false>(decoder, times::arithmetic_right);
  add_shift<Shift::arithmetic, true>(decoder, times::arithmetic_left);
  add_shift<Shift::logical, false>(decoder, times::logical_shift);
  add_shift<Shift::logical, true>(decoder, times::logical_shift);
  add_shift<Shift::through_x, false>(decoder, times::through_x);
  add_shift<Shift::through_x, true>(decoder, times::through_x);
  add_shift<Shift::rotation, false>(decoder, times::rotation);
  add_shift<Shift::rotation, true>(decoder, times::rotation);
}

}  // namespace macirq::m68k
