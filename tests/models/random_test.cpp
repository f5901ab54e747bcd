#include "models/core/random.h"

#include <set>

#include <gtest/gtest.h>

#include "models/chips/hand.h"

namespace macirq::test {
namespace {

TEST(Random, DependsOnTheSeedAndTheOwnerAlone) {
  const auto first = [](Seed seed, const char* owner) {
    return Random(seed, owner).between(0, std::int64_t{1} << 60);
  };
  EXPECT_EQ(first(Seed{1}, "adc"), first(Seed{1}, "adc"));
  EXPECT_NE(first(Seed{1}, "adc"), first(Seed{2}, "adc"));
  EXPECT_NE(first(Seed{1}, "adc"), first(Seed{1}, "dac"));
}

TEST(Random, ARangeIncludesBothEnds) {
  Random random(Seed{1}, "range");
  std::set<std::int64_t> seen;
  for (int n = 0; n < 200; ++n) seen.insert(random.between(-1, 2));
  EXPECT_EQ(seen, (std::set<std::int64_t>{-1, 0, 1, 2}));
}

TEST(Hand, AlwaysMovesByWhatAPacketHoldsAndStaysOnTheSmallestScreen) {
  Hand hand(Seed{1});
  Point at = Point::at(256, 171);
  for (int n = 0; n < 20'000; ++n) {
    const Point move = hand.step();
    at = Point::at(at.h + move.h, at.v + move.v);
    ASSERT_FALSE(move == Point{});
    ASSERT_LT(std::max(std::abs(move.h), std::abs(move.v)), 64);
    ASSERT_TRUE(at.h >= 0 && at.h < 512 && at.v >= 0 && at.v < 342);
  }
}

}  // namespace
}  // namespace macirq::test
