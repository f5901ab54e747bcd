#include "models/core/clock.h"

#include <random>

#include <gtest/gtest.h>

#include "models/chips/clock_crossing.h"
#include "models/chips/raster.h"

namespace macirq::test {
namespace {

constexpr Clock processor{Hertz{15'667'200}};

// The first two clocks repeat against NuBus's soon enough for a table, and the third does not.
TEST(ClockCrossing, GivesEachCycleWhatTheTwoClocksDo) {
  constexpr Hertz nubus{10'000'000};
  for (const Hertz rate : {Hertz{15'667'200}, Hertz{25'000'000}, Hertz{16'000'001}}) {
    ClockCrossing crossing(rate, nubus, 130ns, 5_clk);
    for (std::int64_t n = 0; n < 30'000; ++n) {
      const Clocks start{n % 7 == 0 ? n * 1'000'003 : n};
      const Time on_bus =
          std::chrono::ceil<std::chrono::duration<std::int64_t, std::ratio<1, raw(nubus)>>>(
              Clock(rate).edge(start) + 130ns);
      ASSERT_EQ(crossing.end_of(start), Clock(rate).next_edge(on_bus + 500ns)) << raw(start);
    }
  }
}

// The counts are of every size, and beside multiples of the divisor, where an error would show.
TEST(Ratio, AgreesWithWideDivision) {
  constexpr std::int64_t second = 1'000'000'000'000;
  std::mt19937_64 random(1);
  for (const std::int64_t rate : {1, 783'360, 10'000'000, 15'667'200, 16'000'001, 999'999'937}) {
    for (const auto& [times, over] : {std::pair(rate, second), std::pair(second, rate)}) {
      const Ratio ratio(times, over);
      const std::int64_t period = over / std::gcd(times, over);
      for (int n = 0; n < 60'000; ++n) {
        const auto any = static_cast<std::int64_t>(random() >> (2 + n % 62));
        const std::int64_t count = n % 5 < 2 ? any : std::abs(any / period * period + n % 5 - 3);
        const __int128_t product = __int128_t{count} * times;
        if (product / over >= INT64_MAX) continue;
        ASSERT_EQ(ratio.down(count), static_cast<std::int64_t>(product / over)) << count;
        ASSERT_EQ(ratio.up(count), static_cast<std::int64_t>((product + over - 1) / over)) << count;
      }
    }
  }
}

TEST(Clock, DoesNotDriftInAMonth) {
  for (const std::int64_t seconds : {1, 3600, 30 * 86'400}) {
    const Clocks count{15'667'200 * seconds};
    EXPECT_EQ(processor.edge(count), 1s * seconds);
    EXPECT_EQ(processor.next_edge(1s * seconds), count);
  }
}

TEST(Clock, AnEdgeBelongsToTheCycleThatItBegins) {
  for (const std::int64_t first : {std::int64_t{1}, std::int64_t{1} << 45}) {
    for (Clocks cycle{first}; cycle < Clocks{first + 2000}; cycle += 1_clk) {
      const Time edge = processor.edge(cycle);
      ASSERT_EQ(processor.cycle_at(edge - Time{1}), cycle - 1_clk);
      ASSERT_EQ(processor.cycle_at(edge), cycle);
      ASSERT_EQ(processor.next_edge(edge), cycle);
      ASSERT_EQ(processor.next_edge(edge + Time{1}), cycle + 1_clk);
    }
  }
}

TEST(Clock, ASpanRoundsToTheNearestCycle) {
  const Clock nubus(Hertz{10'000'000});
  EXPECT_EQ(nubus.nearest(249ns), 2_clk);
  EXPECT_EQ(nubus.nearest(251ns), 3_clk);
}

// A known fault: a frame counter that drops its remainder. This frame is 16.625816993... ms.
TEST(Raster, FrameKStartsAtKPeriodsThoughAPeriodIsNoWholeTime) {
  constexpr Raster compact{Hertz{15'667'200}, 512, 704, 342, 370};
  EXPECT_EQ(compact.frame_start(1).count(), 16'625'816'993);
  EXPECT_EQ(compact.frame_start(10'000).count(), 166'258'169'934'640);
}

TEST(Raster, The13InchMonitorBlanksForTheLast45Of525LinesIn15Ms) {
  for (const std::int64_t frame : {0, 1, 10'000}) {
    const Time start = 15ms * frame;
    const Time retrace = start + Time{15ms} * 480 / 525;
    EXPECT_EQ(raster_640x480.frame_start(frame), start);
    EXPECT_EQ(raster_640x480.retrace(frame), retrace);
    EXPECT_FALSE(raster_640x480.blanking(retrace - Time{1}));
    EXPECT_TRUE(raster_640x480.blanking(retrace));
    EXPECT_TRUE(raster_640x480.blanking(start + 15ms - Time{1}));
    EXPECT_FALSE(raster_640x480.blanking(start + 15ms));
  }
}

}  // namespace
}  // namespace macirq::test
