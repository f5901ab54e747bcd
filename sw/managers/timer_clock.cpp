#include "sw/managers/timer_clock.h"

#include <algorithm>

#include "sw/kernel/interrupts.h"

namespace macirq::sw {
namespace {

using via::Register;

// The count in which the counter shows $FFFF, and what measure_reload() found.
constexpr Field<std::uint32_t> time_out_high{0};
constexpr Field<std::uint32_t> time_out_low{4};
constexpr Field<std::uint8_t> reload_pause{8};
constexpr Field<std::uint8_t> reload_counts{9};
constexpr Bytes state_size{10};

constexpr Clocks grain{16};  // 20.425 µs
// The glue may run the chip a count ahead of time, and a reading says only which count it is in.
constexpr Clocks guard{2};
constexpr Clocks wrap{0x1'0000};
// Below this count, a flag is not taken to mean that the counter has passed zero.
constexpr Clocks last_page = wrap - TimerClock::turn;

using CountsEachMicrosecond = std::ratio<raw(stock_via_clock), std::micro::den>;

}  // namespace

TimerClock::TimerClock(const Os& os) : os_(os), state_(os.allocate(state_size)) {}

void TimerClock::start(Address alarm_handler) const {
  measure_reload();
  os_.cpu.store(at(Register::t2_low), (raw(turn) - 1) & 0xFF);
  os_.cpu.store(at(Register::t2_high), (raw(turn) - 1) >> 8);
  os_.cpu.store(state_ + time_out_low, raw(turn));
  take_via_source(os_, os_.model.via1, via::Source::t2, alarm_handler);
}

// Where the VIA paces the accesses, as on every stock machine, they are always the same number of
// counts apart. On a slower board, a pause is sought that makes them so.
void TimerClock::measure_reload() const {
  constexpr int longest_pause = 128;
  constexpr int most_repeats = 1024;
  Processor& cpu = os_.cpu;
  const auto low_after = [&](int pause) {
    cpu.load(at(Register::t2_high));
    cpu.spend(Clocks{pause});
    return cpu.load(at(Register::t2_low));
  };
  struct {
    int pause = 0;
    std::uint8_t counts = 0;
    int repeats = 0;
  } best;
  for (int pause = 0; pause < longest_pause; ++pause) {
    const std::uint8_t first = low_after(pause);
    std::uint8_t last = low_after(pause);
    const auto counts = static_cast<std::uint8_t>(first - last);
    const bool is_paced = os_.model.has_e_clock() || counts == 2;
    const int enough = is_paced ? 32 : most_repeats;
    int repeats = 1;
    for (; repeats < enough && low_after(pause) == (last -= counts);) ++repeats;
    if (repeats > best.repeats) best = {pause, counts, repeats};
    if (repeats == enough) break;
  }
  // Chips differ by a count in how soon they show what is loaded.
  cpu.store(at(Register::t2_low), 0xFF);
  cpu.store(at(Register::t2_high), 0xFF);
  const int counted = 0xFF - low_after(best.pause);
  cpu.store(state_ + reload_pause, static_cast<std::uint8_t>(best.pause));
  cpu.store(state_ + reload_counts, static_cast<std::uint8_t>(2 * best.counts - counted));
}

// It clears the flag.
std::uint16_t TimerClock::read_counter() const {
  const unsigned high_before = os_.cpu.load(at(Register::t2_high));
  const unsigned low = os_.cpu.load(at(Register::t2_low));
  const unsigned high_after = os_.cpu.load(at(Register::t2_high));
  const unsigned high = low >= 0x80 ? high_after : high_before;  // near its top, low has borrowed
  return static_cast<std::uint16_t>(high << 8 | low);
}

Clocks TimerClock::time_out() const {
  const std::int64_t high = os_.cpu.load(state_ + time_out_high);
  return Clocks{high << 32 | os_.cpu.load(state_ + time_out_low)};
}

// A time-out between the test of the flag and its clearing shows in a count that is never loaded.
Clocks TimerClock::read_clearing(Clocks time_out) const {
  const bool flagged = (os_.cpu.load(at(Register::flags)) & via::bit(via::Source::t2)) != 0;
  const Clocks count{read_counter()};
  os_.cpu.spend(Cost::timer_read);
  const bool has_passed = count >= turn || (flagged && count >= last_page);
  return time_out - 1_clk - count + (has_passed ? wrap : 0_clk);
}

Clocks TimerClock::read_again(Clocks time_out, Clocks last_reading) const {
  return last_reading +
         Clocks{raw(time_out - 1_clk - last_reading - Clocks{read_counter()}) & (raw(wrap) - 1)};
}

void TimerClock::reload(Clocks wait, Clocks time_out, Clocks last_reading) const {
  Processor& cpu = os_.cpu;
  const std::int64_t load = std::clamp<std::int64_t>(raw(wait) - 2, 0, raw(turn) - 1);
  const Clocks pause{cpu.load(state_ + reload_pause)};
  cpu.store(at(Register::t2_low), static_cast<std::uint8_t>(load));
  const Clocks now = read_again(time_out, last_reading);
  cpu.spend(pause);
  cpu.store(at(Register::t2_high), static_cast<std::uint8_t>(load >> 8));
  cpu.spend(Cost::timer_read);
  // On some chips, a time-out that met the reload sets the flag just after it.
  if (Clocks{load} >= last_page) {
    cpu.load(at(Register::flags));
    cpu.store(at(Register::flags), via::bit(via::Source::t2));
  }
  const std::int64_t next = raw(now) + cpu.load(state_ + reload_counts) + load + 1;
  cpu.store(state_ + time_out_high, static_cast<std::uint32_t>(next >> 32));
  cpu.store(state_ + time_out_low, static_cast<std::uint32_t>(next));
}

// If the reading has taken the flag of an alarm, that rings again.
Clocks TimerClock::read() const {
  const Clocks alarm = time_out();
  const Clocks now = read_clearing(alarm);
  if (now + guard + 1_clk >= alarm) reload(0_clk, alarm, now);
  return now;
}

Clocks TimerClock::stop_alarm() const { return read_clearing(time_out()); }

void TimerClock::set_alarm(std::optional<Microseconds> due, Clocks stopped_at) const {
  const Clocks count = count_at(due.value_or(0us));
  const Clocks alarm = time_out();
  const Clocks now = read_again(alarm, stopped_at);  // last: the alarm is late by all that follows
  os_.cpu.spend(Cost::timer_arm);
  Clocks wait = count <= now ? 0_clk : round_up(count + guard, grain) - now;
  if (!due || wait > turn) wait = round_up(now + 1_clk, turn) - now;
  reload(wait, alarm, now);
}

bool TimerClock::has_come(Microseconds due, Clocks now) const {
  return due <= time_of(now - guard);
}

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
