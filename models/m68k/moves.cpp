// MOVE and its kin.
#include "models/m68k/decoder.h"

namespace macirq::m68k {
namespace {

template <class T>
void move_to_data_register(Core& core, Word opcode) {
  set_low(core.d(high_register(opcode)), tested(core.flags, Operand<T>(core, opcode).read()));
  core.prefetch();
}

template <class T>
void move_to_address_register(Core& core, Word opcode) {
  const Long value = sign_extended(Operand<T>(core, opcode).read());
  core.a(high_register(opcode)) = value;
  core.prefetch();
}

// The 68000 tests a long a word at a time, and an address error may come before or between.
void leave_flags_half_set(Core& core, const Flags& before, Long value, bool from_memory, Mode to) {
  const bool is_plain = to == Mode::indirect || to == Mode::increment;
  if (from_memory) {
    if (is_plain || to == Mode::absolute_long) tested(core.flags, static_cast<Word>(value));
  } else if (is_plain) {
    core.flags = before;
  } else if (to == Mode::displacement || to == Mode::indexed) {
    core.flags.v = before.v;
    core.flags.c = before.c;
  }
}

template <class T>
void move_to_memory(Core& core, Word opcode) {
  Operand<T> source(core, opcode);
  const T value = source.read();
  const unsigned number = high_register(opcode);
  const Mode mode = mode_of((opcode >> 3 & 0x38U) | number);
  const Flags before = core.flags;
  const auto write = [&](Long address, Core::Order order = Core::Order::high_first) {
    if (sizeof(T) == 4 && (address & 1) != 0 && core.is_68000)
      leave_flags_half_set(core, before, value, source.is_in_memory(), mode);
    core.write(address, value, order);
  };
  tested(core.flags, value);
  core.fault_pc = core.next_fetch;
  if (mode == Mode::decrement) {
    core.prefetch();
    const Long address = core.a(number) - step_for<T>(number);
    if (sizeof(T) < 4) {
      core.fault_opcode = core.next_opcode;
      core.step(number, 0 - step_for<T>(number));
    }
    write(address, Core::Order::low_first);
    core.a(number) = address;
    return;
  }
  if (mode == Mode::absolute_long && source.is_in_memory()) {  // it writes before the last fetch
    const Long high = core.extension();
    write(high << 16 | core.next_word);
    core.extension();
  } else if (mode > Mode::decrement) {
    const Long pc = core.fault_pc;
    const Long address = computed_address(core, mode, number);
    core.fault_pc = mode == Mode::absolute_long ? pc + 2 : pc;
    write(address);
  } else {
    write(core.a(number));
    if (mode == Mode::increment) core.a(number) += step_for<T>(number);
  }
  core.prefetch();
}

void move_quick(Core& core, Word opcode) {
  core.d(high_register(opcode)) = tested(core.flags, sign_extended(static_cast<Byte>(opcode)));
  core.prefetch();
}

template <class T>
void store_registers(Core& core, Word opcode) {
  const Word list = core.extension();
  const bool descends = mode_of(opcode) == Mode::decrement;
  Long address = descends ? core.a(opcode) : control_address(core, opcode);
  core.fault_pc = core.next_fetch;
  for (unsigned left = list; left != 0; left &= left - 1) {
    const auto bit = static_cast<unsigned>(__builtin_ctz(left));
    if (descends) {
      const bool is_base = !core.is_68000 && 15 - bit == 8U + (opcode & 7);
      core.write(address -= Long{sizeof(T)},
                 static_cast<T>(core.registers[15 - bit] - (is_base ? sizeof(T) : 0)),
                 Core::Order::low_first);
    } else {
      core.write(address, static_cast<T>(core.registers[bit]));
      address += sizeof(T);
    }
  }
  if (descends) core.a(opcode) = address;
  core.prefetch();
}

// The 68000 reads one word too many.
template <class T>
void load_registers(Core& core, Word opcode) {
  const Word list = core.extension();
  const Mode mode = mode_of(opcode);
  const auto space = mode >= Mode::pc_displacement ? Core::Space::program : Core::Space::data;
  Long address = mode == Mode::increment ? core.a(opcode) : control_address(core, opcode);
  core.fault_pc = core.next_fetch;
  const std::array<Long, 16> before = core.registers;
  // A register takes 4 clocks. The 68030 hides up to two wait states in them.
  if (core.type == CpuType::m68030) core.schedule.after_read = core.schedule.slack = 2;
  try {
    for (unsigned left = list; left != 0; left &= left - 1, address += sizeof(T)) {
      core.spend(1, 2);
      core.registers[static_cast<unsigned>(__builtin_ctz(left))] =
          sign_extended(core.read<T>(address, space));
    }
  } catch (const Fault&) {
    if (!core.is_68000) core.registers = before;  // as RTE will begin again
    throw;
  }
  if (core.is_68000) core.read<Word>(address, space);
  if (mode == Mode::increment) core.a(opcode) = address;
  core.prefetch();
}

template <class T>
void move_peripheral(Core& core, Word opcode) {
  const Long address = core.a(opcode) + sign_extended(core.extension());
  Long& data = core.d(high_register(opcode));
  Long value = 0;
  for (unsigned n = 0; n < sizeof(T); ++n) {
    if ((opcode & 0x80) != 0) {
      core.write(address + 2 * n, static_cast<Byte>(data >> 8 * (sizeof(T) - 1 - n)));
    } else {
      value = value << 8 | core.read<Byte>(address + 2 * n);
    }
  }
  if ((opcode & 0x80) == 0) set_low(data, static_cast<T>(value));
  core.prefetch();
}

Long address_itself(Core& core, Word opcode) {
  const Long address = control_address(core, opcode);
  if (mode_of(opcode) == Mode::indexed || mode_of(opcode) == Mode::pc_indexed) core.idle(2);
  return address;
}

void load_address(Core& core, Word opcode) {
  const Long address = address_itself(core, opcode);
  core.a(high_register(opcode)) = address;
  core.prefetch();
}

void push_address(Core& core, Word opcode) {
  const Long address = address_itself(core, opcode);
  const bool is_absolute =
      mode_of(opcode) == Mode::absolute_short || mode_of(opcode) == Mode::absolute_long;
  if (!is_absolute) core.prefetch();
  core.push(address);
  if (is_absolute) core.prefetch();
}

template <class T>
void link(Core& core, Word opcode) {
  const Long displacement = sign_extended(immediate<T>(core));
  core.push(core.a(opcode));
  core.a(opcode) = core.a(7);
  core.a(7) += displacement;
  core.prefetch();
}

void unlink(Core& core, Word opcode) {
  core.fault_pc = core.next_fetch;
  const Long saved = core.read<Long>(core.a(opcode));
  core.a(7) = core.a(opcode) + 4;
  core.a(opcode) = saved;
  core.prefetch();
}

template <unsigned first, unsigned second>
void exchange(Core& core, Word opcode) {
  std::swap(core.registers[first + high_register(opcode)], core.registers[second + (opcode & 7U)]);
  core.prefetch();
  core.idle(2);
}

void swap_words(Core& core, Word opcode) {
  Long& data = core.d(opcode);
  data = tested(core.flags, data << 16 | data >> 16);
  core.prefetch();
}

template <class From, class To>
void extend(Core& core, Word opcode) {
  Long& data = core.d(opcode);
  set_low(data, tested(core.flags, static_cast<To>(sign_extended(static_cast<From>(data)))));
  core.prefetch();
}

template <class T>
void add_move(Decoder& decoder, unsigned size_bits) {
  for (unsigned fields = 0; fields < 0x1000; ++fields) {
    const auto opcode = static_cast<Word>(size_bits << 12 | fields);
    const Mode from = mode_of(opcode);
    const Mode to = mode_of((opcode >> 3 & 0x38U) | high_register(opcode));
    if (from == Mode::invalid || to > Mode::absolute_long ||
        (sizeof(T) == 1 && (from == Mode::address || to == Mode::address)))
      continue;
    const Handler handler = to == Mode::data      ? move_to_data_register<T>
                            : to == Mode::address ? move_to_address_register<T>
                                                  : move_to_memory<T>;
    decoder.set(opcode, handler, schedule_of_move(decoder.type, from, to, sizeof(T) == 4));
  }
}

}  // namespace

void add_moves(Decoder& decoder) {
  add_move<Byte>(decoder, 1);
  add_move<Long>(decoder, 2);
  add_move<Word>(decoder, 3);
  decoder.add("0111rrr0dddddddd", modes::none, move_quick, times::quickest);
  decoder.add("0100100010eeeeee", modes::control_alterable | modes::decrement,
              store_registers<Word>, times::store_registers);
  decoder.add("0100100011eeeeee", modes::control_alterable | modes::decrement,
              store_registers<Long>, times::store_registers);
  decoder.add("0100110010eeeeee", modes::control | modes::increment, load_registers<Word>,
              times::load_registers);
  decoder.add("0100110011eeeeee", modes::control | modes::increment, load_registers<Long>,
              times::load_registers);
  decoder.add("0000rrr1d0001aaa", modes::none, move_peripheral<Word>, times::peripheral_word);
  decoder.add("0000rrr1d1001aaa", modes::none, move_peripheral<Long>, times::peripheral_long);
  decoder.add("0100rrr111eeeeee", modes::control, load_address, times::load_address);
  decoder.add("0100100001eeeeee", modes::control, push_address, times::push_address);
  decoder.add("0100111001010aaa", modes::none, link<Word>, times::link_word);
  decoder.add_for_68020("0100100000001aaa", modes::none, link<Long>, times::link_long);
  decoder.add("0100111001011aaa", modes::none, unlink, times::unlink);
  decoder.add("1100rrr101000rrr", modes::none, exchange<0, 0>, times::exchange);
  decoder.add("1100aaa101001aaa", modes::none, exchange<8, 8>, times::exchange);
  decoder.add("1100rrr110001aaa", modes::none, exchange<0, 8>, times::exchange);
  decoder.add("0100100001000rrr", modes::none, swap_words, times::in_register);
  decoder.add("0100100010000rrr", modes::none, extend<Byte, Word>, times::in_register);
  decoder.add("0100100011000rrr", modes::none, extend<Word, Long>, times::in_register);
  decoder.add_for_68020("0100100111000rrr", modes::none, extend<Byte, Long>, times::in_register);
}

}  // namespace macirq::m68k
