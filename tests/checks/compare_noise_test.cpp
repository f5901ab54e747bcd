// Real runs, of which it is known whether the design changed between them.
#include "tb/experiments/compare.h"
#include "tb/settings/builtin.h"
#include "tests/support/terminal.h"

namespace macirq::test {
namespace {

using testing::Contains;
using testing::IsEmpty;
using Words = std::vector<std::string>;

std::string text_of_builtin(std::string_view name) {
  for (const tb::Builtin& builtin : tb::builtin_scenarios()) {
    if (builtin.name == name) return std::string(builtin.text);
  }
  throw std::out_of_range(std::string(name));
}

tb::RunResult seeded_run(const std::string& toml, int seed, Words sets = {}) {
  sets.insert(sets.begin(), {"seed=" + std::to_string(seed), "duration=2s"});
  return tb::measure_latency(scenario(toml, sets));
}

/// "subject figure" of each change with that verdict.
Words judged(tb::ChangeVerdict verdict, const tb::RunResult& before, const tb::RunResult& after) {
  Words figures;
  for (const tb::ChangedFigure& change : tb::compare(before, after, 0.05).changes) {
    if (change.verdict == verdict) figures.push_back(change.subject + " " + change.figure);
  }
  return figures;
}

Words regressions_of(const tb::RunResult& before, const tb::RunResult& after) {
  return judged(tb::ChangeVerdict::regression, before, after);
}

std::string a_mask(const std::string& keys) { return "\n[[mask]]\nname = 'm'\nlevel = 2\n" + keys; }

TEST(CompareNoise, AnotherSeedOrDurationIsNeitherWorseNorBetter) {
  for (const auto& [name, machine] : {std::pair("desktop", "macii"),
                                      {"desktop", "plus"},
                                      {"acquisition", "macii"},
                                      {"busy", "macii"},
                                      {"drift", "macii"}}) {
    std::vector<tb::RunResult> runs;
    int seed = 0;
    for (const std::string duration : {"1s", "1s", "1s", "1s", "1s", "1s", "300ms", "3s"}) {
      runs.push_back(seeded_run(text_of_builtin(name), ++seed,
                                {"duration=" + duration, std::string("machine=") + machine}));
    }
    std::size_t noise = 0;
    for (const tb::RunResult& before : runs) {
      for (const tb::RunResult& after : runs) {
        SCOPED_TRACE(name + (", seeds " + before.setting("seed")) + " and " +
                     after.setting("seed"));
        EXPECT_THAT(regressions_of(before, after), IsEmpty());
        EXPECT_THAT(judged(tb::ChangeVerdict::better, before, after), IsEmpty());
        noise += judged(tb::ChangeVerdict::noise, before, after).size();
      }
    }
    EXPECT_GT(noise, runs.size()) << name << " would pass on the tolerance alone";
  }
}

TEST(CompareNoise, AHarmlessSettingIsNoRegression) {
  const std::string card = text_of_builtin("acquisition");
  const tb::RunResult before = seeded_run(card, 1);
  int seed = 0;
  for (const char* set :
       {"card.adc.start=500us", "card.adc.handler=41us", "card.adc.handler=30us", "ram.size=4MB"})
    EXPECT_THAT(regressions_of(before, seeded_run(card, ++seed, {set})), IsEmpty()) << set;
}

TEST(CompareNoise, ASlowerDesignIsFlaggedWhateverTheSeedAndDuration) {
  const std::string card = text_of_builtin("acquisition");
  const tb::RunResult before = seeded_run(card, 1);
  for (const auto& [set, figure] : {std::pair("card.adc.handler=80us", "adc work_ns"),
                                    {"card.adc.handler=200us", "video max_ns"},
                                    {"video.wait_states=8", "cursor work_ns"},
                                    {"ram.wait_states=6", "adc p50_ns"},
                                    {"card.adc.deadline=20us", "adc deadline_misses"}}) {
    for (const auto& [seed, duration] :
         {std::pair(1, "duration=2s"), {2, "duration=2s"}, {3, "duration=3s"}}) {
      const tb::RunResult after = seeded_run(card, seed, {set, duration});
      EXPECT_THAT(regressions_of(before, after), Contains(figure)) << set << ", seed " << seed;
      EXPECT_THAT(judged(tb::ChangeVerdict::better, after, before), Contains(figure)) << set;
    }
  }
}

TEST(CompareNoise, OneLongWaitBehindANewMaskIsEnough) {
  const std::string card = text_of_builtin("acquisition");
  const std::string once = a_mask("start = '40ms'\nlength = '3ms'");
  for (const char* duration : {"duration=2s", "duration=1s"}) {
    EXPECT_THAT(regressions_of(seeded_run(card, 1), seeded_run(card + once, 2, {duration})),
                Contains("adc max_ns"));
  }
}

TEST(CompareNoise, ALongerMaskIsFlaggedThoughATimerIsInStepWithACard) {
  const std::string busy = text_of_builtin("busy");
  EXPECT_THAT(regressions_of(seeded_run(busy, 1), seeded_run(busy, 4, {"mask.floppy.length=20ms"})),
              Contains("adc max_ns"));
}

TEST(CompareNoise, ARequestThatStillWaitsCountsWithItsAge) {
  const std::string hang = a_mask("start = '1980ms'\nlength = '1s'");  // more than one tick
  EXPECT_THAT(regressions_of(seeded_run("", 1), seeded_run(hang, 2)), Contains("tick max_ns"));
}

// As when 68k code has changed, which no setting shows.
TEST(CompareNoise, WithTheSameSettingsNothingIsPutDownToSampling) {
  const tb::RunResult before = seeded_run(text_of_builtin("acquisition"), 1);
  tb::RunResult after = before;
  ++after.sources["adc"].lost;
  EXPECT_THAT(regressions_of(before, after), testing::ElementsAre("adc lost"));
  after.config["seed"] = std::int64_t{2};
  EXPECT_THAT(regressions_of(before, after), IsEmpty());
}

TEST(CompareNoise, SlowerCodeIsFlaggedThoughOnlyTheSeedDiffersInTheSettings) {
  const std::string card = text_of_builtin("acquisition");
  tb::RunResult slower = seeded_run(card, 2, {"card.adc.handler=80us"});
  slower.config["card.adc.handler"] = std::string("40us");
  EXPECT_THAT(regressions_of(seeded_run(card, 1), slower), Contains("adc work_ns"));
}

TEST(CompareNoise, ABudgetNewlyBrokenCountsThoughAnotherIsMended) {
  const std::string desktop = text_of_builtin("desktop");
  EXPECT_THAT(
      regressions_of(seeded_run(desktop, 1, {"budget.tick.max=1us", "budget.video.max=1s"}),
                     seeded_run(desktop, 2, {"budget.tick.max=1s", "budget.video.max=1us"})),
      testing::ElementsAre("video max_budget"));
}

using CompareCommand = AtTheTerminal;

TEST_F(CompareCommand, ShowsNoiseAndPointsToWorst) {
  expect_status(0, "for n in 1 2; do macirq run acquisition --seed $n --json $n.json; done");
  const Finished done = shell("macirq compare 1.json 2.json --html c.html --csv c.csv");
  EXPECT_EQ(done.status, 0);
  EXPECT_THAT(done.out, testing::ContainsRegex("% +noise\n.*`macirq[ \n]worst`.*No regression"));
  EXPECT_THAT(read("c.html"), testing::ContainsRegex(">noise<.*macirq worst"));
  EXPECT_THAT(read("c.csv"), testing::HasSubstr(",noise\n"));
}

}  // namespace
}  // namespace macirq::test
