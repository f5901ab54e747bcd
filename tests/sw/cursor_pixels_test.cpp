#include "models/core/random.h"
#include "tests/sw/screen.h"

namespace macirq::test {
namespace {

class CursorPixels : public testing::TestWithParam<int> {
 protected:
  static void on_screen(const std::string& toml,
                        const std::function<void(Mac&, PatternedScreen&)>& program) {
    on_mac("duration = '20s'\nvideo.depth = " + std::to_string(GetParam()) + "\n" + toml,
           [&](Mac& mac) {
             PatternedScreen screen(mac, GetParam());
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
      const int h = within(640);
      const Point place = Point::at(h, within(480));
      screen.move_to(place);
      if (move % 100 == 0) {
        ASSERT_TRUE(screen.shows_cursor_at(place));
      }
    }
    mac.toolbox.hide_cursor();
    EXPECT_TRUE(screen.is_bare());
  }
};

INSTANTIATE_TEST_SUITE_P(, CursorPixels, testing::Values(1, 2, 4, 8),
                         [](const auto& test) { return "Depth" + std::to_string(test.param); });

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
        const int h = hot_spot.h == 0 ? 639 - inset : inset;
        const int v = hot_spot.v == 0 ? 479 - inset : inset;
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
      screen.move_to(screen_centre);
      EXPECT_TRUE(screen.is_bare());
    }
    mac.cpu.store(sw::lowmem::mouse_offset, Point{});
    screen.move_to(screen_centre);
    EXPECT_TRUE(screen.shows_cursor_at(screen_centre));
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
      mac.work(300us);
    }
    mac.toolbox.hide_cursor();
    EXPECT_FALSE(mac.cpu.load(sw::lowmem::mouse) == screen_centre);
    EXPECT_TRUE(screen.is_bare());
  });
}

}  // namespace
}  // namespace macirq::test
