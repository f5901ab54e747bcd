// The rule checker on 68k code: each mistake in several spellings, and the sound practice beside
// it.
#include <fmt/format.h>

#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using Mistake = Workshop;

const std::string event_loop = "\n1: next_event 6; bra.s 1b\n";

// Each puts the cleared record at A0 into a queue, with the routine `task`.
const std::vector<std::string> installations = {
    "fill_timer task; _InsTime",
    "fill_timer task; _InsTime; move.l #9000,d0; _PrimeTime",
    "fill_vbl task, 900; _VInstall",
    "fill_vbl task, 900; moveq #9,d0; _SlotVInstall",
    "fill_vbl task, 900; lea 0x160,a1; _Enqueue",
    "move.w #6,4(a0); lea task(pc),a1; move.l a1,8(a0); moveq #11,d0; _SIntInstall",
    "move.w #8,4(a0); _NMInstall"};

// The record lies far down, so that nothing overwrites it.
std::string in_a_frame(const std::string& installation) {
  return "begin: link a6,#-2000; move.l sp,a0; " + installation + "; unlk a6\ntask: rts";
}

TEST_F(Mistake, ARecordInADeadFrameInAnyQueue) {
  for (const std::string& installation : installations) {
    write_application({"bsr.s begin; lea -4000(sp),sp" + event_loop + in_a_frame(installation)});
    EXPECT_THAT(rules_broken(), ElementsAre("dead_frame")) << installation;
  }
}

TEST_F(Mistake, ARecordThatAnInitLeavesOnItsStack) {
  assemble(in_a_frame(installations[0]));
  EXPECT_THAT(rules_broken(), ElementsAre("dead_frame"));
}

TEST_F(Mistake, ARecordThatIsLinkedInByHandAndDies) {
  assemble(in_a_frame("fill_vbl task, 900; move.l 0x162,(a0); move.l a0,0x162; wait 2"));
  EXPECT_THAT(rules_broken(), ElementsAre("dead_frame"));
}

TEST_F(Mistake, IsNotARecordInAFrameThatLives) {
  for (const std::string& installation : installations) {
    write_application(
        {fmt::format("link a6,#-40; move.l sp,a0; {}{}task: rts", installation, event_loop)});
    EXPECT_THAT(rules_broken(one_program + neighbour), IsEmpty()) << installation;
  }
  // The Process Manager removes a VBL task when the main program returns.
  write_application({in_a_frame(installations[2])});
  expect_file_to_hold();
}

TEST_F(Mistake, ARecordOrVectorLeftInADeadPartition) {
  const std::string stub =
      "moveq #32,d0; _NewPtrSysClear; fill_vbl task, 2; move.l a1,16(a0); lea 14(a0),a2; move.l "
      "a2,6(a0);";
  for (const std::string& leaving :
       {"lea -60(a5),a0; " + installations[0], "lea -60(a5),a0; " + installations[5],
        stub + "move.w #0x4EF9,(a2); _VInstall",
        stub + "move.w #0x4EF9,(a2); moveq #9,d0; _SlotVInstall",
        stub + "move.w #0x4EB9,(a2); move.w #0x4E75,6(a2); _VInstall",  // JSR and RTS
        stub + "move.w #0x4A79,(a2); move.w #0x4E75,6(a2); _VInstall",  // it only reads there
        std::string("lea task(pc),a0; move.l a0,jGNEFilter"),
        std::string("lea task(pc),a0; move.l a0,0x192+24")}) {
    write_application({leaving + "\ntask: rts"});
    EXPECT_THAT(rules_broken(), ElementsAre("dead_partition")) << leaving;
  }
}

TEST_F(Mistake, ATaskInAnUnloadedSegment) {
  for (const char* routine : {"lea 42(a5),a1", "move.l 44(a5),a1"}) {
    for (const char* queue : {"_InsTime; move.l #9000,d0; _PrimeTime",
                              "move.w #1,4(a0); move.w #900,10(a0); _VInstall"}) {
      write_application({std::string("jsr 42(a5); lea -60(a5),a0;") + routine +
                             "; move.l a1,6(a0);" + queue + "; pea 42(a5); .word 0xA9F1" +
                             event_loop,
                         {},
                         "rts"});
      EXPECT_THAT(rules_broken(), ElementsAre("unloaded_segment")) << routine << queue;
    }
  }
}

TEST_F(Mistake, ATaskThatIsPrimedAfterItsSegmentWasUnloaded) {
  write_application({R"asm(
        jsr     42(a5)
        move.l  44(a5),-54(a5)
        lea     -60(a5),a0
        _InsTime
        tool    0xA9F1, none, "pea 42(a5)"
        lea     -60(a5),a0
        moveq   #10,d0
        _PrimeTime)asm" + event_loop,
                     {},
                     "rts"});
  EXPECT_THAT(rules_broken(), ElementsAre("unlocked_handle"));
}

TEST_F(Mistake, ASegmentThatUnloadsItself) {
  write_application({"jsr 42(a5); rts", {}, "pea 42(a5); .word 0xA9F1; rts"});
  EXPECT_THAT(rules_broken(), ElementsAre("unloaded_segment"));
}

std::string timer_doing(const std::string& work, const std::string& meanwhile = event_loop) {
  return "lea -60(a5),a0; fill_timer task; move.l a5,22(a0); _InsTime; moveq #50,d0; _PrimeTime\n" +
         meanwhile + "task: " + work + "\nrts";
}

TEST_F(Mistake, AWrongA5WhereverItLeads) {
  for (const char* work :
       {"addq.w #1,-2(a5)", "addq.w #1,-6000(a5)", "move.w d0,-8000(a5)", "tst.l -4000(a5)",
        "lea -7000(a5),a0; clr.w (a0)", "moveq #-4,d0; tst.w (a5,d0.w)",
        "pl a5; move.l CurrentA5,a5; clr.w -5000(a5); move.l (sp)+,a5"}) {
    Application application{timer_doing(work, "1: next_event 60; bra.s 1b\n")};
    application.globals = 8192;
    write_application(application);
    EXPECT_THAT(rules_broken(one_program + neighbour), ElementsAre("wrong_a5")) << work;
  }
}

TEST_F(Mistake, AnA5ThatTheInterruptedCodeHasInUse) {
  write_application({timer_doing("tst.w -2(a5)", "move.w #0x3000,a5; 1: bra.s 1b\n")});
  EXPECT_THAT(rules_broken(), ElementsAre("wrong_a5"));
}

TEST_F(Mistake, IsNotAnA5ThatTheTaskSets) {
  for (const char* work : {"pl a5; move.l 22(a1),a5; addq.w #1,-2(a5); move.l (sp)+,a5",
                           "pl a5; lea 30(a1),a5; clr.w -2(a5); move.l (sp)+,a5",
                           "link a6,#-8; clr.l -8(a6); unlk a6"}) {
    write_application({timer_doing(work, "1: next_event 60; bra.s 1b\n")});
    EXPECT_THAT(rules_broken(one_program + neighbour), IsEmpty()) << work;
  }
}

TEST_F(Mistake, ARecordThatIsInstalledTwice) {
  for (const std::size_t n : {0U, 2U, 3U, 5U, 6U}) {
    const std::string once = "lea record,a0; " + installations[n] + "\n";
    assemble(once + once + "task: rts\nrecord: .fill 40");
    EXPECT_THAT(rules_broken(), ElementsAre("installed_twice")) << once;
  }
}

TEST_F(Mistake, AnActiveTimerThatIsInstalledAgainRunsOnce) {
  assemble(R"(
        bsr.s   arm
        bsr.s   arm
        wait    8
        move.l  ApplScratch,d0
        rts
arm:    lea     record,a0
        _InsTime
        moveq   #50,d0
        _PrimeTime
        rts
task:   addq.l  #1,ApplScratch
        rts
record: timer_record task)");
  const Json result = result_of(one_program);
  EXPECT_THAT(each(result["violations"], "rule"), ElementsAre("active_timer"));
  EXPECT_EQ(result["programs"]["mine"]["d0"], 1);
}

TEST_F(Mistake, IsNotARecordThatHasLeftItsQueue) {
  expect_to_hold(R"(
        moveq   #1,d7
1:      lea     timer,a0
        _InsTime
        _RmvTime
        lea     once,a0
        move.w  #1,10(a0)
        _VInstall
        wait    2
        dbra    d7,1b
task:   rts
timer:  timer_record task
once:   vbl_record task, 1)");
}

TEST_F(Mistake, AnInitThatDoesNotDetachItself) {
  const std::string installs =
      "lea record(pc),a0; fill_vbl task, 900; _VInstall\ntask: rts\nrecord: .fill 14";
  write_init(installs);
  EXPECT_THAT(rules_broken(), ElementsAre("freed_block"));
  for (const char* detaches :
       {"_RecoverHandle; pl a0; _DetachResource\n", "pl a0; _DetachResource\n"}) {
    write_init(detaches + installs);
    expect_file_to_hold();
  }
}

TEST_F(Mistake, ATaskWhoseRecordWasDisposedOf) {
  assemble("moveq #14,d0; _NewPtrSys; fill_vbl task, 2; _VInstall; _DisposePtr\ntask: rts");
  EXPECT_THAT(rules_broken(),
              ElementsAre("freed_block", "freed_block"));  // as it returns, and as that runs
}

TEST_F(Mistake, AVectorsCodeThatUsesAnUnlockedHandle) {
  assemble(R"(
        moveq   #4,d0
        _NewHandle
        move.l  a0,handle
        move.l  0x8EE,old
        move.l  #hook,0x8EE
        rts
hook:   move.l  handle,a0
        move.l  (a0),a0
        addq.l  #1,(a0)
        pl      old
        rts
handle: .long   0
old:    .long   0)");
  EXPECT_THAT(rules_broken(), ElementsAre("unlocked_handle"));
}

TEST_F(Mistake, AResponseProcedureThatKeepsItsArgumentIsNamedAndTheRunGoesOn) {
  assemble(R"(
        lea     record,a0
        _NMInstall
        rts
answer: move.l  4(sp),a0
        _NMRemove
        rts
record: .word   0, 0, 8, 0, 0, 0, 0, 0
        .long   0, 0, 0, answer, 0)");
  const Json result = result_of(one_program + "[[app]]\nname = 'other'\n");
  ASSERT_THAT(each(result["violations"], "rule"), ElementsAre("unbalanced_stack"));
  EXPECT_THAT(text(result["violations"][0]["detail"]), HasSubstr("answer"));
  EXPECT_EQ(result["simulated_ns"], 200'000'000);
}

std::string on_a_private_stack(const std::string& before, const std::string& after) {
  return "move.l #4096,d0; _NewPtr; move.l sp,a2;" + before +
         "; lea 4096(a0),sp\n"
         "move.w #30000,d0; 1: dbra d0,1b; move.w #30000,d0; 1: dbra d0,1b; move.l a2,sp;" +
         after + "; rts";
}

TEST_F(Mistake, IsNotAPrivateStackThatTheSnifferCannotSee) {
  write_application({on_a_private_stack("move.l 0x110,d7; clr.l 0x110", "move.l d7,0x110")});
  expect_file_to_hold();
  write_application({on_a_private_stack("move.w #0x2100,sr", "move.w #0x2000,sr")});
  expect_file_to_hold({"macii"});

  write_application({on_a_private_stack("", "")});
  EXPECT_THAT(rules_broken(), Contains("stack_in_heap"));
}

TEST_F(Mistake, IsNotALargerStackThatWasAskedFor) {
  for (const char* asking :
       {"move.l 0x130,a0; lea -30000(a0),a0; .word 0xA02D", "sub.l #30000,0x130"}) {
    write_application(
        {std::string(asking) + "; .word 0xA063; lea -32000(sp),sp; wait 2; lea 32000(sp),sp; rts"});
    expect_file_to_hold();
  }
}

}  // namespace
}  // namespace macirq::test
