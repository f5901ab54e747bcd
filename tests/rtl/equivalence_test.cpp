// RTL against the C++ encoder, and RTL that sleeps against RTL that is always clocked.
#include <random>

#include <gmock/gmock.h>

#include "tb/checks/request_lines.h"
#include "tb/host/workers.h"
#include "tb/rtl/with_rtl.h"
#include "tests/support/results.h"
#include "tests/support/tools.h"

namespace macirq::test {
namespace {

using Sets = std::vector<std::string>;

struct InputStep {
  unsigned asking;  ///< a bit for each of the machine's request lines, from VIA1 up
  Clocks length;
};

/// Each change of /IPL: when it came, in half clocks from the first step, and the new level.
using IplChanges = std::vector<std::pair<std::int64_t, int>>;

IplChanges ipl_changes(const Sets& sets, const std::vector<InputStep>& steps) {
  const auto play = [&steps](tb::Bench& bench) {
    const tb::RequestLines lines(bench);
    constexpr Clocks start{100};
    Clocks at = start;
    for (const InputStep& step : steps) {
      for (std::size_t n = 0; n < lines.lines().size(); ++n)
        bench.board.stimulus.hold(*lines.lines()[n].wire, (step.asking >> n & 1) == 0, at);
      at += step.length;
    }
    IplChanges changes;
    const Clock halves(Hertz{2 * raw(bench.scenario.machine.cpu_clock)});
    hw::on_event("record", bench.board.ipl_n.value_changed_event(), hw::AtStart::wait, [&] {
      changes.emplace_back(raw(halves.nearest(hw::kernel_time()) - start * 2),
                           raw(bench.board.ipl()));
    });
    const Address ignore = bench.cpu.define("NMI", Role::dispatch, [] { return Exit::rte(); });
    bench.cpu.poke(sw::lowmem::vectors[vector::autovector(Level::highest)], ignore);
    bench.cpu.instruction([&] { bench.cpu.idle_until(at); });
    return tb::Json(changes).dump();
  };
  const tb::Scenario built = tb::with_rtl(scenario("", sets));
  const auto job = [&] {
    const tb::Verdict verdict = tb::Bench(tb::Check{"", "", play}.bare(), built, {}).run();
    if (verdict.failure) throw std::runtime_error(verdict.failure->seen);
    return verdict.measured;
  };
  return tb::Json::parse(tb::run_in_workers({job}, 1).front());
}

std::vector<InputStep> every_transition(unsigned lines) {
  std::vector<InputStep> steps;
  for (unsigned from = 0; from < 1U << lines; ++from) {
    for (unsigned to = 0; to < 1U << lines; ++to)
      steps.insert(steps.end(), {{from, 10_clk}, {to, 10_clk}});
  }
  return steps;
}

IplChanges changes_by_table(const std::vector<InputStep>& steps, const std::vector<int>& levels,
                            Clocks lag = {}) {
  IplChanges changes;
  int shown = 0;
  for (const InputStep& step : steps) {
    const int level = levels.at(step.asking);
    if (std::exchange(shown, level) != level) changes.emplace_back(2 * raw(lag), level);
    lag += step.length;
  }
  return changes;
}

const std::vector<int> mac_ii_levels = {0, 1, 2, 2, 4, 4, 4, 4, 7, 7, 7, 7, 7, 7, 7, 7};

// All that a run gives, but for the settings that it echoes.
tb::Json figures_of_run(const std::string& toml, const Sets& sets) {
  const tb::Json result = run(toml, sets);
  EXPECT_GT(result["sources"]["serial"]["served"], 0);
  return {result["sources"], result["ticks"], result["simulated_ns"], result["violations"]};
}

const std::string many_interrupts = R"(
  duration = "300ms"
  mouse.moving = true
  serial.baud = 19200
  [[timer]]
  name = "metronome"
  period = "3ms"
  [[mask]]
  name = "floppy"
  level = 7
  length = "2ms"
  period = "17ms"
)";

class BuiltinRtl : public NeedsVerilator {
 protected:
  static void expect_both_to_give(Sets sets, unsigned lines, const std::vector<int>& levels) {
    const std::vector<InputStep> steps = every_transition(lines);
    EXPECT_EQ(ipl_changes(sets, steps), changes_by_table(steps, levels)) << "in C++";
    sets.emplace_back("rtl.encoder=builtin");
    EXPECT_EQ(ipl_changes(sets, steps), changes_by_table(steps, levels)) << "in RTL";
  }
};

TEST_F(BuiltinRtl, EqualsTheCppEncoderOnEveryTransition) {
  expect_both_to_give({"machine=macii"}, 4, mac_ii_levels);
}

TEST_F(BuiltinRtl, EqualsThePlusWiringOnEveryTransition) {
  expect_both_to_give({"machine=plus"}, 3, {0, 1, 2, 2, 4, 5, 6, 6});
}

TEST_F(BuiltinRtl, FollowsChangedLevels) {
  expect_both_to_give({"irq.via1=6", "irq.via2=3", "irq.scc=3", "irq.nmi=5"}, 4,
                      {0, 6, 3, 6, 3, 6, 3, 6, 5, 6, 5, 6, 5, 6, 5, 6});
}

TEST_F(BuiltinRtl, EachStageAddsAClock) {
  const std::vector<InputStep> steps = every_transition(4);
  EXPECT_EQ(ipl_changes({"rtl.encoder=builtin", "rtl.encoder_parameters=Stages=4"}, steps),
            changes_by_table(steps, mac_ii_levels, 4_clk));
}

TEST_F(BuiltinRtl, RunGivesTheSameResultsAsWithTheCppEncoder) {
  for (const std::string machine : {"machine=plus", "machine=macii", "machine=iici"}) {
    EXPECT_EQ(figures_of_run(many_interrupts, {machine, "rtl.encoder=builtin"}),
              figures_of_run(many_interrupts, {machine}))
        << machine;
  }
}

class SleepingRtl : public NeedsVerilator, public testing::WithParamInterface<std::string> {
 protected:
  const std::string design =
      "rtl.encoder=" MACIRQ_SOURCE_DIR "/tests/rtl/harmless_encoders/" + GetParam() + ".sv";
};

TEST_P(SleepingRtl, ShowsWhatAFreeRunningClockWould) {
  std::minstd_rand random;
  std::vector<InputStep> steps;
  for (int n = 0; n < 2000; ++n) {
    const auto longest = n % 50 == 0 ? 2000U : 12U;
    steps.push_back({static_cast<unsigned>(random() % 16), Clocks(1 + random() % longest)});
  }
  const IplChanges sleeping = ipl_changes({design}, steps);
  EXPECT_GT(sleeping.size(), steps.size() / 2);  // two steps in three change the level
  EXPECT_EQ(sleeping, ipl_changes({design, "sim.lockstep=true"}, steps));
}

// Here the inputs change between clocks too.
TEST_P(SleepingRtl, GivesTheResultsOfLockstep) {
  EXPECT_EQ(figures_of_run(many_interrupts, {design, "duration=25ms"}),
            figures_of_run(many_interrupts, {design, "duration=25ms", "sim.lockstep=true"}));
}

INSTANTIATE_TEST_SUITE_P(Rtl, SleepingRtl,
                         testing::Values("combinational", "registered", "falling_edge",
                                         "running_counter", "submodule"),
                         [](const auto& row) { return row.param; });

}  // namespace
}  // namespace macirq::test
