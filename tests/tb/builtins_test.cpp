// Each built-in scenario makes the point that its comment claims.
#include <gtest/gtest.h>

#include "tb/experiments/cursor.h"
#include "tests/support/results.h"
#include "tests/support/tools.h"

namespace macirq::test {
namespace {

tb::Json run_builtin(std::string_view name, const std::vector<std::string>& sets = {}) {
  for (const tb::Builtin& builtin : tb::builtin_scenarios()) {
    if (builtin.name == name) return run(builtin.text, sets);
  }
  throw std::out_of_range("no such scenario");
}

TEST(Builtins, NoScenarioBreaksARule) {
  for (const tb::Builtin& builtin : tb::builtin_scenarios()) {
    if (!can_run(builtin.text)) continue;
    EXPECT_EQ(run(builtin.text)["violations"], tb::Json::array()) << builtin.name;
  }
}

TEST(Builtins, RunAndCursorWorkOnEveryMachineAndOnlyTheMacintoshIIIsCalibrated) {
  for (const tb::Builtin& machine : tb::builtin_machines()) {
    const std::vector<std::string> sets = {"machine=" + std::string(machine.name)};
    const tb::Json result = run_builtin("desktop", sets);
    EXPECT_NEAR(result["ticks"], 120, 1) << machine.name;
    EXPECT_GT(result["sources"]["mouse"]["served"], 500);
    EXPECT_EQ(result["prediction"], machine.name != "macii");

    const tb::Json cursor = tb::json_of(tb::measure_cursor(scenario("", sets), {{}, 2}));
    for (const tb::Json& depth : cursor["depths"]) {
      EXPECT_GE(depth["updates"], 119);
      EXPECT_GE(depth["framebuffer_accesses"], 48);
      const std::int64_t bits = number(depth["depth"]);
      const bool timed = machine.name == "macii" && (bits == 1 || bits == 8);
      EXPECT_EQ(depth["prediction"], !timed);
      EXPECT_EQ(depth["worst_slot_latency_ns"]["inline"].is_null(),
                !model_named(machine.name).has_slots());
    }
  }
}

TEST(Builtins, ChangedHardwareMakesAPrediction) {
  EXPECT_EQ(run("cpu.clock = '25MHz'")["prediction"], true);
  EXPECT_EQ(run("cpu.clock = '15667.2kHz'")["prediction"], false);
}

TEST(Builtins, AcquisitionMissesDeadlinesUntilTheCursorIsDeferred) {
  const tb::Json adc = run_builtin("acquisition")["sources"]["adc"];
  EXPECT_GT(adc["deadline_misses"], 0);
  EXPECT_EQ(adc["worst"]["causes"][0]["cause"], "cursor");
  EXPECT_EQ(
      run_builtin("acquisition", {"cursor.deferred=true"})["sources"]["adc"]["deadline_misses"], 0);
}

TEST(Builtins, MidiGetsThroughAFloppyReadOnAMacintoshIIButNotOnAPlus) {
  const tb::Json sources = run_builtin("midi")["sources"];
  EXPECT_EQ(sources["serial"]["lost"], 0);
  EXPECT_GT(span(sources["sequencer"]["latency_ns"]["max"]), 13ms);
  EXPECT_GT(run_builtin("midi", {"machine=plus"})["sources"]["serial"]["lost"], 0);
}

TEST(Builtins, LocalTalkCostsBytesOnlyWithLongPackets) {
  EXPECT_GT(run_builtin("localtalk")["sources"]["serial"]["lost"], 10 * 100);
  EXPECT_EQ(run_builtin("localtalk", {"mask.long packet.start=9s"})["sources"]["serial"]["lost"],
            0);
}

TEST(Builtins, PlaybackClicksOnlyForABlankDisk) {
  EXPECT_GT(run_builtin("playback")["sources"]["sound"]["lost"], 0);
  EXPECT_EQ(run_builtin("playback", {"mask.blank disk.start=99s"})["sources"]["sound"]["lost"], 0);
}

TEST(Builtins, TheRunawayTimerStarvesAllElseUnlessItIsPlainOrTheMachineFaster) {
  const auto spins = [](const std::vector<std::string>& sets) {
    return number(run_builtin("runaway", sets)["sources"]["spinner"]["served"]);
  };
  EXPECT_EQ(spins({}), 0);
  EXPECT_GT(spins({"timer.eater.extended=false"}), 50);
  EXPECT_GT(spins({"cpu.clock=25MHz"}), 50);
}

TEST(Builtins, EachMonitorsTaskRunsAtItsOwnRate) {
  const tb::Json sources = run_builtin("monitors")["sources"];
  EXPECT_NEAR(sources["main task"]["served"], 5 * 66.67, 1);
  EXPECT_NEAR(sources["portrait task"]["served"], 5 * 75, 1);
  EXPECT_NEAR(sources["system task"]["served"], 5 * 60.15, 1);
}

TEST(Builtins, BusyHasOverFourThousandInterruptsASecond) {
  const tb::Json sources = run_builtin("busy", {"duration=1s"})["sources"];
  std::int64_t served = 0;
  for (const char* name : {"tick", "video", "mouse", "serial", "sound", "adc", "metronome"}) {
    served += number(sources[name]["served"]);
  }
  EXPECT_GE(served, 4000);
}

}  // namespace
}  // namespace macirq::test
