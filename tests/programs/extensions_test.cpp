// What an INIT leaves behind: how that gets time, and what the result says of it.
#include "models/core/units.h"
#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

class Extension : public Workshop {
 protected:
  static Nanoseconds time_on(const Json& result, const std::string& activity) {
    for (const Json& one : result.at("cpu")) {
      if (one.at("activity") == activity) return Nanoseconds{whole(one.at("ns"))};
    }
    return {};
  }
};

// `patch` becomes the routine of a trap, and goes on to the old one.
std::string patching(const std::string& word, const std::string& work) {
  const std::string table = word < "0xA8" ? "OS" : "Tool";
  return "move.w #" + word + ",d0; _Get" + table + "TrapAddress; move.l a0,old; lea patch,a0\n" +
         "move.w #" + word + ",d0; _Set" + table + "TrapAddress; rts\n" +
         "old: .long 0\npatch: " + work + "; pl old; rts";
}

// A turn takes 6 clocks of 15.6672 MHz.
const std::string half_a_millisecond = "pl d0; move.w #1305,d0; 1: dbra d0,1b; move.l (sp)+,d0";

TEST_F(Extension, IsListedWithAllThatItInstalled) {
  assemble(R"(
        move.l  #filter,jGNEFilter
        move.l  #hook,0x192+24
        move.w  #0xA9C8,d0
        lea     hook,a0
        _SetToolTrapAddress
        lea     beat,a0
        moveq   #9,d0
        _SlotVInstall
        lea     timer,a0
        _InsTime
        code_in 0, mine
        lea     hook,a0
        _NewGestalt
filter: rts
hook:   rts
task:   rts
beat:   vbl_record task, 900
timer:  timer_record task)");
  const Json installed = expect_file_to_hold({"macii"})["programs"]["mine"]["installed"];
  EXPECT_THAT(each(installed, "kind"), ElementsAre("patch", "filter", "vector", "VBL task",
                                                   "Time Manager task", "Gestalt function"));
  EXPECT_THAT(each(installed, "where"),
              ElementsAre("SysBeep", "jGNEFilter", "Lvl1DT[6]", "slot $9", "", "mine"));
  EXPECT_THAT(each(installed, "routine"),
              ElementsAre("hook", "filter", "hook", "task", "task", "hook"));
  EXPECT_THAT(macirq_run(one_program, {"--html", "page.html"}).out,
              testing::ContainsRegex("mine +patch +SysBeep +hook"));
  EXPECT_THAT(folder.read("page.html"), HasSubstr("Lvl1DT[6]"));
}

TEST_F(Extension, IsNotGivenWhatAnotherInstalled) {
  folder.write("next", raw_code("rts"));
  assemble(patching("0xA9C8", "nop"));
  const Json result = result_of(one_program + "[[program]]\nname = 'next'\nfile = 'next'\n");
  EXPECT_EQ(result["programs"]["mine"]["installed"].size(), 1);
  EXPECT_THAT(result["programs"]["next"]["installed"], IsEmpty());
}

// The timer primes itself at level 1, and so holds the tick up with the patch.
TEST_F(Extension, IsTheNamedCauseOfWhatItsPatchAdds) {
  assemble(patching("0xA05A", half_a_millisecond));
  const Json result = result_of(
      "duration = '1s'\n[[program]]\nname = 'mine'\nfile = 'code'\n"
      "[[timer]]\nname = 'beat'\nperiod = '1ms'\nwork = '10us'\n");
  const Nanoseconds runs{whole(result["sources"]["beat"]["served"])};
  EXPECT_NEAR(static_cast<double>(time_on(result, "mine") / runs), 505'000, 10'000);
  EXPECT_LT(time_on(result, "beat") / runs, 150'000);
  EXPECT_THAT(each(result["sources"]["tick"]["worst"]["causes"], "cause"), Contains("mine"));
}

TEST_F(Extension, IsChargedOnlyForItsOwnPartOfACall) {
  write_application({"tool 0xA975, l; move.w #26000,d0; 1: dbra d0,1b; rts"}, "caller");
  assemble("move.w #0xA975,d0; lea patch,a0; _SetToolTrapAddress; rts\npatch:" +
           half_a_millisecond + "; rts");
  const Json result = result_of(one_program + "[[program]]\nname = 'caller'\nfile = 'caller'\n");
  EXPECT_GT(time_on(result, "mine"), 500us);
  EXPECT_LT(time_on(result, "mine"), 600us);
  EXPECT_GT(time_on(result, "caller"), 9900us);
}

TEST_F(Extension, KeepsItsNameInABlockThatItFillsItselfAndWhenThatMoves) {
  assemble(R"(
        moveq   #2,d0
        _NewHandle
        move.l  (a0),a1
        move.w  #0x4E75,(a1)
        .word   0xA064
        _HLock
        move.l  (a0),jGNEFilter
        rts)");
  EXPECT_EQ(expect_file_to_hold()["programs"]["mine"]["installed"][0]["routine"], "mine.block");
}

TEST_F(Extension, FiltersEveryEventAndMayChangeTheResult) {
  expect_to_hold(R"(
        move.l  jGNEFilter,old
        must    ne
        move.l  #filter,jGNEFilter
        tool    0xA970, b, "pw -1", "pea record"
        same    b, #1, d0
        same    w, #12, record
        move.w  #3,a0
        _PostEvent
        tool    0xA860, b, "pw -1", "pea record", "pea 0", "pea 0"
        same    b, #0, d0
        same    w, #15, record
        move.l  old,jGNEFilter
        rts
filter: add.w   #12,(a1)
        tst.w   d0
        seq     d0
        and.b   #1,d0
        move.b  d0,4(sp)
        pl      old
        rts
old:    .long   0
record: .fill   16)");
}

// 200 ms have 12 ticks, and an application makes two more calls as it opens.
TEST_F(Extension, GetsTimeFromEventCallsWithOrWithoutAnApplication) {
  const std::string filtering = "move.l #filter,jGNEFilter; rts\nfilter: _Debugger; rts";
  for (const std::string& source :
       {filtering, patching("0xA970", "_Debugger"), patching("0xA9B4", "_Debugger"),
        patching("0xA860", "_Debugger")}) {
    assemble(source);
    for (const char* application : {"", "[[app]]\nname = 'other'\nsleep = 1\n"}) {
      const Json result = expect_file_to_hold({"macii"}, one_program + application);
      EXPECT_NEAR(static_cast<double>(whole(result["log_length"])), 13, 1) << source << application;
    }
  }
}

TEST_F(Extension, ThatWantsNoEventsGetsNoFinder) {
  assemble("rts");
  EXPECT_THAT(each(result_of(one_program)["cpu"], "activity"), Not(Contains("Finder")));
}

TEST_F(Extension, TakesOverTheMouseThroughTheAdbManager) {
  expect_to_hold(R"(
        .word   0xA077                  | CountADBs
        gives   2
        lea     old,a0
        moveq   #2,d0
        .word   0xA078                  | GetIndADB
        gives   3
        lea     new,a0
        .word   0xA07A                  | SetADBInfo
        gives   0
        move.l  Mouse,d7
        wait    6
        tst.w   calls
        must    ne
        cmp.l   Mouse,d7
        must    ne
        rts
serve:  same    b, #0x3C, d0
        same    b, #2, (a0)
        addq.w  #1,(a2)
        pl      old+2
        rts
old:    .fill   10
new:    .long   serve, calls
calls:  .word   0)",
                 {"se", "macii"}, "mouse.moving = true\n" + one_program);
}

TEST_F(Extension, HasItsAnsweredCallsListed) {
  assemble(R"(
        tool    0xA8A7, none, "pea rect", "pw 0", "pw 0", "pw 1", "pw 1"
        .rept   2
        tool    0xA8A2, none, "pea rect"
        .endr
        lea     rect,a0
        .word   0xA014
        rts
rect:   .fill   50)");
  EXPECT_EQ(expect_file_to_hold()["unmodelled_calls"], Json({{"GetVol", 1}, {"PaintRect", 2}}));
  EXPECT_THAT(macirq_run(one_program).out, HasSubstr("only answered"));
}

TEST_F(Extension, IsToldWhetherAMissingTrapIsWithinScope) {
  for (const auto& [word, verdict] : {std::pair{"0xA913", "outside macirq's scope"},
                                      {"0xA019", "within macirq's scope, and not modelled"},
                                      {"0xABF0", "no trap that macirq knows"}}) {
    assemble(std::string(".word ") + word);
    EXPECT_THAT(text(result_of(one_program)["violations"][0]["detail"]), HasSubstr(verdict));
  }
}

}  // namespace
}  // namespace macirq::test
