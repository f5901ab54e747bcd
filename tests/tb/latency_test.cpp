#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "models/core/random.h"
#include "tb/measure/distribution.h"
#include "tests/support/results.h"

namespace macirq::test {
namespace {

const std::string card = R"(
  duration = "1s"
  [[card]]
  name = "adc"
  slot = 0xB
  period = "1ms"
)";

TEST(Latency, AMaskHoldsTheFirstRequestAndLosesTheRest) {
  const tb::Json adc = run(card + R"(
    deadline = "1ms"
    [[mask]]
    name = "floppy"
    level = 3
    start = "100.5ms"
    length = "5ms")")["sources"]["adc"];
  EXPECT_EQ(adc["requests"], 1000);
  EXPECT_EQ(adc["lost"], 4);  // those of 102 to 105 ms
  EXPECT_EQ(adc["served"], 996);
  EXPECT_EQ(adc["deadline_misses"], 1);
  EXPECT_EQ(span(adc["worst"]["at_ns"]), 101ms);
  EXPECT_NEAR(adc["latency_ns"]["max"], 4.55e6, 0.05e6);
}

TEST(Latency, AMaskBelowTheLevelHoldsNothing) {
  const tb::Json adc =
      run(card + "[[mask]]\nname = 'low'\nlevel = 1\nlength = '50ms'")["sources"]["adc"];
  EXPECT_EQ(adc["lost"], 0);
  EXPECT_LT(span(adc["latency_ns"]["max"]), 100us);
}

TEST(Latency, ARequestThatIsNeverServedIsPending) {
  const tb::Json adc = run(
      card + "start = '1ms'\n[[mask]]\nname = 'off'\nlevel = 7\nlength = '2s'")["sources"]["adc"];
  EXPECT_EQ(adc["pending"], 1);
  EXPECT_EQ(adc["lost"], 998);
  EXPECT_TRUE(adc["latency_ns"]["max"].is_null());
}

// Requests 21 µs apart fall in every part of the handler, also between its entry and its clear.
TEST(Latency, ARequestWipedByTheHandlerIsLostAndDoesNotLinger) {
  const tb::Json adc =
      run(card + "jitter = '20us'", {"card.adc.period=21us", "duration=10ms"})["sources"]["adc"];
  EXPECT_GT(adc["lost"], 0);
  EXPECT_LT(span(adc["latency_ns"]["max"]), 60us);
}

TEST(Latency, ADeferredTaskThatIsStillQueuedLosesTheNextRequest) {
  const tb::Json sources = run(card + "deferred = '2.5ms'")["sources"];
  const tb::Json& deferred = sources["adc.deferred"];
  EXPECT_EQ(sources["adc"]["lost"], 0);
  EXPECT_EQ(deferred["requests"], 1000);
  // Back to back, with what time the interrupts leave them.
  EXPECT_THAT(number(deferred["served"]), testing::AllOf(testing::Gt(360), testing::Lt(400)));
  EXPECT_GE(deferred["lost"], 599);
}

TEST(Latency, AVblTaskWaitsFromTheRetraceAndBehindEarlierTasks) {
  const tb::Json sources = run(R"(
    vbl = [{name = "first", work = "300us"}, {name = "next"}, {name = "screen", slot = 9, every = 10}])")
      ["sources"];
  const auto least = [&](const char* name) { return span(sources[name]["latency_ns"]["min"]); };
  EXPECT_GT(least("first"), least("tick"));
  EXPECT_GT(least("next"), least("first") + 300us);
  EXPECT_LT(least("next"), least("first") + 320us);
  EXPECT_GT(least("screen"), least("video"));
  EXPECT_EQ(sources["screen"]["served"], 13);  // 2 s at 66.67 Hz
}

TEST(Latency, WorkInClocksScalesWithTheProcessorAndPaysForRam) {
  const auto length = [](const std::string& work, const std::string& change) {
    const std::string tasks = "vbl = [{name = 'work', work = '" + work + "'}, {name = 'after'}]";
    return run(tasks, {change})["sources"]["after"]["latency_ns"]["min"].get<double>();
  };
  // 80,000 clocks hold 10,000 accesses, each with two wait states.
  EXPECT_NEAR(length("80000clk", "cpu.clock=10MHz"), 10e6, 0.1e6);
  EXPECT_NEAR(length("80000clk", "cpu.clock=20MHz"), 5e6, 0.1e6);
  EXPECT_NEAR(length("5ms", "ram.wait_states=4"), 5e6, 0.1e6);
}

TEST(Latency, AnInterruptStormEndsWithTheDuration) {
  const tb::Json result = run(card, {"irq.via1=2", "duration=100ms"});
  EXPECT_EQ(span(result["simulated_ns"]), 100ms);
  EXPECT_EQ(result["ticks"], 0);
}

TEST(Distribution, IsExactAtTheEndsAndWithinOnePercentBetween) {
  Random random(Seed{1}, "spans");
  tb::Distribution distribution;
  std::vector<Nanoseconds> spans;
  Nanoseconds sum{};
  for (int n = 0; n < 10'000; ++n) {
    spans.emplace_back(random.between(0, std::int64_t{1} << random.between(4, 36)));
    distribution.add(spans.back());
    sum += spans.back();
  }
  std::sort(spans.begin(), spans.end());
  EXPECT_EQ(distribution.min(), spans.front());
  EXPECT_EQ(distribution.max(), spans.back());
  EXPECT_LE(std::chrono::abs(distribution.mean() - sum / 10'000), 1ns);
  for (std::size_t percent = 1; percent <= 100; ++percent) {
    const Nanoseconds exact = spans[100 * percent - 1];
    EXPECT_LE(std::chrono::abs(distribution.percentile(static_cast<int>(percent)) - exact),
              exact / 100);
  }
}

}  // namespace
}  // namespace macirq::test
