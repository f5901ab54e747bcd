// The status and control registers, and the instructions that raise exceptions or end them.
#include <string>

#include "models/m68k/decoder.h"

namespace macirq::m68k {
namespace {

// The queue is fetched again, as the program may now be in the other space.
template <bool whole>
void set_status(Core& core, Word value, int idle_clocks) {
  whole ? core.set_sr(value) : core.set_ccr(value);
  core.idle(idle_clocks);
  core.jump(core.next_fetch - 2);
}

template <bool whole>
void move_to_status(Core& core, Word opcode) {
  if (!whole || core.require_supervisor())
    set_status<whole>(core, Operand<Word>(core, opcode).read(), 4);
}

template <bool whole, Operation operation>
void change_status(Core& core, Word /*opcode*/) {
  if (whole && !core.require_supervisor()) return;
  Flags unused{};
  set_status<whole>(core, apply<operation>(unused, core.sr(), core.extension()), 8);
}

template <bool whole>
void move_from_status(Core& core, Word opcode) {
  if (whole && !core.is_68000 && !core.require_supervisor()) return;
  Operand<Word> operand(core, opcode);
  operand.prepare_to_write();
  core.prefetch();
  if (operand.is_register()) core.idle(2);
  operand.write(whole ? core.sr() : core.ccr());
}

void move_user_sp(Core& core, Word opcode) {
  if (!core.require_supervisor()) return;
  ((opcode & 8) != 0 ? core.a(opcode) : core.sp(Stack::user)) =
      (opcode & 8) != 0 ? core.sp(Stack::user) : core.a(opcode);
  core.prefetch();
}

Long* control_register(Core& core, unsigned number) {
  switch (number) {
    case 0x000:
    case 0x001: return &core.function_codes[number];
    case 0x800: return &core.sp(Stack::user);
    case 0x801: return &core.vbr;
    case 0x802: return &core.caches.address;
    case 0x803:
    case 0x804: return &core.sp(number == 0x803 ? Stack::master : Stack::interrupt);
    default: return nullptr;
  }
}

void move_control(Core& core, Word opcode) {
  if (!core.require_supervisor()) return;
  constexpr unsigned of_caches = 2;
  const unsigned number = core.next_word & 0xFFFU;
  Long cache_control = core.caches.control();
  Long* control = number == of_caches ? &cache_control : control_register(core, number);
  if (control == nullptr) return core.refuse(vector::illegal_instruction);
  Long& general = core.registers[core.extension() >> 12];
  if ((opcode & 1) == 0) {
    general = *control;
  } else {
    core.spend(6, number <= of_caches ? 6 : 0);
    *control = number < of_caches ? general & 7 : general;
    if (number == of_caches) core.caches.set_control(cache_control);
  }
  core.prefetch();
}

// A Macintosh has one address space, so the function codes change nothing.
template <class T>
void move_space(Core& core, Word opcode) {
  if (!core.require_supervisor()) return;
  const Word word = core.extension();
  Long& general = core.registers[word >> 12];
  Operand<T> operand(core, opcode);
  if ((word & 0x800) != 0) {
    operand.prepare_to_write();
    operand.write(static_cast<T>(general));
  } else {
    core.spend(2);
    const T value = operand.read();
    is_negative(word) ? void(general = sign_extended(value)) : set_low(general, value);
  }
  core.prefetch();
}

// Nothing outside is reset.
void reset(Core& core, Word /*opcode*/) {
  if (!core.require_supervisor()) return;
  core.idle(128);
  core.prefetch();
}

// The queue is left as it is, and only the address to go on at is moved.
void stop(Core& core, Word /*opcode*/) {
  if (!core.require_supervisor()) return;
  core.set_sr(core.next_word);
  core.idle(4);
  core.next_fetch += 4;
  core.leave(Core::State::stopped);
}

// Returns whether it was a throwaway frame, which only leads to another stack.
bool return_through_frame(Core& core) {
  const Long frame = core.a(7);
  const Word status = core.read<Word>(frame);
  const Long target = core.read<Long>(frame + 2);
  constexpr std::array<Long, 16> frame_sizes = {8, 8, 12, 0, 0, 0, 0, 0, 0, 20, 32, 92};
  const unsigned format = core.is_68000 ? 0 : core.read<Word>(frame + 6) >> 12U;
  if (frame_sizes[format] == 0) {
    core.refuse(vector::format_error);
    return false;
  }
  if (format == 0xA && (core.read<Word>(frame + 10) & rerun_cycle) == 0)
    core.excused_address = core.read<Long>(frame + 16);
  core.a(7) += core.is_68000 ? 6 : frame_sizes[format];
  core.set_sr(status);
  if (format == 1) return true;
  core.jump(target);
  core.leave(Core::State::returned);
  return false;
}

// Nothing may come between a throwaway frame and the next. After two in a row RTE runs again, so
// that a stack full of them cannot hang the host.
//
// The manual does not say what a hit in the data cache saves RTE, and on a real 68030 it seems to
// save nothing. So a hit takes as long as RAM would, though it need not wait for the bus.
void return_from_exception(Core& core, Word /*opcode*/) {
  core.schedule.hit = 0;
  if (!core.require_supervisor() || !return_through_frame(core)) return;
  times::drop_throwaway_frame.spend_on(core);
  return_through_frame(core);
}

void trap(Core& core, Word opcode) {
  core.idle(4);
  core.take_exception(static_cast<Byte>(vector::first_trap + (opcode & 15)), core.next_fetch - 2);
}

// When the trap is taken, the 68020's time for the exception is all that there is.
void pass_without_trap(Core& core) {
  core.spend(4);
  core.prefetch();
}

void trap_on_overflow(Core& core, Word /*opcode*/) {
  if (!core.flags.v) return pass_without_trap(core);
  const Word before = core.sr();
  core.set_sr(before | StatusRegister::supervisor);  // the fetch is already a supervisor's
  core.prefetch();
  core.set_sr(before);
  core.take_exception(vector::overflow, core.address());
}

void trap_on_condition(Core& core, Word opcode) {
  for (unsigned words = (opcode & 7) == 4 ? 0 : (opcode & 7U) - 1; words > 0; --words)
    core.extension();
  if (!holds(core.flags, opcode >> 8U)) return pass_without_trap(core);
  core.take_exception(vector::overflow, core.next_fetch - 2);
}

template <class T>
void check(Core& core, Word opcode) {
  using Signed = std::make_signed_t<T>;
  const T limit = Operand<T>(core, opcode).read();
  const T value = tested(core.flags, static_cast<T>(core.d(high_register(opcode))));
  Flags difference{};
  apply<Operation::compare>(difference, limit, value);
  core.idle(6);
  if (!is_negative(value) && static_cast<Signed>(value) <= static_cast<Signed>(limit))
    return core.prefetch();
  core.idle(difference.n || difference.v ? 2 : 4);
  core.take_exception(vector::check, core.next_fetch - 2);
}

// The bounds go round, so that one test serves both signed and unsigned values.
template <class T>
void check_bounds(Core& core, Word opcode) {
  const Word word = core.extension();
  if ((word & 0x800) == 0) core.spend(0, 2);  // CMP2
  const Long address = control_address(core, opcode);
  const Long lower = sign_extended(core.read<T>(address));
  const Long upper = sign_extended(core.read<T>(address + sizeof(T)));
  const Long whole = core.registers[word >> 12];
  const Long value = is_negative(word) ? whole : sign_extended(static_cast<T>(whole));
  core.flags.z = value == lower || value == upper;
  core.flags.c = value - lower > upper - lower;
  core.flags.n = is_negative(static_cast<T>(upper - value));  // undefined; this fits a real 68030
  core.flags.v = false;
  core.flags.c && (word & 0x800) != 0 ? core.take_exception(vector::check, core.next_fetch - 2)
                                      : core.prefetch();
}

template <Operation operation>
void add_status_change(Decoder& decoder, const std::string& code) {
  decoder.add("0000" + code + "000111100", modes::none, change_status<false, operation>,
              times::change_status);
  decoder.add("0000" + code + "001111100", modes::none, change_status<true, operation>,
              times::change_status);
}

}  // namespace

void add_system(Decoder& decoder) {
  add_status_change<Operation::bit_or>(decoder, "000");
  add_status_change<Operation::bit_and>(decoder, "001");
  add_status_change<Operation::bit_xor>(decoder, "101");
  decoder.add("0100010011eeeeee", modes::data, move_to_status<false>, times::move_to_flags);
  decoder.add("0100011011eeeeee", modes::data, move_to_status<true>, times::move_to_status);
  decoder.add("0100000011eeeeee", modes::data_alterable, move_from_status<true>,
              times::move_from_status);
  decoder.add_for_68020("0100001011eeeeee", modes::data_alterable, move_from_status<false>,
                        times::move_from_status);
  decoder.add("010011100110daaa", modes::none, move_user_sp, times::exchange);
  decoder.add("0100111001110000", modes::none, reset, times::reset);
  decoder.add("0100111001110010", modes::none, stop, times::stop);
  decoder.add("0100111001110011", modes::none, return_from_exception, times::return_from_exception);
  decoder.add("010011100100vvvv", modes::none, trap, times::counted);
  decoder.add("0100111001110110", modes::none, trap_on_overflow, times::counted);
  decoder.add("0100rrr110eeeeee", modes::data, check<Word>, times::check);
  if (decoder.is_68000) return;

  decoder.add("010011100111101d", modes::none, move_control, times::move_control);
  decoder.add_sized("00001110sseeeeee", modes::memory_alterable,
                    {move_space<Byte>, move_space<Word>, move_space<Long>}, times::move_space);
  decoder.add("0101cccc1111101s", modes::none, trap_on_condition, times::counted);
  decoder.add("0101cccc11111100", modes::none, trap_on_condition, times::counted);
  decoder.add("0100rrr100eeeeee", modes::data, check<Long>, times::check.of_long());
  decoder.add("0000000011eeeeee", modes::control, check_bounds<Byte>, times::check_bounds);
  decoder.add("0000001011eeeeee", modes::control, check_bounds<Word>, times::check_bounds);
  decoder.add("0000010011eeeeee", modes::control, check_bounds<Long>, times::check_bounds);
}

}  // namespace macirq::m68k
