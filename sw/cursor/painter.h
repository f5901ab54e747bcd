// The cursor's pixels. The caller sets CrsrBusy around any of this.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// The names of the three phases that move pixels, as listeners see them.
namespace cursor_phase {
constexpr std::string_view restore = "cursor.restore";
constexpr std::string_view save = "cursor.save";
constexpr std::string_view draw = "cursor.draw";
}  // namespace cursor_phase

struct Rect {
  Point top_left;
  Point bottom_right;
};
Rect load_rect(Processor& cpu, Address rect);
void store_rect(Processor& cpu, Address rect, const Rect& value);

class CursorPainter {
 public:
  /// Allocates the save area and the images, for the screen that the globals describe.
  explicit CursorPainter(const Os& os);

  /// Widens TheCrsr to the screen's depth, so that a move has only to shift and combine.
  void expand() const;
  /// Puts back what the cursor covered, if it is showing.
  void erase() const;
  /// Saves what lies at Mouse, and draws over it.
  void draw() const;

 private:
  /// The part of the screen under the cursor: clipped, and widened to whole longs.
  struct Box {
    Address screen;
    int row_bytes;
    int rows;
    int longs;
  };

  enum class Direction : bool { to_screen, from_screen };

  void copy(const Box& box, Direction direction) const;
  void combine(const Box& box, int first_row, int first_long, int shift) const;

  Processor& cpu_;
  Name restore_;
  Name save_;
  Name draw_;
};

}  // namespace macirq::sw
