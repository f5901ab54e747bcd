// Adding, subtracting, comparing and logic, in binary and in decimal.
#include <string>

#include "models/m68k/decoder.h"

namespace macirq::m68k {
namespace {

// The 68000 needs longer for a long in a register, and longer still with no memory cycle to
// overlap.
template <Operation operation, class T>
[[gnu::always_inline]] inline void finish_in_register(Core& core, bool overlapped) {
  core.prefetch();
  if (sizeof(T) == 4) core.idle(overlapped || operation == Operation::compare ? 2 : 4);
}

template <Operation operation, class T>
void into_data_register(Core& core, Word opcode) {
  Operand<T> source(core, opcode);
  const T value = source.read();
  Long& data = core.d(high_register(opcode));
  const T result = apply<operation>(core.flags, static_cast<T>(data), value);
  if (operation != Operation::compare) set_low(data, result);
  finish_in_register<operation, T>(core, source.is_in_memory());
}

template <Operation operation, class T>
[[gnu::always_inline]] inline void into_operand(Core& core, Word opcode, T value) {
  Operand<T> destination(core, opcode);
  const T result = apply<operation>(core.flags, destination.read(), value);
  destination.is_register() ? finish_in_register<operation, T>(core, false) : core.prefetch();
  if (operation != Operation::compare) destination.write(result);
}

template <Operation operation, class T>
void from_data_register(Core& core, Word opcode) {
  into_operand<operation>(core, opcode, static_cast<T>(core.d(high_register(opcode))));
}

template <Operation operation, class T>
void from_immediate(Core& core, Word opcode) {
  const T value = immediate<T>(core);
  core.fault_pc = core.next_fetch - 2;
  into_operand<operation>(core, opcode, value);
}

constexpr Long quick_value(Word opcode) { return ((high_register(opcode) - 1) & 7) + 1; }

template <Operation operation, class T>
void from_quick(Core& core, Word opcode) {
  into_operand<operation>(core, opcode, static_cast<T>(quick_value(opcode)));
}

template <Operation operation>
void quick_into_address_register(Core& core, Word opcode) {
  core.a(opcode) += operation == Operation::add ? quick_value(opcode) : 0 - quick_value(opcode);
  finish_in_register<operation, Long>(core, false);
}

template <Operation operation, class T>
void into_address_register(Core& core, Word opcode) {
  Operand<T> source(core, opcode);
  const Long value = sign_extended(source.read());
  Long& address = core.a(high_register(opcode));
  if (operation == Operation::compare) {
    apply<operation>(core.flags, address, value);
  } else {
    address += operation == Operation::add ? value : 0 - value;
  }
  finish_in_register<operation, Long>(core, sizeof(T) == 4 && source.is_in_memory());
}

// A real 68030 leaves V clear.
void end_decimal(Core& core) { core.flags.v &= core.is_68000; }

template <Operation operation, class T>
void extended_in_registers(Core& core, Word opcode) {
  Long& data = core.d(high_register(opcode));
  set_low(data, apply<operation>(core.flags, static_cast<T>(data), static_cast<T>(core.d(opcode))));
  finish_in_register<operation, T>(core, false);
  if (operation >= Operation::add_decimal) {
    core.idle(2);
    end_decimal(core);
  }
}

// The 68000 reads a long's low word first.
template <class T>
T read_downwards(Core& core, unsigned number) {
  if (sizeof(T) < 4 || !core.is_68000)
    return core.read<T>(core.step(number, 0 - step_for<T>(number)));
  const Long low = core.read<Word>(core.a(number) - 2);
  return static_cast<T>(Long{core.read<Word>(core.a(number) -= 4)} << 16 | low);
}

template <Operation operation, class T>
void extended_in_memory(Core& core, Word opcode) {
  core.idle(2);
  core.fault_pc = core.next_fetch;
  const T value = read_downwards<T>(core, opcode);
  const T result =
      apply<operation>(core.flags, read_downwards<T>(core, high_register(opcode)), value);
  if (operation >= Operation::add_decimal) end_decimal(core);
  const Long address = core.a(high_register(opcode));
  const bool is_split = sizeof(T) == 4 && core.is_68000;
  if (is_split) core.write(address + 2, static_cast<Word>(result));
  core.prefetch();
  is_split ? core.write(address, static_cast<Word>(Long{result} >> 16))
           : core.write(address, result);
}

template <class T>
void compare_memory(Core& core, Word opcode) {
  core.fault_pc = core.next_fetch;
  const Long early = sizeof(T) == 4 ? 2 : step_for<T>(opcode);
  const T value = core.read<T>(core.step(opcode, early) - early);
  core.step(opcode, step_for<T>(opcode) - early);
  Long& to = core.a(high_register(opcode));
  apply<Operation::compare>(core.flags, core.read<T>(to), value);
  to += step_for<T>(high_register(opcode));
  core.prefetch();
}

enum class Unary : std::uint8_t { negate, negate_extended, negate_decimal, invert, clear };

template <Unary unary, class T>
void change(Core& core, Word opcode) {
  constexpr Operation subtraction = unary == Unary::negate            ? Operation::subtract
                                    : unary == Unary::negate_extended ? Operation::subtract_extended
                                                                      : Operation::subtract_decimal;
  Operand<T> operand(core, opcode);
  T result = 0;
  if constexpr (unary == Unary::clear) {
    operand.prepare_to_write();
    tested(core.flags, result);
  } else if constexpr (unary == Unary::invert) {
    result = tested(core.flags, static_cast<T>(~operand.read()));
  } else {
    result = apply<subtraction, T>(core.flags, 0, operand.read());
    if (unary == Unary::negate_decimal) end_decimal(core);
  }
  core.prefetch();
  if (operand.is_register() && (sizeof(T) == 4 || unary == Unary::negate_decimal)) core.idle(2);
  operand.write(result);
}

template <class T>
void test(Core& core, Word opcode) {
  tested(core.flags, Operand<T>(core, opcode).read());
  core.prefetch();
}

template <bool packing>
void pack(Core& core, Word opcode) {
  const bool in_memory = (opcode & 8) != 0;
  const unsigned to = high_register(opcode);
  Long value = core.d(opcode);
  if (in_memory) value = read_downwards<Byte>(core, opcode);
  if (in_memory && packing) value |= Long{read_downwards<Byte>(core, opcode)} << 8;
  if (!packing) value = (value << 4 & 0xF00) | (value & 0xF);
  value += core.extension();
  if (packing) value = (value >> 4 & 0xF0) | (value & 0xF);
  if (in_memory) {
    core.write(core.step(to, 0 - step_for<Byte>(to)), static_cast<Byte>(value));
    if (!packing) core.write(core.step(to, 0 - step_for<Byte>(to)), static_cast<Byte>(value >> 8));
  } else {
    packing ? set_low(core.d(to), static_cast<Byte>(value))
            : set_low(core.d(to), static_cast<Word>(value));
  }
  core.prefetch();
}

template <class T>
void compare_and_swap(Core& core, Word opcode) {
  const Core::Locked locked(core);
  const Word extension = core.extension();
  Operand<T> operand(core, opcode);
  const T value = operand.read();
  apply<Operation::compare>(core.flags, value, static_cast<T>(core.d(extension)));
  core.flags.z ? operand.write(static_cast<T>(core.d(extension >> 6U)))
               : set_low(core.d(extension), value);
  core.prefetch();
}

template <class T>
void compare_and_swap_two(Core& core, Word /*opcode*/) {
  const Core::Locked locked(core);
  const std::array<Word, 2> words = {core.extension(), core.extension()};
  const std::array<T, 2> values = {core.read<T>(core.registers[words[0] >> 12]),
                                   core.read<T>(core.registers[words[1] >> 12])};
  apply<Operation::compare>(core.flags, values[0], static_cast<T>(core.d(words[0])));
  if (core.flags.z)
    apply<Operation::compare>(core.flags, values[1], static_cast<T>(core.d(words[1])));
  for (const std::size_t n : {1U, 0U}) {
    if (core.flags.z)
      core.write(core.registers[words[n] >> 12], static_cast<T>(core.d(words[n] >> 6U)));
    if (!core.flags.z) set_low(core.d(words[n]), values[n]);
  }
  core.prefetch();
}

// `line` is the opcode's top four bits, and `code` its next three in the immediate form.
template <Operation op>
void add_operation(Decoder& decoder, const std::string& line, const std::string& code) {
  constexpr bool is_logic = op >= Operation::bit_and;
  constexpr bool compares = op == Operation::compare;
  if (op != Operation::bit_xor) {
    decoder.add_sized(
        line + "rrr0sseeeeee", is_logic ? modes::data : modes::all,
        {into_data_register<op, Byte>, into_data_register<op, Word>, into_data_register<op, Long>},
        times::into_register);
  }
  if (!compares) {
    decoder.add_sized(
        line + "rrr1sseeeeee",
        op == Operation::bit_xor ? modes::data_alterable : modes::memory_alterable,
        {from_data_register<op, Byte>, from_data_register<op, Word>, from_data_register<op, Long>},
        times::into_operand);
  }
  decoder.add_sized(
      "0000" + code + "0sseeeeee",
      compares && !decoder.is_68000 ? modes::data & ~modes::immediate : modes::data_alterable,
      {from_immediate<op, Byte>, from_immediate<op, Word>, from_immediate<op, Long>},
      compares ? times::compare_immediate : times::immediate);
  if constexpr (!is_logic) {
    decoder.add(line + "aaa011eeeeee", modes::all, into_address_register<op, Word>,
                compares ? times::compare_address : times::add_word_address);
    decoder.add(line + "aaa111eeeeee", modes::all, into_address_register<op, Long>,
                (compares ? times::compare_address : times::into_register).of_long());
  }
}

template <Operation op, Operation extended, Operation decimal>
void add_counting(Decoder& decoder, const std::string& quick, const std::string& line,
                  const std::string& decimal_line) {
  decoder.add_sized(quick + "sseeeeee", modes::data_alterable,
                    {from_quick<op, Byte>, from_quick<op, Word>, from_quick<op, Long>},
                    times::into_operand);
  for (const char* size : {"01", "10"})
    decoder.add(quick + size + "001aaa", modes::none, quick_into_address_register<op>,
                times::quickest);
  decoder.add_sized(line + "rrr1ss000rrr", modes::none,
                    {extended_in_registers<extended, Byte>, extended_in_registers<extended, Word>,
                     extended_in_registers<extended, Long>},
                    times::quickest);
  decoder.add_sized(line + "aaa1ss001aaa", modes::none,
                    {extended_in_memory<extended, Byte>, extended_in_memory<extended, Word>,
                     extended_in_memory<extended, Long>},
                    times::extended_memory);
  decoder.add(decimal_line + "rrr100000rrr", modes::none, extended_in_registers<decimal, Byte>,
              times::decimal);
  decoder.add(decimal_line + "aaa100001aaa", modes::none, extended_in_memory<decimal, Byte>,
              times::decimal_memory);
}

template <Unary unary>
void add_unary(Decoder& decoder, std::string_view pattern, const Timing& timing) {
  decoder.add_sized(pattern, modes::data_alterable,
                    {change<unary, Byte>, change<unary, Word>, change<unary, Long>}, timing);
}

}  // namespace

void add_arithmetic(Decoder& decoder) {
  add_operation<Operation::bit_or>(decoder, "1000", "000");
  add_operation<Operation::bit_and>(decoder, "1100", "001");
  add_operation<Operation::subtract>(decoder, "1001", "010");
  add_operation<Operation::add>(decoder, "1101", "011");
  add_operation<Operation::bit_xor>(decoder, "1011", "101");
  add_operation<Operation::compare>(decoder, "1011", "110");
  add_counting<Operation::add, Operation::add_extended, Operation::add_decimal>(decoder, "0101ddd0",
                                                                                "1101", "1100");
  add_counting<Operation::subtract, Operation::subtract_extended, Operation::subtract_decimal>(
      decoder, "0101ddd1", "1001", "1000");
  decoder.add_sized("1011aaa1ss001aaa", modes::none,
                    {compare_memory<Byte>, compare_memory<Word>, compare_memory<Long>},
                    times::compare_memory);

  add_unary<Unary::negate_extended>(decoder, "01000000sseeeeee", times::into_operand);
  add_unary<Unary::clear>(decoder, "01000010sseeeeee", times::clear);
  add_unary<Unary::negate>(decoder, "01000100sseeeeee", times::into_operand);
  add_unary<Unary::invert>(decoder, "01000110sseeeeee", times::into_operand);
  decoder.add("0100100000eeeeee", modes::data_alterable, change<Unary::negate_decimal, Byte>,
              times::negate_decimal);
  decoder.add_sized("01001010sseeeeee", decoder.is_68000 ? modes::data_alterable : modes::all,
                    {test<Byte>, test<Word>, test<Long>}, times::test);

  decoder.add_for_68020("1000rrr101000rrr", modes::none, pack<true>, times::pack);
  decoder.add_for_68020("1000aaa101001aaa", modes::none, pack<true>, times::pack_memory);
  decoder.add_for_68020("1000rrr110000rrr", modes::none, pack<false>, times::unpack);
  decoder.add_for_68020("1000aaa110001aaa", modes::none, pack<false>, times::pack_memory);
  decoder.add_for_68020("0000101011eeeeee", modes::memory_alterable, compare_and_swap<Byte>,
                        times::swap_if_equal);
  decoder.add_for_68020("0000110011eeeeee", modes::memory_alterable, compare_and_swap<Word>,
                        times::swap_if_equal);
  decoder.add_for_68020("0000111011eeeeee", modes::memory_alterable, compare_and_swap<Long>,
                        times::swap_if_equal);
  decoder.add_for_68020("0000110011111100", modes::none, compare_and_swap_two<Word>,
                        times::swap_two);
  decoder.add_for_68020("0000111011111100", modes::none, compare_and_swap_two<Long>,
                        times::swap_two);
}

}  // namespace macirq::m68k
