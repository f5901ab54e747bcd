#include <set>

#include <nlohmann/json.hpp>

#include "models/chips/register_maps.h"
#include "tb/checks/groups.h"
#include "tb/checks/via_races.h"
#include "tb/checks/via_under_test.h"
#include "tb/checks/via_vectors.h"
#include "tb/settings/builtin.h"

namespace macirq::tb {
namespace {

using Chip = ViaUnderTest;
using via::Register;

// The glue runs the chip up to two cycles ahead, and a flag comes within its cycle.
constexpr std::int64_t slack_cycles = 4;

void require_cycles(Chip& chip, Time seen, std::int64_t right, const std::string& what) {
  const Time allowed = Chip::cycles(slack_cycles + right / 1000);
  chip.bench.require(
      std::chrono::abs(seen - Chip::cycles(right)) <= allowed,
      fmt::format("{} to take {} cycles, {}", what, right, to_text(Chip::cycles(right))),
      to_text(seen));
}

// From the write that starts the timer to the fall of /IRQ.
Time time_one_shot(Chip& chip, via::Source timer, unsigned count) {
  chip.write(Register::enables, via::all_sources);
  chip.start_timer(timer, 0xFFFF);
  chip.write(Register::flags, via::all_sources);
  chip.write(Register::enables, via::summary | via::bit(timer));
  chip.wait(slack_cycles);
  const std::vector<Time>& falls = chip.bench.falls_of(chip.wires.irq_n);
  chip.start_timer(timer, count);
  const Time start = chip.bench.now();
  const Time limit = Chip::cycles(20 * count + 1000);
  chip.bench.require(chip.bench.wait_for([&] { return !falls.empty(); }, limit),
                     fmt::format("{} to interrupt {} after it is loaded with {}",
                                 chip.name_of(timer), to_text(Chip::cycles(count + 2)), count),
                     "no interrupt in " + to_text(limit));
  return falls.front() - start;
}

std::string clock_rate(Chip& chip) {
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

void try_flag(Chip& chip, via::Source source) {
  const unsigned own = via::bit(source);
  const unsigned others = via::all_sources & ~own;
  const auto require = [&](bool flag, bool asking, const std::string& when) {
    const auto state = [](bool has_flag, bool bit_7, bool irq) {
      return fmt::format("flag {}, bit 7 {}, /IRQ {}", has_flag ? "set" : "clear",
                         bit_7 ? "set" : "clear", irq ? "low" : "high");
    };
    const bool irq = chip.is_asking();
    const std::uint8_t flags = chip.read(Register::flags);
    const std::string right = state(flag, asking, asking);
    const std::string seen = state((flags & own) != 0, (flags & via::summary) != 0, irq);
    chip.bench.require(seen == right,
                       fmt::format("{} for {} {}", right, chip.name_of(source), when), seen);
  };
  chip.write(Register::enables, via::all_sources);
  chip.provoke(source, Chip::cycles(4));
  chip.wait(16);
  require(true, false, "after its event, while disabled");
  chip.write(Register::flags, others);
  chip.write(Register::enables, via::summary | others);
  require(true, false, "with only the other sources enabled, and their flags cleared");
  chip.write(Register::enables, via::summary | own);
  chip.write(Register::enables, others);
  require(true, true, "once it is enabled");
  const unsigned enables = chip.read(Register::enables) & via::all_sources;
  chip.bench.require(enables == own, fmt::format("{}'s IER to read ${:02X}", chip.name, own),
                     fmt::format("${:02X}", enables));
  chip.write(Register::flags, own);
  require(false, false, "once its flag is cleared");
  if (hw::Wire* pin = chip.pin_of(source)) {
    chip.bench.hold(*pin, true);
    require(false, false, "after a rising edge");
  }
}

std::string flags(Chip& chip) {
  for (const via::Source source : Chip::sources) try_flag(chip, source);
  // The slot dispatcher reads the lines between clearing the flag and returning.
  chip.provoke(via::Source::ca1, {});
  chip.wait(8);
  chip.read(Register::port_a_quiet);
  chip.bench.require(
      chip.flag(via::Source::ca1),
      "a read of register 15 to leave " + chip.name_of(via::Source::ca1) + " flag set",
      "it cleared");
  return "seven sources set, enable and clear";
}

std::string timer_1(Chip& chip) {
  constexpr unsigned latch = 498;
  constexpr std::size_t periods = 40;
  const std::string t1 = chip.name_of(via::Source::t1);
  chip.write(Register::auxiliary_control, via::t1_free_runs);
  require_cycles(chip, time_one_shot(chip, via::Source::t1, latch), latch + 2,
                 t1 + " time-out from 498");
  const std::vector<Time>& falls = chip.bench.falls_of(chip.wires.irq_n);
  for (std::size_t n = 0; n <= periods; ++n) {
    chip.read(Register::t1_high);
    chip.bench.require(chip.flag(via::Source::t1),
                       "a read of the high byte to leave " + t1 + " flag set", "it cleared");
    chip.read(Register::t1_low);
    chip.bench.require(!chip.flag(via::Source::t1),
                       "a read of the low byte to clear " + t1 + " flag", "it still set");
    chip.bench.require(
        chip.bench.wait_for([&] { return falls.size() > n; }, Chip::cycles(4 * latch)),
        t1 + " to run free", "no further time-out");
  }
  require_cycles(chip, falls.back() - falls.front(), periods * (latch + 2),
                 "40 periods of " + t1 + " from 498");
  return "a period of " + to_text((falls.back() - falls.front()) / periods) + " from 498";
}

std::string timer_2(Chip& chip) {
  const std::string t2 = chip.name_of(via::Source::t2);
  for (const unsigned count : {0U, 1U, 255U, 256U, 1000U}) {
    require_cycles(chip, time_one_shot(chip, via::Source::t2, count), count + 2,
                   fmt::format("{} time-out from {}", t2, count));
  }
  chip.wait(2);  // a clear in the cycle of the time-out would lose to it
  chip.write(Register::flags, via::bit(via::Source::t2));
  const bool again = chip.bench.wait_for([&] { return chip.is_asking(); }, Chip::cycles(70'000));
  chip.bench.require(!again, t2 + " to time out once for each load",
                     "it stay armed, and set its flag again");
  return "one time-out for each load";
}

// The counter is read as the Time Manager reads it.
std::string counter_reads(Chip& chip) {
  constexpr std::int64_t period = 512;
  chip.write(Register::auxiliary_control, via::t1_free_runs);
  chip.start_timer(via::Source::t1, period - 2);
  const Time start = chip.bench.now();
  std::int64_t last = 0;
  for (int reading = 0; last < 20 * period; ++reading) {
    const int high_before = chip.read(Register::t1_high);
    const int low = chip.read(Register::t1_low);
    const std::int64_t right = (chip.bench.now() - start) / Chip::cycles(1);
    const int high_after = chip.read(Register::t1_high);
    const int count = (low >= 0x80 ? high_after : high_before) << 8 | low;
    const std::int64_t error =
        ((period - 2 - count - right + period / 2) & (period - 1)) - period / 2;
    if (right + error < last || std::abs(error) > 2 * slack_cycles + right / 1000) {
      chip.bench.fail(
          fmt::format("back-to-back reads of {} to show {} cycles gone",
                      chip.name_of(via::Source::t1), right),
          fmt::format("{}{}", right + error, right + error < last ? ": time went backwards" : ""));
    }
    last = right + error;
    chip.bench.cpu.spend(Clocks{reading % 23});
  }
  return "right across 20 reloads";
}

std::string shift_register(Chip& chip) {
  const std::string name = chip.name_of(via::Source::shift);
  for (const std::uint8_t byte : std::array<std::uint8_t, 4>{0x3C, 0x81, 0x5A, 0x13}) {
    chip.shift_in(byte, Chip::cycles(200));
    chip.bench.require(!chip.flag(via::Source::shift),
                       name + " flag to be clear before the eighth bit", "it set");
    chip.wait(208);
    chip.bench.require(chip.flag(via::Source::shift), name + " flag to be set after the eighth bit",
                       "it clear");
    const std::uint8_t read = chip.read(Register::shift);
    chip.bench.require(read == byte, fmt::format("${:02X} in {}", byte, name),
                       fmt::format("${:02X}", read));
    chip.bench.require(!chip.flag(via::Source::shift), "a read to clear " + name + " flag",
                       "it still set");
  }
  return "four bytes, top bit first";
}

void try_port(Chip& chip, const char* port, Register data, Register direction, hw::Lines& in,
              hw::Lines& out) {
  for (const unsigned outputs : {0xFFU, 0x0FU, 0xF0U, 0x00U}) {
    for (const unsigned value : {0x55U, 0xAAU}) {
      chip.write(data, value);
      chip.write(direction, outputs);
      chip.wait(slack_cycles);
      const auto require = [&](const char* how, unsigned seen, unsigned right) {
        chip.bench.require(
            seen == right,
            fmt::format("{}'s port {} to {} ${:02X}, with outputs ${:02X} set to ${:02X}",
                        chip.name, port, how, right, outputs, value),
            fmt::format("${:02X}", seen));
      };
      require("drive", out.read(), (value | ~outputs) & 0xFF);
      const unsigned free =
          ~outputs | in.read();  // an output that the board pulls low may read either way
      require("read", chip.read(data) & free, ((value & outputs) | (in.read() & ~outputs)) & free);
    }
  }
}

std::string ports(Chip& chip) {
  if (chip.name == "VIA2")
    chip.bench.hold(chip.bench.board.nmrq_n(chip.bench.empty_slots().front()), false);
  try_port(chip, "A", Register::port_a_quiet, Register::direction_a, chip.wires.pa_in,
           chip.wires.pa_out);
  try_port(chip, "B", Register::port_b, Register::direction_b, chip.wires.pb_in, chip.wires.pb_out);
  return "both drive and read";
}

std::string square_wave(Chip& chip) {
  constexpr unsigned tick = 13'024;
  chip.write(Register::direction_b, via2_pins::tick);
  chip.write(Register::auxiliary_control, via::t1_drives_pb7 | via::t1_free_runs);
  chip.start_timer(via::Source::t1, tick / 2 - 2);
  chip.wait(100);
  const std::vector<Time>& falls = chip.bench.falls_of(chip.bench.board.via1.ca1);
  chip.bench.require(
      chip.bench.wait_for([&] { return falls.size() >= 3; }, Chip::cycles(20 * tick)),
      "VIA2's T1 to make the tick on PB7",
      fmt::format("{} falls in {}", falls.size(), to_text(Chip::cycles(20 * tick))));
  require_cycles(chip, falls[2] - falls[1], tick,
                 "a tick, which is two toggles of VIA2's PB7 by T1,");
  return "it falls every " + to_text(falls[2] - falls[1]);
}

// The cases of what a Macintosh does with its VIAs. It would not feel an error of one cycle.
bool is_relied_on(const std::string& vector) {
  static const std::set<std::string> relied_on = {"t1_free_run_period",
                                                  "t1_only_counter_low_read_clears_flag",
                                                  "t2_flag_clearing_accesses",
                                                  "t2_one_shot_irq_once_across_wrap",
                                                  "ier_set_and_clear",
                                                  "ifr_bit7_follows_enabled_flags",
                                                  "ca1_cleared_by_port_a_read_not_register_15",
                                                  "pb7_free_run_square_wave"};
  return relied_on.count(vector) > 0;
}

std::string vectors(Chip& chip) {
  const auto tests = nlohmann::json::parse(builtin_file("tb/checks/via6522_vectors.json"));
  std::vector<std::string> differences;
  for (const nlohmann::json& test : tests) {
    const std::string name = test.at("name");
    const std::vector<VectorMismatch> mismatches = run_via_vector(test, *chip.spare(name));
    for (const VectorMismatch& mismatch : mismatches) {
      chip.bench.require(mismatch.is_one_cycle_off || !is_relied_on(name),
                         fmt::format("{} of case {}", mismatch.expected, name), mismatch.seen);
    }
    if (mismatches.empty() || is_disputed(test)) continue;
    differences.push_back(
        fmt::format("{} ({}, not {})", name, mismatches[0].seen, mismatches[0].expected));
  }
  chip.wait(1);
  if (differences.empty()) return fmt::format("{} cases", tests.size());
  return fmt::format(
      "it differs from a real 6522 in {} of {} cases, in ways that the Macintosh OS would not "
      "feel: {}",
      differences.size(), tests.size(), to_text(differences));
}

}  // namespace

void add_via_checks(Checks& checks, const Scenario& scenario) {
  const Model& model = *scenario.machine.model;
  for (const Chip::Which which : {Chip::Which::via1, Chip::Which::via2}) {
    const bool first = which == Chip::Which::via1;
    const auto add = [&](const char* name, const char* relies_on, std::string (*program)(Chip&)) {
      checks
          .add(fmt::format("via{}.{}", raw(which), name), relies_on,
               [which, program](Bench& bench) {
                 Chip chip(bench, which);
                 return program(chip);
               })
          .bare()
          .within(3s)
          .only_if(first || model.has_second_via(), "this machine has no VIA2")
          .only_if(first || !model.has_rbv(), "this machine has an RBV in VIA2's place");
    };
    add("clock", "The timers count at 783.36 kHz", clock_rate);
    add("flags", "An event sets its flag, which interrupts only if enabled", flags);
    add("timer1", "T1 runs free with a period of its latch plus 2", timer_1);
    add("timer2", "T2 times out once for each load", timer_2);
    add("races", "No access loses an event that comes in the same clock", try_races);
    add("counter", "Time from back-to-back counter reads never goes backwards", counter_reads);
    add("ports", "The ports drive their outputs and read their inputs", ports);
    if (first)
      add("shift", "The shift register takes an ADB byte, and then interrupts", shift_register);
    if (!first)
      add("square_wave", "PB7 toggles at each time-out of T1, which makes the tick", square_wave);
    add("vectors", "The chip does as a real 6522, as far as the OS can feel", vectors);
  }
}

}  // namespace macirq::tb
