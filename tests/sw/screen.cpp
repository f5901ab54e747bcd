#include "tests/sw/screen.h"

#include "models/core/random.h"

namespace macirq::test {
namespace {

constexpr Bytes vram_size{512 * 1024};
constexpr int first_pixel = 0x20;
constexpr int row_bytes_at_1_bit = 128;

}  // namespace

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

PatternedScreen::PatternedScreen(Mac& mac, int depth)
    : mac_(mac), depth_(depth), pattern_(raw(vram_size)) {
  Random noise(Seed{1}, "screen");
  for (std::uint8_t& byte : pattern_) byte = static_cast<std::uint8_t>(noise.between(0, 255));
  mac.toolbox.hide_cursor();
  mac.cpu.poke(video_card, pattern_);
  set_cursor(CursorShape::random(Seed{1}, Point::at(5, 9)));
  mac.toolbox.show_cursor();
}

void PatternedScreen::set_cursor(const CursorShape& shape) {
  shape_ = shape;
  mac_.toolbox.set_cursor(shape.write(mac_));
}

void PatternedScreen::move_to(Point place) {
  mac_.toolbox.warp_mouse(place);
  pass_frames(mac_, 1);
}

testing::AssertionResult PatternedScreen::shows(const CursorShape& shape, Point place) const {
  std::vector<std::uint8_t> expected = pattern_;
  for (int row = 0; row < 16; ++row) {
    for (int column = 0; column < 16; ++column) {
      const int x = place.h - shape.hot_spot.h + column;
      const int y = place.v - shape.hot_spot.v + row;
      if (x < 0 || x >= 640 || y < 0 || y >= 480) continue;
      const auto is_set = [&](const auto& rows) {
        return (rows.at(static_cast<std::size_t>(row)) & 0x8000 >> column) != 0;
      };
      const int offset = first_pixel + y * row_bytes_at_1_bit * depth_ + x * depth_ / 8;
      std::uint8_t& byte = expected.at(static_cast<std::size_t>(offset));
      const int pixel = ((1 << depth_) - 1) << (8 - depth_ - x * depth_ % 8);
      if (is_set(shape.mask)) byte &= static_cast<std::uint8_t>(~pixel);
      if (is_set(shape.data)) byte ^= static_cast<std::uint8_t>(pixel);
    }
  }
  return holds(expected) << ", with the cursor at " << place.h << ", " << place.v;
}

testing::AssertionResult PatternedScreen::holds(const std::vector<std::uint8_t>& expected) const {
  const std::vector<std::uint8_t> found = mac_.cpu.peek(video_card, vram_size);
  if (found == expected) return testing::AssertionSuccess();
  const auto offset = std::mismatch(found.begin(), found.end(), expected.begin()).first -
                      found.begin() - first_pixel;
  const int row_bytes = row_bytes_at_1_bit * depth_;
  return testing::AssertionFailure()
         << "byte " << offset % row_bytes << " of row " << offset / row_bytes << " is wrong";
}

}  // namespace macirq::test
