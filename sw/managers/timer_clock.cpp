#include "sw/managers/timer_clock.h"

#include <algorithm>

#include "sw/kernel/interrupts.h"

namespace macirq::sw {
namespace {

using via::Register;

constexpr Field<std::uint32_t> turns{0};
constexpr Bytes state_size{4};

constexpr Clocks grain{16};  // 20.425 µs
// The glue may run the chip a count ahead of time, and a reading says only which count it is in.
constexpr Clocks guard{2};

using CountsEachMicrosecond = std::ratio<raw(stock_via_clock), std::micro::den>;

}  // namespace

TimerClock::TimerClock(const Os& os) : os_(os), state_(os.allocate(state_size)) {}

void TimerClock::start(Address alarm_handler) const {
  Processor& cpu = os_.cpu;
  cpu.modify(at(Register::auxiliary_control), [](unsigned old) { return old | via::t1_free_runs; });
  cpu.store(at(Register::t1_low), 0xFE);  // with the two counts of a reload, 65,536 a turn
  cpu.store(at(Register::t1_high), 0xFF);
  const auto count_turn = [clock = *this] { masked(clock.os_.cpu, [&] { clock.read(); }); };
  take_via_source(os_, os_.model.via1, via::Source::t1,
                  os_.subroutine("timer clock", Role::dispatch, count_turn));
  take_via_source(os_, os_.model.via1, via::Source::t2, alarm_handler);
}

Clocks TimerClock::read() const {
  Processor& cpu = os_.cpu;
  constexpr std::uint8_t t1_flag = via::bit(via::Source::t1);
  const unsigned high_at_first = cpu.load(at(Register::t1_high));
  const bool flagged = (cpu.load(at(Register::flags)) & t1_flag) != 0;
  const unsigned high_before = cpu.load(at(Register::t1_high));
  const unsigned low = cpu.load(at(Register::t1_low));  // which clears the flag
  const unsigned high_after = cpu.load(at(Register::t1_high));
  cpu.spend(Cost::timer_read);

  const unsigned high = low >= 0x80 ? high_after : high_before;  // near its top, low has borrowed
  const auto reading = static_cast<std::uint16_t>(~(high << 8 | low));
  if (reading == 0) cpu.store(at(Register::flags), t1_flag);  // set as it was cleared, so still set
  // A reload between the test of the flag and its clearing shows only in the high byte.
  std::uint32_t whole = cpu.load(state_ + turns);
  if (flagged || high > high_at_first) cpu.store(state_ + turns, ++whole);
  return Clocks{std::int64_t{whole} << 16 | reading};
}

void TimerClock::set_alarm(Microseconds due) const {
  const Clocks count = count_at(due);
  const Clocks now = read();  // last, as the alarm is late by all that follows
  os_.cpu.spend(Cost::timer_arm);
  const Clocks wait = count <= now ? 0_clk : round_up(count + guard, grain) - now;
  const std::int64_t load = std::clamp<std::int64_t>(raw(wait) - 2, 0, 0xFFFF);  // N rings at N + 2
  os_.cpu.store(at(Register::t2_low), static_cast<std::uint8_t>(load));
  os_.cpu.store(at(Register::t2_high), static_cast<std::uint8_t>(load >> 8));
}

void TimerClock::silence() const { os_.cpu.store(at(Register::flags), via::bit(via::Source::t2)); }

bool TimerClock::has_come(Microseconds due) const { return due <= time_of(read() - guard); }

Microseconds TimerClock::time_of(Clocks count) const {
  os_.cpu.spend(Cost::timer_convert);
  return Microseconds{raw(count) * CountsEachMicrosecond::den / CountsEachMicrosecond::num};
}

Clocks TimerClock::count_at(Microseconds time) const {
  os_.cpu.spend(Cost::timer_convert);
  constexpr std::int64_t over = CountsEachMicrosecond::den;
  return Clocks{(time.count() * CountsEachMicrosecond::num + over - 1) / over};
}

}  // namespace macirq::sw
