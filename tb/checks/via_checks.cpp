// The VIAs. Most of their checks are of the chip alone, and are in via/. Those here need the
// board's clock, its pacing of accesses or its wiring.
#include "models/chips/register_maps.h"
#include "tb/checks/groups.h"
#include "tb/checks/via/programs.h"

namespace macirq::tb {
namespace {

using via::Register;
using Which = ViaJig::Which;

// Cycles of the clock that the OS takes the chip to have.
Time via_cycles(std::int64_t count) { return Clock(stock_via_clock).edge(Clocks{count}); }

class ViaOnBoard {
 public:
  ViaOnBoard(Bench& on, Which which)
      : bench(on),
        wires(which == Which::via1 ? on.board.via1 : on.board.via2()),
        which_(which),
        base_(which == Which::via1 ? on.model.via1 : on.model.via2) {}

  std::uint8_t read(Register reg) { return bench.cpu.read(sw::via_register(base_, reg)); }
  void write(Register reg, unsigned value) {
    bench.cpu.write(sw::via_register(base_, reg), static_cast<std::uint8_t>(value));
  }
  void wait(std::int64_t count) { bench.cpu.spend(bench.clocks_in(via_cycles(count))); }
  void start_timer(via::Source timer, unsigned count) {
    write(low_of(timer), count);
    write(high_of(timer), count >> 8);
  }

  static Register low_of(via::Source timer) {
    return timer == via::Source::t1 ? Register::t1_low : Register::t2_low;
  }
  static Register high_of(via::Source timer) {
    return timer == via::Source::t1 ? Register::t1_high : Register::t2_high;
  }
  std::string name_of(via::Source timer) const {
    return fmt::format("VIA{}'s T{}", raw(which_), timer == via::Source::t1 ? 1 : 2);
  }

  Bench& bench;
  hw::ViaWires& wires;

 private:
  Which which_;
  Address base_;
};

// From the write that starts the timer to the fall of /IRQ.
Time time_one_shot(ViaOnBoard& chip, via::Source timer, unsigned count) {
  chip.write(Register::enables, via::all_sources);
  chip.start_timer(timer, 0xFFFF);
  chip.write(Register::flags, via::all_sources);
  chip.write(Register::enables, via::summary | via::bit(timer));
  chip.wait(ViaJig::slack);
  const std::vector<Time>& falls = chip.bench.falls_of(chip.wires.irq_n);
  chip.start_timer(timer, count);
  const Time start = chip.bench.now();
  const Time limit = via_cycles(20 * count + 1000);
  chip.bench.require(chip.bench.wait_for([&] { return !falls.empty(); }, limit),
                     fmt::format("{} to interrupt {} after it is loaded with {}",
                                 chip.name_of(timer), to_text(via_cycles(count + 2)), count),
                     "no interrupt in " + to_text(limit));
  return falls.front() - start;
}

std::string clock_rate(ViaOnBoard& chip) {
  constexpr unsigned count = 20'000;
  const double stock = static_cast<double>(raw(stock_via_clock)) / 1e3;
  double rate = 0;
  for (const via::Source timer : {via::Source::t2, via::Source::t1}) {
    rate = (count + 2) /
           std::chrono::duration<double, std::milli>(time_one_shot(chip, timer, count)).count();
    chip.bench.require(
        std::abs(rate / stock - 1) < 0.001,
        fmt::format("{} to count at the VIA clock of {} kHz", chip.name_of(timer), stock),
        fmt::format("{:.1f} kHz", rate));
  }
  return fmt::format("{:.1f} kHz", rate);
}

// As the Time Manager reads its counter, for 20 borrows from the high byte.
void read_back_to_back(ViaOnBoard& chip, via::Source timer) {
  constexpr std::int64_t load = 0x3000;
  constexpr std::int64_t slack = 2 * ViaJig::slack;
  chip.start_timer(timer, load);
  const Time start = chip.bench.now();
  chip.wait(slack);
  std::int64_t last = 0;
  for (int reading = 0; last < std::int64_t{20} * 256; ++reading) {
    const int high_before = chip.read(ViaOnBoard::high_of(timer));
    const int low = chip.read(ViaOnBoard::low_of(timer));
    const std::int64_t right = (chip.bench.now() - start) / via_cycles(1);
    const int high_after = chip.read(ViaOnBoard::high_of(timer));
    const std::int64_t gone = load - ((low >= 0x80 ? high_after : high_before) << 8 | low);
    if (gone < last || std::abs(gone - right) > slack + right / 1000) {
      chip.bench.fail(fmt::format("back-to-back reads of {} to show {} cycles gone",
                                  chip.name_of(timer), right),
                      fmt::format("{}{}", gone, gone < last ? ": time went backwards" : ""));
    }
    last = gone;
    chip.bench.cpu.spend(Clocks{reading % 23});
  }
}

std::string counter_reads(ViaOnBoard& chip) {
  for (const via::Source timer : {via::Source::t1, via::Source::t2}) read_back_to_back(chip, timer);
  return "both counters, across 20 borrows";
}

std::string square_wave(ViaOnBoard& chip) {
  constexpr unsigned tick = 13'024;
  chip.write(Register::direction_b, via2_pins::tick);
  chip.write(Register::auxiliary_control, via::t1_drives_pb7 | via::t1_free_runs);
  chip.start_timer(via::Source::t1, tick / 2 - 2);
  chip.wait(100);
  const std::vector<Time>& falls = chip.bench.falls_of(chip.bench.board.via1.ca1);
  chip.bench.require(chip.bench.wait_for([&] { return falls.size() >= 2; }, via_cycles(20 * tick)),
                     "VIA2's T1 to make the tick on PB7",
                     fmt::format("{} falls in {}", falls.size(), to_text(via_cycles(20 * tick))));
  const Time period = falls[1] - falls[0];
  chip.bench.require(
      std::chrono::abs(period - via_cycles(tick)) <= via_cycles(ViaJig::slack + tick / 1000),
      fmt::format("a tick, which is two toggles of VIA2's PB7 by T1, to take {} cycles, {}", tick,
                  to_text(via_cycles(tick))),
      to_text(period));
  return "it falls every " + to_text(period);
}

void add_checks_of(Checks& checks, Which which, const Model& model) {
  const bool first = which == Which::via1;
  const std::string chip = fmt::format("via{}.", raw(which));
  const auto add = [&](const char* name, const char* relies_on, Check::Program program,
                       std::vector<std::string> after) -> Check& {
    for (std::string& earlier : after) earlier.insert(0, chip);
    return checks.add(chip + name, relies_on, std::move(program))
        .bare()
        .of(first ? Part::via1 : Part::via2)
        .after(std::move(after))
        .only_if(first || model.has_second_via(), "this machine has no VIA2")
        .only_if(first || !model.has_rbv(), "this machine has an RBV in VIA2's place");
  };
  const auto on_board = [&](const char* name, const char* relies_on,
                            std::string (*program)(ViaOnBoard&), std::vector<std::string> after) {
    const auto run = [which, program](Bench& bench) {
      ViaOnBoard on(bench, which);
      return program(on);
    };
    add(name, relies_on, run, std::move(after)).within(3s);
  };
  const auto on_jig = [&](const char* name, const char* relies_on, const ViaJig::Program& program,
                          std::vector<std::string> after) -> Check& {
    Check& check = add(name, relies_on, {}, std::move(after));
    check.without_board = [which, program](const Scenario& scenario, const TraceOptions& trace) {
      return ViaJig::run(program, which, scenario, trace);
    };
    return check;
  };
  on_jig("ports", "The ports drive their outputs and read their inputs", try_ports, {});
  on_jig("registers", "Each register keeps what is written, and no access changes another",
         try_registers, {"ports"});
  on_board("clock", "The timers count at 783.36 kHz", clock_rate, {"registers"});
  on_jig("flags", "An event sets its flag, which interrupts only if enabled", try_flags,
         {"registers", "clock"});
  on_jig("clearing", "Each access clears its own flags, and no others", try_clearing, {"flags"});
  on_jig("edges", "Each control line takes the edge that the PCR says", try_edges,
         {"registers", "flags", "clearing"});
  on_jig("timer1", "T1 times out once, or runs free with a period of its latch plus 2", try_timer_1,
         {"registers", "clock", "flags"});
  on_jig("timer2", "T2 times out once for each load, and counts on", try_timer_2,
         {"registers", "clock", "flags"});
  on_board("counter", "Time from back-to-back counter reads never goes backwards", counter_reads,
           {"clock", "timer1", "timer2"});
  if (first) {
    on_jig("shift", "The shift register sends and takes bytes on a device's clock", try_shifting,
           {"registers", "flags", "clearing"});
    on_jig("close_edges", "The shift register takes each of some edges that come close together",
           try_close_edges, {"registers", "flags", "clearing"});
  } else {
    on_board("square_wave", "PB7 toggles at each time-out of T1, which makes the tick", square_wave,
             {"clock", "ports", "timer1"});
  }
  on_jig("races", "No access loses an event that comes in the same clock", try_races,
         {"clock", "flags", "clearing", "edges"})
      .lasting(200ms);
  on_jig("vectors", "The chip does as a real 6522, as far as the OS can feel", try_vectors,
         {"registers", "clock", "flags", "clearing", "edges", "timer1", "timer2"});
}

}  // namespace

void add_via_checks(Checks& checks, const Scenario& scenario) {
  for (const Which which : {Which::via1, Which::via2})
    add_checks_of(checks, which, *scenario.machine.model);
}

}  // namespace macirq::tb
