// The two timers: their time-outs, and their counters while the rest of the chip is at work.
#include "tb/checks/via/programs.h"

namespace macirq::tb {
namespace {

using via::Register;

constexpr int wrap = 0x1'0000;

class TimerTrial {
 public:
  TimerTrial(ViaJig& jig, via::Source timer)
      : jig_(jig),
        timer_(timer),
        name_(jig.name_of(timer)),
        low_(timer == via::Source::t1 ? Register::t1_low : Register::t2_low),
        high_(timer == via::Source::t1 ? Register::t1_high : Register::t2_high) {
    jig.at_stake(timer, "keep the wrong time, or stop");
    jig.write(Register::enables, via::summary | via::bit(timer));
  }

  /// Returns the cycle of the write that starts it.
  Clocks start(unsigned count) {
    jig_.start_timer(timer_, 0xFFFF);
    jig_.wait();
    jig_.write(Register::flags, via::bit(timer_));
    jig_.wait();
    jig_.start_timer(timer_, count);
    return jig_.now() - 1_clk;
  }

  /// /IRQ must fall `cycles` after `from`. Returns when it did, with the flag cleared.
  Clocks require_time_out(Clocks from, std::int64_t cycles, const std::string& what) {
    const Clocks due = from + Clocks{cycles};
    while (!jig_.is_asking() && jig_.now() < due + Clocks{2 * cycles + 100}) jig_.wait(1);
    const Clocks fell = jig_.now();
    if (std::abs(raw(fell - due)) > ViaJig::slack) {
      jig_.fail(fmt::format("{} time-out {} to take {} cycles", name_, what, cycles),
                jig_.is_asking() ? fmt::format("one after {}", raw(fell - from)) : "none",
                std::min(fell, due));
    }
    jig_.wait();
    jig_.write(Register::flags, via::bit(timer_));
    jig_.wait();
    return fell;
  }

  void require_quiet(std::int64_t cycles, const std::string& expected) {
    for (; cycles > 0 && !jig_.is_asking(); --cycles) jig_.wait(1);
    jig_.require(!jig_.is_asking(), name_ + " " + expected, "it stay armed, and set its flag");
  }

  void try_one_shots() {
    for (const unsigned count : {0x1FFU, 0x0U, 0x1U, 0x2U, 0xFFU, 0x100U, 0x2A55U, 0x15AAU}) {
      const Clocks loaded = start(count);
      if (timer_ == via::Source::t1 && count < 0x10) jig_.write(Register::t1_latch_low, 0xF0);
      require_time_out(loaded, count + 2, fmt::format("from {}", count));
    }
    start(0xFFFF);
    require_quiet(50, "not to time out at once when it is loaded with $FFFF");
    start(40);
    jig_.wait(20);
    jig_.start_timer(timer_, 90);
    require_time_out(jig_.now() - 1_clk, 92, "from 90, loaded while it runs,");
    const Clocks loaded = start(200);
    jig_.write(low_, 50);
    require_time_out(loaded, 202, "from 200, with 50 then written to its low latch,");
    jig_.write(high_, 0);
    require_time_out(jig_.now() - 1_clk, 52, "from that latch");
  }

  /// The counter must show `right(cycles since the load)`, or be a few cycles out. If it is, then
  /// it must be so always. Between the reads, the chip's other parts are kept busy.
  void follow_counter(unsigned count, int cycles, const std::function<int(int)>& right) {
    const Clocks loaded = start(count);
    jig_.wait();
    std::vector<int> lags = {0, 1, -1, 2, -2, 3, -3};
    const std::vector<ViaAccess> accesses = every_access(jig_);
    for (unsigned step = 0; jig_.now() - loaded < Clocks{cycles}; ++step) {
      for (const Register reg : {high_, low_}) {
        const auto gone = static_cast<int>(raw(jig_.now() - loaded));
        const auto byte_at = [&](int lag) {
          return right(gone - lag) >> (reg == high_ ? 8 : 0) & 0xFF;
        };
        const int seen = jig_.read(reg);
        const auto misses = [&](int lag) { return right(gone - lag) >= 0 && byte_at(lag) != seen; };
        const int nearest = byte_at(lags.front());
        lags.erase(std::remove_if(lags.begin(), lags.end(), misses), lags.end());
        jig_.require(
            !lags.empty(),
            fmt::format("{} in {}, {} cycles after a load of {}, with the chip's other parts busy",
                        hex(static_cast<unsigned>(nearest)), jig_.name_of(reg), gone, count),
            hex(static_cast<unsigned>(seen)));
      }
      keep_busy(accesses[step % accesses.size()], step);
    }
    jig_.pins = {};
  }

  /// The same for its time-out, with nothing to clear the flag.
  void try_busy_time_out(unsigned count) {
    const Clocks loaded = start(count);
    const std::vector<ViaAccess> accesses = every_access(jig_);
    for (unsigned step = 0; jig_.now() - loaded < Clocks{count - 10}; ++step)
      keep_busy(accesses[step % accesses.size()], step);
    jig_.pins = {};
    require_time_out(loaded, count + 2,
                     fmt::format("from {}, with the chip's other parts busy,", count));
  }

  /// Each access meets a time-out of the running timer, which must go on.
  void try_accesses_at_time_outs() {
    constexpr int period = 40;
    for (const ViaAccess& access : every_access(jig_)) {
      if (is_own(access)) continue;
      for (int gap = -2; gap <= ViaJig::slack; ++gap) {
        const Clocks loaded = start(period - 2);
        jig_.wait(period - 1 + gap);
        access.make(jig_, access.reg == Register::auxiliary_control ? mode : 0);
        jig_.wait(2 * ViaJig::slack);
        jig_.write(Register::flags, via::bit(timer_));
        jig_.wait();
        require_time_out(loaded + Clocks{period}, period,
                         "after one that met " + access.name(jig_));
      }
    }
  }

  unsigned mode = 0;  ///< the timers' bits of the ACR

 private:
  bool is_own(const ViaAccess& access) const {
    const Register last = timer_ == via::Source::t1 ? Register::t1_latch_high : high_;
    return access.write && access.reg >= low_ && access.reg <= last;
  }

  void keep_busy(const ViaAccess& access, unsigned step) {
    ViaInputs& pins = jig_.pins;
    pins = {static_cast<std::uint8_t>(step * 37),
            static_cast<std::uint8_t>(step * 73),
            step % 3 == 0,
            step % 5 == 0,
            step % 4 < 2,
            step % 7 < 3};
    unsigned value = step / 32 % 2 == 0 ? 0 : 0x77;
    if (access.reg == Register::auxiliary_control)
      value = mode | (value == 0 ? via::shift_in_external : via::shift_out_external);
    if (access.reg == Register::enables) value &= ~unsigned{via::bit(timer_)};
    is_own(access) ? jig_.wait(1) : access.make(jig_, value);
  }

  ViaJig& jig_;
  via::Source timer_;
  std::string name_;
  Register low_;
  Register high_;
};

constexpr int unknown = -1;

// The Plus's and the SE's tones, and the tick.
void try_pb7(ViaJig& jig, TimerTrial& trial) {
  constexpr int period = 102;
  jig.write(Register::direction_b, 0xFF);
  jig.write(Register::port_b, 0x55);
  jig.write(Register::auxiliary_control, via::t1_drives_pb7 | via::t1_free_runs);
  trial.start(period - 2);
  jig.wait(period / 2);
  const unsigned first = jig.outputs().pb & 0x80U;
  for (unsigned half = 0; half < 8; ++half) {
    const Clocks began = jig.now();
    const unsigned others = half % 4 < 2 ? 0x55 : 0x2A;
    jig.write(Register::port_b, others | (half < 4 ? 0x80 : 0));
    jig.write(Register::auxiliary_control, via::t1_drives_pb7 | via::t1_free_runs |
                                               (half % 2 == 0 ? via::shift_in_external : 0U));
    jig.write(Register::flags, via::all_sources);
    jig.wait();
    jig.require_byte(jig.outputs().pb, (first ^ (half % 2 * 0x80)) | others, "port B's pins",
                     fmt::format("after {} time-outs of {}, each of which toggles PB7", half,
                                 jig.name_of(via::Source::t1)));
    jig.wait(period - raw(jig.now() - began));
  }
}

}  // namespace

std::string try_timer_1(ViaJig& jig) {
  constexpr int periods = 40;
  TimerTrial trial(jig, via::Source::t1);
  trial.try_one_shots();
  trial.require_quiet(300, "to time out once for each load in one-shot mode");
  trial.try_busy_time_out(1000);
  trial.follow_counter(0xA5C3, 600, [](int gone) { return 0xA5C3 + 1 - gone; });

  jig.write(Register::auxiliary_control, trial.mode = via::t1_free_runs);
  const Clocks first = trial.require_time_out(trial.start(498), 500, "from 498");
  Clocks last = first;
  for (int n = 0; n < periods; ++n)
    last = trial.require_time_out(last, 500, "as it runs free from 498");
  jig.require(last - first == Clocks{periods * 500},
              fmt::format("{} periods of {} from 498 to take {} cycles", periods,
                          jig.name_of(via::Source::t1), periods * 500),
              std::to_string(raw(last - first)));
  jig.write(Register::t1_latch_low, 0x21);
  jig.write(Register::t1_latch_high, 0x02);
  last = trial.require_time_out(last, 500, "after a write to its latches, which restarts nothing,");
  trial.require_time_out(last, 0x223, "from those latches");
  // Chips differ in what they show at the reload.
  trial.follow_counter(300, 1500, [](int gone) {
    const int count = 300 - (gone - 1) % 302;
    return count < 1 || count > 299 ? unknown : count;
  });
  trial.try_accesses_at_time_outs();
  try_pb7(jig, trial);
  return "a period of 500 cycles from 498";
}

// The Time Manager's clock is this counter, also after a time-out.
std::string try_timer_2(ViaJig& jig) {
  TimerTrial trial(jig, via::Source::t2);
  trial.try_one_shots();
  for (const unsigned mode : {0U, unsigned{via::t1_free_runs | via::t1_drives_pb7}}) {
    jig.write(Register::auxiliary_control, trial.mode = mode);
    trial.follow_counter(0xA5C3, 600, [](int gone) { return 0xA5C3 + 1 - gone; });
    trial.follow_counter(300, 900, [](int gone) { return (300 + 1 - gone + wrap) % wrap; });
    trial.try_busy_time_out(1000);
  }
  jig.at_stake(via::Source::t2, gets_false_interrupts);
  jig.write(Register::t2_low, 50);
  trial.require_quiet(wrap + 100, "to time out once for each load");
  return "one time-out for each load";
}

}  // namespace macirq::tb
