#pragma once

#include "models/core/clock.h"

namespace macirq {

/// A monitor's timing. Frame 0 begins at power-on, with its first visible dot.
struct Raster {
  Hertz dot_clock;
  int width;
  int dots_per_line;
  int height;
  int lines_per_frame;

  Time frame_start(std::int64_t frame) const { return Clock(dot_clock).edge(frame_dots() * frame); }

  /// When vertical blanking begins in `frame`.
  Time retrace(std::int64_t frame) const {
    return Clock(dot_clock).edge(frame_dots() * frame + visible_dots());
  }

  bool blanking(Time at) const {
    return raw(Clock(dot_clock).cycle_at(at)) % raw(frame_dots()) >= raw(visible_dots());
  }

  constexpr Clocks frame_dots() const { return Clocks{dots_per_line} * lines_per_frame; }
  constexpr Clocks visible_dots() const { return Clocks{dots_per_line} * height; }
};

/// Apple's 13-inch monitor, at 66.67 Hz.
constexpr Raster raster_640x480{Hertz{30'240'000}, 640, 864, 480, 525};

}  // namespace macirq
