// What video in RAM takes from the processor, against the Guide's tables 5-3 and 12-4.
#include "tests/hw/guest.h"

namespace macirq::test {
namespace {

constexpr Time compact_line = Time{704s} / 15'667'200;
constexpr Time compact_frame = 370 * compact_line;

/// Megabytes a second, in back-to-back bus cycles for `span`.
template <class T>
double bus_rate(Mac& mac, Cell<T> cell, Time span, bool writing = false) {
  const Time start = mac.cpu.time();
  double bytes = 0;
  for (; mac.cpu.time() < start + span; bytes += sizeof(T)) {
    if (writing) {
      mac.cpu.write(cell, 0);
    } else {
      mac.cpu.read(cell);
    }
  }
  return bytes / seconds_in(mac.cpu.time() - start) / 1e6;
}

TEST(RamContention, ThePlusAndTheSeReachTheirPublishedMeanRates) {
  for (const auto& [machine, rate] : {std::pair{"plus", 2.56}, {"se", 3.22}}) {
    on_masked(machine, "", [published = rate](Mac& mac) {
      for (const bool writing : {false, true}) {
        const double measured = bus_rate(mac, word_at(spare_ram), 3 * compact_frame, writing);
        EXPECT_NEAR(measured, published, 0.05 * published);
      }
    });
  }
}

TEST(RamContention, NeverDelaysTheRomOfThePlusOrTheSe) {
  for (const char* machine : {"plus", "se"}) {
    on_masked(machine, "", [](Mac& mac) {
      EXPECT_NEAR(bus_rate(mac, word_at(0x40'0000), compact_frame), 7.8336 / 4 * 2, 1e-6);
    });
  }
}

// A line is 88 RAM cycles. Sound takes one, and video 32 or 16 more while the line is visible.
TEST(RamContention, InBlankingOnlySoundTakesCycles) {
  for (const auto& [machine, cycles] : {std::pair{"plus", 32}, {"se", 16}}) {
    on_masked(machine, "", [video = cycles](Mac& mac) {
      for (const auto& [line, left] : {std::pair{100, 87 - video}, {344, 87}}) {
        mac.idle(compact_frame + line * compact_line - mac.cpu.time());
        const double words = bus_rate(mac, word_at(spare_ram), 20 * compact_line) * 1e6 / 2;
        EXPECT_NEAR(words * seconds_in(compact_line), left, 0.2) << "from line " << line;
      }
    });
  }
}

TEST(RamContention, IsAbsentWhereVideoHasMemoryOfItsOwn) {
  for (const auto& [machine, rate] :
       {std::pair{"macii", 12.53}, {"iicx", 15.67}, {"se30", 15.67}}) {
    on_masked(machine, "", [published = rate](Mac& mac) {
      EXPECT_NEAR(bus_rate(mac, long_at(spare_ram), 17ms), published, 0.005);
    });
  }
}

// A long in five clocks. Refresh holds the next cycle off for 5 in every 390.
constexpr double iici_rom_rate = 25.0 / 5 * 4;
constexpr double iici_free_rate = iici_rom_rate * 385 / 390;
constexpr std::uint32_t top_of_8_mb = 0x7F'0000;

double percent_taken(Mac& mac, std::uint32_t address) {
  return 100 * (1 - bus_rate(mac, long_at(address), 15ms) / iici_free_rate);
}

TEST(RamContention, TheIicisVideoTakesItsPublishedShareOfBankAAndLeavesTheRestFree) {
  for (const auto& [depth, percent] : {std::pair{1, 6}, {2, 13}, {4, 26}, {8, 64}}) {
    on_masked("iici", "video.depth = " + std::to_string(depth), [published = percent](Mac& mac) {
      for (const std::uint32_t address : {0x40'0000U, top_of_8_mb, 0xFBB0'0000U})
        EXPECT_NEAR(percent_taken(mac, address), published, 1.2) << std::hex << address;
      for (const std::uint32_t address : {0U, 0x3F'FFFCU})
        EXPECT_NEAR(percent_taken(mac, address), 0, 0.3) << std::hex << address;
      EXPECT_NEAR(bus_rate(mac, long_at(0x4080'0000), 15ms), iici_rom_rate, 1e-6);
    });
  }
}

TEST(RamContention, BankBLiesLowestAndASizeAloneGetsARealFilling) {
  for (const auto& [setting, first_of_a] : {std::pair{"ram.banks = ['1MB', '4MB']", 0x40'0000U},
                                            {"ram.banks = ['4MB', '1MB']", 0x10'0000U},
                                            {"ram.size = '2MB'", 0x10'0000U},
                                            {"ram.size = '6MB'", 0x40'0000U}}) {
    on_masked("iici", setting, [edge = first_of_a](Mac& mac) {
      EXPECT_NEAR(percent_taken(mac, edge - 4), 0, 0.3);
      EXPECT_NEAR(percent_taken(mac, edge), 64, 1.2);
    });
  }
  on_masked("iici", "ram.size = '4MB'",
            [](Mac& mac) { EXPECT_NEAR(percent_taken(mac, 0), 64, 1.2); });
  on_masked("iici", "ram.banks = ['1MB', '16MB']",
            [](Mac& mac) { EXPECT_NEAR(percent_taken(mac, top_of_8_mb), 0, 0.3); });
}

TEST(RamContention, EndsOnTheIiciWhenItsVideoIsTurnedOff) {
  on_masked("iici", "", [](Mac& mac) {
    mac.cpu.store(byte_at(0x50F2'6010), 0x43);
    EXPECT_NEAR(percent_taken(mac, top_of_8_mb), 0, 0.3);
  });
}

TEST(RamContention, IsAbsentOnAIiciWithAVideoCard) {
  on_masked("iici", "video = { card = 'toby', slot = 0xC }",
            [](Mac& mac) { EXPECT_NEAR(percent_taken(mac, top_of_8_mb), 0, 0.3); });
}

TEST(IiciRam, CyclesTakeTheTimesOfTheDeveloperNote) {
  using Cycle = RamTiming::Cycle;
  RamTiming ram({nullptr, 0, true}, Hertz{25'000'000}, 5_clk);
  const auto end_of = [&ram](int start, Cycle cycle) {
    return raw(ram.end_of(Clocks{start}, 0, cycle));
  };
  EXPECT_EQ(end_of(10, Cycle::read), 10 + 5);
  EXPECT_EQ(end_of(15, Cycle::write), 15 + 4);
  EXPECT_EQ(end_of(19, Cycle::write), 19 + 4 + 1);
  EXPECT_EQ(end_of(24, Cycle::read), 24 + 5 + 1);
  EXPECT_EQ(end_of(30, Cycle::burst), 30 + 5 + 2 + 2 + 2);
  EXPECT_EQ(end_of(392, Cycle::read), 390 + 6 + 5);  // refresh is due every 390
  EXPECT_EQ(end_of(778, Cycle::read), 778 + 5);
  EXPECT_EQ(end_of(783, Cycle::read), 783 + 5 + 5);
}

}  // namespace
}  // namespace macirq::test
