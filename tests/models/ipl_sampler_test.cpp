#include "models/cpu/ipl_sampler.h"

#include <gtest/gtest.h>

namespace macirq::test {
namespace {

// The first clock at which a pulse that begins at clock 10 is taken, or -1.
std::int64_t when_taken(Level level, Clocks length) {
  IplSampler sampler;
  sampler.change(10_clk, level);
  sampler.change(10_clk + length, Level::none);
  for (Clocks now{}; now < 20_clk; now += 1_clk) {
    if (sampler.take(now, Level::none) == level) return raw(now);
  }
  return -1;
}

TEST(IplSampler, TakesAPulseOfTwoClocksAndNoShorterOne) {
  for (const Level level : {Level{2}, Level::highest}) {
    EXPECT_EQ(when_taken(level, 0_clk), -1);
    EXPECT_EQ(when_taken(level, 1_clk), -1);
    EXPECT_EQ(when_taken(level, 2_clk), 12);
  }
}

TEST(IplSampler, KeepsTheOldLevelThroughOneSampleOfAnother) {
  IplSampler sampler;
  sampler.change(0_clk, Level{1});
  sampler.change(10_clk, Level{3});
  sampler.change(11_clk, Level{2});
  EXPECT_EQ(sampler.take(12_clk, Level::none), Level{1});
  EXPECT_EQ(sampler.take(13_clk, Level::none), Level{2});
}

}  // namespace
}  // namespace macirq::test
