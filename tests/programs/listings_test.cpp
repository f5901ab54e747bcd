// For each listing of Inside Macintosh: Processes, a program that does the same by the same calls.
#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

class Listing : public Workshop {
 protected:
  static inline const std::string for_3_s =
      "duration = '3s'\n[[program]]\nname = 'mine'\nfile = 'code'\n";

  Json expect_of(const Application& application, const std::string& toml = for_3_s,
                 const Words& machines = both_machines) const {
    write_application(application);
    return expect_file_to_hold(machines, toml);
  }
};

// Returns whether the trap in D0 is there, by the method that Apple gives.
const std::string trap_available = R"(
available:
        move.w  d0,d2
        move.w  #0xA89F,d0
        _GetToolTrapAddress
        move.l  a0,a1
        move.w  d2,d0
        _GetOSTrapAddress
        moveq   #0,d0
        cmp.l   a0,a1
        beq.s   1f
        moveq   #1,d0
1:      rts)";

TEST_F(Listing, 2_1_FindsAProcessByItsSignature) {
  expect_of({R"asm(
        lea     -100(a5),a2             | the record, with the name at -140 and the file at -220
        moveq   #0,d7
        move.l  #60,(a2)
        lea     -140(a5),a0
        move.l  a0,4(a2)
        lea     -220(a5),a0
        move.l  a0,56(a2)
1:      addq.l  #1,d7
        tool    0xA88F, w, "pea -24(a5)", "pw 0x38"
        gives   0
        tool    0xA88F, w, "pea -24(a5)", "pl a2", "pw 0x3A"
        gives   0
        code_in 1, mine
        cmp.l   20(a2),d1
        bne.s   1b
        code_in 1, APPL
        same    l, 16(a2), d1
        same    l, #2, d7
        same    l, #0x046D696E, -140(a5)
        same    l, #0x046D696E, -214(a5)
        tool    0xA88F, w, "pea -24(a5)", "pw 0x38"
        gives   -600
        same    l, #0, -20(a5)
        rts)asm"},
            for_3_s + neighbour);
}

TEST_F(Listing, 2_2_LaunchesAnApplication) {
  write_application({"move.l #77,ApplScratch; rts"}, "child");
  const std::string source = R"(
        lea     -60(a5),a0
        move.w  #0x4C43,6(a0)
        move.l  #32,8(a0)
        move.w  #0x4800,14(a0)
        lea     spec(pc),a1
        move.l  a1,16(a0)
1:      next_event 3                    | until the scenario's own launch of it has ended
        tst.l   ApplScratch
        beq.s   1b
        clr.l   ApplScratch
        lea     -60(a5),a0
        .word   0xA9F2
        same    w, #0, d0
        same    l, #128<<10, 28(a0)
        same    l, #128<<10, 32(a0)
        tst.l   24(a0)
        must    ne
        same    l, #0, ApplScratch
        next_event 3
        next_event 3
        same    l, #77, ApplScratch
        lea     -60(a5),a0
        lea     absent(pc),a1
        move.l  a1,16(a0)
        .word   0xA9F2
        same    w, #-43, d0
        same    l, #0, 28(a0)
        rts
spec:   .ascii  "\0\0\0\0\0\0\5child"
absent: .ascii  "\0\0\0\0\0\0\5chalk")";
  expect_of({source}, for_3_s + "[[program]]\nname = 'child'\nfile = 'child'\n");
}

TEST_F(Listing, 2_3_QuitsWithAnAlertIfThereIsNoStereo) {
  const std::string items =
      fields(2, {1}) + std::string(12, 0) + "\4\2OK" + std::string(12, 0) + "\x88\x0ASorry: ^0.";
  write_application({R"asm(
        code_in 0, "snd "
        _Gestalt
        gives   0
        move.l  a0,d0
        btst    #0,d0
        beq.s   1f
        rts
1:      tool    0xA9A0, l, "pcode STR#", "pw 128"
        move.l  d0,a0
        move.l  (a0),a0
        tool    0xA98B, none, "pea 2(a0)", "pea empty(pc)", "pea empty(pc)", "pea empty(pc)"
        tool    0xA986, w, "pw 128", "pea 0"
        same    w, #1, d0
        _ExitToShell
empty:  .word   0)asm",
                     {{"STR#", 128, fields(2, {1}) + "\4mono"},
                      {"ALRT", 128, fields(2, {0, 0, 99, 99, 200, 0})},
                      {"DITL", 200, items}}});
  const Json plus = result_on("plus");
  EXPECT_EQ(plus["programs"]["mine"]["state"], "quit");
  EXPECT_THAT(each(plus["log"], "text"), ElementsAre("Sorry: mono."));
  EXPECT_THAT(plus["violations"], IsEmpty());
  EXPECT_THAT(expect_file_to_hold({"macii"})["log"], IsEmpty());
}

// Two seconds are 120.3 ticks.
TEST_F(Listing, 3_1_InstallsAndPrimesATask) {
  expect_of({R"(
        lea     -40(a5),a0
        fill_timer task
        _InsXTime
        move.l  Ticks,d7
        move.l  #2000,d0
        _PrimeTime
1:      tst.w   -36(a5)
        bmi.s   1b
        wait    1
        sub.l   d7,ApplScratch
        sub.l   #120,ApplScratch
        cmp.l   #1,ApplScratch
        must    ls
        lea     -40(a5),a0
        _RmvTime
        rts
task:   move.l  Ticks,ApplScratch
        rts)"});
}

TEST_F(Listing, 3_2_And_3_3_GiveATaskItsA5WhileAnotherApplicationRuns) {
  expect_of({R"(
        lea     -60(a5),a0
        fill_timer task
        move.l  CurrentA5,22(a0)
        _InsTime
        moveq   #50,d0
        _PrimeTime
        next_event 10
        same    w, #1, -30(a5)
        cmp.l   -70(a5),a5
        must    ne
        lea     -60(a5),a0
        _RmvTime
        rts
task:   clr.l   -(sp)
        move.l  a1,(sp)
        move.l  (sp)+,a0
        move.l  a5,d1
        move.l  22(a0),a5
        move.w  #1,-30(a5)
        move.l  d1,-70(a5)
        move.l  d1,a5
        rts)"},
            for_3_s + neighbour);
}

// 61 ticks are 1,014 ms.
TEST_F(Listing, 3_4_PrimesItselfAgain) {
  expect_of({R"(
        wait    1
        lea     -60(a5),a0
        fill_timer task
        _InsXTime
        moveq   #100,d0
        _PrimeTime
        wait    61
        lea     -60(a5),a0
        _RmvTime
        same    l, #10, 22(a0)
        rts
task:   addq.l  #1,22(a1)
        move.l  a1,a0
        moveq   #100,d0
        _PrimeTime
        rts)"});
}

// A tick is 16,626 µs, and the wait begins a little after one.
TEST_F(Listing, 3_5_And_3_6_MeasureWithARecordOnTheStack) {
  expect_of({R"(
        moveq   #0,d7
        bsr.s   time
        move.l  d0,d6
        cmp.l   #1000,d6
        must    cs
        wait    1
        moveq   #1,d7
        bsr.s   time
        sub.l   d6,d0
        cmp.l   #15400,d0
        must    hi
        cmp.l   #16700,d0
        must    cs
        rts
time:   link    a6,#-22
        move.l  sp,a0
        clr.l   6(a0)
        _InsTime
        move.l  #-0x7FFFFFFF,d0
        _PrimeTime
        move.l  d7,a0
        _Delay
        move.l  sp,a0
        _RmvTime
        move.l  10(a0),d0
        must    mi
        add.l   #0x7FFFFFFF,d0
        unlk    a6
        rts)"});
}

TEST_F(Listing, 4_1_AsksForTheSlotRoutines) {
  assemble("move.w #0xA06F,d0" + trap_available);
  EXPECT_EQ(result_on("macii")["programs"]["mine"]["d0"], 1);
  EXPECT_EQ(result_on("plus")["programs"]["mine"]["d0"], 0);
}

TEST_F(Listing, 4_2_FindsTheMainScreensSlot) {
  assemble(R"(
        tool    0xAA2A, l
        move.l  d0,a0
        move.l  (a0),a0
        move.w  (a0),d0
        not.w   d0
        lsl.w   #2,d0
        move.l  0x11C,a0
        move.l  (a0,d0.w),a0
        move.l  (a0),a0
        moveq   #0,d0
        move.b  40(a0),d0
        rts)");
  EXPECT_EQ(result_of(one_program, {"--set", "video.slot=12"})["programs"]["mine"]["d0"], 12);
}

TEST_F(Listing, 4_3_To_4_5_RepeatAVblTask) {
  expect_of({R"(
        wait    1
        lea     -40(a5),a0
        fill_vbl task, 6
        _VInstall
        gives   0
        wait    31
        lea     -40(a5),a0
        _VRemove
        gives   0
        same    l, #5, ApplScratch
        rts
task:   clr.l   -(sp)
        move.l  a0,(sp)
        move.l  (sp)+,a1
        addq.l  #1,ApplScratch
        move.w  #6,10(a1)
        rts)"});
}

// The main program has A5 in use for something else.
std::string with_a5_after_the_record(const std::string& work) {
  return R"(
        wait    1
        lea     -40(a5),a0
        fill_vbl task, 6
        move.l  CurrentA5,14(a0)
        _VInstall
        sub.l   a5,a5
        wait    19
        move.l  CurrentA5,a5
        lea     -40(a5),a0
        _VRemove
        same    w, #3, -2(a5)
        rts
task:   move.l  a5,-(sp)
        move.l  14(a0),a5
)" + work +
         R"(
        move.l  (sp)+,a5
        rts
count:  move.l  (sp)+,a1
        move.l  (sp)+,a0
        addq.w  #1,-2(a5)
        move.w  #6,10(a0)
        jmp     (a1))";
}

TEST_F(Listing, 4_6_To_4_8_GiveAVblTaskItsA5) {
  expect_of({with_a5_after_the_record("addq.w #1,-2(a5); move.w #6,10(a0)")});
}

TEST_F(Listing, 4_9_And_4_10_DoTheWorkInASecondRoutine) {
  expect_of({with_a5_after_the_record("pl a0; bsr.s count")});
}

// After the first 120 ticks, 30 more show a frame at 0, 4, ... 28.
TEST_F(Listing, 4_11_To_4_14_SpinTheCursor) {
  std::vector<ForkItem> frames;
  for (std::size_t n = 0; n < 4; ++n)
    frames.push_back({"CURS", 128 + n, std::string(64, char('a' + n)) + fields(2, {8, 8})});
  expect_of({R"asm(
        lea     -86(a5),a2              | the record is at -100, then four handles, then a count
        move.w  #128,d7
1:      tool    0xA9B9, l, "move.w d7,-(sp)"
        move.l  d0,(a2)+
        move.l  d0,a0
        .word   0xA064
        _HLock
        addq.w  #1,d7
        cmp.w   #132,d7
        bne.s   1b
        wait    1
        lea     -100(a5),a0
        fill_vbl spin, 120
        _VInstall
        wait    150
        lea     -100(a5),a0
        _VRemove
        same    l, #8, -70(a5)
        same    b, #'d', 0x844
        moveq   #3,d7
2:      tool    0xA9A3, none, "pl -(a2)"
        same    w, #0, ResErr
        dbra    d7,2b
        .word   0xA850
        same    b, #0, 0x844
        rts
spin:   move.w  #4,10(a0)
        tst.b   0x8CD
        bne.s   1f
        moveq   #3,d0
        and.l   30(a0),d0
        addq.l  #1,30(a0)
        lsl.w   #2,d0
        move.l  14(a0,d0.w),a1
        tool    0xA851, none, "pl (a1)"
1:      rts)asm",
             frames});
}

// With Apple's erratum, which flushes the cache.
TEST_F(Listing, 4_15_KeepsATaskRunningWhileItsApplicationIsSwitchedOut) {
  expect_of({R"(
        moveq   #6,d0
        _NewPtrSys
        same    w, #0, MemErr
        move.l  a0,a2
        lea     -40(a5),a0
        fill_vbl task, 1
        move.w  #0x4EF9,(a2)
        move.l  6(a0),2(a2)
        move.l  a2,6(a0)
        .word   0xA0BD
        _VInstall
        next_event 20
        lea     -40(a5),a0
        _VRemove
        cmp.l   #20,14(a0)
        must    cc
        rts
task:   addq.l  #1,14(a0)
        move.w  #1,10(a0)
        rts)"},
            for_3_s + neighbour);
}

TEST_F(Listing, 5_1_PostsANotification) {
  const Json result = expect_of({R"(
        tool    0xA9A0, l, "pcode SICN", "pw 1234"
        lea     -60(a5),a0
        move.w  #8,4(a0)
        move.w  #1,14(a0)
        move.l  d0,16(a0)
        move.l  #-1,20(a0)
        lea     words(pc),a1
        move.l  a1,24(a0)
        _NMInstall
        gives   0
        next_event 2
        lea     -60(a5),a0
        _NMRemove
        gives   0
        rts
words:  .ascii  "\5ready")",
                                 {{"SICN", 1234, std::string(32, 1)}}});
  EXPECT_THAT(each(result["log"], "kind"),
              ElementsAre("mark", "icon", "sound", "alert", "notification removed"));
  EXPECT_EQ(result["log"][3]["text"], "ready");
}

TEST_F(Listing, 6_1_AsksForTheDeferredTaskManager) {
  assemble("move.w #0xA082,d0" + trap_available);
  const auto answer = [this](const char* machine, const std::string& version) {
    return result_of(one_program, {"--machine", machine, "--set",
                                   "os.version=" + version})["programs"]["mine"]["d0"];
  };
  EXPECT_EQ(answer("plus", "6.0"), 0);
  EXPECT_EQ(answer("plus", "7.0"), 1);
  EXPECT_EQ(answer("macii", "6.0"), 1);
}

TEST_F(Listing, 6_2_To_6_4_DeferATaskWithAParameter) {
  expect_to_hold(R"(
        lea     beat,a0
        _VInstall
        wait    3
        same    l, #0x1234, ApplScratch
        rts
handler: lea    later,a0
        _DTInstall
        gives   0
        rts
task:   move.w  sr,d0
        and.w   #0x700,d0
        must    eq
        move.l  a1,ApplScratch
        rts
beat:   vbl_record handler, 1
later:  deferred_record task, 0x1234)");
}

// The book's takes its record by value, so it queues a copy that dies at once.
TEST_F(Listing, 6_2_AsItIsPrintedQueuesARecordInADeadFrame) {
  assemble(R"(
        lea     beat,a0
        _VInstall
        wait    3
        rts
handler: link   a6,#-200
        move.l  sp,a0
        move.w  #7,4(a0)
        move.l  #task,8(a0)
        _DTInstall
        unlk    a6
task:   rts
beat:   vbl_record handler, 1)");
  EXPECT_THAT(rules_broken(), ElementsAre("dead_frame"));
}

// As in the book, jCrsrTask points at two words of flags that are run as an ORI.
TEST_F(Listing, 6_5_DefersTheCursor) {
  write_init(R"(
        moveq   #end-copy,d0
        _NewPtrSysClear
        move.l  a0,a2
        move.l  a0,a1
        lea     copy(pc),a0
        moveq   #end-copy,d0
        _BlockMove
        move.l  0x8EE,old-copy(a2)
        lea     flags-copy(a2),a0
        move.l  a0,0x8EE
        rts
copy:   deferred_record 0, 0
old:    .long   0
flags:  .word   0, 0
        lea     flags+2(pc),a0
        tas     1(a0)
        bne.s   1f
        lea     copy(pc),a0
        lea     later(pc),a1
        move.l  a1,8(a0)
        _DTInstall
1:      rts
later:  move.l  old(pc),a0
        jsr     (a0)
        lea     flags+2(pc),a0
        clr.w   (a0)
        rts
end:)");
  const std::string card = "[[card]]\nname = 'adc'\nperiod = '1.01ms'\n";
  const Json result = expect_file_to_hold({"macii"}, "mouse.moving = true\n" + one_program + card);
  EXPECT_LT(whole(result["sources"]["adc"]["latency_ns"]["max"]), 300'000);
  EXPECT_THAT(each(result["cpu"], "activity"), Contains("cursor"));
  const Json plain = result_of("mouse.moving = true\nduration = '200ms'\n" + card);
  EXPECT_GT(whole(plain["sources"]["adc"]["latency_ns"]["max"]), 700'000);
}

// With Apple's erratum: the Finder's signature is 'MACS'. It quits when it is told to.
std::string asking_finder(const std::string& signature, const std::string& id, int result) {
  return "code_in 0, " + signature + R"asm(
        move.l  d0,-20(a5)
        tool    0xA816, w, "pcode sign", "pea -20(a5)", "pea 4", "pea -28(a5)", "move.w #0x0825,d0"
        gives   0
        tool    0xA816, w, "pcode FNDR", "pcode )asm" +
         id + R"asm(", "pea -28(a5)", "pw -1", "pea 0", "pea -36(a5)", "move.w #0x0B14,d0"
        gives   0
        tool    0xA816, w, "pea -36(a5)", "pea -44(a5)", "pea 0x71", "pw 0", "pea -1", "pea 0", "pea 0", "move.w #0x0D17,d0"
        gives   )asm" +
         std::to_string(result) + R"asm(
        tool    0xA816, w, "pea -36(a5)", "move.w #0x0204,d0"
        tool    0xA816, w, "pcode aevt", "pcode quit", "pea quit(pc)", "pea -50(a5)", "pw 0", "move.w #0x091F,d0"
        gives   0
1:      next_event 6
        beq.s   1b
        tool    0xA816, w, "pea -16(a5)", "move.w #0x021B,d0"
        tst.b   -50(a5)
        beq.s   1b
        rts
quit:   move.l  (sp)+,a0
        move.l  (sp),a1
        st      (a1)
        lea     12(sp),sp
        jmp     (a0))asm";
}

TEST_F(Listing, 8_1_AsksTheFinderToShutDown) {
  constexpr std::size_t takes_apple_events = 0x10C0;
  const Json result = expect_of({asking_finder("MACS", "shut", 0), {}, "", takes_apple_events},
                                for_3_s + neighbour, {"macii"});
  EXPECT_EQ(each(result["log"], "kind").back(), "power off");

  write_application({asking_finder("MACS", "rest", 0), {}, "", takes_apple_events});
  EXPECT_THAT(each(result_of(one_program)["log"], "text"), Contains("restart"));

  write_application({asking_finder("FNDR", "shut", -600)});
  const Json misprinted = result_of(one_program);
  EXPECT_THAT(misprinted["log"], IsEmpty());
  EXPECT_THAT(misprinted["violations"], IsEmpty());
}

TEST_F(Listing, 8_2_ReadsItsDriversStorageAtShutdown) {
  const std::string driver = raw_code(R"(
        .word   0x4400, 0, 0, 0, open-start, done-start, done-start, done-start, done-start
        .ascii  "\3.CD"
open:   moveq   #2,d0
        _NewHandle
        move.l  a0,20(a1)
        move.l  (a0),a0
        move.w  #0x0135,(a0)
done:   moveq   #0,d0
        rts)");
  write_init(R"asm(
        _RecoverHandle
        tool    0xA992, none, "pl a0"
        tool    0xA9A0, l, "pcode DRVR", "pw 40"
        move.l  d0,d7
        lea     block(pc),a0
        lea     name(pc),a1
        move.l  a1,18(a0)
        .word   0xA000
        gives   0
        same    w, #-41, 24(a0)
        tool    0xA992, none, "pl d7"
        tool    0xA895, none, "pea eject(pc)", "pw 8", "pw 3"
        rts
eject:  same    w, #8, d0
        move.l  0x11C,a0
        move.l  160(a0),a0
        move.l  (a0),a0
        move.l  20(a0),a0
        tool    0xABFF, none, "pl (a0)"
        rts
block:  .fill   52
name:   .ascii  "\4NAME")asm",
             {{"DRVR", 40, driver, 0x50}});
  const Json result = expect_file_to_hold(both_machines, "os.shut_down = '50ms'\n" + one_program);
  EXPECT_EQ(result["log"][0]["text"], "5");
  EXPECT_EQ(result["log"][1]["text"], "good-bye to drivers");
  EXPECT_THAT(each(result["programs"]["mine"]["installed"], "kind"),
              ElementsAre("driver", "shutdown procedure"));
}

// THINK Reference's example for InsTime: the usual opening calls, and then an event loop.
TEST_F(Listing, OfThinkReferenceCountsInATaskUntilAClick) {
  expect_of({R"asm(
        tool    0xA86E, none, "pea -204(a5)"
        .word   0xA8FE, 0xA912, 0xA930, 0xA9CC
        tool    0xA97B, none, "pea 0"
        .word   0xA850
        lea     -60(a5),a0
        fill_timer task
        move.l  a5,22(a0)
        _InsTime
        moveq   #20,d0
        _PrimeTime
1:      next_event 500
        cmp.w   #1,-16(a5)
        bne.s   1b
        lea     -60(a5),a0
        _RmvTime
        same    w, #3, -62(a5)
        rts
task:   move.l  a5,-(sp)
        move.l  22(a1),a5
        addq.w  #1,-62(a5)
        move.l  a1,a0
        moveq   #20,d0
        _PrimeTime
        cmp.w   #3,-62(a5)
        bne.s   1f
        move.w  #1,a0
        _PostEvent
1:      move.l  (sp)+,a5
        rts)asm"});
}

}  // namespace
}  // namespace macirq::test
