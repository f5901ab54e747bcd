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

  friend constexpr bool operator==(const Raster& a, const Raster& b) {
    return a.width == b.width && a.height == b.height;
  }

  constexpr Clocks frame_dots() const { return Clocks{dots_per_line} * lines_per_frame; }
  constexpr Clocks visible_dots() const { return Clocks{dots_per_line} * height; }
};

constexpr Raster raster_512x342{Hertz{15'667'200}, 512, 704, 342, 370};   ///< built in, 60.15 Hz
constexpr Raster raster_512x384{Hertz{15'667'200}, 512, 640, 384, 407};   ///< 12-inch, 60.15 Hz
constexpr Raster raster_640x480{Hertz{30'240'000}, 640, 864, 480, 525};   ///< 13-inch, 66.67 Hz
constexpr Raster raster_640x870{Hertz{57'283'200}, 640, 832, 870, 918};   ///< portrait, 75 Hz
constexpr Raster raster_832x624{Hertz{57'283'200}, 832, 1152, 624, 667};  ///< 16-inch, 74.55 Hz

}  // namespace macirq
