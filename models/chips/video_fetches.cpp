#include "models/chips/video_fetches.h"

#include <algorithm>
#include <array>

#include "models/chips/raster.h"

namespace macirq {

FetchPattern FetchPattern::compact(int cycles_per_fetch) {
  constexpr Raster raster = raster_512x342;
  constexpr int ram_cycle = 8;  // dots
  return {raster.dot_clock, raster.dots_per_line,         raster.width, raster.lines_per_frame,
          raster.height,    ram_cycle * cycles_per_fetch, ram_cycle,    ram_cycle};
}

FetchPattern FetchPattern::rbv(Depth depth) {
  constexpr std::array<int, 4> percent_taken = {6, 13, 26, 64};  // the Guide's table 12-4
  constexpr Raster raster = raster_640x480;
  constexpr int fine = 64;  // counts in a dot, so that the shares come out whole
  constexpr int burst_bits = 8 * 32;
  const std::int64_t bursts = raster.width * raster.height * raw(depth) / burst_bits;
  const std::int64_t period = raw(raster.frame_dots()) * fine / bursts;
  const std::int64_t length =
      period * percent_taken.at(static_cast<std::size_t>(__builtin_ctz(raw(depth)))) / 100;
  return {Hertz{raw(raster.dot_clock) * fine}, period, period, 1, 1, period, length, 0};
}

void VideoFetches::set(std::optional<FetchPattern> pattern) {
  pattern_ = pattern;
  free_from_ = pattern ? never : 0_clk;
  next_ = {never, never};
  if (pattern) to_cpu_ = Ratio(raw(cpu_clock_), raw(pattern->clock));
}

// To the first fetch of the line that `at` is in.
void VideoFetches::seek(Clocks at) {
  const FetchPattern& p = pattern_.value();
  const std::int64_t line = Ratio(raw(p.clock), raw(cpu_clock_)).down(raw(at)) / p.line;
  line_start_ = line * p.line;
  line_ = line % p.lines;
  dot_ = 0;
  next_.end = Clocks{to_cpu_.up(line_start_)};
  step();
}

inline void VideoFetches::step() {
  const FetchPattern& p = pattern_.value();
  const std::int64_t last_dot = p.visible + 2 * p.sound;
  if (dot_ == last_dot) {
    line_start_ += p.line;
    line_ = line_ + 1 == p.lines ? 0 : line_ + 1;
    dot_ = 0;
  }
  const bool is_pixels = dot_ < p.visible && line_ < p.visible_lines;
  dot_ = is_pixels ? dot_ + p.period : last_dot;
  const std::int64_t end = line_start_ + dot_;
  free_from_ = next_.end;
  next_ = {Clocks{to_cpu_.up(end - (is_pixels ? p.length : p.sound))}, Clocks{to_cpu_.up(end)}};
}

Clocks VideoFetches::finish_among_fetches(Clocks start, Clocks needed) {
  constexpr Clocks far{256};
  if (start < free_from_ || start - far > next_.end) seek(start);
  for (;; step()) {
    if (next_.end <= start) continue;
    const Clocks free = std::max(next_.begin - start, 0_clk);
    if (needed <= free) return start + needed;
    needed -= free;
    start = next_.end;
  }
}

}  // namespace macirq
