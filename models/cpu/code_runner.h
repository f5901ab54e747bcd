#pragma once

#include "models/cpu/processor.h"
#include "models/m68k/core.h"

namespace macirq {

/// Runs 68k code for the Processor: it lends the core the registers, the bus and the time.
///
/// A visit to the core lasts until the code reaches a C++ routine, returns from an exception, or
/// may have to be interrupted. None of those depends on how far the processor runs ahead.
class CodeRunner : private m68k::Bus {
 public:
  explicit CodeRunner(Processor& cpu);

  /// One visit, from the processor's PC. Returns how it ended. With `within`, it also ends where
  /// the code leaves that program.
  m68k::Core::State visit(const Symbols::Program* within);
  /// Stacks the frame of an interrupt that comes between two of the core's instructions.
  void interrupt(Level level);

  /// With as much of an unfinished visit as lies before `end`.
  Symbols::Usage usage(const std::string& program, Clocks end) const;
  Address last_instruction() const { return Address{core_.instruction_address()}; }
  CodeState state();

 private:
  class Visit;

  std::uint32_t read(Clocks& now, std::uint32_t address, unsigned size,
                     m68k::FunctionCode code) override;
  void write(Clocks& now, std::uint32_t address, unsigned size, m68k::FunctionCode code,
             std::uint32_t value) override;
  bool is_cachable(std::uint32_t address) const override {
    return cpu_.caching_of(Address{address}) != Caching::never;
  }
  std::optional<m68k::Line> read_line(Clocks& now, std::uint32_t address) override;
  void show(Clocks now, std::uint32_t address, unsigned size, m68k::Access access) override;
  std::uint8_t acknowledge(Clocks& now, Level level) override;
  bool is_host_code(std::uint32_t address) const override {
    return cpu_.routines().holds(Address{address});
  }

  std::uint32_t cycle(Clocks& now, Address address, unsigned size, m68k::FunctionCode code,
                      std::optional<std::uint32_t> written);
  void end_cycle(Clocks& now);
  void pass_time();
  void lend_registers();
  void take_registers_back();
  void fill_queue();
  void set_limits();
  Clocks attention() const { return cpu_.boundaries_.first_to_matter(); }
  QuantumKeeper& keeper() const { return cpu_.bus_unit_.keeper; }

  Processor& cpu_;
  m68k::Core core_;
  Symbols::Usage* user_ = nullptr;  // code that no program owns is charged to the last that ran
  std::optional<Symbols::Usage> visit_began_;
};

}  // namespace macirq
