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
  own,      ///< one of the scenario's cards
};

constexpr bool is_card(VideoHardware video) { return video >= VideoHardware::toby; }

constexpr bool shares_ram(VideoHardware video) {
  return video == VideoHardware::compact || video == VideoHardware::rbv;
}

/// The depths on offer, lowest first.
std::vector<Depth> depths_of(VideoHardware video);

/// A depth that a card of the user's offers.
struct OwnMode {
  Depth depth{};
  int width = 0;
  int height = 0;
  int row_bytes = 0;
  Address base{};
};

/// A screen, as its driver is told of it. One with a ROM is told only the slot and the depth.
struct ScreenMode {
  std::string name = "video";  ///< of its retrace, as a source
  VideoHardware hardware{};
  Slot slot{};
  Depth depth{1};
  Raster monitor = raster_640x480;  ///< what a card drives

  std::vector<OwnMode> own_modes{};  ///< at least one, for a card of the user's
  Time own_frame = 15ms;

  bool is_own() const { return hardware == VideoHardware::own; }
  /// Lowest first.
  std::vector<Depth> depths() const;
  /// That of its depth, or else the first.
  const OwnMode& own_mode() const;
  /// Of a card of the user's, only the size and the time of a frame are known.
  Raster raster() const;
  int row_bytes() const;
  /// The top left pixel. Of ours, only the 8*24's address needs 32-bit mode.
  Address base(Bytes ram_size) const;
  /// Whether a physical address is in the memory that this screen shows.
  bool holds(Address address, Bytes ram_size) const;
};

}  // namespace macirq
