#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/program.h"
#include "tests/support/results.h"
#include "tests/support/vcd.h"

namespace macirq::test {
namespace {

TEST(Waveform, SurvivesVcd2fstAndShowsTheReportedLatencies) {
  const Folder folder;
  const tb::Json adc =
      tb::json_of(tb::measure_latency(scenario(R"(
    duration = "200ms"
    mouse.moving = true
    [[card]]
    name = "adc"
    slot = 0xB
    start = "100us"
    period = "1.3ms"
    jitter = "100us")"),
                                      traced_to(folder.path("wave.vcd"))))["sources"]["adc"];
  const Finished converted = folder.run({"vcd2fst", "wave.vcd", "wave.fst"});
  if (converted.status == 127) GTEST_SKIP() << "vcd2fst is in the gtkwave package";
  ASSERT_EQ(converted.status, 0) << converted.err;
  auto signals = read_vcd(folder.run({"fst2vcd", "wave.fst"}).out);

  const auto asked = edges(signals["macirq.board.nmrq_B_n"], "0");
  const auto served = edges(signals["macirq.os.running.adc"], "1");
  ASSERT_EQ(asked.size(), adc["requests"]);
  ASSERT_EQ(served.size(), asked.size());
  std::map<Nanoseconds, Nanoseconds> by_latency;
  for (std::size_t n = 0; n < asked.size(); ++n) by_latency.emplace(served[n] - asked[n], asked[n]);
  EXPECT_EQ(by_latency.begin()->first, span(adc["latency_ns"]["min"]));
  EXPECT_EQ(by_latency.rbegin()->first, span(adc["latency_ns"]["max"]));
  EXPECT_EQ(by_latency.rbegin()->second, span(adc["worst"]["at_ns"]));
  EXPECT_GT(by_latency.rbegin()->first, 500us);  // behind the cursor
  EXPECT_EQ(edges(signals["macirq.os.waiting.adc"], "1"), asked);
}

TEST(Waveform, ShowsATimerWaitingFromWhenItIsDue) {
  const Folder folder;
  tb::measure_latency(
      scenario("duration = '20.5ms'\ntimer = [{name = 't', period = '1ms', extended = true}]"),
      traced_to(folder.path("wave.vcd")));
  const auto due = edges(read_vcd(folder.read("wave.vcd"))["macirq.os.waiting.t"], "1");
  ASSERT_EQ(due.size(), 20);
  for (std::size_t n = 1; n < due.size(); ++n) EXPECT_EQ(due[n] - due[n - 1], 1ms);
}

TEST(Waveform, KeepsAnyNameAsText) {
  const Folder folder;
  tb::measure_latency(
      scenario("duration = '40ms'\nvbl = [{name = 'a $end b'}, {name = 'a_$end_b'}]"),
      traced_to(folder.path("wave.vcd")));
  auto signals = read_vcd(folder.read("wave.vcd"));
  EXPECT_EQ(edges(signals["macirq.os.activity"], "a\\040$end\\040b").size(), 2);
  EXPECT_EQ(edges(signals["macirq.os.running.a__end_b"], "1").size(), 2);
  EXPECT_EQ(edges(signals["macirq.os.running.a__end_b_2"], "1").size(), 2);
}

}  // namespace
}  // namespace macirq::test
