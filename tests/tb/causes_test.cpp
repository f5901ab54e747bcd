#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/program.h"
#include "tests/support/results.h"

namespace macirq::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::Ge;
using testing::Le;

const std::string kilohertz_card = "[[card]]\nname = 'adc'\nperiod = '1ms'\n";

std::string mask(int level, const std::string& length, const std::string& start = "100.5ms") {
  return fmt::format("[[mask]]\nname = 'floppy'\nlevel = {}\nlength = '{}'\nstart = '{}'\n", level,
                     length, start);
}

std::vector<std::string> story_of(const tb::Json& source) {
  std::vector<std::string> names;
  for (const tb::Json& step : source["worst"]["story"]) names.push_back(step["cause"]);
  return names;
}

TEST(Causes, AMaskedSectionIsNamedAndOnlyItsFirstRequestIsServed) {
  const Folder folder;
  const tb::Json adc = tb::json_of(tb::measure_latency(
      scenario("mouse.moving = true\n" + kilohertz_card + mask(3, "5ms", "105.5ms")),
      {{}, 1, folder.path("all.csv")}))["sources"]["adc"];
  const Nanoseconds worst = span(adc["latency_ns"]["max"]);
  EXPECT_THAT(worst, AllOf(Ge(4ms), Le(6500us)));
  EXPECT_GE(worst_cause(adc, "floppy"), worst * 7 / 10);

  std::map<std::int64_t, std::string> inside;
  for (const CsvRow& row : read_csv(folder.read("all.csv"))) {
    const std::int64_t at = std::stoll(row.at("at_ns")) / 1'000'000;
    if (row.at("source") == "adc" && at > 105 && at <= 110)
      inside[at] = row.at("fate") + row.at("main_blocker");
  }
  EXPECT_THAT(inside, ElementsAre(testing::Pair(106, "servedfloppy"), testing::Pair(107, "lost"),
                                  testing::Pair(108, "lost"), testing::Pair(109, "lost"),
                                  testing::Pair(110, "lost")));
}

TEST(Causes, CodeUnderALowerMaskIsNoBlocker) {
  const tb::Json adc =
      run("duration = '8ms'\n" + kilohertz_card + mask(1, "7ms", "0s"))["sources"]["adc"];
  EXPECT_THAT(story_of(adc), ElementsAre("hardware", "dispatch"));
  // The facts put exception entry at 38 to 49 clocks, and an instruction may have to end first.
  EXPECT_THAT(worst_cause(adc, "hardware"), AllOf(Ge(2400ns), Le(4500ns)));
}

TEST(Causes, ATaskWaitsForThoseAheadOfItByName) {
  const tb::Json last = run(R"(
    vbl = [{name = "a", work = "300us"}, {name = "b", work = "100us"}, {name = "last"}])")
      ["sources"]["last"];
  EXPECT_THAT(worst_cause(last, "a"), AllOf(Ge(300us), Le(305us)));
  EXPECT_THAT(worst_cause(last, "b"), AllOf(Ge(100us), Le(105us)));
}

TEST(Causes, ADeferredTaskWaitsForTheOneThatIsRunning) {
  const tb::Json second = run(R"(
    card = [{name = "long", period = "5ms", deferred = "1ms"},
            {name = "short", period = "5ms", start = "500us", deferred = "10us"}])")
      ["sources"]["short.deferred"];
  EXPECT_THAT(worst_cause(second, "long.deferred"), AllOf(Ge(500us), Le(650us)));
}

TEST(Causes, ATimerThatIsCatchingUpStillBlamesTheMask) {
  const Folder folder;
  tb::measure_latency(
      scenario("timer = [{name = 't', period = '1ms', extended = true}]\n" + mask(3, "5ms")),
      {{}, 1, folder.path("all.csv")});
  const std::vector<CsvRow> rows = read_csv(folder.read("all.csv"));
  EXPECT_EQ(std::count_if(rows.begin(), rows.end(),
                          [](const CsvRow& row) {
                            return row.at("source") == "t" && row.at("main_blocker") == "floppy";
                          }),
            5);
}

// 115,200 baud fills the log of activities several times over in 50 ms.
TEST(Causes, AWaitLongerThanTheLogIsStillExplained) {
  const tb::Json adc =
      run("serial.baud = 115200\n" + kilohertz_card + mask(3, "50ms"))["sources"]["adc"];
  EXPECT_THAT(worst_cause(adc, "floppy"), AllOf(Ge(49ms), Le(50'010us)));
  EXPECT_EQ(worst_cause(adc, "backlog"), 0ns);
  // What came before the last steps is given by cause, and the story still adds up.
  std::map<std::string, Nanoseconds> told;
  for (const tb::Json& step : adc["worst"]["story"]) told[step["cause"]] += span(step["ns"]);
  for (const auto& [cause, sum] : told) EXPECT_EQ(sum, worst_cause(adc, cause)) << cause;
  EXPECT_EQ(story_of(adc).front(), "floppy");
  EXPECT_EQ(adc["worst"]["story"].front()["summed"], true);
  EXPECT_FALSE(adc["worst"]["story"].back().contains("summed"));
}

TEST(Causes, OfManyBlockersTheLargestKeepTheirNames) {
  std::string toml = "duration = '100ms'\n";
  for (int n = 0; n < 60; ++n)
    toml += fmt::format("[[vbl]]\nname = 'n{}'\nwork = '{}us'\n", n, n == 50 ? 900 : 9);
  const tb::Json last = run(toml)["sources"]["n59"];
  EXPECT_EQ(last["worst"]["causes"][0]["cause"], "n50");
  EXPECT_GT(worst_cause(last, "others"), 25 * 9us);
}

TEST(Causes, TheProcessorsTimeGoesToWhoeverUsedIt) {
  const tb::Json cpu = run("duration = '1s'\n" + kilohertz_card + "handler = '250us'")["cpu"];
  EXPECT_EQ(cpu[0]["activity"], "idle");
  EXPECT_EQ(cpu[1]["activity"], "adc");
  EXPECT_THAT(span(cpu[1]["ns"]), AllOf(Ge(250ms), Le(260ms)));
}

TEST(Loads, AMaskOf100MillisecondsLosesFiveOrSixTicks) {
  for (int start = 100; start < 117; ++start) {
    const tb::Json result = run(mask(3, "100ms", fmt::format("{}ms", start)));
    const tb::Json& tick = result["sources"]["tick"];
    EXPECT_THAT(number(tick["lost"]), AllOf(Ge(5), Le(6)));
    EXPECT_EQ(number(result["ticks"]), number(tick["requests"]) - number(tick["lost"]));
  }
}

TEST(Loads, At57600BaudAShortMaskLosesNoByteAndALongOneDoes) {
  const auto lost = [](const char* length) {
    return number(run("serial.baud = 57600\n" + mask(4, length) +
                      "period = '10.01ms'")["sources"]["serial"]["lost"]);
  };
  EXPECT_EQ(lost("400us"), 0);
  EXPECT_GE(lost("2ms"), 8 * 190);  // 11.5 bytes come in each of 190 masks, and three are held
}

TEST(Loads, AnExtendedTimerKeepsItsRateUnderLoadAndAPlainOneDrifts) {
  const tb::Json sources = run(R"(
    duration = "10s"
    mouse.moving = true
    serial.baud = 19200
    timer = [{name = "extended", period = "1ms", extended = true, work = "20us"},
             {name = "plain", period = "1ms", work = "20us"}]
    )" + kilohertz_card + mask(3, "15ms") +
                               "period = '200ms'")["sources"];
  EXPECT_NEAR(sources["extended"]["served"], 10'000, 1);
  EXPECT_LT(std::chrono::abs(span(sources["extended"]["timer"]["drift_ns"])), 2ms);
  const std::int64_t runs = number(sources["plain"]["served"]);
  EXPECT_LT(runs, 9800);  // its own work alone makes each period 2 % longer
  EXPECT_NEAR(sources["plain"]["timer"]["drift_ns"], 1e6 * static_cast<double>(10'000 - runs), 3e6);
}

TEST(Loads, HalfTheViaClockDoublesATimersPeriod) {
  const tb::Json sources = run(R"(
    via.clock = "391.68kHz"
    timer = [{name = "extended", period = "1ms", extended = true}, {name = "plain", period = "10ms"}])")
      ["sources"];
  EXPECT_NEAR(sources["extended"]["timer"]["mean_period_ns"], 2e6, 200);
  EXPECT_NEAR(sources["plain"]["timer"]["mean_period_ns"], 20.15e6, 0.15e6);
  EXPECT_LT(span(sources["extended"]["latency_ns"]["max"]), 500us);  // it is due by the slow clock
}

TEST(Budgets, EachLimitIsJudgedOnItsOwn) {
  const tb::Json result = run(kilohertz_card + mask(3, "5ms") + R"(
    [[budget]]
    source = "adc"
    max = "1ms"
    p99 = "100us"
    [[budget]]
    source = "adc"
    lost = 4)");
  std::map<std::string, bool> kept;
  for (const tb::Json& budget : result["budgets"]) kept[budget["limit"]] = budget["kept"];
  EXPECT_EQ(kept, (std::map<std::string, bool>{{"max", false}, {"p99", true}, {"lost", true}}));
  EXPECT_EQ(result["violations"].size(), 1);
}

TEST(Budgets, ARequestThatIsNeverServedBreaksThemAndMissesItsDeadline) {
  const tb::Json result =
      run(kilohertz_card + "deadline = '1ms'\n" + mask(7, "10s"), {"budget.adc.max=1s"});
  EXPECT_EQ(result["budgets"][0]["kept"], false);
  EXPECT_EQ(result["sources"]["adc"]["deadline_misses"], 1);
}

}  // namespace
}  // namespace macirq::test
