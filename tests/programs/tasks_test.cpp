// The tasks that a program installs: their names as sources, and the rules that they must keep.
#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

class ProgramTasks : public Workshop {
 protected:
  /// A program that runs `body` once as the Time Manager task "beat", after `first`.
  static std::string with_timer(const std::string& body, const std::string& first = "") {
    return first + "; lea record,a0; _InsTime; moveq #5,d0; _PrimeTime; rts\n" +
           "record: timer_record beat\nbeat: " + body;
  }

  void expect_to_break(const std::string& rule, const std::string& source,
                       const std::string& task = "beat") const {
    assemble(source);
    for (const std::string& machine : both_machines) {
      const Json violations = result_on(machine)["violations"];
      ASSERT_THAT(each(violations, "rule"), testing::ElementsAre(rule)) << machine;
      EXPECT_EQ(violations[0]["task"], task);
    }
    EXPECT_EQ(result_of("rules." + rule + " = false\n" + one_program)["violations"], Json::array());
  }
};

TEST_F(ProgramTasks, EachKindIsASourceUnderItsSymbol) {
  assemble(with_timer(R"(lea later,a0; _DTInstall; rts
        slow: rts
        frame: rts
        screen: rts
        later: deferred_record slow, 0
        each: vbl_record frame, 1
        video: vbl_record screen, 1)",
                      "lea each,a0; _VInstall; lea video,a0; moveq #9,d0; _SlotVInstall"));
  const Json result = result_of(one_program, {"--trace", "x.vcd"});
  for (const char* name : {"beat", "slow", "frame", "screen"}) {
    EXPECT_EQ(result["sources"].at(name)["served"], 1) << name;
    EXPECT_THAT(folder.read("x.vcd"), testing::HasSubstr(name));
  }
}

TEST_F(ProgramTasks, ADriverIsCalledForEachOfItsCardsAndTakesTheirNames) {
  assemble(R"(
        move.l  d0,d3
        moveq   #16,d0
        _NewPtrSysClear
        move.w  #6,4(a0)
        move.l  #serve,8(a0)
        move.l  d3,d0
        swap    d0
        lsl.l   #4,d0
        move.l  d0,12(a0)       | $s00000
        move.l  d3,d0
        _SIntInstall
        rts
serve:  move.b  (a1),d0
        same    b, #1, d0
        clr.b   4(a1)
        moveq   #1,d0
        rts)");
  const auto card = [](const std::string& name, const std::string& period) {
    return "[[card]]\nname = '" + name + "'\nperiod = '" + period +
           "'\nstart = '1ms'\nprogram = 'mine'\n";
  };
  const Json result = result_of(one_program + card("fast", "2ms") + card("slow", "5ms"));
  EXPECT_EQ(result["violations"], Json::array());
  EXPECT_EQ(result["sources"].at("fast")["served"], 200 / 2);
  EXPECT_EQ(result["sources"].at("slow")["served"], 200 / 5);
}

TEST_F(ProgramTasks, RawCodeIsNamedByItsOffset) {
  raw_code(R"(
        bra.s   1f
        rts
record: timer_record 0
1:      lea     record(pc),a0
        lea     start+2(pc),a1
        move.l  a1,6(a0)
        _InsTime
        moveq   #5,d0
        _PrimeTime
        rts)");
  EXPECT_EQ(result_of(one_program)["sources"].at("mine+$2")["served"], 1);
}

TEST_F(ProgramTasks, ACopyKeepsItsName) {
  assemble(with_timer("rts",
                      "moveq #2,d0; _NewPtrSys; move.l a0,a1; move.l a0,record+6; lea beat,a0;"
                      "moveq #2,d0; _BlockMove"));
  EXPECT_EQ(result_of(one_program)["sources"].at("beat")["served"], 1);
}

TEST_F(ProgramTasks, ASymbolThatIsTakenGetsTheProgramsName) {
  assemble(with_timer("rts"));
  const Json sources = result_of(one_program + "[[vbl]]\nname = 'beat'")["sources"];
  EXPECT_EQ(sources.at("mine.beat")["served"], 1);
}

TEST_F(ProgramTasks, ABudgetAppliesAndAMisspeltOneFails) {
  assemble(with_timer("rts"));
  const auto broken = [this](const std::string& set) {
    return result_of(one_program, {"--set", set})["violations"].size();
  };
  EXPECT_EQ(broken("budget.beat.max=5ms"), 0U);
  EXPECT_EQ(broken("budget.beat.max=1us"), 1U);
  EXPECT_EQ(broken("budget.baet.max=5ms"), 1U);
}

TEST_F(ProgramTasks, ATaskMayChangeD0ToD3AndA0ToA3) {
  expect_to_hold(with_timer("movem.l start,d0-d3/a0-a3; rts"));
  expect_to_break("registers", with_timer("not.l d4; rts"));
}

TEST_F(ProgramTasks, AnUnsafeCall) {
  expect_to_break("unsafe_call", with_timer("moveq #4,d0; _NewPtrSys; rts"));
}

TEST_F(ProgramTasks, AnUnlockedHandle) {
  const std::string use = "move.l block,a0; move.l (a0),a0; tst.w (a0); rts; block: .long 0";
  const std::string make = "moveq #8,d0; _NewHandle; move.l a0,block";
  expect_to_hold(with_timer(use, make + "; _HLock"));
  expect_to_break("unlocked_handle", with_timer(use, make));
}

TEST_F(ProgramTasks, ADeferredTaskInstalledTwice) {
  expect_to_break("deferred_record", with_timer("lea later,a0; _DTInstall; _DTInstall; slow: rts\n"
                                                "later: deferred_record slow, 0"));
}

TEST_F(ProgramTasks, ATimerPrimedTwice) {
  expect_to_break("active_timer",
                  with_timer("move.l a1,a0; .rept 2; move.l #999,d0; _PrimeTime; .endr; rts"));
}

TEST_F(ProgramTasks, AVblTaskThatRemovesItself) {
  expect_to_break("vbl_self_removal",
                  "lea record,a0; _VInstall; rts; beat: _VRemove; rts; record: vbl_record beat, 1");
}

TEST_F(ProgramTasks, AnApplicationThatLeavesATaskBehind) {
  assemble("moveq #22,d0; _NewPtr; move.l #1f,6(a0); _InsTime; move.l #999,d0; _PrimeTime; 1: rts");
  EXPECT_THAT(each(result_of(one_program + "kind = 'application'")["violations"], "rule"),
              testing::ElementsAre("dead_partition"));
}

TEST_F(ProgramTasks, ASlotHandlerHasStricterRules) {
  const auto rules_broken_by = [this](const std::string& body) {
    assemble(
        "lea record,a0; moveq #0xB,d0; _SIntInstall; rts; record: slot_record look, 0\nlook: " +
        body + "; moveq #0,d0; rts");
    const std::string card = "[[card]]\nname = 'adc'\nslot = 0xB\nperiod = '150ms'\nstart = '99ms'";
    return each(result_of(one_program + card)["violations"], "rule");
  };
  EXPECT_THAT(rules_broken_by("addq.l #1,a1"), testing::IsEmpty());
  EXPECT_THAT(rules_broken_by("not.l d1"), testing::ElementsAre("registers"));
  EXPECT_THAT(rules_broken_by("move.w #0x2100,sr; move.w #0x2200,sr"),
              testing::ElementsAre("slot_mask"));
}

}  // namespace
}  // namespace macirq::test
