// The Macintosh II Video Card, in slot 9.
#include "hw/video/toby.h"
#include "tests/hw/guest.h"

namespace macirq::test {
namespace {

using Colour = hw::Toby::Colour;

constexpr std::uint32_t card = 0xF990'0000;
constexpr std::uint32_t first_pixel = card + 0x20;
constexpr auto depth_register = byte_at(card + 0x8'003C);
constexpr auto clut_data = byte_at(card + 0x9'0018);
constexpr auto clut_index = byte_at(card + 0x9'001C);
constexpr auto vbl_enable = byte_at(card + 0xA'0000);
constexpr auto vbl_disable = byte_at(card + 0xA'0004);
constexpr auto status = byte_at(card + 0xD'0000);

constexpr Time retrace(std::int64_t frame) { return 15ms * frame + Time{15ms} * 480 / 525; }

hw::Toby& toby(Mac& mac) { return dynamic_cast<hw::Toby&>(mac.board.video()); }
bool asking(Mac& mac) { return !mac.board.nmrq_n(Slot{9}).read(); }
void idle_until(Mac& mac, Time time) { mac.idle(time - mac.cpu.time()); }

void write_complement(Mac& mac, Cell<std::uint8_t> cell, unsigned value) {
  mac.cpu.store(cell, static_cast<std::uint8_t>(~value));
}

// A known fault: a frame counter that drops its remainder.
TEST(VideoCard, AsksAsBlankingBeginsEvery15MsAfter10000FramesToo) {
  on_mac(R"(duration = "151s")", [](Mac& mac) {
    std::vector<Time> times;
    note_times(mac, &Request::source, "video", times);
    mac.cpu.set_mask(Level::highest);
    idle_until(mac, 15ms * 10'001);
    ASSERT_EQ(times.size(), 10'001);
    std::int64_t frame = 0;
    for (const Time time : times) ASSERT_EQ(time.count(), retrace(frame++).count());
  });
}

TEST(VideoCard, PullsItsLineLowAtTheClockOfTheRetrace) {
  on_mac([](Mac& mac) {
    mac.cpu.set_mask(Level::highest);
    mac.cpu.spend(mac.board.cpu.clock().next_edge(retrace(0)) - 1_clk - mac.cpu.clocks());
    EXPECT_FALSE(asking(mac));
    mac.cpu.spend(1_clk);
    EXPECT_TRUE(asking(mac));
  });
}

// A known fault: a request that follows the blanking interval.
TEST(VideoCard, ARequestOutlastsBlankingAndIsServedOnce) {
  on_mac([](Mac& mac) {
    std::vector<Time> served;
    note_times(mac, &Enter::name, "video", served);
    mac.cpu.set_mask(Level::highest);
    idle_until(mac, retrace(1) + 5ms);
    EXPECT_EQ(mac.cpu.load(status) & 1, 1);
    EXPECT_TRUE(asking(mac));
    mac.cpu.set_mask(Level::none);
    mac.idle(5ms);
    EXPECT_EQ(served.size(), 1);
    EXPECT_FALSE(asking(mac));
  });
}

TEST(VideoCard, DisablingKeepsAPendingRequestAndEnablingClearsIt) {
  on_mac([](Mac& mac) {
    mac.cpu.set_mask(Level::highest);
    idle_until(mac, retrace(0) + 100us);
    mac.cpu.store(vbl_disable, 0);
    EXPECT_TRUE(asking(mac));
    mac.cpu.store(vbl_enable, 0);
    EXPECT_FALSE(asking(mac)) << "though blanking goes on";
    mac.cpu.store(vbl_disable, 0);
    idle_until(mac, retrace(3) + 100us);
    EXPECT_FALSE(asking(mac));
    mac.cpu.store(vbl_enable, 0);
    idle_until(mac, retrace(4));
    EXPECT_TRUE(asking(mac));
  });
}

TEST(VideoCard, StatusBit0IsClearDuringBlanking) {
  on_mac([](Mac& mac) {
    mac.cpu.set_mask(Level::highest);
    for (const auto& [time, bit] :
         {std::pair<Time, int>{retrace(0) - 2us, 1}, {retrace(0), 0}, {14998us, 0}, {15ms, 1}}) {
      idle_until(mac, time);
      EXPECT_EQ(mac.cpu.read(status) & 1, bit) << time.count();
    }
  });
}

TEST(VideoCard, Has512KBOfVramAndDecodes20AddressBits) {
  on_mac([](Mac& mac) {
    mac.toolbox.swap_mmu_mode(Addressing::bits32);
    for (const std::uint32_t offset : {0x0U, 0x4'0000U, 0x3'FFFCU, 0x7'FFFCU}) {
      mac.cpu.store(long_at(0xF900'0000 + offset), ~offset);
    }
    for (const std::uint32_t offset : {0x0U, 0x4'0000U, 0x3'FFFCU, 0x7'FFFCU}) {
      EXPECT_EQ(mac.cpu.load(long_at(0xF9F0'0000 + offset)), ~offset);
    }
  });
}

TEST(VideoCard, TheColourTableTakesComplementedRedGreenBlueAndStepsOn) {
  on_mac([](Mac& mac) {
    write_complement(mac, clut_index, 7);
    write_complement(mac, clut_data, 99);  // a new index begins with red again
    write_complement(mac, clut_index, 0xFF);
    for (unsigned value = 1; value <= 6; ++value) write_complement(mac, clut_data, value);
    mac.cpu.store(word_at(first_pixel), 0xFF00);
    EXPECT_EQ(toby(mac).colour_at(0, 0), (Colour{1, 2, 3}));
    EXPECT_EQ(toby(mac).colour_at(1, 0), (Colour{4, 5, 6}));
  });
}

TEST(VideoCard, TheDepthSetsTheRowLengthAndAPixelGivesTheTopBitsOfTheIndex) {
  on_mac([](Mac& mac) {
    mac.cpu.set_mask(Level::highest);
    write_complement(mac, clut_index, 0);
    for (unsigned n = 0; n < 3 * 256; ++n) write_complement(mac, clut_data, n / 3);
    const std::vector<std::vector<int>> indexes = {
        {0x80, 0, 0x80, 0x80, 0, 0x80, 0, 0}, {0x80, 0xC0, 0x40, 0}, {0xB0, 0x40}, {0xB4}};
    for (unsigned log2 = 0; log2 < 4; ++log2) {
      write_complement(mac, depth_register, log2 << 4);
      EXPECT_EQ(raw(toby(mac).depth()), 1 << log2);
      // The screen's last byte.
      mac.cpu.store(byte_at(first_pixel + 479 * (128U << log2) + (80U << log2) - 1), 0xB4);
      std::vector<int> shown;
      for (int x = 640 - (8 >> log2); x < 640; ++x) shown.push_back(toby(mac).colour_at(x, 479)[0]);
      EXPECT_EQ(shown, indexes[log2]);
    }
  });
}

// A known fault: a request of the wrong polarity. On the desktop, no two black pixels are in a row.
TEST(VideoCard, ItsInterruptMakesTheCursorFollowTheMouse) {
  on_mac("mouse.moving = true", [](Mac& mac) {
    for (int look = 0; look < 3; ++look) {
      const Point before = mac.cpu.peek(sw::lowmem::mouse);
      mac.idle(100ms);
      const Point now = mac.cpu.peek(sw::lowmem::mouse);
      EXPECT_FALSE(now == before);
      for (int x = now.h; x < now.h + 3; ++x)
        EXPECT_EQ(toby(mac).colour_at(x, now.v + 4), Colour{});
    }
  });
}

}  // namespace
}  // namespace macirq::test
