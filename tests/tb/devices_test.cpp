// The keys that describe when real devices ask.
#include <gmock/gmock.h>

#include "tests/support/program.h"
#include "tests/support/results.h"

namespace macirq::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;

// In µs, in order of time.
std::vector<double> requests_of(const std::string& source, const std::string& toml) {
  const Folder folder;
  tb::measure_latency(scenario(toml), {{}, 1, folder.path("all.csv")});
  std::vector<double> times;
  for (const CsvRow& row : read_csv(folder.read("all.csv"))) {
    if (row.at("source") == source) times.push_back(std::stod(row.at("at_ns")) / 1000);
  }
  std::sort(times.begin(), times.end());
  return times;
}

auto are_near(const std::vector<double>& times, double within) {
  return Pointwise(DoubleNear(within), times);
}

std::string refusal_of(const std::string& toml) {
  try {
    scenario(toml);
  } catch (const tb::InputError& error) {
    return error.what();
  }
  return "it was taken";
}

TEST(Devices, ABurstComesWholeAndAsLateAsItsPeriodIs) {
  EXPECT_THAT(
      requests_of("x",
                  "duration = '2.5ms'\ncard = [{name = 'x', period = '1ms', burst = 2, burst_gap = "
                  "'30us', queue = 2, jitter = '200us', lateness = ['200us', '5us']}]"),
      ElementsAre(200, 230, 1005, 1035, 2005, 2035));
}

TEST(Devices, AQueueHoldsSoManyAndServesThemInOrder) {
  const tb::Json card = run(R"(
    duration = "10ms"
    card = [{name = "x", period = "1ms", start = "1.5ms", queue = 3, handler = "100us"}]
    mask = [{name = "m", level = 2, start = "1ms", length = "5ms"}])")["sources"]["x"];
  EXPECT_EQ(card["requests"], 9);
  EXPECT_EQ(card["lost"], 2);  // of the five during the mask
  EXPECT_EQ(card["served"], 7);
  EXPECT_EQ(span(card["worst"]["at_ns"]), 1500us);
}

TEST(Devices, ACaptureIsReplayedFromWhereItIsTold) {
  const Folder folder;
  folder.write("c.csv", "Time [s];NMRQ\n0;1\n0,001;0\n0,0011;1\n0,004;0\n0,0041;1\n0,009;0\n");
  const std::string card =
      "duration = '20ms'\n[[card]]\nname = 'x'\nreplay = '" + folder.path("c.csv") + "'\n";
  EXPECT_THAT(requests_of("x", card), ElementsAre(1000, 4000, 9000));
  EXPECT_THAT(requests_of("x", card + "replay_from = '3ms'\nstart = '10us'"),
              ElementsAre(1010, 6010));
  EXPECT_THAT(refusal_of(card + "period = '1ms'"),
              HasSubstr("test.toml:5: card 'x' replays a capture"));
}

// A task is primed some tens of µs after it reads the time.
TEST(Devices, ATimerStartsAndJittersAsACardDoes) {
  const std::string timer = "[[timer]]\nname = 'x'\nperiod = '10ms'\nstart = '2.5ms'\n";
  EXPECT_THAT(
      requests_of("x", "duration = '30ms'\n" + timer +
                           "extended = true\njitter = '1ms'\nlateness = ['1ms', '0s', '400us']"),
      are_near({3500, 12'500, 22'900}, 50));
  EXPECT_THAT(requests_of("x", "duration = '5ms'\nos.version = '6.0'\n" + timer),
              are_near({2500}, 50));
  const std::vector<double> drawn = requests_of("x", timer + "extended = true\njitter = '1ms'");
  ASSERT_EQ(drawn.size(), 200);
  std::vector<double> late;
  for (std::size_t n = 0; n < drawn.size(); ++n)
    late.push_back(drawn[n] - 2500 - 10'000 * static_cast<double>(n));
  EXPECT_NEAR(*std::min_element(late.begin(), late.end()), 0, 100);
  EXPECT_NEAR(*std::max_element(late.begin(), late.end()), 1000, 100);
}

TEST(Devices, AMaskJitters) {
  const tb::Json card = run(R"(
    duration = "30ms"
    card = [{name = "x", period = "1s", start = "21.5ms"}]
    mask = [{name = "m", level = 2, start = "1ms", length = "1ms", period = "10ms", jitter = "1ms", lateness = ["0s", "0s", "400us"]}])")
      ["sources"]["x"];
  EXPECT_LE(std::chrono::abs(worst_cause(card, "m") - 900us), 5us);
}

TEST(Devices, EachClockOfTheMachineHasAPhase) {
  EXPECT_THAT(requests_of("second", "second.start = '250ms'"), ElementsAre(250'000, 1'250'000));
  EXPECT_THAT(requests_of("serial", "duration = '4ms'\nserial = {baud = 10000, start = '1.5ms'}"),
              ElementsAre(2500, 3500));
  EXPECT_THAT(requests_of("sound", "duration = '40ms'\nsound = {playing = true, start = '10ms'}"),
              are_near({10'000 + 512e6 / 22'257}, 50));
  EXPECT_EQ(
      requests_of("mouse", "mouse = {moving = true, start = '3ms', lateness = ['500us']}").front(),
      3000 + 11'000 + 500 + 200);
  for (const std::string machine : {"macii", "iici"})
    EXPECT_THAT(requests_of("video",
                            "duration = '40ms'\nvideo.start = '20ms'\nmachine = '" + machine + "'"),
                are_near({20'000, 35'000}, 0.01));
  EXPECT_NEAR(requests_of("tick", "").front() - requests_of("tick", "tick.phase = '2ms'").front(),
              2000, 2);
  const std::string task = "vbl = [{name = 'x', every = 10}]\n";
  EXPECT_NEAR(requests_of("x", task).front() - requests_of("x", task + "os.ticks = 23").front(),
              3 * 16'625.8, 2);
}

TEST(Devices, AFrequencyMayStandForAnyPeriod) {
  const tb::Scenario all = scenario(R"(
    mouse.poll = "100Hz"
    card = [{name = "a", period = "44.1kHz"}, {name = "b", period = "1e-3s"}, {name = "c", period = "2.5E+1 us"}]
    timer = [{name = "t", period = "60.15 Hz"}]
    mask = [{name = "m", level = 1, length = "1ms", period = "0.5hz"}])");
  EXPECT_EQ(all.machine.mouse.poll, 10ms);
  EXPECT_EQ(all.cards[0].period, 22'676ns);
  EXPECT_EQ(all.cards[1].period, 1ms);
  EXPECT_EQ(all.cards[2].period, 25us);
  EXPECT_EQ(all.timers[0].period, 16'625us);  // the Time Manager takes nothing finer
  EXPECT_EQ(all.masks[0].period, 2s);
}

TEST(Devices, CostScaleScalesWhatIsAssumedAndNothingElse) {
  const CostTable plain = scenario("").machine.costs;
  const tb::Scenario scaled = scenario("cost.scale = 1.5\ncost.tick = 10");
  EXPECT_EQ(scaled.machine.costs[Cost::interrupt_prologue], 45_clk);  // of 30
  EXPECT_EQ(scaled.machine.costs[Cost::tick], 10_clk);
  for (const Cost cost : {Cost::rte, Cost::cursor_setup, Cost::instruction})
    EXPECT_EQ(scaled.machine.costs[cost], plain[cost]);
  EXPECT_TRUE(scaled.is_prediction(Depth{8}));
}

TEST(Devices, WhatCannotBeMeantIsRefusedWithItsCause) {
  const std::string card = "[[card]]\nname = 'x'\nperiod = '1ms'\n";
  for (const auto& [toml, message] : std::vector<std::pair<std::string, std::string>>{
           {card + "duration = '5s'",
            ":4: 'duration' belongs at the top of the file, above the first [[card]]"},
           {card + "mouse.moving = true", ":4: 'mouse.moving' belongs at the top"},
           {"[mouse]\nmoving = true\nseed = 2", ":3: 'seed' belongs at the top"},
           {card + "burst = 3\nburst_gap = '600us'", "longer than its period"},
           {card + "burst_gap = '1us'", "has no 'burst'"},
           {card + "lateness = ['1us']", "longer than its jitter"},
           {card + "replay_unit = 'us'", "has no 'replay'"},
           {card + "[[budget]]\nsource = 'x'\nlate = 0", "no 'deadline' and no 'complete_by'"},
           {"timer = [{name = 't', period = '1ms', jitter = '2ms'}]", "longer than its period"},
           {"card = [{name = 'x', period = '0Hz'}]", "has no period"},
           {"card = [{name = 'x', period = '1e99s'}]", "too large"},
           {"card = [{name = 'x', replay = 'absent.csv'}]", "there is no file"},
           {"mouse.path = ['13 0']", "at most 12 pixels"},
           {"cost.scale = '2x'", "not a plain number"}})
    EXPECT_THAT(refusal_of(toml), HasSubstr(message)) << toml;
}

}  // namespace
}  // namespace macirq::test
