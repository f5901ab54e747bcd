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

constexpr double iici_free_rate = 25.0 / 5 * 4;  // a long in five clocks

TEST(RamContention, TheIicisVideoTakesItsPublishedShareAtEachDepthAndLeavesRomFree) {
  for (const auto& [depth, percent] : {std::pair{1, 6}, {2, 13}, {4, 26}, {8, 64}}) {
    on_masked("iici", "video.depth = " + std::to_string(depth), [published = percent](Mac& mac) {
      for (const std::uint32_t address : {spare_ram, 0xFBB0'0000}) {
        const double taken = 100 * (1 - bus_rate(mac, long_at(address), 15ms) / iici_free_rate);
        EXPECT_NEAR(taken, published, 1) << std::hex << address;
      }
      EXPECT_NEAR(bus_rate(mac, long_at(0x4080'0000), 15ms), iici_free_rate, 1e-6);
    });
  }
}

TEST(RamContention, EndsOnTheIiciWhenItsVideoIsTurnedOff) {
  on_masked("iici", "", [](Mac& mac) {
    mac.cpu.store(byte_at(0x50F2'6010), 0x43);
    EXPECT_NEAR(bus_rate(mac, long_at(spare_ram), 15ms), iici_free_rate, 1e-6);
  });
}

TEST(RamContention, IsAbsentOnAIiciWithAVideoCard) {
  on_masked("iici", "video = { card = 'toby', slot = 0xC }", [](Mac& mac) {
    EXPECT_NEAR(bus_rate(mac, long_at(spare_ram), 15ms), iici_free_rate, 1e-6);
  });
}

}  // namespace
}  // namespace macirq::test
