#include "tests/sw/screen.h"

#include "models/core/random.h"

namespace macirq::test {

CursorShape CursorShape::random(Seed seed, Point hot_spot) {
  Random bits(seed, "cursor");
  CursorShape shape{{}, {}, hot_spot};
  for (std::uint16_t& row : shape.data) row = static_cast<std::uint16_t>(bits.between(0, 0xFFFF));
  for (std::uint16_t& row : shape.mask) row = static_cast<std::uint16_t>(bits.between(0, 0xFFFF));
  return shape;
}

CursorShape CursorShape::read(Mac& mac, Address record) {
  CursorShape shape{{}, {}, mac.cpu.peek(Cell<Point>{record + 64})};
  for (unsigned row = 0; row < 16; ++row) {
    shape.data.at(row) = mac.cpu.peek(Cell<std::uint16_t>{record}[row]);
    shape.mask.at(row) = mac.cpu.peek(Cell<std::uint16_t>{record + 32}[row]);
  }
  return shape;
}

Address CursorShape::write(Mac& mac) const {
  const Address record = mac.os.allocate(Bytes{68});
  for (unsigned row = 0; row < 16; ++row) {
    mac.cpu.poke(Cell<std::uint16_t>{record}[row], data.at(row));
    mac.cpu.poke(Cell<std::uint16_t>{record + 32}[row], mask.at(row));
  }
  mac.cpu.poke(Cell<Point>{record + 64}, hot_spot);
  return record;
}

ScreenLayout ScreenLayout::toby(int depth) {
  return {video_card, Bytes{512 * 1024}, 0x20, 128 * depth, depth};
}

PatternedScreen::PatternedScreen(Mac& mac, const ScreenLayout& layout)
    : mac_(mac), layout_(layout), pattern_(raw(layout.size)) {
  Random noise(Seed{1}, "screen");
  for (std::uint8_t& byte : pattern_) byte = static_cast<std::uint8_t>(noise.between(0, 255));
  mac.toolbox.hide_cursor();
  within_reach([&] { mac.cpu.poke(layout.memory, pattern_); });
  set_cursor(CursorShape::random(Seed{1}, Point::at(5, 9)));
  mac.toolbox.show_cursor();
}

void PatternedScreen::set_cursor(const CursorShape& shape) {
  shape_ = shape;
  mac_.toolbox.set_cursor(shape.write(mac_));
}

void PatternedScreen::move_to(Point place) {
  mac_.toolbox.warp_mouse(place);
  if (layout_.height == 480) return pass_frames(mac_, 1);
  mac_.idle(17ms);  // more than a frame at 60.15 Hz
}

testing::AssertionResult PatternedScreen::shows(const CursorShape& shape, Point place) const {
  std::vector<std::uint8_t> expected = pattern_;
  const int depth = layout_.depth;
  for (int row = 0; row < 16; ++row) {
    for (int column = 0; column < 16; ++column) {
      const int x = place.h - shape.hot_spot.h + column;
      const int y = place.v - shape.hot_spot.v + row;
      if (x < 0 || x >= layout_.width || y < 0 || y >= layout_.height) continue;
      const auto is_set = [&](const auto& rows) {
        return (rows.at(static_cast<std::size_t>(row)) & 0x8000 >> column) != 0;
      };
      const bool direct = depth > 8;  // white is then all ones, and not zero
      for (int bit = x * depth; bit < (x + 1) * depth; ++bit) {
        const int offset = layout_.first_pixel + y * layout_.row_bytes + bit / 8;
        std::uint8_t& byte = expected.at(static_cast<std::size_t>(offset));
        const int place_value = 0x80 >> bit % 8;
        if (is_set(shape.mask)) {
          byte = static_cast<std::uint8_t>(direct ? byte | place_value : byte & ~place_value);
        }
        if (is_set(shape.data)) byte ^= static_cast<std::uint8_t>(place_value);
      }
    }
  }
  return holds(expected) << ", with the cursor at " << place.h << ", " << place.v;
}

testing::AssertionResult PatternedScreen::holds(const std::vector<std::uint8_t>& expected) const {
  std::vector<std::uint8_t> found;
  within_reach([&] { found = mac_.cpu.peek(layout_.memory, layout_.size); });
  if (found == expected) return testing::AssertionSuccess();
  const auto offset = std::mismatch(found.begin(), found.end(), expected.begin()).first -
                      found.begin() - layout_.first_pixel;
  const int row_bytes = layout_.row_bytes;
  return testing::AssertionFailure()
         << "byte " << offset % row_bytes << " of row " << offset / row_bytes << " is wrong";
}

void PatternedScreen::within_reach(const Code& code) const {
  if (!layout_.needs_32_bit_mode) return code();
  const Addressing before = mac_.toolbox.swap_mmu_mode(Addressing::bits32);
  code();
  mac_.toolbox.swap_mmu_mode(before);
}

}  // namespace macirq::test
