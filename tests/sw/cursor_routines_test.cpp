#include "tests/sw/screen.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

constexpr Address the_crsr{0x844};
constexpr Cell<std::uint8_t> crsr_busy{Address{0x8CD}};
constexpr Cell<std::int16_t> crsr_state{Address{0x8D0}};
constexpr Cell<Address> j_crsr_task{Address{0x8EE}};
constexpr Point elsewhere = Point::at(51, 77);

void on_screen(const std::function<void(Mac&, PatternedScreen&)>& program,
               std::string_view toml = "") {
  on_mac(toml, [&](Mac& mac) {
    PatternedScreen screen(mac);
    program(mac, screen);
  });
}

void shield(Mac& mac, Point top_left, Point bottom_right, Point offset = {}) {
  const Address rect = mac.os.allocate(Bytes{8});
  mac.cpu.store(Cell<Point>{rect}, top_left);
  mac.cpu.store(Cell<Point>{rect + 4}, bottom_right);
  mac.toolbox.shield_cursor(rect, offset);
}

// From now on, logs the mask and CrsrBusy each time the cursor is drawn.
void log_drawing(Mac& mac) {
  mac.events.on<Enter>([&mac, draw = mac.events.name("cursor.draw")](const Enter& enter) {
    if (enter.name != draw) return;
    mac.log.push_back("mask " + std::to_string(current_mask(mac)) +
                      (mac.cpu.peek(crsr_busy) != 0 ? ", busy" : ", free"));
  });
}

TEST(CursorRoutines, HideAndShowNest) {
  on_screen([](Mac& mac, PatternedScreen& screen) {
    mac.toolbox.hide_cursor();
    EXPECT_TRUE(screen.is_bare());
    mac.toolbox.hide_cursor();
    EXPECT_EQ(mac.cpu.load(crsr_state), -2);
    mac.toolbox.show_cursor();
    EXPECT_TRUE(screen.is_bare());
    mac.toolbox.show_cursor();
    EXPECT_TRUE(screen.shows_cursor_at(screen_centre));
  });
}

TEST(CursorRoutines, ShowNeverRaisesTheLevelAboveZero) {
  on_screen([](Mac& mac, PatternedScreen& screen) {
    mac.toolbox.show_cursor();
    EXPECT_EQ(mac.cpu.load(crsr_state), 0);
    EXPECT_TRUE(screen.shows_cursor_at(screen_centre));
    mac.toolbox.hide_cursor();
    EXPECT_TRUE(screen.is_bare());
  });
}

TEST(CursorRoutines, AHiddenCursorFollowsTheMouseAndChangesShapeUnseen) {
  on_screen([](Mac& mac, PatternedScreen& screen) {
    mac.toolbox.hide_cursor();
    screen.move_to(elsewhere);
    screen.set_cursor(CursorShape::random(Seed{2}, {}));
    EXPECT_TRUE(screen.is_bare());
    mac.toolbox.show_cursor();
    EXPECT_TRUE(screen.shows_cursor_at(elsewhere));
  });
}

TEST(CursorRoutines, InitShowsTheFirstArrowHoweverTheCursorWasHidden) {
  on_mac([](Mac& mac) {
    const CursorShape arrow = CursorShape::read(mac, the_crsr);
    const PatternedScreen screen(mac);
    mac.toolbox.hide_cursor();
    mac.toolbox.hide_cursor();
    mac.toolbox.obscure_cursor();
    mac.toolbox.init_cursor();
    EXPECT_EQ(mac.cpu.load(crsr_state), 0);
    EXPECT_FALSE(screen.is_bare());
    EXPECT_TRUE(screen.shows(arrow, screen_centre));
  });
}

TEST(CursorRoutines, SetCopiesTheRecordAndRedrawsAtOnce) {
  on_screen([](Mac& mac, PatternedScreen& screen) {
    const CursorShape shape = CursorShape::random(Seed{2}, Point::at(15, 3));
    const Address record = shape.write(mac);
    mac.toolbox.set_cursor(record);
    EXPECT_EQ(mac.cpu.peek(the_crsr, Bytes{68}), mac.cpu.peek(record, Bytes{68}));
    EXPECT_TRUE(screen.shows(shape, screen_centre));

    mac.cpu.poke(record, std::vector<std::uint8_t>(68));
    screen.move_to(elsewhere);
    EXPECT_TRUE(screen.shows(shape, elsewhere));
  });
}

TEST(CursorRoutines, SetRedrawsOnlyIfTheRecordDiffers) {
  on_screen([](Mac& mac, PatternedScreen& screen) {
    CursorShape shape = CursorShape::read(mac, the_crsr);
    log_drawing(mac);
    screen.set_cursor(shape);
    EXPECT_THAT(mac.log, IsEmpty());
    ++shape.hot_spot.h;
    screen.set_cursor(shape);
    EXPECT_THAT(mac.log, ElementsAre("mask 0, busy"));
    EXPECT_TRUE(screen.shows_cursor_at(screen_centre));
  });
}

TEST(CursorRoutines, AVblTaskCanSpinTheCursor) {
  on_screen([](Mac& mac, PatternedScreen& screen) {
    const std::array shapes{CursorShape::random(Seed{2}, {}), CursorShape::random(Seed{3}, {})};
    const std::array records{shapes[0].write(mac), shapes[1].write(mac)};
    std::size_t turn = 0;
    pass_ticks(mac, 1);
    mac.toolbox.v_install(
        repeating_vbl_record(mac, 4, [&] { mac.toolbox.set_cursor(records.at(turn++)); }));
    for (const CursorShape& shape : shapes) {
      pass_ticks(mac, 4);
      EXPECT_TRUE(screen.shows(shape, screen_centre));
    }
  });
}

TEST(CursorRoutines, ObscureHidesUntilTheMouseMovesAndKeepsTheLevel) {
  on_screen([](Mac& mac, PatternedScreen& screen) {
    mac.toolbox.obscure_cursor();
    pass_frames(mac, 3);
    EXPECT_TRUE(screen.is_bare());
    EXPECT_EQ(mac.cpu.load(crsr_state), 0);
    screen.move_to(elsewhere);
    EXPECT_TRUE(screen.shows_cursor_at(elsewhere));
  });
}

// The cursor covers h 320 to 335 and v 240 to 255, which at 8 bits is whole longs.
TEST(CursorRoutines, ShieldAlwaysLowersTheLevelButErasesOnlyIfItMeetsTheCursor) {
  on_screen([](Mac& mac, PatternedScreen& screen) {
    screen.set_cursor(CursorShape::random(Seed{2}, {}));
    const auto erases = [&](int left, int top, int right, int bottom) {
      shield(mac, Point::at(left, top), Point::at(right, bottom));
      EXPECT_EQ(mac.cpu.load(crsr_state), -1);
      const bool erased = screen.is_bare();
      mac.toolbox.show_cursor();
      EXPECT_TRUE(screen.shows_cursor_at(screen_centre));
      return erased;
    };
    EXPECT_FALSE(erases(0, 0, 320, 480));
    EXPECT_FALSE(erases(0, 0, 640, 240));
    EXPECT_FALSE(erases(336, 0, 640, 480));
    EXPECT_FALSE(erases(0, 256, 640, 480));
    EXPECT_TRUE(erases(0, 0, 321, 241));
    EXPECT_TRUE(erases(335, 255, 640, 480));
  });
}

TEST(CursorRoutines, ShieldSubtractsItsOffsetFromTheRectangle) {
  on_screen([](Mac& mac, PatternedScreen& screen) {
    shield(mac, Point::at(0, 0), Point::at(10, 10), Point::at(320, 240));
    EXPECT_TRUE(screen.shows_cursor_at(screen_centre));
    shield(mac, Point::at(0, 0), Point::at(10, 10), Point::at(-320, -240));
    EXPECT_TRUE(screen.is_bare());
  });
}

TEST(CursorRoutines, AShieldedCursorThatMovesIsHidden) {
  on_screen([](Mac& mac, PatternedScreen& screen) {
    shield(mac, Point::at(0, 0), Point::at(100, 100));
    screen.move_to(elsewhere);
    EXPECT_TRUE(screen.is_bare());
  });
}

TEST(CursorRoutines, EachTrapGoesThroughItsLowMemoryVector) {
  on_mac([](Mac& mac) {
    const auto patch = [&mac](std::uint32_t vector, const std::string& name) {
      const Cell<Address> cell{Address{vector}};
      mac.cpu.store(cell,
                    mac.cpu.define(name, Role::service, [&mac, name, old = mac.cpu.load(cell)] {
                      mac.log.push_back(name);
                      return Exit::jump(old);
                    }));
    };
    patch(0x800, "hide");
    patch(0x804, "show");
    patch(0x808, "shield");
    patch(0x814, "init");
    patch(0x818, "set");
    patch(0x81C, "obscure");
    mac.toolbox.hide_cursor();
    mac.toolbox.show_cursor();
    shield(mac, {}, {});
    mac.toolbox.init_cursor();
    mac.toolbox.set_cursor(the_crsr);
    mac.toolbox.obscure_cursor();
    EXPECT_THAT(mac.log, ElementsAre("hide", "show", "shield", "init", "set", "obscure"));
  });
}

TEST(CursorUpdate, DrawsOnceForEachMoveAtMask2WithCrsrBusySet) {
  on_screen([](Mac& mac, PatternedScreen& screen) {
    log_drawing(mac);
    screen.move_to(elsewhere);
    pass_frames(mac, 5);
    EXPECT_THAT(mac.log, ElementsAre("mask 2, busy"));
    EXPECT_EQ(mac.cpu.load(crsr_busy), 0);
  });
}

TEST(CursorUpdate, WaitsWhileCrsrBusyIsSet) {
  on_screen([](Mac& mac, PatternedScreen& screen) {
    mac.cpu.store(crsr_busy, 1);
    screen.move_to(elsewhere);
    EXPECT_TRUE(screen.shows_cursor_at(screen_centre));
    mac.cpu.store(crsr_busy, 0);
    pass_frames(mac, 1);
    EXPECT_TRUE(screen.shows_cursor_at(elsewhere));
  });
}

TEST(CursorUpdate, IsWhateverJCrsrTaskPointsAt) {
  on_screen([](Mac& mac, PatternedScreen& screen) {
    const Address original = mac.cpu.load(j_crsr_task);
    mac.cpu.store(j_crsr_task, new_routine(mac, [] {}));
    screen.move_to(elsewhere);
    EXPECT_TRUE(screen.shows_cursor_at(screen_centre));
    mac.cpu.call(original);
    EXPECT_TRUE(screen.shows_cursor_at(elsewhere));
  });
}

TEST(CursorUpdate, WhenDeferredDrawsAtMask0AfterTheSlotsVblTasks) {
  const auto program = [](Mac& mac, PatternedScreen& screen) {
    pass_frames(mac, 1);
    log_drawing(mac);
    mac.toolbox.slot_v_install(vbl_record(mac, 1, noting(mac, "VBL task")), video_slot);
    screen.move_to(elsewhere);
    EXPECT_THAT(mac.log, ElementsAre("VBL task", "mask 0, busy"));
    EXPECT_TRUE(screen.shows_cursor_at(elsewhere));
  };
  on_screen(program, "cursor.deferred = true");
}

TEST(CursorUpdate, WhenDeferredIsQueuedOnlyOnceHoweverLongItWaits) {
  const auto program = [](Mac& mac, PatternedScreen& screen) {
    mac.cpu.set_mask(Level{1});
    screen.move_to(elsewhere);
    pass_frames(mac, 3);
    const Address first = mac.cpu.load(pointer_at(sw::lowmem::dt_queue + 2));
    ASSERT_NE(first, nil);
    ASSERT_EQ(mac.cpu.load(pointer_at(first)), nil);
    EXPECT_TRUE(screen.shows_cursor_at(screen_centre));
    mac.cpu.set_mask(Level::none);
    EXPECT_TRUE(screen.shows_cursor_at(elsewhere));
  };
  on_screen(program, "cursor.deferred = true");
}

}  // namespace
}  // namespace macirq::test
