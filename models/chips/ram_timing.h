#pragma once

#include <algorithm>
#include <array>

#include "models/chips/video_fetches.h"

namespace macirq {

/// What makes a RAM's cycles differ in length.
struct RamTraits {
  VideoFetches* video = nullptr;  ///< that shares it
  std::uint32_t shared_from = 0;  ///< the first byte of the bank that video shares
  /// The IIci's: it writes a clock sooner than it reads, needs a clock more straight after a write,
  /// bursts and refreshes. The figures are from Apple's developer note.
  bool has_controller = false;

  bool is_steady() const { return video == nullptr && !has_controller; }
};

/// Times the cycles of such a RAM, which must come in order.
class RamTiming {
 public:
  enum class Cycle : std::uint8_t { read, write, burst };
  /// What a burst takes after its first long.
  static constexpr Clocks rest_of_burst{3 * 2};
  static constexpr Clocks refresh{6};

  RamTiming(const RamTraits& traits, Hertz clock, Clocks read)
      : traits_(traits),
        lengths_{read, traits.has_controller ? std::max(read - 1_clk, 3_clk) : read,
                 read + rest_of_burst},
        refresh_period_(std::max(Clock(clock).nearest(15'600ns), refresh * 2)) {}

  bool bursts() const { return traits_.has_controller; }

  Clocks end_of(Clocks start, std::uint32_t offset, Cycle cycle) {
    const Clocks length = lengths_[raw(cycle)];
    if (!traits_.has_controller) return among_fetches(start, offset, length);
    if (start >= refresh_due_) start = after_refresh(start);
    const bool follows_write = start == last_end_ && last_cycle_ == Cycle::write;
    last_cycle_ = cycle;
    return last_end_ = among_fetches(start, offset, follows_write ? length + 1_clk : length);
  }

 private:
  Clocks among_fetches(Clocks start, std::uint32_t offset, Clocks length) const {
    return traits_.video != nullptr && offset >= traits_.shared_from
               ? traits_.video->finish(start, length)
               : start + length;
  }

  // A refresh waits for the cycle in progress, and overlaps its last clock.
  Clocks after_refresh(Clocks start) {
    const Clocks due = refresh_period_ * (start / refresh_period_);
    refresh_due_ = due + refresh_period_;
    return std::max(start, std::max(due, last_end_ - 1_clk) + refresh);
  }

  RamTraits traits_;
  std::array<Clocks, 3> lengths_;  // by Cycle
  Clocks refresh_period_;
  Clocks refresh_due_{};
  Clocks last_end_{};
  Cycle last_cycle_ = Cycle::read;
};

}  // namespace macirq
