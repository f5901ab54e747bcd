// Guest code for the tests of the Time Manager.
#pragma once

#include "tests/sw/guest.h"

namespace macirq::test {

/// Apple's unit of 16 counts at 783,360 Hz, rounded up.
constexpr Time timer_grain = 20'425ns;
/// Allowed for a call and an interrupt together on a stock Macintosh II: about 3,000 clocks.
constexpr Time timer_slack = 200us;

inline double in_us(Time span) { return std::chrono::duration<double, std::micro>(span).count(); }

/// Matches microseconds that are not below `least`, and at most `slack` above it.
inline auto just_over(Time least, Time slack = timer_slack) {
  return testing::AllOf(testing::Ge(in_us(least)), testing::Le(in_us(least + slack)));
}

/// A Macintosh II on which only VIA1's timer 2 interrupts.
inline void on_timers_only(const std::string& toml, const Program& program) {
  on_mac("duration = '7200s'\n" + toml, [&](Mac& mac) {
    silence_machine(mac);
    mac.cpu.store(sw::via_register(mac.os.model.via1, via::Register::enables),
                  via::summary | via::bit(via::Source::t2));
    program(mac);
  });
}

/// An installed task, which notes by the simulator's clock when it runs.
class TimerTask {
 public:
  enum class Kind : bool { plain, extended };

  explicit TimerTask(
      Mac& mac, Kind kind = Kind::plain, Code code = [] {})
      : record(mac.os.allocate(Bytes{22})), mac_(mac), kind_(kind) {
    mac.cpu.poke(pointer_at(record), Address{0xDEAD'BEEF});  // the link is for the OS to set
    mac.cpu.poke(routine(), new_routine(mac, [this, code = std::move(code)] {
                   runs.push_back(in_us(mac_.cpu.time() - start_));
                   code();
                 }));
    install();
  }
  TimerTask(const TimerTask&) = delete;
  TimerTask& operator=(const TimerTask&) = delete;

  void install() {
    sw::Toolbox& toolbox = mac_.toolbox;
    EXPECT_EQ(raw(kind_ == Kind::plain ? toolbox.ins_time(record) : toolbox.ins_x_time(record)),
              no_err);
  }
  void prime(std::int32_t count) { EXPECT_EQ(raw(mac_.toolbox.prime_time(record, count)), no_err); }
  /// Primes the task, and counts its runs and their times afresh.
  void start(std::int32_t count) {
    runs.clear();
    start_ = mac_.cpu.time();
    prime(count);
  }
  /// Returns tmCount.
  std::int32_t remove() {
    EXPECT_EQ(raw(mac_.toolbox.rmv_time(record)), no_err);
    return mac_.cpu.peek(Cell<std::int32_t>{record + 10});
  }

  bool is_active() const { return mac_.cpu.peek(word_at(record + 4)) < 0; }
  Cell<Address> routine() const { return pointer_at(record + 6); }
  Cell<std::uint32_t> wake_up() const { return {record + 14}; }
  Cell<std::uint32_t> reserved() const { return {record + 18}; }

  const Address record;
  std::vector<double> runs;  ///< microseconds after start()

 private:
  Mac& mac_;
  Kind kind_;
  Time start_{};
};

}  // namespace macirq::test
