#pragma once

#include "tb/checks/bench.h"

namespace macirq::tb {

/// One of the board's VIAs, through the bus and at its pins. Its control lines are held high,
/// whatever the board does with them.
class ViaUnderTest {
 public:
  using Register = via::Register;
  using Source = via::Source;

  enum class Which : std::uint8_t { via1 = 1, via2 };
  static constexpr std::array<Source, 7> sources = {
      Source::ca2, Source::ca1, Source::shift, Source::cb2, Source::cb1, Source::t2, Source::t1};

  ViaUnderTest(Bench& on, Which which);

  std::uint8_t read(Register reg) { return bench.cpu.read(sw::via_register(base_, reg)); }
  void write(Register reg, unsigned value) {
    bench.cpu.write(sw::via_register(base_, reg), static_cast<std::uint8_t>(value));
  }
  bool flag(Source source) { return (read(Register::flags) & via::bit(source)) != 0; }
  /// Looks at /IRQ, once the last access has had time to show there.
  bool is_asking();

  /// Cycles of the clock that the OS takes the chip to have.
  static Time cycles(std::int64_t count) { return Clock(stock_via_clock).edge(Clocks{count}); }
  void wait(std::int64_t count) { bench.cpu.spend(bench.clocks_in(cycles(count))); }

  void start_timer(Source timer, unsigned count);
  /// Clocks in a byte as ADB does. Its last edge comes `last_delay` after this returns.
  void shift_in(std::uint8_t byte, Time last_delay = {});
  /// Arranges for a flag to be set `delay` after this returns, with all flags clear until then.
  void provoke(Source source, Time delay);
  /// Null for a source that is not a pin.
  hw::Wire* pin_of(Source source);

  /// Another chip of the same design, on no board and just reset. `label` must be new.
  std::unique_ptr<ViaCore> spare(const std::string& label) const;

  /// As "VIA1's CA1".
  std::string name_of(Source source) const;

  Bench& bench;
  const std::string name;
  hw::ViaWires& wires;

 private:
  Address base_;
};

}  // namespace macirq::tb
