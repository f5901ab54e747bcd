// A run must not look better than it was.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/results.h"
#include "tests/support/tools.h"

namespace macirq::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::Ge;
using testing::IsEmpty;
using testing::Le;

std::vector<std::string> warnings_of(const tb::Json& result) {
  std::vector<std::string> all;
  for (const tb::Json& warning : result["warnings"])
    all.push_back(warning["kind"].get<std::string>() + " " + warning["source"].get<std::string>());
  return all;
}

std::vector<bool> kept(const tb::Json& result) {
  std::vector<bool> all;
  for (const tb::Json& budget : result["budgets"]) all.push_back(budget["kept"]);
  return all;
}

TEST(PhaseLock, IsToldWhateverLocksWithWhat) {
  const std::string moving = "mouse.moving = true\n";
  for (const std::string& toml : {
           moving + "card = [{name = 'x', period = '5ms', start = '2ms'}]",
           moving + "card = [{name = 'x', period = '7.5ms', jitter = '100us'}]",
           moving + "card = [{name = 'x', period = '5.0001ms', start = '2ms'}]",
           moving + "timer = [{name = 'x', period = '15ms', extended = true}]",
           std::string("card = [{name = 'x', period = '10.3ms'}]\nmask = [{name = 'm', level = 2, "
                       "length = '2ms', period = '103ms', start = '1ms'}]"),
           std::string("card = [{name = 'x', period = '2.3ms'}, {name = 'y', period = '2.3ms', "
                       "start = '1ms', handler = '500us'}]"),
           std::string("vbl = [{name = 'x', slot = 9, deadline = '1ms'}]\nmask = [{name = 'm', "
                       "level = 2, length = '3ms', period = '30ms'}]"),
       })
    EXPECT_THAT(warnings_of(run(toml)), ElementsAre("phase_lock x")) << toml;
}

TEST(PhaseLock, IsNotToldOfAnOrdinaryScenario) {
  for (const char* toml :
       {"card = [{name = 'x', period = '5ms'}]",  // nothing long to miss
        "mouse.moving = true\ncard = [{name = 'x', period = '1.37ms'}]",
        "mouse.moving = true\ncard = [{name = 'x', period = '5ms', jitter = '5ms'}]",
        "mouse.moving = true\ntimer = [{name = 'x', period = '5ms'}]"})
    EXPECT_THAT(warnings_of(run(toml)), IsEmpty()) << toml;
  for (const tb::Builtin& builtin : tb::builtin_scenarios()) {
    if (builtin.name == "runaway" || !can_run(builtin.text)) continue;
    EXPECT_THAT(warnings_of(run(builtin.text)), IsEmpty()) << builtin.name;
  }
}

const std::string saturating_card =
    "card = [{name = 'adc', period = '100us', handler = '120us'}]\n";

TEST(Starved, AVblTaskIsDueWhetherOrNotTheTickIsServed) {
  const tb::Json result = run(saturating_card + R"(
    vbl = [{name = "anim", deadline = "5ms"}, {name = "seldom", every = 10}]
    budget = [{source = "anim", max = "5ms", lost = 0, late = 0}])");
  const tb::Json& anim = result["sources"]["anim"];
  EXPECT_EQ(anim["requests"], 120);  // 2 s at 60.15 Hz
  EXPECT_EQ(anim["served"], 0);
  EXPECT_EQ(anim["lost"], 119);
  EXPECT_GT(span(anim["oldest_pending_ns"]), 2s - 17ms);
  EXPECT_EQ(anim["oldest_pending"]["causes"][0]["cause"], "adc");
  EXPECT_EQ(result["sources"]["seldom"]["requests"], 12);
  EXPECT_THAT(kept(result), ElementsAre(false, false, false));
}

// The mask holds 6 ticks, and 6 or 7 retraces. One of them waits, and the rest are lost.
TEST(Starved, AVblTaskHasLostTheFramesThatWereLost) {
  const tb::Json sources = run(R"(
    vbl = [{name = "system"}, {name = "screen", slot = 9}, {name = "slow", every = 30}]
    mask = [{name = "m", level = 2, start = "100ms", length = "99.76ms"}])")["sources"];
  EXPECT_EQ(sources["system"]["lost"], 5);
  EXPECT_EQ(sources["system"]["requests"], 120);
  EXPECT_EQ(sources["screen"]["lost"], sources["video"]["lost"]);
  EXPECT_EQ(sources["screen"]["requests"], sources["video"]["requests"]);
  EXPECT_NEAR(sources["slow"]["latency_ns"]["max"], 5 * 16.626e6, 0.2e6);  // its count stood still
}

// Its first count is 1, and the mask holds two ticks. It is not due again until the eleventh.
TEST(Starved, AVblTaskThatBeginsNearItsTimeKeepsItsPeriod) {
  const tb::Json task = run(R"(
    duration = "100ms"
    os.ticks = 9
    vbl = [{name = "seldom", every = 10}]
    mask = [{name = "m", level = 1, length = "40ms"}])")["sources"]["seldom"];
  EXPECT_EQ(task["requests"], 1);
  EXPECT_EQ(task["lost"], 0);
}

TEST(Starved, ATaskLongerThanAFrameLosesEveryOther) {
  const tb::Json task = run("vbl = [{name = 'long', work = '20ms'}]")["sources"]["long"];
  EXPECT_EQ(task["requests"], 120);
  EXPECT_EQ(task["served"], 60);
}

TEST(Starved, ATimerIsDueThoughItIsNeverPrimed) {
  const tb::Json result = run(R"(
    duration = "1s"
    os.version = "6.0.3"
    timer = [{name = "t", period = "21us"}, {name = "u", period = "1ms"}]
    budget = [{source = "u", max = "1ms", lost = 0}])");
  EXPECT_EQ(result["sources"]["u"]["pending"], 1);
  EXPECT_EQ(span(result["sources"]["u"]["oldest_pending_ns"]), 999ms);
  EXPECT_THAT(kept(result), ElementsAre(false, false));
}

TEST(Starved, ASourceThatNeverRanKeepsNoBudget) {
  const tb::Json result = run(
      "card = [{name = 'x', period = '1ms', start = '1s'}]\nbudget = [{source = 'x', max = '1s'}]",
      {"duration=100ms"});
  EXPECT_THAT(kept(result), ElementsAre(false));
  EXPECT_THAT(result["violations"][0]["detail"], testing::HasSubstr("never ran"));
}

TEST(Starved, WhatStillWaitsCountsForEveryLimitInTime) {
  const tb::Json result = run(R"(
    timer = [{name = "t", period = "1ms"}]
    mask = [{name = "hang", level = 1, start = "1s", length = "5s"}]
    budget = [{source = "t", max = "10ms", p99 = "10ms", response = "10ms"}])");
  EXPECT_THAT(kept(result), ElementsAre(false, false, false));
}

TEST(Overload, IsAResultThatNamesTheUserAndTheStarved) {
  const tb::Json result =
      run("duration = '5s'\ntimer = [{name = 'eater', period = '200us', extended = true, work = "
          "'200us'}]\nvbl = [{name = 'spinner'}]");
  EXPECT_THAT(result["violations"], IsEmpty());
  EXPECT_EQ(span(result["simulated_ns"]), 5s);
  EXPECT_EQ(result["ticks"], 300);
  EXPECT_THAT(warnings_of(result), ElementsAre("overload eater", "starved spinner"));
  EXPECT_THAT(warnings_of(run(saturating_card)),
              ElementsAre("overload adc", "starved tick", "starved second"));
}

TEST(Response, RunsToTheEndOfTheHandlerOrOfItsDeferredTask) {
  const std::string card =
      "duration = '13ms'\ncard = [{name = 'adc', period = '1.3ms', handler = '100us'}]";
  const auto least = [](const tb::Json& source, const char* figure) {
    return span(source[figure]["min"]);
  };
  const tb::Json alone = run(card)["sources"]["adc"];
  EXPECT_THAT(least(alone, "response_ns") - least(alone, "latency_ns"),
              AllOf(Ge(100us), Le(110us)));
  const tb::Json deferring = run(card, {"card.adc.deferred=300us"})["sources"];
  EXPECT_THAT(least(deferring["adc"], "response_ns") - least(alone, "response_ns"),
              AllOf(Ge(300us), Le(350us)));
  EXPECT_THAT(least(deferring["adc.deferred"], "response_ns") -
                  least(deferring["adc.deferred"], "latency_ns"),
              AllOf(Ge(300us), Le(305us)));
}

TEST(Response, ADeadlineOnItMakesEveryRequestOfASlowHandlerLate) {
  for (const char* list :
       {"card = [{name = 'x', period = '1.3ms', handler",
        "timer = [{name = 'x', period = '2ms', work", "vbl = [{name = 'x', work"}) {
    const tb::Json result =
        run(std::string(list) +
                " = '1.2ms', deadline = '500us', complete_by = '500us'}]\nbudget = [{source = 'x', "
                "max = '500us', response = '500us', late = 0}]",
            {"duration=131ms"});
    const tb::Json& source = result["sources"]["x"];
    EXPECT_EQ(source["deadline_misses"], 0) << list;
    EXPECT_THAT(number(source["completion_misses"]), AllOf(Ge(number(source["served"]) - 1), Ge(7)))
        << list;
    EXPECT_EQ(source["late"], source["completion_misses"]);
    EXPECT_THAT(kept(result), ElementsAre(true, false, false));
  }
}

}  // namespace
}  // namespace macirq::test
