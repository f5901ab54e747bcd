#include "tb/checks/via_under_test.h"

namespace macirq::tb {

ViaUnderTest::ViaUnderTest(Bench& on, Which which)
    : bench(on),
      name(fmt::format("VIA{}", raw(which))),
      wires(which == Which::via1 ? on.board.via1 : on.board.via2()),
      base_(which == Which::via1 ? on.model.via1 : on.model.via2) {
  for (hw::Wire* pin : {&wires.ca1, &wires.ca2, &wires.cb1, &wires.cb2}) bench.hold(*pin, true);
  wait(4);
}

bool ViaUnderTest::is_asking() {
  wait(4);
  return !wires.irq_n.read();
}

void ViaUnderTest::start_timer(Source timer, unsigned count) {
  write(timer == Source::t1 ? Register::t1_low : Register::t2_low, count);
  write(timer == Source::t1 ? Register::t1_high : Register::t2_high, count >> 8);
}

void ViaUnderTest::shift_in(std::uint8_t byte, Time last_delay) {
  write(Register::auxiliary_control, via::shift_in_external);
  read(Register::shift);
  for (int bit = 7; bit >= 0; --bit) {
    wait(4);
    bench.hold(wires.cb1, false);
    bench.hold(wires.cb2, (byte >> bit & 1) != 0);
    wait(4);
    bench.hold(wires.cb1, true, bit == 0 ? bench.clocks_in(last_delay) : 0_clk);
  }
}

void ViaUnderTest::provoke(Source source, Time delay) {
  hw::Wire* pin = pin_of(source);
  write(Register::auxiliary_control, 0);
  if (pin != nullptr) bench.hold(*pin, true);
  wait(3);
  write(Register::flags, via::all_sources);
  if (pin != nullptr) {
    bench.hold(*pin, false, bench.clocks_in(delay));
  } else if (source == Source::shift) {
    bench.hold(wires.cb1, true);
    shift_in(0xFF, delay);
  } else {
    start_timer(source, static_cast<unsigned>(std::max<std::int64_t>(delay / cycles(1) - 2, 0)));
  }
}

hw::Wire* ViaUnderTest::pin_of(Source source) {
  const std::array<hw::Wire*, 7> pins = {&wires.ca2, &wires.ca1, nullptr, &wires.cb2, &wires.cb1};
  return pins.at(raw(source));
}

std::unique_ptr<ViaCore> ViaUnderTest::spare(const std::string& label) const {
  const hw::Parts& parts = bench.scenario.parts;
  const auto& make = &wires == &bench.board.via1 ? parts.via1 : parts.via2;
  std::unique_ptr<ViaCore> core = make(label.c_str(), bench.cpu.events());
  core->note_time(bench.now());
  return core;
}

std::string ViaUnderTest::name_of(Source source) const {
  constexpr std::array<std::string_view, 7> names = {"CA2", "CA1", "shift register", "CB2", "CB1",
                                                     "T2",  "T1"};
  return fmt::format("{}'s {}", name, names.at(raw(source)));
}

}  // namespace macirq::tb
