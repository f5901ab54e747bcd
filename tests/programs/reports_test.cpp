// What a run says of a program: how it ended, what it logged, and why it crashed.
#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class ProgramReports : public Workshop {
 protected:
  /// The one violation, which is a crash of the program.
  Json crash_on(const std::string& machine, const std::string& toml = one_program) const {
    Json result = result_on(machine, toml);
    EXPECT_THAT(each(result["violations"], "rule"), ElementsAre("crash")) << machine;
    EXPECT_EQ(result["programs"]["mine"]["state"], "crashed") << machine;
    return result["violations"].at(0);
  }

  void expect_crash(const std::string& source, int error, const std::string& cause,
                    const Words& machines = both_machines) const {
    assemble(source);
    for (const std::string& machine : machines) {
      EXPECT_THAT(text(crash_on(machine)["detail"]),
                  AllOf(testing::ContainsRegex("system error " + std::to_string(error) + "[^0-9]"),
                        HasSubstr(cause)));
    }
  }
};

TEST_F(ProgramReports, AnInitBeginsInSupervisorModeWithInterruptsOn) {
  expect_to_hold(R"(
        same    l, #start, a0
        same    l, #0, d0
        move.w  sr,d0
        clr.b   d0
        same    w, #0x2000, d0
        rts)");
}

TEST_F(ProgramReports, AReturnGivesD0AndWhatWasExecuted) {
  assemble("moveq #9,d1; 1: dbra d1,1b; moveq #-2,d0; rts");
  for (const std::string& machine : both_machines) {
    const Json mine = result_on(machine)["programs"]["mine"];
    EXPECT_EQ(mine["state"], "returned");
    EXPECT_EQ(mine["d0"], 0xFFFF'FFFE);
    EXPECT_EQ(mine["instructions"], 13);
    EXPECT_EQ(mine["timing"], machine == "plus" ? "exact" : "estimated");
  }
  // Motorola's figures. Video takes at most every other turn at the RAM.
  constexpr int clocks = 4 + 9 * 10 + 14 + 4 + 16;
  EXPECT_THAT(whole(result_on("plus")["programs"]["mine"]["clocks"]),
              AllOf(testing::Ge(clocks), testing::Le(2 * clocks)));
}

TEST_F(ProgramReports, DebugStrGoesToTheLogAfterADelay) {
  assemble(R"(
        wait    6
        pea     words
        _DebugStr
        _Debugger
        move.w  #30,-(sp)
        _SysBeep
        rts
words:  .ascii  "\5hello, and no more")");
  for (const std::string& machine : both_machines) {
    const Json result = result_on(machine);
    EXPECT_THAT(each(result["log"], "kind"), ElementsAre("debugger", "debugger", "beep"));
    EXPECT_THAT(each(result["log"], "text"), ElementsAre("hello", "", ""));
    // The first of the six ticks may come at once.
    for (const Json& at : {result["log"][0]["at_ns"], result["programs"]["mine"]["ended_ns"]})
      EXPECT_THAT(whole(at), AllOf(testing::Gt(83'000'000), testing::Lt(102'000'000)));
  }
  EXPECT_THAT(macirq_run(one_program).out, HasSubstr("hello"));
}

TEST_F(ProgramReports, AnyBytesMayGoToTheLog) {
  assemble(R"(pea 1f; _DebugStr; rts; 1: .ascii "\6a\216\33[m\377")");
  EXPECT_EQ(result_of(one_program)["log_length"], 1);
  const Finished finished = macirq_run(one_program);
  EXPECT_EQ(finished.status, 0) << finished.err;
  EXPECT_THAT(finished.out, testing::Not(HasSubstr("\33")));
}

TEST_F(ProgramReports, AnUnimplementedTrapIsError12WithItsNameAndCaller) {
  expect_crash(
      "bsr.s show; rts; show: nop; .word 0xA913", 12,
      "trap $A913 (NewWindow) is not implemented, and was called from show+$2 ($00100006)");
  expect_crash(".word 0xA019", 12,
               "trap $A019 (InitZone) is not implemented, and was called from start ($00100000)");
  expect_crash("bsr.s glue; rts; glue: .word 0xAD13", 12, "$AD13 (NewWindow)");
}

TEST_F(ProgramReports, AnFpuInstructionSaysThatThereIsNoFpu) {
  expect_crash(".long 0xF2000422 | fadd.x fp1,fp0", 10, "no FPU or paged MMU for instruction $F200",
               {"plus", "macii", "iici"});
}

TEST_F(ProgramReports, AnExceptionIsTheSystemErrorOfItsVectorLessOne) {
  expect_crash("tst.w 0xB00000", 1, "bus error reading $00B00000", {"macii"});
  expect_crash("move.w d0,0x1001", 2, "address error writing $00001001", {"plus"});
  expect_crash("jmp 0x1001", 2, "address error reading $00001001");
  expect_crash("illegal", 3, "illegal instruction $4AFC");
  expect_crash(".word 0x49C0 | extb.l d0", 3, "$49C0 for a 68000", {"plus"});
  expect_crash("divu #0,d0", 4, "division by zero");
  expect_crash("moveq #2,d0; chk #1,d0", 5, "CHK");
  expect_crash("move.w #2,ccr; trapv", 6, "TRAPV");
  expect_crash("move.w #0,sr; reset", 7, "privilege violation");
  expect_crash("move.w #0xA000,sr; nop", 8, "trace");
  expect_crash("trap #5", 11, "TRAP #5");
  expect_crash("moveq #99,d0; _SysError", 99, "SysError");
}

TEST_F(ProgramReports, ACrashGivesTheRegistersAndTheLastInstructions) {
  assemble(R"(
        move.l  #0x12345678,d3
        lea     0x100,a0
        lea     0x180000,sp
        bra.s   share
        nop
share:  moveq   #0,d1
        move.w  #0x2700,sr
        divu    d1,d3)");
  for (const std::string& machine : both_machines) {
    const Json crash = crash_on(machine);
    EXPECT_THAT(text(crash["detail"]), HasSubstr("division by zero, at share+$6 ($0010001A)"));
    const Json& registers = crash["registers"];
    EXPECT_EQ(registers.size(), 18U);
    EXPECT_EQ(registers["d3"], 0x1234'5678);
    EXPECT_EQ(registers["a7"], 0x18'0000);
    EXPECT_EQ(registers["pc"], 0x10'001A);
    EXPECT_EQ(whole(registers["sr"]) >> 8, 0x27);
    EXPECT_THAT(
        each(crash["instructions"], "symbol"),
        ElementsAre("start", "start+$6", "start+$A", "start+$10", "share", "share+$2", "share+$6"));
    EXPECT_EQ(crash["instructions"].front()["text"], "move.l #$12345678, d3");
    EXPECT_EQ(crash["instructions"].back()["text"], "divu.w d1, d3");
  }
  const Finished finished = macirq_run(one_program);
  EXPECT_EQ(finished.status, 1);
  EXPECT_THAT(
      finished.out + finished.err,
      AllOf(HasSubstr("d3 12345678"), testing::ContainsRegex("0010001A +share\\+\\$6 +divu")));
}

TEST_F(ProgramReports, ADoubleFaultHaltsTheProcessor) {
  assemble("move.w #0x1001,sp; illegal");
  EXPECT_THAT(text(crash_on("plus")["detail"]), HasSubstr("halted"));
}

TEST_F(ProgramReports, AnApplicationsCrashEndsItAlone) {
  assemble("illegal");
  const std::string toml = one_program + "kind = 'application'";
  const Json crash = crash_on("macii", toml);
  EXPECT_EQ(crash["task"], "mine");
  EXPECT_EQ(crash["registers"]["pc"], 0x10'0000);
  EXPECT_EQ(result_of(toml)["simulated_ns"], 200'000'000);
}

TEST_F(ProgramReports, AnApplicationMayQuit) {
  assemble("_ExitToShell");
  const Json mine = result_of(one_program + "kind = 'application'")["programs"]["mine"];
  EXPECT_EQ(mine["state"], "quit");
  EXPECT_EQ(mine["d0"], nullptr);
}

TEST_F(ProgramReports, AProgramThatNeverReturnsEndsWithTheRun) {
  const std::string toml = one_program + "[[program]]\nname = 'next'\nfile = 'rts'";
  folder.write("rts", "Nu");
  for (const char* source :
       {"1: bra 1b", "move.w #0x2700,sr; 1: bra 1b", "stop #0x2700", "wait 600"}) {
    assemble(source);
    for (const std::string& machine : both_machines) {
      const Json result = result_on(machine, toml);
      EXPECT_EQ(result["simulated_ns"], 200'000'000) << source;
      EXPECT_EQ(result["programs"]["mine"]["state"], "never returned") << source;
      EXPECT_EQ(result["programs"]["mine"]["ended_ns"], nullptr);
      EXPECT_EQ(result["programs"]["next"]["state"], "not started");
    }
  }
  EXPECT_THAT(macirq_run(toml).out, HasSubstr("never returned"));
}

TEST_F(ProgramReports, ADriverThatNeverReturnsIsACrash) {
  assemble("same l, #0xC, d0; 1: stop #0x2000; bra 1b");
  const Json crash = crash_on(
      "macii", one_program + "[[card]]\nname = 'c'\nslot = 0xC\nperiod = '1s'\nprogram = 'mine'");
  EXPECT_THAT(text(crash["detail"]), HasSubstr("a card's driver did not return"));
}

}  // namespace
}  // namespace macirq::test
