// Every screen but the Macintosh II Video Card's: the SE/30's, the 8*24's and further monitors.
#include "hw/video/mdc824.h"
#include "tests/hw/guest.h"

namespace macirq::test {
namespace {

void expect_frame_rate(const char* machine, const std::string& toml, const char* source,
                       double hertz) {
  SCOPED_TRACE(toml);
  on_masked(machine, "duration = '2s'\n" + toml, [=](Mac& mac) {
    std::vector<Time> asked;
    std::vector<Time> served;
    note_times(mac, &Request::source, source, asked);
    note_times(mac, &Enter::name, source, served);
    mac.cpu.set_mask(Level::none);
    mac.idle(1s);
    EXPECT_NEAR(rate_of(asked), hertz, 0.005);
    EXPECT_NEAR(static_cast<double>(served.size()), hertz, 1);
  });
}

TEST(FrameRate, OfEachMainScreenIsThePublishedOne) {
  expect_frame_rate("se30", "", "video", 60.147);
  expect_frame_rate("iicx", "", "video", 66.667);
  expect_frame_rate("iici", "", "video", 66.667);
  expect_frame_rate("macii", "video.card = 'mdc824'", "video", 66.667);
}

TEST(FrameRate, OfEachFurtherMonitorIsThePublishedOne) {
  for (const auto& [size, hertz] :
       {std::pair{"512x384", 60.15}, {"640x480", 66.667}, {"640x870", 75.0}, {"832x624", 74.55}}) {
    const std::string toml = "[[monitor]]\nname = 'second screen'\nslot = 0xA\nsize = '";
    expect_frame_rate("macii", toml + size + "'", "second screen", hertz);
  }
}

TEST(CardAccess, Averages500To1000NsOnEveryMachineWithSlots) {
  for (const auto& [machine, number] : {std::pair{"macii", 0x9U}, {"iicx", 0x9U}, {"iici", 0xCU}}) {
    const std::string toml = "video = { card = 'toby', slot = " + std::to_string(number) + " }";
    on_masked(machine, toml, [slot = number](Mac& mac) {
      Time total{};
      for (int n = 0; n < 1000; ++n) {
        mac.cpu.spend(Clocks{n % 17});
        const Time start = mac.cpu.time();
        mac.cpu.read(long_at(0xF000'0000 | slot << 24 | slot << 20));
        total += mac.cpu.time() - start;
      }
      EXPECT_THAT(total / 1000 / 1ns, testing::AllOf(testing::Ge(500), testing::Le(1000)));
    });
  }
}

TEST(Se30Video, EachByteOfAnAccessTakesFiveToSevenClocks) {
  on_masked("se30", "", [](Mac& mac) {
    Processor& cpu = mac.cpu;
    constexpr std::uint32_t pixels = 0xFEE0'8040;
    const std::int64_t byte = clocks_for(cpu, [&] { cpu.read(byte_at(pixels)); });
    EXPECT_THAT(byte, testing::AllOf(testing::Ge(5), testing::Le(7)));
    for (int n = 0; n < 100; ++n) {
      ASSERT_EQ(clocks_for(cpu, [&] { cpu.write(byte_at(pixels), 0); }), byte) << n;
      ASSERT_EQ(clocks_for(cpu, [&] { cpu.read(word_at(pixels)); }), 2 * byte) << n;
      ASSERT_EQ(clocks_for(cpu, [&] { cpu.write(long_at(pixels), 0); }), 4 * byte) << n;
    }
  });
}

TEST(Se30Video, Has64KBInSlotEWithTwoPages) {
  on_masked("se30", "", [](Mac& mac) {
    mac.toolbox.swap_mmu_mode(Addressing::bits32);
    mac.cpu.store(long_at(0xFE00'8040), 0x0102'0304);
    mac.cpu.store(long_at(0xFE00'0040), 0x0506'0708);
    EXPECT_EQ(mac.cpu.load(long_at(0xFE01'8040)), 0x0102'0304);
    EXPECT_EQ(mac.cpu.load(byte_at(0xFE00'0043)), 0x08);
    EXPECT_EQ(mac.cpu.load(long_at(mac.cpu.load(long_at(0x824)))), 0x0102'0304) << "ScrnBase";
  });
}

TEST(Se30Video, AsksAsSlotEUntilPb6OfVia1ClearsAndDisablesIt) {
  on_masked("se30", "", [](Mac& mac) {
    const auto asks = [&] { return (mac.cpu.load(via2(Register::port_a_quiet)) & 0x20) == 0; };
    const auto set_pb6 = [&](unsigned bit) {
      mac.cpu.modify(via1(Register::port_b),
                     [=](unsigned old) { return (old & ~0x40U) | bit << 6; });
    };
    mac.idle(20ms - mac.cpu.time());  // blanking ended at 16.6 ms
    EXPECT_TRUE(asks());
    EXPECT_EQ(raw(mac.board.ipl()), 2);
    set_pb6(1);
    EXPECT_FALSE(asks());
    mac.idle(50ms);
    set_pb6(0);
    EXPECT_FALSE(asks());
    mac.idle(17ms);
    EXPECT_TRUE(asks());
  });
}

constexpr auto mdc_control = long_at(0xF920'013C);
constexpr auto mdc_clear = long_at(0xF920'0148);

void on_mdc824(const Program& program) {
  on_masked("macii", "video.card = 'mdc824'", [&](Mac& mac) {
    mac.toolbox.swap_mmu_mode(Addressing::bits32);
    program(mac);
  });
}

bool mdc_asks(Mac& mac) { return (mac.cpu.load(via2(Register::port_a_quiet)) & 1) == 0; }

// A known fault: acknowledging a disabled VBL interrupt turns it on again.
TEST(Mdc824, AcknowledgingADisabledInterruptLeavesItOff) {
  on_mdc824([](Mac& mac) {
    mac.idle(15ms);
    ASSERT_TRUE(mdc_asks(mac));
    mac.cpu.store(mdc_control, 2);
    mac.cpu.store(mdc_clear, 1);
    mac.idle(3 * 15ms);
    EXPECT_FALSE(mdc_asks(mac));
    mac.cpu.store(mdc_control, 0);
    mac.idle(15ms);
    EXPECT_TRUE(mdc_asks(mac));
  });
}

// A known fault: a request that follows the blanking interval.
TEST(Mdc824, AsksAsBlankingBeginsAndUntilAOneIsWrittenToClearIt) {
  on_mdc824([](Mac& mac) {
    mac.idle(13'700us - mac.cpu.time());  // 480 lines are 13,714 µs
    EXPECT_FALSE(mdc_asks(mac));
    mac.idle(20us);
    EXPECT_TRUE(mdc_asks(mac));
    mac.idle(5ms);
    mac.cpu.load(mdc_clear);
    mac.cpu.store(mdc_clear, 0);
    mac.cpu.store(mdc_control, 0);
    EXPECT_TRUE(mdc_asks(mac));
    mac.cpu.store(mdc_clear, 1);
    EXPECT_FALSE(mdc_asks(mac));
    mac.idle(15ms);
    EXPECT_TRUE(mdc_asks(mac));
  });
}

TEST(Mdc824, Has2MBOfVramOfWhich24BitModeReachesTheFirst) {
  on_mdc824([](Mac& mac) {
    const std::array offsets = {0x0U, 0x8'0000U, 0x10'0000U, 0x1F'FFFCU};
    for (const std::uint32_t at : offsets) mac.cpu.store(long_at(0xF900'0000 + at), ~at);
    for (const std::uint32_t at : offsets) EXPECT_EQ(mac.cpu.load(long_at(0xF900'0000 + at)), ~at);
    mac.toolbox.swap_mmu_mode(Addressing::bits24);
    EXPECT_EQ(mac.cpu.load(long_at(0x98'0000)), ~0x8'0000U);
  });
}

TEST(Mdc824, ItsDriverSetsEachDepthAndLeavesTheMachineIn24BitMode) {
  for (const int depth : {1, 2, 4, 8, 16, 32}) {
    on_mac("video = { card = 'mdc824', depth = " + std::to_string(depth) + " }", [=](Mac& mac) {
      mac.idle(50ms);
      EXPECT_EQ(raw(dynamic_cast<hw::Mdc824&>(mac.board.video()).depth()), depth);
      mac.cpu.store(long_at(spare_ram), 24);
      EXPECT_EQ(mac.cpu.load(long_at(0x4000'0000 + spare_ram)), 24);
    });
  }
}

}  // namespace
}  // namespace macirq::test
