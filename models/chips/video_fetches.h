#pragma once

#include <optional>

#include "models/core/clock.h"

namespace macirq {

/// When video has the RAM, in cycles of a clock of its own. On each visible line it takes the last
/// `length` of every `period`, and on every line sound takes `sound` more just after.
struct FetchPattern {
  Hertz clock;
  std::int64_t line;
  std::int64_t visible;
  std::int64_t lines;
  std::int64_t visible_lines;
  std::int64_t period;
  std::int64_t length;
  std::int64_t sound;

  /// The Plus fetches a word in every second RAM cycle, and the SE two in every fourth.
  static FetchPattern compact(int cycles_per_fetch);
  /// The IIci's bursts of eight longs, spread evenly and as long as Apple's shares make them.
  static FetchPattern rbv(Depth depth);
};

/// Delays the processor's RAM cycles by the time that video takes. A cycle that a fetch cuts into
/// pays for the whole fetch, so back-to-back cycles get exactly the share that video leaves.
class VideoFetches {
 public:
  explicit VideoFetches(Hertz cpu_clock) : cpu_clock_(cpu_clock) {}

  void set(std::optional<FetchPattern> pattern);

  /// When `needed` clocks of RAM time, asked for at `start`, have been had.
  Clocks finish(Clocks start, Clocks needed) {
    if (start >= free_from_ && start + needed <= next_.begin) return start + needed;
    return finish_among_fetches(start, needed);
  }

 private:
  struct Fetch {
    Clocks begin;
    Clocks end;
  };

  Clocks finish_among_fetches(Clocks start, Clocks needed);
  void seek(Clocks at);
  void step();

  Hertz cpu_clock_;
  std::optional<FetchPattern> pattern_;
  Ratio to_cpu_{1, 1};

  // Cycles come in order, so it keeps its place: in the processor's clocks, and in the pattern.
  Clocks free_from_{};
  Fetch next_{never, never};
  std::int64_t line_start_ = 0;
  std::int64_t line_ = 0;  // of the frame
  std::int64_t dot_ = 0;   // at which next_ ends
};

}  // namespace macirq
