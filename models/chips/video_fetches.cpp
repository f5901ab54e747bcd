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
  if (pattern) video_ = Clock(pattern->clock);
}

VideoFetches::Fetch VideoFetches::next(Clocks at) const {
  const FetchPattern& p = pattern_.value();
  for (std::int64_t line = raw(at) / p.line, dot = raw(at) % p.line;; ++line, dot = 0) {
    const auto ending = [&](std::int64_t end, std::int64_t length) {
      return Fetch{Clocks{line * p.line + end - length}, Clocks{line * p.line + end}};
    };
    if (dot < p.visible && line % p.lines < p.visible_lines) {
      return ending((dot / p.period + 1) * p.period, p.length);
    }
    if (dot < p.visible + 2 * p.sound) return ending(p.visible + 2 * p.sound, p.sound);
  }
}

Clocks VideoFetches::finish(Clocks start, Clocks needed) const {
  if (!pattern_) return start + needed;
  for (Fetch fetch = next(video_.cycle_at(cpu_.edge(start)));; fetch = next(fetch.end)) {
    const Clocks free = std::max(cpu_.next_edge(video_.edge(fetch.begin)) - start, 0_clk);
    if (needed <= free) return start + needed;
    needed -= free;
    start = std::max(start + free, cpu_.next_edge(video_.edge(fetch.end)));
  }
}

}  // namespace macirq
