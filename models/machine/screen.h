#pragma once

#include <string>
#include <vector>

#include "models/chips/raster.h"

namespace macirq {

enum class VideoHardware : std::uint8_t {
  compact,  ///< the Plus's and SE's, at the top of RAM
  se30,     ///< VRAM on an 8-bit port
  rbv,      ///< the IIci's, in RAM
  toby,     ///< the Macintosh II Video Card
  mdc824,   ///< an idealised Display Card 8*24
};

constexpr bool is_card(VideoHardware video) { return video >= VideoHardware::toby; }

constexpr bool shares_ram(VideoHardware video) {
  return video == VideoHardware::compact || video == VideoHardware::rbv;
}

/// The depths on offer, lowest first.
std::vector<Depth> depths_of(VideoHardware video);

/// A screen, as its driver is told of it.
struct ScreenMode {
  std::string name = "video";  ///< of its retrace, as a source
  VideoHardware hardware{};
  Slot slot{};
  Depth depth{1};
  Raster monitor = raster_640x480;  ///< what a card drives

  Raster raster() const;
  int row_bytes() const;
  /// The top left pixel. Only the 8*24's address needs 32-bit mode.
  Address base(Bytes ram_size) const;
  /// Whether a physical address is in the memory that this screen shows.
  bool holds(Address address, Bytes ram_size) const;
};

}  // namespace macirq
