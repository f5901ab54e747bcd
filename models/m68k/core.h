#pragma once

#include <array>
#include <optional>

#include "models/m68k/bus_controller.h"

namespace macirq::m68k {

class Core;
using Handler = void (*)(Core&, Word opcode);

struct Instruction {
  Handler handler;
  Schedule schedule;
};
using InstructionSet = std::array<Instruction, 0x10000>;

/// DF, in the status word of the 68020's frame for a bus error.
constexpr Word rerun_cycle = 0x100;

struct Flags {
  bool x, n, z, v, c;
};

/// A 68000 with its prefetch queue, exact to the clock and the bus cycle; or the integer unit of a
/// 68020 or 68030, timed from Motorola's tables, with its caches and real bus cycles.
///
/// Beyond running it, the interface is what the instructions in the files beside this are made of.
/// The parts that most of them use are forced inline, for speed.
class Core : public BusController {
 public:
  Core(CpuType cpu, Bus& bus);

  /// Fills the prefetch queue from `address`.
  void start_at(Long address);
  /// The same with no bus cycle, for a jump that has been paid for. `words` are the two at
  /// `address`.
  void resume_at(Long address, Long words);
  /// Runs one instruction, and then others while `now` is before `end`. One that changes `state` or
  /// the status register's high byte is the last.
  void run();
  /// One instruction and the exception that it causes, if any, but not the trace after it.
  void execute();
  /// Between instructions. The caller has seen to it that the level is above the mask.
  void interrupt(Level level);

  /// Of the next instruction.
  Long address() const { return next_fetch - 4; }
  Word sr() const;
  void set_sr(Word value);
  Byte ccr() const;
  void set_ccr(Long value);
  bool is_supervisor() const { return is_supervisor_; }
  Long& sp(Stack stack) {
    return stack == StatusRegister{system_}.stack() ? a(7) : resting_sps[raw(stack)];
  }

  enum class State : std::uint8_t {
    running,
    returned,     ///< from an exception, and ready to run on
    handed_over,  ///< to the host's code at address()
    stopped,      ///< by STOP
    halted,       ///< by a fault within a fault
  };
  void leave(State why) {
    state = why;
    end = {};
  }

  /// The address of the instruction that began `back` before the last, of as many as are kept.
  static constexpr unsigned history_length = 16;
  Long instruction_address(unsigned back = 0) const {
    return history_[(instructions - back) % history_length];
  }

  State state = State::running;
  Clocks end{};  ///< the Bus may change it
  std::uint64_t instructions = 0;

  std::array<Long, 16> registers{};   ///< D0 to D7, and A0 to A7
  std::array<Long, 3> resting_sps{};  ///< by Stack, but for the one in A7
  Flags flags{};
  Long next_fetch = 0;  ///< the queue holds the two words before it
  Word next_opcode = 0;
  Word next_word = 0;
  /// What the 68000 stacks as its PC if a cycle fails. Its microcode moves that on at odd moments.
  Long fault_pc = 0;
  Word fault_opcode = 0;

  /// As they were before the last exception.
  struct {
    std::uint64_t instructions = 0;
    Long sp = 0;
    Word sr = 0;
  } interrupted;

  Long vbr = 0;
  std::array<Long, 2> function_codes{};  ///< SFC and DFC

  Long& d(unsigned n) { return registers[n & 7]; }
  Long& a(unsigned n) { return registers[8 + (n & 7)]; }

  /// Clocks in which the 68000's bus is idle, and clocks that only the later processors take.
  void idle(std::int64_t clocks) { now += Clocks{is_68000 ? clocks : 0}; }
  void spend(std::int64_t m68020, std::int64_t m68030) {
    now += Clocks{is_68000 ? 0 : type == CpuType::m68020 ? m68020 : m68030};
  }
  void spend(std::int64_t clocks) { spend(clocks, clocks); }

  /// Takes the next word from the queue, and fetches another behind it.
  [[gnu::always_inline]] Word extension() {
    const Word word = next_word;
    next_word = fetch(next_fetch);
    next_fetch += 2;
    return word;
  }
  Long long_extension() {
    const Long high = extension();
    return high << 16 | extension();
  }
  /// Every instruction does this once: the word that it takes is the next opcode.
  [[gnu::always_inline]] void prefetch() { next_opcode = extension(); }
  /// The first fetch of a jump. prefetch() is the second.
  [[gnu::always_inline]] void begin_jump(Long target) {
    if ((target & 1) != 0) fail(target, Space::program, false);
    fetch_elsewhere();
    next_word = fetch(target);
    next_fetch = target + 2;
    has_jumped_ = true;
  }
  [[gnu::always_inline]] void jump(Long target) {
    begin_jump(target);
    prefetch();
  }

  /// (An)+ and -(An). The 68020 takes them back if the instruction then has a fault.
  [[gnu::always_inline]] Long step(unsigned n, Long by) {
    steps_ = steps_ << 16 | (n & 7) << 8 | (by & 0xFF);
    return a(n) += by;
  }

  template <class T>
  void push(T value) {
    write(step(7, 0 - Long{sizeof(T)}), value);
  }
  template <class T>
  T pop() {
    const T value = read<T>(a(7));
    step(7, sizeof(T));
    return value;
  }

  /// An exception that goes on at `return_to`. The 68020 adds the instruction's own address for
  /// some.
  void take_exception(Byte vector, Long return_to);
  /// One that is taken in place of the instruction, which is then not traced.
  void refuse(Byte vector);
  /// For an opcode that is no instruction. The host's code is made of those.
  void refuse_or_hand_over(Byte vector);
  /// Returns false, after taking the exception, in user mode.
  bool require_supervisor();

 private:
  // Not within the handler, as bus cycles may suspend the thread.
  template <class Steps>
  void taking_faults(const Steps& steps) {
    std::optional<Fault> fault;
    try {
      steps();
    } catch (const Fault& caught) {
      fault = caught;
    }
    if (fault) take_fault(*fault);
  }

  template <CpuType cpu>
  void dispatch_as();
  template <CpuType cpu>
  void run_as();
  void dispatch();
  void trace();
  Word enter_supervisor();
  void go_to_vector(Byte vector);
  void take_fault(const Fault& fault);

  const InstructionSet& instruction_set_;
  Word system_ = 0x2700;  // the status register's high byte
  Long steps_ = 0;        // this instruction's last two: a register's number, and a signed byte
  bool is_traced_ = false;
  bool has_jumped_ = false;
  std::array<Long, history_length> history_{};
};

/// Built at the first call for each type.
const InstructionSet& instruction_set(CpuType type);

}  // namespace macirq::m68k
