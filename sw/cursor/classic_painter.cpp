#include <algorithm>

#include "sw/cursor/painter.h"

namespace macirq::sw {
namespace {

class ClassicPainter : public CursorPainter {
 public:
  ClassicPainter(Processor& cpu, Point size) : CursorPainter(cpu), size_(size) {}

  void draw() const override {
    cpu_.spend(Cost::cursor_place);
    const Point mouse = cpu_.load(lowmem::mouse);
    const Point hot_spot = cpu_.load(lowmem::the_crsr + cursor::hot_spot);
    const Point corner = Point::at(mouse.h - hot_spot.h, mouse.v - hot_spot.v);
    const int top = std::max<int>(corner.v, 0);
    const int bottom = std::min<int>(corner.v + cursor::side, size_.v);
    if (top >= bottom || corner.h <= -cursor::side || corner.h >= size_.h) return;

    const int left = std::clamp(corner.h & ~15, 0, size_.h - 32);
    const int row_bytes = cpu_.load(lowmem::screen_row);
    const Box box{cpu_.load(lowmem::scrn_base) + (top * row_bytes + left / 8), row_bytes,
                  bottom - top, 1, lowmem::crsr_save};
    cover(box, {Point::at(left, top), Point::at(left + 32, bottom)},
          [&] { combine(box, top - corner.v, corner.h - left); });
  }

 private:
  Box covered_box(const Rect& covered) const override {
    return {cpu_.load(lowmem::crsr_addr), cpu_.load(lowmem::screen_row),
            covered.bottom_right.v - covered.top_left.v, 1, lowmem::crsr_save};
  }

  // `shift` is negative past the left edge.
  void combine(const Box& box, int first_row, int shift) const {
    using Long = Cell<std::uint32_t>;
    for (int row = 0; row < box.rows; ++row) {
      const auto placed = [&](Field<std::uint16_t> image) {
        const std::uint64_t bits = cpu_.read((lowmem::the_crsr + image)[first_row + row]);
        return static_cast<std::uint32_t>(bits << 32 >> (16 + shift));
      };
      std::uint32_t pixels = cpu_.read(Long{box.saved}[row]);
      pixels &= ~placed(cursor::mask);
      pixels ^= placed(cursor::data);
      cpu_.write(Long{box.screen + row * box.row_bytes}, pixels);
      cpu_.spend(Cost::cursor_shift);
      cpu_.spend(Cost::cursor_row);
    }
  }

  Point size_;  // the ROM was made for one screen
};

}  // namespace

std::unique_ptr<CursorPainter> classic_painter(const Os& os, const Screen& screen) {
  return std::make_unique<ClassicPainter>(os.cpu, screen.size);
}

}  // namespace macirq::sw
