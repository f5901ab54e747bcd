#include "hw/io/sound_chip.h"

namespace macirq::hw {
namespace {

constexpr Clocks full{asc::fifo_size};
constexpr Clocks half{asc::fifo_size / 2};
// So that a sample played during a refill, just as the level passes half, does not ask again.
constexpr Clocks hysteresis{16};

}  // namespace

SoundChip::SoundChip(const sc_core::sc_module_name& name, const Clock& cpu_clock,
                     EventStream& events)
    : Target(name, window),
      read_time_(cpu_clock.edge(5_clk)),
      write_time_(cpu_clock.edge(4_clk)),
      events_(events),
      source_(events.name("sound")) {
  take_quantum_hint();
  on_event("play", wake_, AtStart::wait, [this] { wake(); });
}

Time SoundChip::access(const Access& access, Time start) {
  access.catch_up(start);
  play_to(start);
  if (access.write) {
    write(access);
    return start + write_time_;
  }
  inspect(access);
  if (access.offset == asc::status) driver_.set(true, start);
  return start + read_time_;
}

bool SoundChip::inspect(const Access& access) {
  if (access.write) return false;
  const unsigned status =
      (driver_.level() ? 0U : asc::half_empty) | (refilled_ ? 0U : asc::still_low);
  access.fill(access.offset == asc::status ? static_cast<std::uint8_t>(status) : 0);
  return true;
}

void SoundChip::write(const Access& access) {
  if (access.offset == asc::mode) {
    playing_ = access.bytes[0] == 1;
  } else if (access.offset < asc::fifo_size) {
    level_ = std::min(level_ + Clocks{access.size}, full);
    refilled_ |= level_ > half + hysteresis;
  }
  dry_at_ = sample_ + level_ + 1_clk;
  plan();
}

void SoundChip::play_to(Time time) {
  const Clocks now = samples_.cycle_at(time);
  if (playing_) level_ = std::max(level_ - (now - sample_), 0_clk);
  sample_ = now;
}

void SoundChip::wake() {
  wake_at_ = never;
  play_to(kernel_time());
  if (playing_ && refilled_ && level_ <= half) {
    refilled_ = false;
    events_.emit(Request{kernel_time(), source_});
    driver_.set(false, kernel_time());
  }
  if (playing_ && sample_ >= dry_at_) {
    dry_at_ = sample_ + half;
    events_.emit(Refusal{kernel_time(), source_});
  }
  plan();
}

// Most writes only put the next event off, and waking early costs less than moving the alarm.
inline void SoundChip::plan() {
  const Clocks next = refilled_ ? sample_ + std::max(level_ - half, 1_clk) : dry_at_;
  if (!playing_ || next >= wake_at_) return;
  wake_at_ = next;
  wake_.set(samples_.edge(next));
}

}  // namespace macirq::hw
