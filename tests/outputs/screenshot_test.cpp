#include "tb/trace/screenshot.h"

#include "models/chips/register_maps.h"
#include "models/machine/address_map.h"
#include "tests/support/mac.h"
#include "tests/support/picture.h"
#include "tests/support/terminal.h"

namespace macirq::test {
namespace {

constexpr std::uint32_t white = 0xFF'FFFF;
constexpr std::uint32_t black = 0;

class Screenshot : public AtTheTerminal {};

// The arrow starts in the middle: its tip is there, and its left edge is black beside white.
TEST_F(Screenshot, ShowsTheCheckeredDesktopAndTheCursorOnEveryScreen) {
  for (const auto& [options, width] : {std::pair{"", 640U},
                                       {"--set video.depth=2", 640},
                                       {"--machine plus", 512},
                                       {"--machine se30", 512},
                                       {"--machine iici --set video.depth=4", 640}}) {
    SCOPED_TRACE(options);
    expect_status(
        0, std::string("macirq run --duration 40ms --set mouse.moving=false --screenshot s.png ") +
               options);
    const Picture picture(path("s.png"));
    ASSERT_EQ(picture.image.width, width);
    const unsigned left = width / 2 - 1;
    const unsigned top = picture.image.height / 2 - 1;
    for (unsigned y = top + 1; y < top + 9; ++y) {
      EXPECT_EQ(picture.at(left, y), white);
      EXPECT_EQ(picture.at(left + 1, y), black);
    }
    int wrong = 0;
    for (unsigned y = 0; y < picture.image.height; ++y) {
      for (unsigned x = 0; x < width; ++x) {
        if (x - left >= 16 || y - top >= 16)
          wrong += picture.at(x, y) != ((x + y) % 2 == 0 ? black : white) ? 1 : 0;
      }
    }
    EXPECT_EQ(wrong, 0);
  }
}

TEST_F(Screenshot, HasDirectColourOnTheDeepCard) {
  for (const std::string depth : {"16", "32"}) {
    expect_status(
        0,
        "macirq run --duration 1ms --screenshot s.png --set video.card=mdc824 --set video.depth=" +
            depth);
    const Picture picture(path("s.png"));
    EXPECT_EQ(picture.at(600, 400) ^ picture.at(601, 400), white);
  }
}

TEST_F(Screenshot, GoesThroughTheColourTable) {
  on_mac([this](Mac& mac) {
    const auto write_register = [&mac](std::uint32_t offset, unsigned value) {
      mac.cpu.store(Cell<std::uint8_t>{address_map::slot_in_both_modes(Slot::first) + offset},
                    static_cast<std::uint8_t>(~value));
    };
    write_register(toby::clut_index, 255);
    for (const unsigned component : {0x12U, 0x34U, 0x56U})
      write_register(toby::clut_data, component);
    tb::write_screenshot(path("s.png"), mac.board, scenario(""));
  });
  EXPECT_EQ(Picture(path("s.png")).at(600, 400), 0x12'3456);
}

}  // namespace
}  // namespace macirq::test
