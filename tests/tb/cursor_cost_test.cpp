#include <gtest/gtest.h>

#include "tb/experiments/cursor.h"
#include "tests/support/results.h"

namespace macirq::test {
namespace {

tb::Json depths(const std::vector<std::string>& sets = {}) {
  return tb::json_of(tb::measure_cursor(scenario("", sets), {{}, 2}))["depths"];
}

double mean(const tb::Json& depth) { return depth["update_ns"]["mean"]; }

// Calibration, not validation: two costs were fitted to these figures.
TEST(CursorCost, IsWithinFivePercentOfApplesAndDoesNotFallWithDepth) {
  const tb::Json stock = depths();
  ASSERT_EQ(stock.size(), 4);
  EXPECT_NEAR(mean(stock[0]), 700e3, 35e3);
  EXPECT_NEAR(mean(stock[3]), 900e3, 45e3);
  for (std::size_t n = 1; n < stock.size(); ++n) EXPECT_GE(mean(stock[n]), mean(stock[n - 1]));
}

TEST(CursorCost, TakesThreeAccessesForEachLongUnderTheCursor) {
  for (const tb::Json& depth : depths()) {
    // A row of 16 pixels touches one long, and one more for each boundary between its pixels.
    const double longs = 1 + 15 * depth["depth"].get<double>() / 32;
    EXPECT_NEAR(depth["framebuffer_accesses"], 3 * 16 * longs, 1.5);
    EXPECT_GE(span(depth["framebuffer_access_ns"]), 700ns);
    EXPECT_LE(span(depth["framebuffer_access_ns"]), 1000ns);
  }
}

TEST(CursorCost, BothSplitsSumToTheMean) {
  for (const tb::Json& depth : depths()) {
    double phases = 0;
    for (const tb::Json& phase : depth["phases_ns"]) phases += phase.get<double>();
    EXPECT_NEAR(phases, mean(depth), 2);
    EXPECT_NEAR(depth["bus_ns"].get<double>() + depth["processor_ns"].get<double>(), mean(depth),
                1);
    EXPECT_NEAR(depth["cpu_share"], mean(depth) / 15e6, 1e-4);
  }
}

// The last write of a row is posted, and the step to the next row may hide its further time. That
// is once in restoring and once in drawing.
TEST(CursorCost, FiveMoreWaitStatesAdd500NanosecondsAnAccess) {
  const tb::Json stock = depths();
  const tb::Json slow = depths({"video.wait_states=8"});
  for (std::size_t n = 0; n < stock.size(); ++n) {
    const double accesses = stock[n]["framebuffer_accesses"];
    const double on_bus = slow[n]["bus_ns"].get<double>() - stock[n]["bus_ns"].get<double>();
    EXPECT_NEAR(on_bus / accesses, 500, 75);
    EXPECT_LE(mean(slow[n]) - mean(stock[n]), on_bus);
    EXPECT_GE(mean(slow[n]) - mean(stock[n]), on_bus - 2 * 16 * 575);
  }
}

TEST(CursorCost, DeferringCutsAnotherCardsWorstLatencyToAQuarter) {
  for (const tb::Json& depth : depths()) {
    const tb::Json& worst = depth["worst_slot_latency_ns"];
    EXPECT_GT(span(worst["inline"]), span(depth["update_ns"]["max"]));  // it met the very start
    EXPECT_LE(4 * span(worst["deferred"]), span(worst["inline"]));
  }
}

// The same worst case, sought another way: one request a frame, each a microsecond later.
TEST(CursorCost, TheProbeFindsTheWorstPhase) {
  const tb::Json swept = run(R"(
    duration = "240s"
    mouse.moving = true
    [[card]]
    name = "slide"
    slot = 10
    period = "15.001ms")");
  EXPECT_NEAR(swept["sources"]["slide"]["latency_ns"]["max"],
              depths()[3]["worst_slot_latency_ns"]["inline"], 10e3);
}

}  // namespace
}  // namespace macirq::test
