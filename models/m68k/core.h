#pragma once

#include <array>
#include <optional>

#include "models/core/big_endian.h"
#include "models/m68k/bus.h"
#include "models/m68k/registers.h"

namespace macirq::m68k {

using Byte = std::uint8_t;
using Word = std::uint16_t;
using Long = std::uint32_t;

class Core;
using Handler = void (*)(Core&, Word opcode);

struct Instruction {
  Handler handler;
  std::int32_t clocks;  ///< of the 68020's own work, as far as the opcode tells
};
using InstructionSet = std::array<Instruction, 0x10000>;

/// DF, in the status word of the 68020's frame for a bus error.
constexpr Word rerun_cycle = 0x100;

struct Flags {
  bool x, n, z, v, c;
};

/// A 68000 with its prefetch queue, exact to the clock and the bus cycle; or the integer unit of a
/// 68020 or 68030, timed from Motorola's tables with its instruction cache and real bus cycles.
///
/// Beyond running it, the interface is what the instructions in the files beside this are made of.
/// The parts that most of them use are forced inline, for speed.
class Core {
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
  bool is_supervisor() const { return (system_ & StatusRegister::supervisor) != 0; }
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

  const CpuType type;
  const bool is_68000 = type == CpuType::m68000;
  DirectMemory direct;
  State state = State::running;
  Clocks now{};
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

  /// A handler has dealt with the cycle at this address, which is not to be made again.
  std::optional<Long> excused_address;
  bool is_fetching = false;  ///< during a read on the Bus

  Long vbr = 0;
  Long cache_control = 0;
  Long cache_address = 0;
  std::array<Long, 2> function_codes{};  ///< SFC and DFC

  Long& d(unsigned n) { return registers[n & 7]; }
  Long& a(unsigned n) { return registers[8 + (n & 7)]; }

  /// Clocks in which the 68000's bus is idle, and clocks that only the later processors take.
  void idle(std::int64_t clocks) { now += Clocks{is_68000 ? clocks : 0}; }
  void spend_68020(std::int64_t clocks) { now += Clocks{is_68000 ? 0 : clocks}; }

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
    if ((target & 1) != 0) fail(target, program_code(), false);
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

  /// An operand that is relative to the PC is in program space, as instructions are.
  enum class Space : std::uint8_t { data, program, instruction };
  /// The 68000 moves a long as two words, in either order.
  enum class Order : bool { high_first, low_first };

  template <class T>
  [[gnu::always_inline]] T read(Long at, Space space = Space::data) {
    if (!is_direct<T>(at)) return static_cast<T>(read_on_bus(at, sizeof(T), space));
    now += time_of<T>(at);
    return static_cast<T>(load_big_endian<sizeof(T)>(direct.bytes + at));
  }
  template <class T>
  [[gnu::always_inline]] void write(Long at, T value, Order order = Order::high_first) {
    if (!is_direct<T>(at)) return write_on_bus(at, sizeof(T), value, order);
    now += time_of<T>(at);
    store_big_endian<sizeof(T)>(direct.bytes + at, value);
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
  void flush_cache();
  void flush_cache_entry(Long at) { cache_[at >> 2 & 63] = last_fetched_ = {}; }

 private:
  struct CacheEntry {
    Long address = 1;
    Long words = 0;
  };

  template <class T>
  bool is_direct(Long at) const {
    return at + std::uint64_t{sizeof(T)} <= direct.size && (sizeof(T) == 1 || (at & 1) == 0);
  }
  template <class T>
  Clocks time_of(Long at) const {
    return sizeof(T) == 4 && (is_68000 || (at & 2) != 0) ? direct.cycle * 2 : direct.cycle;
  }
  [[gnu::always_inline]] Word fetch(Long at) {
    if (is_68000) return read<Word>(at, Space::instruction);
    const CacheEntry& entry = cache_[at >> 2 & 63];
    const Long words = entry.address == (at & ~3U) ? entry.words : fill_cache(at & ~3U);
    return static_cast<Word>((at & 2) != 0 ? words : words >> 16);
  }

  FunctionCode data_code() const {
    return is_supervisor() ? FunctionCode::supervisor_data : FunctionCode::user_data;
  }
  FunctionCode program_code() const {
    return is_supervisor() ? FunctionCode::supervisor_program : FunctionCode::user_program;
  }
  Long read_on_bus(Long at, unsigned size, Space space);
  void write_on_bus(Long at, unsigned size, Long value, Order order);
  bool is_excused(Long at);
  Long fill_cache(Long at);
  [[noreturn]] void fail(Long at, FunctionCode code, bool write);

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

  void dispatch();
  void trace();
  Word enter_supervisor();
  void go_to_vector(Byte vector);
  void take_fault(const Fault& fault);

  Bus& bus_;
  const InstructionSet& instruction_set_;
  Word system_ = 0x2700;  // the status register's high byte
  Long steps_ = 0;        // this instruction's last two: a register's number, and a signed byte
  bool is_traced_ = false;
  bool has_jumped_ = false;
  std::array<Long, history_length> history_{};
  std::array<CacheEntry, 64> cache_{};
  CacheEntry last_fetched_;  // it serves the second word of a long when the cache does not
};

/// Built at the first call for each type.
const InstructionSet& instruction_set(CpuType type);

}  // namespace macirq::m68k
