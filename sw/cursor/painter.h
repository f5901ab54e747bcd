// The cursor's pixels. The caller sets CrsrBusy around any of this.
#pragma once

#include <memory>

#include "sw/abi/rect.h"
#include "sw/cursor/cursor.h"

namespace macirq::sw {

/// The names of the three phases that move pixels, as listeners see them.
namespace cursor_phase {
constexpr std::string_view restore = "cursor.restore";
constexpr std::string_view save = "cursor.save";
constexpr std::string_view draw = "cursor.draw";
}  // namespace cursor_phase

class CursorPainter {
 public:
  virtual ~CursorPainter() = default;

  /// TheCrsr has changed.
  virtual void take_shape() const {}
  /// Puts back what the cursor covered, if it is showing.
  void erase() const;
  /// Saves what lies at Mouse, and draws over it.
  virtual void draw() const = 0;

 protected:
  /// The part of the screen under the cursor, clipped and widened to whole longs, and where it is
  /// saved.
  struct Box {
    Address screen;
    int row_bytes;
    int rows;
    int longs;
    Address saved;
  };

  explicit CursorPainter(Processor& cpu);

  /// The box that CrsrAddr and CrsrRect describe.
  virtual Box covered_box(const Rect& covered) const = 0;

  /// Notes the box in the globals, saves it, and calls `combine` to draw.
  void cover(const Box& box, const Rect& covered, const std::function<void()>& combine) const;

  Processor& cpu_;

 private:
  enum class Direction : bool { to_screen, from_screen };

  void copy(const Box& box, Direction direction) const;

  Name restore_;
  Name save_;
  Name draw_;
};

/// Color QuickDraw's: any depth, in aligned longs, from images widened beforehand.
std::unique_ptr<CursorPainter> colour_painter(const Os& os, const Screen& screen);
/// The Plus's and SE's: one long of each row, on a word boundary, straight from TheCrsr.
std::unique_ptr<CursorPainter> classic_painter(const Os& os, const Screen& screen);

}  // namespace macirq::sw
