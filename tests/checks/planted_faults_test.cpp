// Every check must fail for some fault, and each fault's first failure must point at it.
#include <set>
#include <sstream>

#include <gmock/gmock.h>

#include "tests/checks/twins.h"
#include "tests/support/program.h"
#include "tests/support/verdicts.h"

namespace macirq::test {
namespace {

struct PlantedFault {
  std::string name;
  std::string toml;
  Plant plant;
  /// Each is a check's name, and perhaps a colon and a pattern for its message. The first of them
  /// is the first to fail.
  std::vector<std::string> caught_by;
};

std::ostream& operator<<(std::ostream& out, const PlantedFault& fault) { return out << fault.name; }

std::vector<PlantedFault> faulty_settings() {
  return {
      {"HalfTheViaClock",
       "via.clock = '391.68kHz'",
       {},
       {"via1.clock: .*783.36 kHz. Saw 391.7 kHz", "via2.clock", "clocks.tick: .*every 33.25",
        "timers.rate", "timers.drift", "timers.microseconds", "vbl.system", "vbl.overrun"}},
      {"HalfTheViaClockOfAPlus",
       "machine = 'plus'\nvia.clock = '391.68kHz'",
       {},
       {"via1.clock: .*Saw 391.7 kHz", "timers.delay"}},
      {"SwappedLevels",
       "irq = { via1 = 2, via2 = 1 }",
       {},
       {"encoder.levels: .*level 1 with VIA1 asking. Saw level 2", "interrupts.nesting"}},
      {"ViasShareALevel",
       "irq.via2 = 1",
       {},
       {"encoder.levels: .*level 2 with VIA2 asking. Saw level 1", "vbl.slot"}},
      {"SccSharesALevel",
       "irq.scc = 2",
       {},
       {"encoder.levels: .*level 4 with SCC asking. Saw level 2", "deferred.masked"}},
      {"NmiCanBeMasked",
       "irq.nmi = 6",
       {},
       {"encoder.levels: .*level 7 with NMI asking. Saw level 6", "interrupts.nmi_edge"}},
      {"SlowVideoCard",
       "video.wait_states = 300",
       {},
       {"bus.cards: .*video card in slot \\$9.*too many wait states"}},
      {"SlowCard",
       "[[card]]\nname = 'adc'\nslot = 0xB\nperiod = '1ms'\nwait_states = 300",
       {},
       {"bus.cards: .*'adc' in slot \\$B.*too many wait states"}},
      {"SlowNuBus", "nubus.clock = '1MHz'", {}, {"bus.empty_slot: .*Saw one after 25[67]"}},
      {"LongBusTimeOut", "bus.timeout = '1ms'", {}, {"bus.unassigned: .*Saw one after 1[. ]"}},
      {"BusTimeOutInAPlus",
       "machine = 'plus'\nbus.timeout = '20us'",
       {},
       {"bus.unassigned: .*acknowledged. Saw a bus error"}},
      {"SlowScc", "scc.recovery = '100us'", {}, {"serial.keeps_up: .*storm at level 4"}},
  };
}

std::vector<PlantedFault> faulty_encoders() {
  using Fault = EncoderFault;
  return {
      {"PlusWiring",
       "",
       in_encoder(Fault::plus_wiring),
       {"encoder.levels: .*level 2 with VIA2 asking. Saw it still at level 0"}},
      {"VectorsOffByOne",
       "",
       in_encoder(Fault::one_level_up),
       {"encoder.levels: .*VIA1 asking. Saw level 2",
        "interrupts.vectors: .*level 2 again and again"}},
      {"SkewedLines",
       "",
       in_encoder(Fault::skewed_lines),
       {"encoder.combinations: .*Saw a glitch to level 3 for 60 ns", "encoder.glitches",
        "encoder.in_use"}},
      {"WrongPriority",
       "",
       in_encoder(Fault::via1_beats_via2),
       {"encoder.combinations: .*level 2 with VIA1 \\+ VIA2 asking. Saw level 1",
        "interrupts.nesting"}},
      {"FirstComeFirstServed",
       "",
       in_encoder(Fault::first_come_first_served),
       {"encoder.combinations: .*still at level 1.* the change from VIA1,", "encoder.orders"}},
      {"LatchedNmi",
       "",
       in_encoder(Fault::latches_nmi),
       {"encoder.levels: .*nothing asking. Saw it still at level 7", "encoder.release"}},
      {"RequestTimesOut",
       "",
       in_encoder(Fault::times_out),
       {"encoder.held: .*VIA1 asking. Saw level 0, 28201. clocks after",  // 18 ms
        "interrupts.masking", "slots.held"}},
      {"NmiRetriggered",
       "",
       in_encoder(Fault::scc_beats_nmi),
       {"encoder.combinations: .*level 7 with SCC \\+ NMI asking. Saw level 4",
        "interrupts.nmi_edge: .*when SCC asks while the switch is held"}},
  };
}

std::vector<PlantedFault> faulty_vias() {
  using Fault = ViaFault;
  std::vector<PlantedFault> faults = {
      {"DisabledSourceDrivesItsLevel",
       "",
       in_via2(Fault::any_flag_interrupts),
       {"interrupts.disabled", "via2.flags: .*while disabled.*/IRQ low"}},
      {"TickTogglesOnceAPeriod",
       "",
       in_via2(Fault::pb7_toggles_once_a_period),
       {"via2.timer1: .*toggles PB7", "via2.square_wave: .*Saw 33.25",
        "clocks.tick: .*every 33.25"}},
      {"TimerClockDividedTwice",
       "",
       in_via1(Fault::clock_divided_twice),
       {"via1.clock: .*Saw 391.. kHz", "timers.delay: .*after 6.75 ms.*Saw 13.[56]"}},
      {"MicrosecondsGoBackwards",
       "",
       in_via1(Fault::reads_not_paced),
       {"via1.timer1", "via1.counter", "timers.microseconds"}},
      {"T2NeverInterrupts",
       "",
       in_via1(Fault::t2_never_interrupts),
       {"via1.registers: .*IER", "via1.clock: .*T2 to interrupt.*Saw no interrupt",
        "deferred.order"}},
      {"ShiftsLowBitFirst",
       "",
       in_via1(Fault::shifts_low_bit_first),
       {"via1.registers", "via1.shift: Expected \\$13 in .*Saw \\$C8", "keyboard.keys",
        "cursor.follows"}},
      {"MergesCloseEdges", "", in_via1(Fault::merges_close_edges), {"via1.close_edges: .*merge"}},
      {"RbvEnablesCannotBeCleared",
       "machine = 'iici'",
       in_rbv(RbvFault::enables_cannot_be_cleared),
       {"interrupts.disabled", "rbv.enables: .*once \\$02 is written"}},
      {"RbvHasNoSummaryBit",
       "machine = 'iici'",
       in_rbv(RbvFault::no_summary_bit),
       {"rbv.flags: Expected \\$90 .*Saw \\$10", "rbv.slots: Expected \\$82"}},
      {"AnyWriteEndsTheRetrace",
       "machine = 'iici'",
       in_rbv(RbvFault::any_write_ends_retrace),
       {"rbv.retrace"}},
      {"SlotLinesSwapped",
       "",
       in_via2(Fault::pa1_and_pa2_swapped),
       {"via2.ports: .*ORA .* to read", "slots.each", "slots.unclaimed: .*Saw .*slot \\$B"}},
      {"SlotLinesLatched",
       "",
       in_via2(Fault::port_a_always_latched),
       {"via2.ports", "slots.together", "slots.during: .*asks in the other's handler"}},
      {"OneSecondLineOpen",
       "",
       in_via1(Fault::ca2_open),
       {"via1.flags: .*VIA1's CA2", "clocks.second: .*no step"}},
      {"SoundLineOpen",
       "",
       in_via2(Fault::cb1_open),
       {"via2.flags: .*VIA2's CB1", "sound.keeps_up"}},
  };
  for (const std::string number : {"1", "2"}) {
    const auto add = [&](const char* name, Fault fault, const char* caught_by) {
      faults.push_back({"Via" + number + name,
                        "",
                        number == "1" ? in_via1(fault) : in_via2(fault),
                        {"via" + number + caught_by}});
    };
    add("FlagNeedsEnable", Fault::flag_needs_enable, ".flags: .*while disabled. Saw flag clear");
    faults.back().caught_by.push_back("via" + number + ".vectors: .*in case");
    add("T1OneCycleShort", Fault::t1_one_cycle_short, ".timer1: .*40 periods");
    add("ClearErasesNewFlag", Fault::clear_erases_new_flag,
        ".races: .*clears the other flags. Saw the event lost");
    add("T2StaysArmed", Fault::t2_stays_armed, ".timer2: .*stay armed");
    add("ReadsNotPaced", Fault::reads_not_paced, ".timer1: .*T1C-H");
    faults.back().caught_by.push_back("via" + number + ".counter: .*back-to-back reads");
    add("HighReadClearsT2", Fault::high_read_clears_t2,
        ".clearing: .*a read of .*T2C-H .*to leave .*T2 flag");
    add("PcrIsIgnored", Fault::pcr_is_ignored, ".registers: .*PCR");
    faults.back().caught_by.push_back("via" + number + ".edges: .*\\$01 in the PCR");
    add("PortBitStuck", Fault::pb0_stuck_high, ".ports: .*ORB .* to drive \\$AA.*Saw \\$AB");
  }
  return faults;
}

std::vector<PlantedFault> faulty_video_cards() {
  using Fault = VideoFault;
  const std::string card = "video.card = 'mdc824'";
  return {
      {"AcknowledgeEnables",
       card,
       in_video(Fault::acknowledge_enables),
       {"video.disabled: .*turned the interrupt on again"}},
      {"RetraceNotLatched",
       card,
       in_video(Fault::request_not_latched),
       {"video.latched: .*not latched"}},
      {"FrameCounterDropsRemainder",
       card,
       in_video(Fault::drops_remainder),
       {"video.rate: .*early: the period drifts"}},
      {"RetraceHasWrongPolarity",
       card,
       in_video(Fault::wrong_polarity),
       {"video.rate", "cursor.follows"}},
      {"NoByteLanes",
       card,
       in_video(Fault::no_byte_lanes),
       {"bus.frame_buffer: .*a write of 1 bytes at offset 0. Saw \\$12121212"}},
      {"VramReadsLoseABit",
       card,
       in_video(Fault::reads_lose_a_bit),
       {"bus.frame_buffer", "cursor.depth_1: .*changed pixel", "cursor.depth_2: .*changed pixel",
        "cursor.depth_4: .*changed pixel", "cursor.depth_8: .*changed pixel",
        "cursor.depth_16: .*changed pixel", "cursor.depth_32: .*changed pixel"}},
  };
}

std::vector<PlantedFault> planted_faults() {
  std::vector<PlantedFault> all;
  for (const auto& some :
       {faulty_settings(), faulty_encoders(), faulty_vias(), faulty_video_cards()})
    all.insert(all.end(), some.begin(), some.end());
  return all;
}

tb::Json verdicts_with(const std::string& toml, const std::vector<Plant>& plants) {
  tb::Scenario faulty = scenario(toml);
  for (const Plant& plant : plants) {
    if (plant) plant(faulty.parts);
  }
  return tb::json_of(tb::validate(faulty))["checks"];
}

void expect_bounded(const tb::Json& checks) {
  for (const tb::Json& check : checks) {
    if (check["status"] == "skip") continue;
    EXPECT_LE(Nanoseconds{check.at("simulated_ns").get<std::int64_t>()}, 10s) << check;
  }
}

class Planted : public testing::TestWithParam<PlantedFault> {};

TEST_P(Planted, FaultIsCaughtAndTheFirstFailurePointsAtIt) {
  const PlantedFault& fault = GetParam();
  const tb::Json checks = verdicts_with(fault.toml, {fault.plant});
  EXPECT_THAT(first_failure(checks), testing::ContainsRegex("^" + fault.caught_by.front()));
  for (const std::string& pattern : fault.caught_by)
    EXPECT_THAT(failures(checks), testing::Contains(testing::ContainsRegex("^" + pattern)));
  expect_bounded(checks);
}

INSTANTIATE_TEST_SUITE_P(Checks, Planted, testing::ValuesIn(planted_faults()),
                         [](const auto& row) { return row.param.name; });

TEST(PlantedFaults, EveryListedCheckHasOne) {
  std::set<std::string> shown_to_fail;
  for (const PlantedFault& fault : planted_faults()) {
    for (const std::string& pattern : fault.caught_by)
      shown_to_fail.insert(pattern.substr(0, pattern.find(':')));
  }
  std::set<std::string> listed;
  std::istringstream lines(Folder().macirq({"list", "checks"}).out);
  for (std::string line; std::getline(lines, line);) {
    if (line.find_first_not_of(' ') == 2) listed.insert(line.substr(2, line.find(' ', 2) - 2));
  }
  EXPECT_THAT(shown_to_fail, testing::ContainerEq(listed));
}

TEST(PlantedFaults, TheTwinsPassWithoutThem) {
  const tb::Json checks = verdicts_with(
      "video.card = 'mdc824'", {in_via1(ViaFault::none), in_via2(ViaFault::none),
                                in_video(VideoFault::none), in_encoder(EncoderFault::none)});
  EXPECT_THAT(failures(checks), testing::IsEmpty());
  EXPECT_THAT(with_status(checks, "skip"), testing::Each(testing::StartsWith("rbv.")));
}

TEST(PlantedFaults, AFailureFollowsOnlyFromAPartThatCausesIt) {
  std::map<std::string, std::string> follows;
  for (const tb::Json& check :
       verdicts_with("video.card = 'mdc824'",
                     {in_via1(ViaFault::ca2_open), in_video(VideoFault::drops_remainder)})) {
    if (check["status"] == "fail") follows[check["name"]] = check.value("follows", "");
  }
  EXPECT_EQ(follows.at("via1.flags"), "");
  EXPECT_EQ(follows.at("via1.edges"), "via1.flags");
  EXPECT_EQ(follows.at("clocks.second"), "via1.flags");
  EXPECT_EQ(follows.at("video.rate"), "");
}

TEST(PlantedFaults, AStormFailsInBoundedTimeAndOtherChecksStillRun) {
  const tb::Json checks = verdicts_with("", {in_encoder(EncoderFault::stuck_at_level_2)});
  EXPECT_THAT(
      failures(checks),
      testing::Contains(testing::ContainsRegex("^clocks.second: .*an interrupt storm at level 2")));
  EXPECT_THAT(with_status(checks, "pass"), testing::Contains(testing::StartsWith("via2.clock")));
  expect_bounded(checks);
}

TEST(PlantedFaults, ADeadMachineFailsInBoundedTimeAndOtherChecksStillRun) {
  const tb::Json checks = verdicts_with("video.wait_states = 1000", {});
  EXPECT_THAT(failures(checks),
              testing::Contains(testing::StartsWith("clocks.second: Expected the OS to start")));
  EXPECT_THAT(with_status(checks, "pass"), testing::Contains(testing::StartsWith("via2.clock")));
  expect_bounded(checks);
}

TEST(PlantedFaults, TheSlowestMachineFailsInBoundedTime) {
  const tb::Json checks = verdicts_with("cpu.clock = '100kHz'\nram.wait_states = 1000", {});
  EXPECT_THAT(failures(checks), testing::Contains(testing::StartsWith("clocks.second")));
  expect_bounded(checks);
}

}  // namespace
}  // namespace macirq::test
