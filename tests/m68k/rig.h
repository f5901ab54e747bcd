#pragma once

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "models/m68k/core.h"

namespace macirq::test {

using m68k::Byte;
using m68k::Long;
using m68k::Word;
using Words = std::vector<Word>;

/// A bare core on memory with no wait states, above which every cycle is a bus error. Each vector
/// points to NOPs of its own.
class CoreRig : public m68k::Bus {
 public:
  static constexpr Long memory_size = 0x2'0000;
  static constexpr Word origin = 0x1000;
  static constexpr Long user_stack = 0x6000;
  static constexpr Long interrupt_stack = 0x7000;
  static constexpr Long master_stack = 0x8000;
  static constexpr Word nop = 0x4E71;
  static constexpr Word rte = 0x4E73;

  static constexpr Long handler(unsigned vector) { return 0x400 + 8 * vector; }

  explicit CoreRig(CpuType type) : core(type, *this), cycle(shortest_bus_cycle(type)) {
    for (unsigned vector = 0; vector < 256; ++vector) {
      set_long(4 * vector, handler(vector));
      load(handler(vector), {nop, nop, nop, nop});
    }
    core.sp(Stack::user) = user_stack;
    core.sp(Stack::interrupt) = interrupt_stack;
    core.sp(Stack::master) = master_stack;
  }

  void load(Long at, const Words& words) {
    for (const Word word : words) {
      store_big_endian(&memory.at(at), 2, word);
      at += 2;
    }
  }
  void set_long(Long at, Long value) { store_big_endian(&memory.at(at), 4, value); }
  Words words_at(Long at, unsigned count) const {
    Words words;
    for (unsigned n = 0; n < count; ++n)
      words.push_back(static_cast<Word>(load_big_endian(&memory.at(at + 2 * n), 2)));
    return words;
  }
  /// All that is on a stack, from the top.
  Words stacked(Stack stack = Stack::interrupt) {
    const Long base = std::array{user_stack, interrupt_stack, master_stack}[raw(stack)];
    return words_at(core.sp(stack), (base - core.sp(stack)) / 2);
  }

  /// Puts the program at `origin`, and makes it the next thing to run.
  void start(const Words& program, Word sr = 0x2700) {
    load(origin, program);
    core.displace(~std::uint64_t{0});
    core.set_sr(sr);
    core.start_at(origin);
  }
  /// Returns the clocks that the instructions took.
  std::int64_t step(int instructions = 1) {
    const Clocks before = core.now;
    while (instructions-- > 0) core.run();
    core.wait_for_bus();
    return raw(core.now - before);
  }

  Long read(Clocks& now, Long address, unsigned size, m68k::FunctionCode code) override {
    return load_big_endian(reach(now, address, code, false), size);
  }
  void write(Clocks& now, Long address, unsigned size, m68k::FunctionCode code,
             Long value) override {
    store_big_endian(reach(now, address, code, true), size, value);
  }
  Byte acknowledge(Clocks& now, Level level) override {
    now += cycle;
    return supplied_vector.value_or(vector::autovector(level));
  }

  std::vector<Byte> memory = std::vector<Byte>(memory_size);
  m68k::Core core;
  Clocks cycle;
  std::optional<Byte> supplied_vector;
  int cycles = 0;

 private:
  Byte* reach(Clocks& now, Long address, m68k::FunctionCode code, bool write) {
    now += cycle;
    ++cycles;
    if (address >= memory_size)
      throw m68k::Fault{m68k::Fault::Kind::bus_error, address, code, write};
    return &memory[address];
  }
};

inline std::string name_of_cpu(const testing::TestParamInfo<CpuType>& info) {
  return std::array{"68000", "68020", "68030"}[raw(info.param)];
}

}  // namespace macirq::test
