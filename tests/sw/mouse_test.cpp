#include "models/chips/hand.h"
#include "tests/sw/screen.h"

namespace macirq::test {
namespace {

constexpr Cell<Point> m_temp{Address{0x828}};
constexpr Cell<Point> raw_mouse{Address{0x82C}};
constexpr Cell<Point> mouse{Address{0x830}};
constexpr Cell<Point> crsr_pin{Address{0x834}};
constexpr Cell<std::uint8_t> crsr_new{Address{0x8CE}};
constexpr Cell<std::uint8_t> crsr_couple{Address{0x8CF}};

const std::string moving = "seed = 7\nmouse = { moving = true, poll = '10ms' }\n";

std::pair<int, int> hv(Point point) { return {point.h, point.v}; }
std::pair<int, int> hv(Mac& mac, Cell<Point> cell) { return hv(mac.cpu.peek(cell)); }

// Where the hand on that mouse has taken the pointer.
Point place_after(int packets) {
  Hand hand(Seed{7});
  Point place = screen_centre;
  for (int n = 0; n < packets; ++n) {
    const Point step = hand.step();
    place = Point::at(place.h + step.h, place.v + step.v);
  }
  return place;
}

// Does what the mouse's interrupt does, and returns Mouse after the next retrace.
std::pair<int, int> push_mouse(Mac& mac, int h, int v) {
  mac.cpu.modify(m_temp, [&](Point at) { return Point::at(at.h + h, at.v + v); });
  mac.cpu.store(crsr_new, mac.cpu.load(crsr_couple));
  pass_frames(mac, 1);
  return hv(mac, mouse);
}

TEST(MouseCoupling, TheInterruptAddsToMTempAndSetsCrsrNewButDrawsNothing) {
  on_mac(moving, [](Mac& mac) {
    const Time zero = mac.cpu.time();
    mac.toolbox.attach_vbl(Slot{0xC});  // which has no retrace
    const PatternedScreen screen(mac);
    mac.idle(zero + 1005ms - mac.cpu.time());
    EXPECT_EQ(hv(mac, m_temp), hv(place_after(100)));
    EXPECT_NE(mac.cpu.load(crsr_new), 0);
    EXPECT_EQ(mac.cpu.load(byte_at(Address{0x172})), 0x80) << "the button is up";
    EXPECT_EQ(hv(mac, mouse), hv(screen_centre));
    EXPECT_TRUE(screen.shows_cursor_at(screen_centre));
  });
}

TEST(MouseCoupling, TheCursorFollowsTheMouseWithNoMovementLost) {
  for (const char* deferred : {"cursor.deferred = false", "cursor.deferred = true"}) {
    on_mac(moving + deferred, [](Mac& mac) {
      const Time zero = mac.cpu.time();
      const PatternedScreen screen(mac);
      mac.idle(zero + 1505ms - mac.cpu.time());
      mac.cpu.store(sw::via_register(mac.os.model.via1, via::Register::enables),
                    via::bit(via::Source::shift));
      pass_frames(mac, 1);
      for (const Cell<Point> cell : {m_temp, raw_mouse, mouse}) {
        EXPECT_EQ(hv(mac, cell), hv(place_after(150)));
      }
      EXPECT_TRUE(screen.shows_cursor_at(place_after(150)));
    });
  }
}

TEST(MouseCoupling, AnUncoupledCursorStaysWhereItIs) {
  on_mac(moving, [](Mac& mac) {
    mac.cpu.store(crsr_couple, 0);
    const PatternedScreen screen(mac);
    mac.idle(100ms);
    EXPECT_NE(hv(mac, m_temp), hv(screen_centre));
    EXPECT_TRUE(screen.shows_cursor_at(screen_centre));

    mac.cpu.store(mouse, Point::at(10, 20));
    mac.cpu.store(crsr_new, 1);
    mac.toolbox.do_vbl_task(video_slot);
    EXPECT_TRUE(screen.shows_cursor_at(Point::at(10, 20)));
  });
}

TEST(MouseCoupling, NothingMovesUntilCrsrNewIsSetAndTheUpdateClearsIt) {
  on_mac([](Mac& mac) {
    mac.cpu.store(m_temp, Point::at(10, 20));
    pass_frames(mac, 2);
    EXPECT_EQ(hv(mac, mouse), hv(screen_centre));
    EXPECT_EQ(push_mouse(mac, 0, 0), std::pair(10, 20));
    EXPECT_EQ(mac.cpu.load(crsr_new), 0);
  });
}

TEST(MouseCoupling, TheMouseStopsAtTheScreensEdgeAndTurnsBackAtOnce) {
  on_mac([](Mac& mac) {
    EXPECT_EQ(push_mouse(mac, 1000, -1000), std::pair(639, 0));
    EXPECT_EQ(push_mouse(mac, -1, 1), std::pair(638, 1));
    EXPECT_EQ(push_mouse(mac, -1000, 1000), std::pair(0, 479));
  });
}

TEST(MouseCoupling, TheMouseIsConfinedToCrsrPin) {
  on_mac([](Mac& mac) {
    mac.cpu.store(crsr_pin[0], Point::at(100, 50));
    mac.cpu.store(crsr_pin[1], Point::at(200, 80));
    EXPECT_EQ(push_mouse(mac, 1, 1), std::pair(199, 79));
    EXPECT_EQ(push_mouse(mac, -150, -50), std::pair(100, 50));
  });
}

TEST(MouseCoupling, MouseIsRawMouseMaskedAndThenOffset) {
  on_mac([](Mac& mac) {
    mac.cpu.store(Cell<Point>{Address{0x8D6}}, Point::at(~15, ~7));
    mac.cpu.store(Cell<Point>{Address{0x8DA}}, Point::at(3, 5));
    EXPECT_EQ(push_mouse(mac, 31, 15), std::pair(336 + 3, 248 + 5));
    EXPECT_EQ(hv(mac, raw_mouse), std::pair(351, 255));
  });
}

TEST(MouseCoupling, ScalingDoublesAMovementThatReachesTheThreshold) {
  on_mac([](Mac& mac) {
    mac.cpu.store(byte_at(Address{0x8D3}), 1);
    mac.cpu.store(word_at(Address{0x8EC}), 6);
    EXPECT_EQ(push_mouse(mac, 3, -2), std::pair(323, 238));
    EXPECT_EQ(push_mouse(mac, 3, -3), std::pair(329, 232));
    EXPECT_EQ(hv(mac, m_temp), std::pair(329, 232));
  });
}

}  // namespace
}  // namespace macirq::test
