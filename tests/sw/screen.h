#pragma once

#include <array>

#include "tests/sw/guest.h"

namespace macirq::test {

/// A Cursor record.
struct CursorShape {
  /// Random, so that it has black, white, inverting and clear pixels and no symmetry.
  static CursorShape random(Seed seed, Point hot_spot);
  static CursorShape read(Mac& mac, Address record);
  Address write(Mac& mac) const;

  std::array<std::uint16_t, 16> data{};
  std::array<std::uint16_t, 16> mask{};
  Point hot_spot;
};

/// Where a machine keeps its pixels.
struct ScreenLayout {
  /// The Macintosh II Video Card, in slot 9.
  static ScreenLayout toby(int depth);

  Address memory;
  Bytes size;
  int first_pixel;
  int row_bytes;
  int depth;
  int width = 640;
  int height = 480;
  bool needs_32_bit_mode = false;
};

/// Fills all of the screen's memory with noise, and works out a pixel at a time what should
/// then be in it.
class PatternedScreen {
 public:
  /// Leaves the cursor showing, in a random shape.
  PatternedScreen(Mac& mac, const ScreenLayout& layout);
  explicit PatternedScreen(Mac& mac, int depth = 8)
      : PatternedScreen(mac, ScreenLayout::toby(depth)) {}

  void set_cursor(const CursorShape& shape);
  /// Warps the mouse, and waits for the retrace that moves the cursor.
  void move_to(Point place);

  testing::AssertionResult is_bare() const { return holds(pattern_); }
  testing::AssertionResult shows_cursor_at(Point place) const { return shows(shape_, place); }
  testing::AssertionResult shows(const CursorShape& shape, Point place) const;

 private:
  testing::AssertionResult holds(const std::vector<std::uint8_t>& expected) const;
  void within_reach(const Code& code) const;

  Mac& mac_;
  ScreenLayout layout_;
  std::vector<std::uint8_t> pattern_;
  CursorShape shape_;
};

/// Where the cursor begins.
constexpr Point screen_centre = Point::at(320, 240);

}  // namespace macirq::test
