// Branches, jumps, returns and conditions.
#include <bitset>
#include <string>
#include <utility>

#include "models/m68k/decoder.h"

namespace macirq::m68k {
namespace {

// A displacement of 0 says that a word follows, and on the 68020 one of $FF that a long does.
unsigned extension_words(const Core& core, Word opcode) {
  const auto small = static_cast<Byte>(opcode);
  return small == 0 ? 1 : small == 0xFF && !core.is_68000 ? 2 : 0;
}

// The last word of the displacement stays in the queue, which is about to be thrown away.
[[gnu::always_inline]] inline Long branch_target(Core& core, Word opcode, unsigned words) {
  const Long base = core.next_fetch - 2;
  if (words == 0) return base + sign_extended(static_cast<Byte>(opcode));
  if (words == 1) return base + sign_extended(core.next_word);
  const Long high = core.extension();
  return base + (high << 16 | core.next_word);
}

// A real 68020's DBRA takes a clock more from the start of a long, unless a write is still on the
// bus. Bcc is taken to do the same.
[[gnu::always_inline]] inline void pay_for_alignment(Core& core) {
  if (core.type == CpuType::m68020 && (core.next_fetch & 2) == 0 &&
      core.bus_free + Clocks{core.schedule.work} <= core.now)
    core.now += 1_clk;
}

template <unsigned condition>
void branch(Core& core, Word opcode) {
  const unsigned words = extension_words(core, opcode);
  if (holds(core.flags, condition)) {
    pay_for_alignment(core);
    core.now += 2_clk;  // on every processor
    return core.jump(branch_target(core, opcode, words));
  }
  core.idle(4);
  for (unsigned word = 0; word < words; ++word) core.extension();
  if (words > 0) core.spend(2);
  core.prefetch();
}

void branch_to_subroutine(Core& core, Word opcode) {
  const unsigned words = extension_words(core, opcode);
  const Long return_to = core.next_fetch - 2 + 2 * words;
  const Long target = branch_target(core, opcode, words);
  core.idle(2);
  core.push(return_to);
  core.fault_pc = target;
  core.jump(target);
}

void count_and_branch(Core& core, Word opcode) {
  const Long target = core.next_fetch - 2 + sign_extended(core.next_word);
  const Long after = core.next_fetch;
  core.idle(2);
  if (holds(core.flags, opcode >> 8U)) {
    core.idle(2);
    core.extension();
    return core.prefetch();
  }
  core.fault_pc = after;
  const auto count = static_cast<Word>(core.d(opcode) - 1);
  const bool loops = count != 0xFFFF;
  if (loops) pay_for_alignment(core);
  if (loops || core.is_68000) core.begin_jump(target);  // the 68000 fetches before it looks
  set_low(core.d(opcode), count);
  if (loops) return core.prefetch();
  core.spend(4);
  core.jump(after);
}

void set_on_condition(Core& core, Word opcode) {
  Operand<Byte> operand(core, opcode);
  operand.prepare_to_write();
  const bool is_true = holds(core.flags, opcode >> 8U);
  core.prefetch();
  if (is_true && operand.is_register()) core.idle(2);
  operand.write(is_true ? 0xFF : 0);
}

struct Jump {
  Long target;
  Long after;
};

// The 68000 fetches nothing behind the last extension word.
Jump jump_for(Core& core, Word opcode) {
  const Mode mode = mode_of(opcode);
  if (mode == Mode::indirect || !core.is_68000) {
    const Long target = control_address(core, opcode);
    return {target, core.next_fetch - 2};
  }
  const Long base = mode >= Mode::pc_displacement  ? core.next_fetch - 2
                    : mode == Mode::absolute_short ? 0
                                                   : core.a(opcode);
  if (mode == Mode::absolute_long) {
    const Long high = core.extension();
    return {high << 16 | core.next_word, core.next_fetch};
  }
  const bool is_indexed = mode == Mode::indexed || mode == Mode::pc_indexed;
  core.idle(is_indexed ? 6 : 2);
  const Word word = core.next_word;
  return {base + (is_indexed ? sign_extended(static_cast<Byte>(word)) + index_of(core, word)
                             : sign_extended(word)),
          core.next_fetch};
}

void jump(Core& core, Word opcode) { core.jump(jump_for(core, opcode).target); }

void jump_to_subroutine(Core& core, Word opcode) {
  const Jump to = jump_for(core, opcode);
  core.fault_pc = to.after;
  core.begin_jump(to.target);
  core.push(to.after);
  core.prefetch();
}

void return_from_subroutine(Core& core, Word /*opcode*/) { core.jump(core.pop<Long>()); }

void return_and_drop(Core& core, Word /*opcode*/) {
  const Long target = core.pop<Long>();
  core.a(7) += sign_extended(core.next_word);
  core.jump(target);
}

void return_and_restore(Core& core, Word /*opcode*/) {
  core.set_ccr(core.pop<Word>());
  core.jump(core.pop<Long>());
}

void no_operation(Core& core, Word /*opcode*/) {
  core.synchronise();
  core.prefetch();
}

template <std::size_t... conditions>
void add_branches(Decoder& decoder, std::index_sequence<conditions...> /*all*/) {
  (decoder.add("0110" + std::bitset<4>(conditions).to_string() + "dddddddd", modes::none,
               branch<conditions>, times::branch),
   ...);
}

}  // namespace

void add_flow(Decoder& decoder) {
  add_branches(decoder, std::make_index_sequence<16>());
  decoder.add("01100001dddddddd", modes::none, branch_to_subroutine, times::branch_and_push);
  decoder.add("0101cccc11001rrr", modes::none, count_and_branch, times::count_and_branch);
  decoder.add("0101cccc11eeeeee", modes::data_alterable, set_on_condition, times::set_on_condition);
  decoder.add("0100111011eeeeee", modes::control, jump, times::jump);
  decoder.add("0100111010eeeeee", modes::control, jump_to_subroutine, times::jump_and_push);
  decoder.add("0100111001110101", modes::none, return_from_subroutine, times::plain_return);
  decoder.add_for_68020("0100111001110100", modes::none, return_and_drop, times::return_and_drop);
  decoder.add("0100111001110111", modes::none, return_and_restore, times::return_with_flags);
  decoder.add("0100111001110001", modes::none, no_operation, times::no_operation);
}

}  // namespace macirq::m68k
