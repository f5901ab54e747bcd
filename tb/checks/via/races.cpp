// Moves each access across each event that it should leave alone.
#include <utility>

#include "tb/checks/via/programs.h"

namespace macirq::tb {
namespace {

using via::Register;

// The cycles on either side of an event, which are more than a chip's synchronisers can take.
constexpr int lead = ViaJig::slack + 2;

class Race {
 public:
  Race(ViaJig& jig, via::Source source, const ViaAccess& rival)
      : jig_(jig), source_(source), rival_(rival) {}

  /// The access comes `gap` cycles after the event, and a pin's edge in `quarter` of its cycle.
  void run(int gap, std::size_t quarter) {
    const ViaInputs after = prepare();
    const Clocks event = jig_.now() + Clocks{lead};
    for (int cycle = -lead; cycle <= lead + 1; ++cycle) {
      if (cycle == 0) {
        ViaCore::Quarters quarters;
        for (std::size_t n = 0; n < quarters.size(); ++n)
          quarters[n] = n < quarter ? jig_.pins : after;
        jig_.set_by_quarter(quarters);
      }
      cycle == gap ? rival_.make(jig_, value()) : jig_.wait(1);
    }
    const unsigned flags = jig_.flags();
    const bool is_lost = (flags & via::bit(source_)) == 0;
    if (!is_lost && !(clears_others() && (flags & via::bit(bystander())) != 0)) return;

    const std::string when =
        fmt::format(", with the access {} cycles after the event{}", gap,
                    is_timer() ? "" : fmt::format(" and the edge in clock {} of 4", quarter + 1));
    jig_.at_stake(is_lost ? source_ : bystander(),
                  is_lost ? "now and then miss an interrupt, or hang waiting for it"
                          : "now and then be interrupted twice");
    if (is_lost) {
      jig_.fail(
          fmt::format("{} flag to be set, though its event met {}{}", jig_.name_of(source_),
                      rival_.name(jig_), clears_others() ? " that clears the other flags" : ""),
          "the event lost" + when, event);
    }
    jig_.fail(fmt::format("{} to clear {} flag, though it met an event of {}", rival_.name(jig_),
                          jig_.name_of(bystander()), jig_.name_of(source_)),
              "it still set" + when, event);
  }

  bool is_timer() const { return source_ >= via::Source::t2; }

 private:
  bool clears_others() const { return rival_.write && rival_.reg == Register::flags; }
  via::Source bystander() const {
    return source_ == via::Source::ca1 ? via::Source::ca2 : via::Source::ca1;
  }
  unsigned mode() const { return source_ == via::Source::shift ? via::shift_in_external : 0; }

  unsigned value() const {
    switch (rival_.reg) {
      case Register::flags:
      case Register::enables: return via::all_sources & ~via::bit(source_);
      case Register::auxiliary_control: return mode();
      case Register::peripheral_control: return 0;
      default: return 0xFF;
    }
  }

  // Returns the pins that make the event, which is to come `lead` cycles from now.
  ViaInputs prepare() {
    jig_.pins = {};
    jig_.write(Register::auxiliary_control, mode());
    jig_.wait();
    if (source_ == via::Source::shift) {
      jig_.read(Register::shift);
      jig_.wait(2);
      for (int bit = 0; bit < 7; ++bit) jig_.pulse(true, 2, 2);
      jig_.pins.cb1 = false;
    }
    jig_.write(Register::flags, via::all_sources);
    if (clears_others()) jig_.provoke(bystander());
    if (is_timer()) jig_.start_timer(source_, lead - 1);
    const ViaInputs before = jig_.pins;
    jig_.pins.cb1 = true;
    if (bool* pin = jig_.pin_of(source_)) *pin = false;
    return std::exchange(jig_.pins, before);
  }

  ViaJig& jig_;
  via::Source source_;
  ViaAccess rival_;
};

}  // namespace

std::string try_races(ViaJig& jig) {
  int tries = 0;
  for (const via::Source source : jig.sources()) {
    for (const ViaAccess& rival : every_access(jig)) {
      if ((rival.may_clear() & via::bit(source)) != 0) continue;
      Race race(jig, source, rival);
      for (int gap = -1; gap <= ViaJig::slack; ++gap) {
        for (std::size_t quarter = 0; quarter < (race.is_timer() ? 1 : 4); ++quarter, ++tries)
          race.run(gap, quarter);
      }
    }
  }
  return fmt::format("no event was lost in {} tries", tries);
}

}  // namespace macirq::tb
