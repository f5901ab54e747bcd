#include "models/core/random.h"
#include "tests/sw/screen.h"

namespace macirq::test {
namespace {

struct Display {
  std::string name;
  std::string toml;
  ScreenLayout layout;
};

std::vector<Display> every_display() {
  // On the Plus and the SE, from a little below the screen to the top of 4 MB.
  const ScreenLayout in_ram{Address{0x40'0000 - 0x5D00}, Bytes{0x5D00}, 0x400, 64, 1, 512, 342};
  std::vector<Display> all = {
      {"Plus", "machine = 'plus'", in_ram},
      {"Se", "machine = 'se'", in_ram},
      {"Se30",
       "machine = 'se30'",
       {Address{0xFEE0'0000}, Bytes{0x1'0000}, 0x8040, 64, 1, 512, 342}},
  };
  for (const int depth : {1, 2, 4, 8}) {
    all.push_back({"Toby", "", ScreenLayout::toby(depth)});
    all.push_back({"Iici",
                   "machine = 'iici'",
                   {Address{0xFBB0'0000}, Bytes{0x5'0000}, 0, 80 * depth, depth}});
  }
  for (const int depth : {16, 32}) {
    all.push_back(
        {"Mdc824",
         "video.card = 'mdc824'",
         {Address{0xF900'0000}, Bytes{0x20'0000}, 0xA00, 128 * depth, depth, 640, 480, true}});
  }
  return all;
}

class CursorPixels : public testing::TestWithParam<Display> {
 protected:
  static int width() { return GetParam().layout.width; }
  static int height() { return GetParam().layout.height; }
  static Point centre() { return Point::at(width() / 2, height() / 2); }

  static void on_screen(const std::string& toml,
                        const std::function<void(Mac&, PatternedScreen&)>& program) {
    on_mac("duration = '20s'\nvideo.depth = " + std::to_string(GetParam().layout.depth) + "\n" +
               GetParam().toml + "\n" + toml,
           [&](Mac& mac) {
             PatternedScreen screen(mac, GetParam().layout);
             program(mac, screen);
           });
  }

  // Each coordinate is near an edge two times in three.
  static void wander_and_hide(Mac& mac, PatternedScreen& screen) {
    Random random(Seed{2}, "moves");
    const auto within = [&random](int size) {
      const std::array choices{random.between(0, 15), random.between(size - 16, size - 1),
                               random.between(0, size - 1)};
      return static_cast<int>(choices.at(static_cast<std::size_t>(random.between(0, 2))));
    };
    for (int move = 1; move <= 1000; ++move) {
      const int h = within(width());
      const Point place = Point::at(h, within(height()));
      screen.move_to(place);
      if (move % 100 == 0) {
        ASSERT_TRUE(screen.shows_cursor_at(place));
      }
    }
    mac.toolbox.hide_cursor();
    EXPECT_TRUE(screen.is_bare());
  }
};

INSTANTIATE_TEST_SUITE_P(, CursorPixels, testing::ValuesIn(every_display()), [](const auto& test) {
  return test.param.name + "Depth" + std::to_string(test.param.layout.depth);
});

TEST_P(CursorPixels, AreMaskedAndThenInvertedAtEveryAlignment) {
  on_screen("", [](Mac&, PatternedScreen& screen) {
    for (int step = 0; step <= 32; ++step) {
      const Point place = Point::at(100 + step, 200 - step);
      screen.move_to(place);
      ASSERT_TRUE(screen.shows_cursor_at(place));
    }
  });
}

// With the hot spot in each of its corners, every amount of the cursor hangs over every edge.
TEST_P(CursorPixels, AreClippedAtEveryEdgeAndCorner) {
  on_screen("", [](Mac&, PatternedScreen& screen) {
    for (const Point hot_spot :
         {Point::at(0, 0), Point::at(15, 0), Point::at(0, 15), Point::at(15, 15)}) {
      screen.set_cursor(CursorShape::random(Seed{3}, hot_spot));
      for (int inset = 0; inset <= 16; ++inset) {
        const int h = hot_spot.h == 0 ? width() - 1 - inset : inset;
        const int v = hot_spot.v == 0 ? height() - 1 - inset : inset;
        for (const Point place : {Point::at(h, v), Point::at(h, 240), Point::at(320, v)}) {
          screen.move_to(place);
          ASSERT_TRUE(screen.shows_cursor_at(place));
        }
      }
    }
  });
}

TEST_P(CursorPixels, AreNotDrawnWhollyOffTheScreen) {
  on_screen("", [](Mac& mac, PatternedScreen& screen) {
    for (const Point offset :
         {Point::at(-400, 0), Point::at(400, 0), Point::at(0, -300), Point::at(0, 300)}) {
      mac.cpu.store(sw::lowmem::mouse_offset, offset);
      screen.move_to(centre());
      EXPECT_TRUE(screen.is_bare());
    }
    mac.cpu.store(sw::lowmem::mouse_offset, Point{});
    screen.move_to(centre());
    EXPECT_TRUE(screen.shows_cursor_at(centre()));
  });
}

TEST_P(CursorPixels, LeaveNoTraceAfterAThousandMoves) { on_screen("", wander_and_hide); }

TEST_P(CursorPixels, LeaveNoTraceAfterAThousandDeferredMoves) {
  on_screen("cursor.deferred = true", wander_and_hide);
}

TEST_P(CursorPixels, LeaveNoTraceWhenRetracesInterruptTheCursorsRoutines) {
  on_screen("mouse.moving = true", [](Mac& mac, PatternedScreen& screen) {
    for (std::uint32_t round = 0; round < 300; ++round) {
      screen.set_cursor(CursorShape::random(Seed{round}, Point::at(8, 8)));
      mac.toolbox.hide_cursor();
      mac.toolbox.show_cursor();
      mac.work(300us + 2us * round);  // uneven, or every retrace could find the cursor busy
    }
    mac.toolbox.hide_cursor();
    EXPECT_FALSE(mac.cpu.load(sw::lowmem::mouse) == centre());
    EXPECT_TRUE(screen.is_bare());
  });
}

}  // namespace
}  // namespace macirq::test
