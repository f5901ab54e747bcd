// Faults that real 6522 cores have had, each planted in a copy of ours, under `macirq validate`.
#include <gmock/gmock.h>

#include "tests/rtl/rtl_copy.h"
#include "tests/support/tools.h"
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
     "via1.races: .*T1 flag .*met a write that clears the other flags. Saw the event lost"},
    {"a_port_read_erases_an_edge_of_the_same_clock",
     "via2",
     {{"via6522.sv", "& ~restarts | events;", "& ~restarts | events & ~{2'b0, touch[Ora], 4'b0};"}},
     "via2.races: .*CB1 flag .*met a read of port A. Saw the event lost.*clock 4 of 4"},
    {"the_tick_line_toggles_once_a_period",
     "via2",
     {{"via6522_timer1.sv", "pb7_q, times_out;", "pb7_q, times_out, odd_q;"},
      {"via6522_timer1.sv", "^ event_o);",
       "^ (event_o && odd_q)); odd_q <= !start_i && odd_q != event_o;"}},
     "via2.square_wave: .*two toggles of VIA2's PB7.* 16.626 ms. Saw 33.25"},
    {"ca1_takes_both_edges",
     "via1",
     {{"via6522_control.sv", " && c1_i == mode_i[0]", ""}},
     "via1.flags: Expected flag clear.*VIA1's CA1 after a rising edge. Saw flag set"},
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
     "via1.counter: Expected back-to-back reads of VIA1's T1 to show [0-9]+ cycles gone"},
};

class FaultyVia : public NeedsVerilator, public testing::WithParamInterface<ViaFault> {};

TEST_P(FaultyVia, FailsAndTheFirstFailurePointsAtTheCause) {
  const ViaFault& fault = GetParam();
  const RtlCopy copy(via_files, fault.edits);
  EXPECT_THAT(first_failure(verdicts({"rtl." + fault.via + "=" + copy.list()}, {fault.via + ".*"})),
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

}  // namespace
}  // namespace macirq::test
