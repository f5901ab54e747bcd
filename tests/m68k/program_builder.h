#pragma once

#include <functional>
#include <random>
#include <string>

#include "tests/m68k/rig.h"

namespace macirq::test {

/// Builds a 68020 program out of steps. A step loads some registers, runs one instruction, and logs
/// every register and the flags. Each operand in memory has bytes of its own, so that no later
/// write hides a wrong one. Data and code lie below 32 KB, where any addressing mode reaches them.
class ProgramBuilder {
 public:
  static constexpr Long data_start = 0x1000;
  static constexpr Long code_start = 0x5000;
  static constexpr Long log_start = 0x8000;
  static constexpr Long record_size = 16 * 4 + 2;
  static constexpr unsigned a0 = 8;
  static constexpr unsigned sp = 15;

  struct Step {
    std::string name;
    Words words;
  };

  explicit ProgramBuilder(unsigned seed) : engine_(seed) {}

  bool is_full() const { return next_data_ > code_start - 0x100 || here() > log_start - 0x100; }
  /// Calls `compose` until it gives an instruction that meets all that it requires.
  void add_step(const std::string& name, Byte undefined_flags,
                const std::function<void()>& compose);

  // What a step is composed with. A `field` is an opcode's six bits of mode and register.
  Long below(Long limit) { return static_cast<Long>(engine_() % limit); }
  Long any() { return static_cast<Long>(engine_()); }
  /// Often one at which a carry, a sign or a count turns over.
  Long value();
  void require(bool condition) { is_possible_ &= condition; }
  Long here() const { return code_start + 2 * static_cast<Long>(code.size()); }
  void emit(Long word) { code.push_back(static_cast<Word>(word)); }
  void emit_sized(unsigned size, Long value);
  /// Gives a register its value before the instruction.
  void pin(unsigned number, Long value);
  /// Both return the address, which has any alignment.
  Long reserve(unsigned size);
  Long place(unsigned size, Long value);
  /// Makes the effective address come to `target`.
  void aim(unsigned field, Long target, unsigned size = 0);
  /// With no value given, a register keeps what it has.
  void operand(unsigned field, unsigned size, std::optional<Long> given = {});

  std::vector<Byte> data = std::vector<Byte>(code_start - data_start);
  Words code;
  std::vector<Step> steps;

 private:
  void aim_indexed(std::optional<unsigned> base_register, Long target);
  Long pin_any_index(Long extension);
  void pin_index(Long extension, Long scaled);
  Word place_registers();

  std::mt19937 engine_;
  Long next_data_ = data_start;
  std::array<std::optional<Long>, 16> pinned_;
  bool is_possible_ = true;
};

/// Of every kind of user-mode instruction that qemu-m68k gets right. None of them traps.
ProgramBuilder random_program(unsigned seed);

}  // namespace macirq::test
