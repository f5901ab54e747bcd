#include "tb/checks/via_races.h"

#include "hw/rtl/via.h"

namespace macirq::tb {
namespace {

using via::Register;

/// An access that may meet an event.
struct Rival {
  const char* name;
  Register reg;
  bool write;
  unsigned clears;
};

constexpr unsigned side_a = via::bit(via::Source::ca1) | via::bit(via::Source::ca2);
constexpr unsigned side_b = via::bit(via::Source::cb1) | via::bit(via::Source::cb2);
constexpr std::array<Rival, 11> rivals = {{
    {"a write that clears the other flags", Register::flags, true, 0},
    {"a read of the flags", Register::flags, false, 0},
    {"a write of the enables", Register::enables, true, 0},
    {"a read of port A", Register::port_a, false, side_a},
    {"a read of register 15", Register::port_a_quiet, false, 0},
    {"a read of port B", Register::port_b, false, side_b},
    {"a write of port B", Register::port_b, true, side_b},
    {"a read of T1's low byte", Register::t1_low, false, via::bit(via::Source::t1)},
    {"a read of T2's low byte", Register::t2_low, false, via::bit(via::Source::t2)},
    {"a load of T2", Register::t2_high, true, via::bit(via::Source::t2)},
    {"a read of the shift register", Register::shift, false, via::bit(via::Source::shift)},
}};

struct Race {
  via::Source source;
  Rival rival;

  bool is_timer() const { return source >= via::Source::t2; }

  template <class Target>
  void make_access(Target& chip) const {
    rival.write ? chip.write(rival.reg, via::all_sources & ~via::bit(source))
                : void(chip.read(rival.reg));
  }

  void lose(ViaUnderTest& chip, const std::string& how) const {
    chip.bench.fail(
        fmt::format("{} flag to be set, though its event met {}", chip.name_of(source), rival.name),
        "the event lost" + how);
  }
};

// Returns the number of tries.
int race_on_the_board(ViaUnderTest& chip, const Race& race) {
  constexpr auto cycles = ViaUnderTest::cycles;
  const Time lead = cycles(6);
  const Time step = race.is_timer() ? cycles(1) + Time{1} : cycles(1) / 4;
  int tries = 0;
  for (Time delay = lead - cycles(4); delay <= lead + cycles(6); delay += step, ++tries) {
    chip.provoke(race.source, delay);
    chip.bench.cpu.spend(chip.bench.clocks_in(lead));
    race.make_access(chip);
    chip.wait(10);
    if (!chip.flag(race.source)) race.lose(chip, "");
  }
  return tries;
}

/// A chip off the board, where an access can be put in any cycle and an edge in any clock. On the
/// board, the two clocks drift past each other, and a sweep can step over the one cycle that
/// counts.
class SpareVia {
 public:
  explicit SpareVia(std::unique_ptr<ViaCore> core)
      : core_(std::move(core)), rtl_(dynamic_cast<hw::RtlVia*>(core_.get())) {}

  /// Each takes a cycle.
  std::uint8_t read(Register reg) {
    const std::uint8_t value = core_->read(reg);
    wait(1);
    return value;
  }
  void write(Register reg, unsigned value) {
    core_->write(reg, static_cast<std::uint8_t>(value));
    wait(1);
  }

  int clocks_a_cycle() const { return rtl_ != nullptr ? hw::RtlVia::clocks_a_cycle : 1; }

  /// Whether the flag is set after an access `gap` cycles after the event, which may be negative.
  /// A pin's edge comes in `clock` of its cycle.
  bool keeps_event(const Race& race, int gap, int clock) {
    if (rtl_ != nullptr) rtl_->change_inputs_in(clock);
    const ViaInputs at_event = prepare(race.source);
    for (int cycle = -lead; cycle <= 2 * lead; ++cycle) {
      if (cycle == 0) core_->set_inputs(at_event);
      cycle == gap ? race.make_access(*this) : wait(1);
    }
    return (read(Register::flags) & via::bit(race.source)) != 0;
  }

  /// The cycles before the event, which are more than a chip's synchronisers can take.
  static constexpr int lead = 6;

 private:
  void wait(int cycles) { core_->advance_to(now_ += Clocks{cycles}); }
  void hold(const ViaInputs& pins) {
    core_->set_inputs(pins);
    wait(lead);
  }

  // Returns the pins that make the event.
  ViaInputs prepare(via::Source source) {
    using via::Source;
    ViaInputs pins;
    write(Register::auxiliary_control, 0);
    hold(pins);
    if (source == Source::shift) {
      write(Register::auxiliary_control, via::shift_in_external);
      read(Register::shift);
      for (int edge = 0; edge < 15; ++edge) {
        pins.cb1 = !pins.cb1;
        hold(pins);
      }
    }
    write(Register::flags, via::all_sources);
    if (source >= Source::t2) {
      write(source == Source::t1 ? Register::t1_low : Register::t2_low, lead);
      write(source == Source::t1 ? Register::t1_high : Register::t2_high, 0);
    }
    pins.ca1 = source != Source::ca1;
    pins.ca2 = source != Source::ca2;
    pins.cb1 = source != Source::cb1;
    pins.cb2 = source != Source::cb2;
    return pins;
  }

  std::unique_ptr<ViaCore> core_;
  hw::RtlVia* rtl_;
  Clocks now_{};
};

int race_off_the_board(ViaUnderTest& chip, SpareVia& spare, const Race& race) {
  const int clocks = race.is_timer() ? 1 : spare.clocks_a_cycle();
  int tries = 0;
  for (int gap = -2; gap <= SpareVia::lead; ++gap) {
    for (int clock = 0; clock < clocks; ++clock, ++tries) {
      if (spare.keeps_event(race, gap, clock)) continue;
      race.lose(
          chip,
          fmt::format(
              " by a chip off the board, with the access {} cycles after it{}", gap,
              clocks > 1 ? fmt::format(" and the edge in clock {} of {}", clock + 1, clocks) : ""));
    }
  }
  return tries;
}

}  // namespace

// The board comes first, as a failure there has a waveform.
std::string try_races(ViaUnderTest& chip) {
  std::vector<Race> races;
  for (const via::Source source : ViaUnderTest::sources) {
    for (const Rival& rival : rivals) {
      if ((rival.clears & via::bit(source)) == 0) races.push_back({source, rival});
    }
  }
  int tries = 0;
  for (const Race& race : races) tries += race_on_the_board(chip, race);
  SpareVia spare(chip.spare("spare"));
  for (const Race& race : races) tries += race_off_the_board(chip, spare, race);
  chip.wait(1);
  return fmt::format("no event was lost in {} tries", tries);
}

}  // namespace macirq::tb
