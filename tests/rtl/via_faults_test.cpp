// Faults that real 6522 cores have had, each planted in a copy of ours, under `macirq validate`.
#include <set>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/rtl/rtl_copy.h"
#include "tests/support/tools.h"
#include "tests/support/vcd.h"
#include "tests/support/verdicts.h"

namespace macirq::test {
namespace {

struct ViaFault {
  std::string name;
  std::string via;
  std::vector<RtlEdit> edits;
  std::string first_failure;  ///< a pattern
};

const std::vector<ViaFault> via_faults = {
    {"flag_set_only_when_enabled",
     "via1",
     {{"via6522.sv", "& ~restarts | events;", "& ~restarts | events & enables_q;"}},
     "via1.flags: Expected flag set.*while disabled. Saw flag clear"},
    {"any_flag_interrupts",
     "via2",
     {{"via6522.sv", "(flags_q & enables_q) == '0", "flags_q == '0"}},
     "via2.flags: .*/IRQ high.*while disabled. Saw flag set, bit 7 set, /IRQ low"},
    {"t2_stays_armed",
     "via1",
     {{"via6522_timer2.sv", "else if (event_o) armed_q <= 1'b0;", ""}},
     "via1.timer2: .*T2 to time out once for each load. Saw it stay armed"},
    {"a_clear_erases_another_flag",
     "via1",
     {{"via6522.sv", "& ~restarts | events;", "& ~restarts | events & ~{write[Ifr], 6'b0};"}},
     "via1.races: .*T1 flag .*met a write to .*IFR.* that clears the other flags. Saw the event "
     "lost"},
    {"a_port_read_erases_an_edge_of_the_same_clock",
     "via2",
     {{"via6522.sv", "& ~restarts | events;", "& ~restarts | events & ~{2'b0, touch[Ora], 4'b0};"}},
     "via2.races: .*CB1 flag .*met a read of .*ORA .register 1.. Saw the event lost.*clock 4 of 4"},
    {"the_tick_line_toggles_once_a_period",
     "via2",
     {{"via6522_timer1.sv", "pb7_q, times_out;", "pb7_q, times_out, odd_q;"},
      {"via6522_timer1.sv", "^ event_o);",
       "^ (event_o && odd_q)); odd_q <= !start_i && odd_q != event_o;"}},
     "via2.timer1: .*each of which toggles PB7"},
    {"ca1_takes_both_edges",
     "via1",
     {{"via6522_control.sv", " && c1_i == mode_i[0]", ""}},
     "via1.edges: Expected .00 .*after a rising edge on VIA1's CA1. Saw .02"},
    {"the_timer_clock_is_halved",
     "via1",
     {{"via6522_timer2.sv", "pb6_q, counts;",
       "pb6_q, counts, odd_q; always_ff @(posedge clk_i) odd_q <= odd_q != tick_i;"},
      {"via6522_timer2.sv", "!pb6_i : tick_i;", "!pb6_i : tick_i && odd_q;"}},
     "via1.clock: .*T2 to count at the VIA clock of 783.36 kHz. Saw 391.7 kHz"},
    // The board paces the accesses. What is left for a chip is to show a count that is out of step.
    {"counter_reads_are_not_paced_by_the_via_clock",
     "via1",
     {{"via6522.sv", "logic [7:0] port_a, port_b;",
       "logic [7:0] port_a, port_b, high_q;"
       "always_ff @(posedge clk_i) if (t1_count[3:0] == 4'd8) high_q <= t1_count[15:8];"},
      {"via6522.sv", "data_o = t1_count[15:8];", "data_o = high_q;"}},
     "via1.timer1: Expected .* in VIA1's T1C-H"},
    {"a_write_with_bit_7_sets_flags",
     "via1",
     {{"via6522.sv", "& ~restarts | events;",
       "& ~restarts | events | (write[Ifr] && data_i[7] ? data_i[6:0] : '0);"}},
     "via1.flags: .*FE written there"},
    {"it_cannot_shift_out",
     "via1",
     {{"via6522.sv", "shift_drives || c2b_oe;", "c2b_oe;"}},
     "via1.shift: Expected .3C on CB2.*Saw .FF"},
    {"it_sends_a_bit_early",
     "via1",
     {{"via6522_shifter.sv", "clock_q, data_q};", "clock_q, value_q[7]};"}},
     "via1.shift: Expected .3C on CB2.*Saw .78: each bit comes half a clock early"},
    {"it_ignores_its_select",
     "via2",
     {{"via6522.sv", "cs_i && phi2_fall_i", "(cs_i || we_i) && phi2_fall_i"}},
     "via2.registers: .*with no chip select"},
};

class FaultyVia : public NeedsVerilator, public testing::WithParamInterface<ViaFault> {};

TEST_P(FaultyVia, FailsAndTheFirstFailurePointsAtTheCause) {
  const ViaFault& fault = GetParam();
  const RtlCopy copy(via_files, fault.edits);
  const tb::Scenario faulty = scenario("", {"rtl." + fault.via + "=" + copy.list()});
  EXPECT_THAT(first_failure(
                  tb::json_of(tb::validate(faulty, {{fault.via + ".*"}, "", {}, true}))["checks"]),
              testing::ContainsRegex("^" + fault.first_failure));
}

INSTANTIATE_TEST_SUITE_P(Rtl, FaultyVia, testing::ValuesIn(via_faults),
                         [](const auto& row) { return row.param.name; });

using DifferentVia = NeedsVerilator;

// Data sheets differ on the first, and the second makes each time-out of T2 one cycle early.
TEST_F(DifferentVia, PassesWhereTheOsWouldNotFeelItAndTheDifferencesAreNamed) {
  const RtlCopy copy(via_files, {{"via6522.sv", "!we_i) || write[T1lh],", "!we_i),"},
                                 {"via6522_timer2.sv", "count_q <= {data_i, latch_q};",
                                  "count_q <= {data_i, latch_q} - 16'({data_i, latch_q} != 0);"}});
  const tb::Json checks = verdicts({"rtl.via1=" + copy.list()}, {"via1.*", "timers.delay"});
  EXPECT_THAT(failures(checks), testing::IsEmpty());
  EXPECT_THAT(with_status(checks, "pass"),
              testing::Contains(testing::ContainsRegex(
                  "^via1.vectors: .*would not feel: .*t1_latch_high_write_clears_flag.*"
                  "t2_counts_through_zero")));
}

// FPGA cores of the Plus and the SE have such a chip, and a keyboard to suit it.
TEST_F(DifferentVia, ThatSendsEarlyPassesWithANoteWhereTheBoardTakesEarlyBits) {
  const RtlCopy copy(via_files,
                     {{"via6522_shifter.sv", "clock_q, data_q};", "clock_q, value_q[7]};"}});
  for (const std::string machine : {"plus", "se"}) {
    std::vector<std::string> sets = {"machine=" + machine, "rtl.via1=" + copy.list()};
    EXPECT_THAT(with_status(verdicts(sets, {"via1.shift", "keyboard"}), "pass"),
                testing::ElementsAre(
                    testing::HasSubstr("Note: it sends each bit half a clock early"), testing::_));
    sets.emplace_back("via.early_bits=false");
    EXPECT_EQ(failures(verdicts(sets, {"via1.shift", "keyboard"})).size(), 2);
  }
}

// The port has other contents after reset, and takes a write only in its outputs.
TEST_F(DifferentVia, PassesThoughItsPortMustBeSetUpInOneOrder) {
  const RtlCopy copy(
      via_files,
      {{"via6522.sv", "{ira_q, irb_q} <= '1;", "{ira_q, irb_q, orb_q} <= '1;"},
       {"via6522.sv", "orb_q <= data_i;", "orb_q <= data_i & ddrb_q | orb_q & ~ddrb_q;"}});
  for (const std::string machine : {"macii", "se30"}) {
    const tb::Json checks =
        verdicts({"machine=" + machine, "rtl.via1=" + copy.list(), "rtl.via2=" + copy.list()},
                 {"ports", "registers", "cursor.follows"});
    EXPECT_THAT(failures(checks), testing::IsEmpty()) << machine;
    EXPECT_THAT(checks[0]["detail"].get<std::string>(),
                testing::HasSubstr("Note: a write changes only"));
  }
}

TEST_F(DifferentVia, ARacesWaveformShowsTheEdgeAndTheWriteOnTheTestedChip) {
  const RtlCopy copy(via_files, {{"via6522.sv", "& ~restarts | events;",
                                  "& ~restarts | events & ~{6'b0, write[Ifr]};"}});
  const Folder folder;
  const Finished run = folder.macirq(
      {"validate", "--set", "rtl.via1=" + copy.list(), "--only", "via1.races", "--json", "-"});
  const tb::Json check = tb::Json::parse(run.out)["checks"][0];
  EXPECT_THAT(check["symptom"].get<std::string>(), testing::HasSubstr("date and time"));
  const auto waves = read_vcd(folder.read("macirq-failures/via1.races.vcd"));
  const Nanoseconds at{check["at_ns"].get<std::int64_t>()};
  const auto value = [&](const std::string& signal, Nanoseconds after) {
    std::string last;
    for (const auto& [time, level] : waves.at("macirq.tested." + signal))
      last = time <= at + after ? level : last;
    return last;
  };
  EXPECT_EQ(value("select", 100ns) + value("write", 100ns) + value("register", 100ns), "111101");
  EXPECT_EQ(value("ca2", 900ns) + value("ca2", 1000ns), "10")
      << "the last quarter begins at 957 ns";
  EXPECT_EQ(value("rtl.via6522.ca2_i", 900ns) + value("rtl.via6522.ca2_i", 1000ns), "10");
}

class HarmlessVia : public NeedsVerilator, public testing::WithParamInterface<std::string> {};

// `./dev trials` takes them through every check of three machines.
std::vector<std::string> failures_of_sound_via(const std::string& file, const std::string& machine,
                                               const std::vector<std::string>& only) {
  std::vector<std::string> sets = {"machine=" + machine};
  for (const std::string place : {"rtl.via1", "rtl.via2"}) {
    if (place == "rtl.via2" && (machine != "macii" || !only.empty())) continue;
    sets.insert(sets.end(),
                {fmt::format("{}={}/tests/rtl/sound_vias/{}", place, MACIRQ_SOURCE_DIR, file),
                 place + "_include=" MACIRQ_SOURCE_DIR "/rtl"});
  }
  return failures(verdicts(sets, only));
}

std::vector<std::string> sound_vias() {
  std::set<std::string> files;
  for (const auto& file :
       std::filesystem::directory_iterator(MACIRQ_SOURCE_DIR "/tests/rtl/sound_vias"))
    files.insert(file.path().filename());
  return {files.begin(), files.end()};
}

TEST_P(HarmlessVia, Passes) {
  EXPECT_THAT(failures_of_sound_via(GetParam(), "macii", {"via1.*", "keyboard", "timers.drift"}),
              testing::IsEmpty());
}

INSTANTIATE_TEST_SUITE_P(Rtl, HarmlessVia, testing::ValuesIn(sound_vias()),
                         [](const auto& row) { return row.param.substr(0, row.param.find('.')); });

TEST(Trials, DISABLED_OfSoundVias) {
  for (const std::string& file : sound_vias()) {
    for (const std::string machine : {"macii", "se", "plus"})
      EXPECT_THAT(failures_of_sound_via(file, machine, {}), testing::IsEmpty()) << file << machine;
  }
}

}  // namespace
}  // namespace macirq::test
