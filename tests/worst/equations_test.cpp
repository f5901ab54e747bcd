// The analysis by itself, on figures that can be worked out by hand.
#include <gtest/gtest.h>

#include "tb/bound/busy_window.h"

namespace macirq::test {
namespace {

using tb::Arrivals;
using tb::Demand;
using tb::Term;
using tb::Tier;

TEST(Arrivals, JitterBringsTwoRequestsCloserButNoMore) {
  const Arrivals card(1300us, 200us);
  EXPECT_EQ(card.span_of(1), 0us);
  EXPECT_EQ(card.span_of(2), 1100us);
  EXPECT_EQ(card.span_of(3), 2400us);
  EXPECT_EQ(card.within(1100us - 1ns), 1);
  EXPECT_EQ(card.within(1100us), 2);
}

TEST(Arrivals, TheEndOfOneBurstMayBeCloserToTheNextThanItsOwnGap) {
  const Arrivals spread(1000us, 50us, 3, 450us);  // at 0, 450, 900, and then 1000
  EXPECT_EQ(spread.span_of(2), 50us);
  EXPECT_EQ(spread.span_of(3), 500us);
  const Arrivals tight(1000us, {}, 4, 30us);
  EXPECT_EQ(tight.span_of(4), 90us);
  EXPECT_EQ(tight.span_of(5), 1000us);
  EXPECT_EQ(tight.within(999us), 4);
  EXPECT_EQ(tight.within(1030us), 6);
}

TEST(Arrivals, OfACaptureAreThoseOfItsDensestPart) {
  const Arrivals capture(std::make_shared<const std::vector<Nanoseconds>>(
      std::vector<Nanoseconds>{0ms, 1ms, 10ms, 12ms, 14ms, 30ms}));
  EXPECT_EQ(capture.span_of(2), 1ms);
  EXPECT_EQ(capture.span_of(3), 4ms);
  EXPECT_EQ(capture.densest(3), 2);
  EXPECT_EQ(capture.span_of(7), tb::unbounded);
  EXPECT_EQ(capture.within(1h), 6);
}

// A byte every 174 µs that costs 30, a retrace of 1000, and a card of 70 with 30 before its
// handler.
TEST(BusyWindow, HoldsEveryRequestThatFallsInIt) {
  const Demand serial{"serial", Tier::scc, Arrivals(174us), {}, 3, 30us};
  const Demand video{"video", Tier::via2, Arrivals(15ms), {}, 1, 1000us};
  const Demand card{"card", Tier::via2, Arrivals(1300us), {}, 1, 70us};
  std::vector<Term> for_video = {{&serial}};
  EXPECT_EQ(busy_window({Tier::via2, 70us}, 30us, for_video), 130us);
  std::vector<Term> for_card = {{&serial}, {&video}};
  EXPECT_EQ(busy_window({Tier::via2, 0us}, 30us, for_card), 1270us);  // 30 + 1000 + 8 * 30
  std::vector<Term> for_tick = {{&serial}, {&video}, {&card}};
  EXPECT_EQ(busy_window({Tier::via1, 0us}, 16us, for_tick), 1426us);  // 16 + 1000 + 2 * 70 + 9 * 30
  EXPECT_EQ(for_tick[2].count, 2);
}

TEST(BusyWindow, ARequestWithNoRoomToWaitCostsNothing) {
  const Demand latched{"latched", Tier::via2, Arrivals(1ms), {}, 1, 100us};
  Demand queued = latched;
  queued.room = 100;
  std::vector<Term> one = {{&latched}};
  EXPECT_EQ(busy_window({Tier::via2, 15ms}, 10us, one), 15ms + 2 * 100us + 10us);
  std::vector<Term> all = {{&queued}};
  EXPECT_EQ(busy_window({Tier::via2, 15ms}, 10us, all), 15ms + 17 * 100us + 10us);
}

TEST(BusyWindow, APacedSourceGetsNoFurtherWhileOthersRun) {
  const Demand video{"video", Tier::via2, Arrivals(15ms), {}, 1, 1000us};
  const Demand mouse{"mouse", Tier::via1, Arrivals(200us), {}, 1, 30us, 200us};
  std::vector<Term> terms = {{&video}, {&mouse}};
  EXPECT_EQ(busy_window({Tier::via1, 0us}, 10us, terms), 1000us + 2 * 30us + 10us);
}

TEST(BusyWindow, HasNoEndAtFullLoad) {
  const Demand hog{"hog", Tier::via2, Arrivals(100us), {}, 1, 100us};
  std::vector<Term> terms = {{&hog}};
  EXPECT_EQ(busy_window({Tier::via1, 0us}, 1us, terms), tb::unbounded);
}

}  // namespace
}  // namespace macirq::test
